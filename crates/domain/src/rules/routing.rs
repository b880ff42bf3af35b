//! Which of a hospital's users get the push for a case.

use crate::time::{DAY, Timestamp};

/// Sends one user one kind of case, for part of each day.
#[derive(Clone, Debug, PartialEq)]
pub struct Route {
    pub user: i64,
    /// Empty for every case.
    pub category: String,
    /// Since midnight. An end that is not after its start is on the next day.
    pub starts: i64,
    pub ends: i64,
}

impl Route {
    fn fits(&self, categories: &[String], now: Timestamp) -> bool {
        let length =
            if self.ends > self.starts { self.ends - self.starts } else { self.ends + DAY - self.starts };
        (self.category.is_empty() || categories.contains(&self.category))
            && (now - now.date().midnight() - self.starts).rem_euclid(DAY) < length
    }
}

/// The users whose own routes ask for such a case now.
pub fn routed(routes: &[Route], categories: &[String], now: Timestamp) -> Vec<i64> {
    routes.iter().filter(|route| route.fits(categories, now)).map(|route| route.user).collect()
}

/// Of `subscribed`: those with no route, and those that are `wanted`. If that is nobody, it is everybody.
pub fn to_push(subscribed: &[i64], routes: &[Route], wanted: &[i64]) -> Vec<i64> {
    let is_chosen = |user: &i64| wanted.contains(user) || routes.iter().all(|route| route.user != *user);
    let chosen: Vec<i64> = subscribed.iter().copied().filter(is_chosen).collect();
    if chosen.is_empty() { subscribed.to_vec() } else { chosen }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::time::{Date, HOUR};

    fn pushed(subscribed: &[i64], category: &str, hour: i64) -> Vec<i64> {
        let routes = [
            Route { user: 2, category: "脳卒中".into(), starts: 17 * HOUR, ends: 8 * HOUR },
            Route { user: 3, category: "小児".into(), starts: 0, ends: 0 },
        ];
        let now = Date::new(2027, 1, 18).unwrap().midnight() + hour * HOUR;
        to_push(subscribed, &routes, &routed(&routes, &["重篤".into(), category.into()], now))
    }

    #[test]
    fn a_route_adds_its_user_for_its_category_and_hours_only() {
        for (hour, expected) in [(16, vec![1]), (17, vec![1, 2]), (7, vec![1, 2]), (8, vec![1])] {
            assert_eq!(pushed(&[1, 2, 3], "脳卒中", hour), expected, "{hour}");
        }
        assert_eq!(pushed(&[1, 2, 3], "小児", 23), [1, 3]);
    }

    #[test]
    fn routes_never_leave_nobody() {
        assert_eq!(pushed(&[2, 3], "外傷", 20), [2, 3]);
        // The one who is routed has no device.
        assert_eq!(pushed(&[3], "脳卒中", 20), [3]);
    }
}
