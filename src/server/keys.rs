//! Encryption at rest. The key file has one `version:key` line per key, and the last seals new data.

use super::{fault, token};
use crate::api::Result;
use anyhow::{Context, bail};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use chacha20poly1305::{XChaCha20Poly1305, XNonce};
use hmac::{Hmac, Mac};
use serde::{Serialize, de::DeserializeOwned};
use sha2::Sha256;
use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::Path;

/// A sealed column. Its name is bound into the ciphertext, so a value opens nowhere else.
#[derive(Clone, Copy)]
pub struct Sealed {
    pub table: &'static str,
    pub column: &'static str,
}

impl Sealed {
    pub const PROOF: Sealed = Sealed { table: "installation", column: "sealed_proof" };
    pub const CREW_TOKEN: Sealed = Sealed { table: "crews", column: "sealed_token" };
    pub const CASE: Sealed = Sealed { table: "cases", column: "sealed_content" };
    pub const THUMBNAIL: Sealed = Sealed { table: "photos", column: "sealed_thumbnail" };
    pub const PHOTO: Sealed = Sealed { table: "photos", column: "sealed_full" };

    fn name(self) -> String {
        format!("{}.{}", self.table, self.column)
    }
}

pub struct Keys {
    by_version: BTreeMap<u32, [u8; 32]>,
}

impl Keys {
    /// Never overwrites: a lost key is lost data.
    pub fn create(path: &Path) -> anyhow::Result<Keys> {
        let mut options = fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let opened = options.write(true).create_new(true).open(path);
        let mut file = opened.with_context(|| format!("cannot create the key file {}", path.display()))?;
        writeln!(file, "1:{}", token::encode(token::random_bytes::<32>()))?;
        file.sync_all()?;
        Keys::load(path)
    }

    pub fn load(path: &Path) -> anyhow::Result<Keys> {
        let shown = path.display();
        let text = fs::read_to_string(path).with_context(|| {
            format!("cannot read the key file {shown}. Run `hanso init`, or name the file with --key-file")
        })?;
        let parse = |line: &str| {
            let (version, key) = line.split_once(':')?;
            Some((version.parse().ok()?, BASE64_URL_SAFE_NO_PAD.decode(key).ok()?.try_into().ok()?))
        };
        let by_version: Option<BTreeMap<u32, [u8; 32]>> = text.split_whitespace().map(parse).collect();
        match by_version {
            Some(by_version) if by_version.contains_key(&1) => Ok(Keys { by_version }),
            _ => bail!("the key file {shown} is damaged. Restore it from your copy"),
        }
    }

    /// The key's version (4 bytes, big-endian), a 24-byte nonce, then XChaCha20-Poly1305.
    pub fn seal(&self, place: Sealed, plain: &[u8]) -> Result<Vec<u8>> {
        let (version, key) = self.by_version.last_key_value().ok_or_else(|| fault("no key"))?;
        let nonce = token::random_bytes::<24>();
        let name = place.name();
        let cipher = XChaCha20Poly1305::new(key.into());
        let sealed = cipher.encrypt(&XNonce::from(nonce), Payload { msg: plain, aad: name.as_bytes() });
        Ok([&version.to_be_bytes()[..], &nonce, &sealed.map_err(fault)?].concat())
    }

    pub fn try_open(&self, place: Sealed, sealed: &[u8]) -> Option<Vec<u8>> {
        let (version, rest) = sealed.split_first_chunk::<4>()?;
        let (nonce, msg) = rest.split_first_chunk::<24>()?;
        let cipher = XChaCha20Poly1305::new(self.by_version.get(&u32::from_be_bytes(*version))?.into());
        cipher.decrypt(nonce.into(), Payload { msg, aad: place.name().as_bytes() }).ok()
    }

    pub fn open(&self, place: Sealed, sealed: &[u8]) -> Result<Vec<u8>> {
        self.try_open(place, sealed)
            .ok_or_else(|| fault(format!("{} does not open with the key", place.name())))
    }

    pub fn seal_json(&self, place: Sealed, value: &impl Serialize) -> Result<Vec<u8>> {
        self.seal(place, &serde_json::to_vec(value).map_err(fault)?)
    }

    pub fn open_json<T: DeserializeOwned>(&self, place: Sealed, sealed: &[u8]) -> Result<T> {
        // serde's message can quote the content, so it is not logged.
        serde_json::from_slice(&self.open(place, sealed)?)
            .map_err(|_| fault(format!("{} holds an unknown format", place.name())))
    }

    /// Always by the first key, so that rotation leaves old signatures valid.
    pub fn sign(&self, purpose: &str, text: &str) -> Result<String> {
        let mac = |key: &[u8], text: &str| {
            Hmac::<Sha256>::new_from_slice(key)
                .map(|mac| mac.chain_update(text).finalize().into_bytes())
                .map_err(fault)
        };
        let first = self.by_version.get(&1).ok_or_else(|| fault("no key"))?;
        Ok(token::encode(mac(&mac(first, purpose)?, text)?))
    }
}
