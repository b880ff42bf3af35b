//! お薬QR: the JAHIS codes on a medicine notebook (電子版お薬手帳) or a prescription (院外処方箋).
//!
//! Symbols are joined into texts, texts are read as documents, and documents become an offer for the form.

mod document;
mod filling;
mod join;
mod offer;
mod person;
#[cfg(test)]
mod tests;
mod words;

pub use join::{Place, Symbol};
pub use offer::{Offer, Request, offer};

/// Symbols after this many are left out, with a warning.
pub const MOST_SYMBOLS: usize = 32;
/// More than the largest QR code holds of Japanese text.
pub const MOST_SYMBOL_BYTES: usize = 4096;
/// A longer name or note is cut, and ends in `…`.
pub const MOST_ITEM_CHARS: usize = 99;
/// Long prescriptions run for about three months.
pub const OLD_AFTER_DAYS: i64 = 100;
