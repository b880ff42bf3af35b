//! What an iPhone or iPad gets wrong in ways that no feature test shows.

use super::js;
use leptos::prelude::window;

/// An iPad calls itself a Mac, but a Mac has no touch screen.
pub fn is_ios() -> bool {
    let navigator = window().navigator();
    !js::get(&navigator, "standalone").is_undefined() && js::get(&navigator, "maxTouchPoints").is_truthy()
}

/// Before iOS 18.4, a home-screen app is granted the lock and its screen still goes dark.
pub fn ignores_wake_lock() -> bool {
    let navigator = window().navigator();
    let agent = js::get(&navigator, "userAgent").as_string().unwrap_or_default();
    is_ios()
        && js::get(&navigator, "standalone").is_truthy()
        && version(&agent).is_none_or(|found| found < (18, 4))
}

fn version(agent: &str) -> Option<(u32, u32)> {
    let (_, rest) = agent.split_once("Version/").or_else(|| agent.split_once(" OS "))?;
    let mut numbers = rest.split(['.', '_', ' ']).map(|number| number.parse::<u32>().ok());
    Some((numbers.next()??, numbers.next()??))
}

#[cfg(test)]
mod tests {
    use super::version;

    #[test]
    fn the_version_is_safaris_or_else_the_systems() {
        let phone = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_3_1 like Mac OS X) AppleWebKit/605.1.15";
        let tablet = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15";
        assert_eq!(version(phone), Some((18, 3)));
        assert_eq!(version(&format!("{tablet} Version/18.4 Safari/605.1.15")), Some((18, 4)));
        assert_eq!(version(tablet), None);
    }
}
