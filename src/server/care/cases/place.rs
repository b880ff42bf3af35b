//! Turns a position into an address with no network, from the land ministry's 位置参照情報.

use domain::place::{Fix, Place, Position};
use japan_reverse_geocoder::Geocoder;
use std::sync::LazyLock;

/// Farther than this from any town, an address would mislead.
const NEAR_METRES: f64 = 10_000.0;

static GEOCODER: LazyLock<Geocoder> = LazyLock::new(Geocoder::new);

/// Loads the table, so that the first registration does not wait for it.
pub fn warm_up() {
    LazyLock::force(&GEOCODER);
}

pub fn locate(position: Position, fix: Option<Fix>) -> Place {
    let nearest = GEOCODER.reverse_geocode(position.latitude, position.longitude).ok();
    let address = nearest.filter(|found| found.distance_meters <= NEAR_METRES).map(|found| found.address);
    let is_rough = fix.is_some_and(Fix::is_rough) || !position.is_in_japan();
    let town = |town| if is_rough { "（位置は不正確）".into() } else { format!("{town} 付近") };
    let address = address.map(|at| format!("{}{}{}", at.prefecture, at.city, town(at.town)));
    Place { position, address, is_rough }
}
