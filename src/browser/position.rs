//! Where the device is, and how far that can be trusted.

use super::{clock, js};
use domain::place::{Fix, Position};
use domain::time::{SECOND, Timestamp};
use leptos::prelude::window;
use web_sys::PositionOptions;

/// How fast a fix goes out of date in a moving ambulance.
const METRES_PER_SECOND: i64 = 10;

#[derive(Clone, Copy)]
pub struct Located {
    pub position: Position,
    accuracy_metres: i64,
    /// By the device's clock, with the server's offset then.
    at: Timestamp,
    offset: Option<i64>,
}

impl Located {
    /// As of now.
    pub fn fix(self) -> Fix {
        Fix { accuracy_metres: self.accuracy_metres, age_ms: clock::age(self.at, self.offset) }
    }

    /// Whichever is likelier to be near where the device is now.
    pub fn or_better(self, other: Located) -> Located {
        let doubt = |fix: Fix| fix.accuracy_metres.saturating_add(fix.age_ms / SECOND * METRES_PER_SECOND);
        if doubt(other.fix()) <= doubt(self.fix()) { other } else { self }
    }
}

/// Can take as long as the permission prompt stays up, so never wait on it to send.
pub async fn locate() -> Option<Located> {
    no_older_than(15_000).await
}

/// For a moving ambulance, where the browser's last answer will not do.
pub async fn locate_afresh() -> Option<Located> {
    no_older_than(0).await
}

async fn no_older_than(milliseconds: u32) -> Option<Located> {
    let geolocation = window().navigator().geolocation().ok().filter(|found| !found.is_undefined())?;
    let options = PositionOptions::new();
    options.set_enable_high_accuracy(true);
    options.set_maximum_age(milliseconds);
    options.set_timeout(20_000);
    let found = js::called_back(&mut |done| {
        _ = geolocation.get_current_position_with_error_callback_and_options(&done, Some(&done), &options);
    });
    let found = found.await.ok()?;
    let coords = js::get(&found, "coords");
    let number = |name: &str| js::get(&coords, name).as_f64();
    Some(Located {
        position: Position::of(number("latitude"), number("longitude"))?,
        accuracy_metres: number("accuracy")? as i64,
        at: js::get(&found, "timestamp").as_f64().map_or_else(clock::device_now, |ms| Timestamp(ms as i64)),
        offset: clock::offset(),
    })
}
