//! Turns a position into an address with no network, from the land ministry's 位置参照情報.

use domain::place::{Place, Position};
use japan_reverse_geocoder::Geocoder;
use std::sync::LazyLock;

/// Farther than this from any town, an address would mislead.
const NEAR_METRES: f64 = 10_000.0;

static GEOCODER: LazyLock<Geocoder> = LazyLock::new(Geocoder::new);

/// Loads the table, so that the first registration does not wait for it.
pub fn warm_up() {
    LazyLock::force(&GEOCODER);
}

pub fn locate(position: Position) -> Place {
    let nearest = GEOCODER.reverse_geocode(position.latitude, position.longitude).ok();
    let address = nearest.filter(|found| found.distance_meters <= NEAR_METRES).map(|found| found.address);
    Place { position, address: address.map(|at| format!("{}{}{} 付近", at.prefecture, at.city, at.town)) }
}
