//! Unguessable tokens. Only their hashes are looked up.

use crate::api::{ErrorCode, Result};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use sha2::{Digest, Sha256};

#[expect(clippy::expect_used, reason = "nothing here is safe to do without randomness")]
pub fn random_bytes<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the operating system gives random bytes");
    bytes
}

pub fn encode(bytes: impl AsRef<[u8]>) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(bytes)
}

pub fn decode(text: &str) -> Option<Vec<u8>> {
    BASE64_URL_SAFE_NO_PAD.decode(text).ok()
}

/// 144 random bits, safe in a URL.
pub fn new() -> String {
    encode(random_bytes::<18>())
}

pub fn hash(token: &str) -> String {
    encode(Sha256::digest(token))
}

/// Refuses a client-made id or secret that is too short to be random, or unsafe in a URL.
pub fn from_client(token: &str) -> Result<&str> {
    let plain = token.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_".contains(&b));
    if plain && (22..=64).contains(&token.len()) {
        Ok(token)
    } else {
        Err(ErrorCode::BadRequest
            .saying("IDには、英数字・「-」・「_」からなる22〜64文字の乱数を使ってください。"))
    }
}
