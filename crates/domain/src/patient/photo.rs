//! Limits on photos, shared by the form and the server.

pub const MAX_PER_CASE: usize = 20;
pub const MAX_UPLOAD_BYTES: usize = 8 * 1024 * 1024;
pub const MAX_PIXELS: u64 = 25_000_000;
