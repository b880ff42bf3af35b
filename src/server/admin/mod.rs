//! What administrators keep: the registers, QR tokens, invitations and the privacy policy.

pub mod columns;
pub mod policy;
pub mod qr_tokens;
pub mod records;
pub mod registers;
mod store;
pub mod users;
