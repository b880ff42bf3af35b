//! Other systems' tokens and webhooks.

pub mod tokens;
pub mod webhooks;
