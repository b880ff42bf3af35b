//! Rate limits, counted by each server for itself.
//!
//! Crews are counted by QR token and never by address, because a mobile carrier puts thousands of
//! phones behind one. Passkeys have their own count, so guessing passwords cannot use it up.

use crate::api::{ErrorCode, Result};
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};
use std::hash::Hash;
use std::net::{IpAddr, Ipv6Addr};
use std::num::NonZeroU32;

pub struct Limits {
    pub registrations: Limit<i64>,
    pub uploads: Limit<i64>,
    /// By case.
    pub positions: Limit<i64>,
    pub phone_checks: Limit<i64>,
    pub pairings: Limit<i64>,
    pub join_guesses: Limit<i64>,
    /// Codes shown, and joins by a paired phone. Apart from guesses, which a QR code alone can use up.
    pub join_codes: Limit<i64>,
    pub api: Limit<i64>,
    pub passwords: Limit<IpAddr>,
    pub passkeys: Limit<IpAddr>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            registrations: Limit::per_minute(600),
            uploads: Limit::per_minute(600),
            positions: Limit::per_minute(60),
            phone_checks: Limit::per_minute(60),
            pairings: Limit::per_minute(10),
            join_guesses: Limit::per_minute(10),
            join_codes: Limit::per_minute(60),
            api: Limit::per_minute(600),
            passwords: Limit::per_minute(60),
            passkeys: Limit::per_minute(1200),
        }
    }
}

impl Limits {
    pub fn forget_idle(&self) {
        self.positions.limiter.retain_recent();
        self.passwords.limiter.retain_recent();
        self.passkeys.limiter.retain_recent();
    }
}

pub struct Limit<K: Hash + Eq + Clone> {
    per_minute: u32,
    limiter: DefaultKeyedRateLimiter<K>,
}

impl<K: Hash + Eq + Clone> Limit<K> {
    /// A whole minute's allowance can be used at once.
    fn per_minute(per_minute: u32) -> Self {
        let quota = Quota::per_minute(NonZeroU32::new(per_minute).unwrap_or(NonZeroU32::MIN));
        Limit { per_minute, limiter: RateLimiter::keyed(quota) }
    }

    pub fn check(&self, key: &K) -> Result<()> {
        self.limiter.check_key(key).map_err(|_| {
            ErrorCode::TooMany
                .saying(format!("操作が多すぎます（1分間に{}回まで）。少し待ってください。", self.per_minute))
        })
    }
}

impl Limit<IpAddr> {
    /// One IPv6 subscriber has a whole /64.
    pub fn check_address(&self, address: IpAddr) -> Result<()> {
        self.check(&match address {
            IpAddr::V6(v6) => Ipv6Addr::from_bits(v6.to_bits() >> 64 << 64).into(),
            v4 => v4,
        })
    }
}
