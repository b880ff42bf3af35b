//! Encryption at rest. The key file has one `version:key` line per key, and the last seals new data.

use super::{fault, token};
use crate::api::Result;
use anyhow::{Context, bail};
use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use chacha20poly1305::{XChaCha20Poly1305, XNonce};
use hmac::{Hmac, Mac};
use serde::{Serialize, de::DeserializeOwned};
use sha2::Sha256;
use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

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
    pub const TRACK: Sealed = Sealed { table: "case_positions", column: "sealed_track" };
    pub const THUMBNAIL: Sealed = Sealed { table: "photos", column: "sealed_thumbnail" };
    pub const PHOTO: Sealed = Sealed { table: "photos", column: "sealed_full" };

    pub const AUTHENTICATOR: Sealed = Sealed { table: "passwords", column: "sealed_authenticator" };
    pub const MESSAGE: Sealed = Sealed { table: "messages", column: "sealed_content" };
    pub const NOTICE: Sealed = Sealed { table: "notices", column: "sealed_text" };
    pub const PUSH: Sealed = Sealed { table: "push_subscriptions", column: "sealed_subscription" };
    pub const INCIDENT: Sealed = Sealed { table: "incidents", column: "sealed_content" };
    pub const CALL: Sealed = Sealed { table: "calls", column: "sealed_content" };
    pub const WEBHOOK: Sealed = Sealed { table: "webhooks", column: "sealed_destination" };

    /// What rotation re-encrypts. A test compares this with the schema.
    pub const ALL: &[Sealed] = &[
        Self::PROOF,
        Self::CREW_TOKEN,
        Self::CASE,
        Self::TRACK,
        Self::THUMBNAIL,
        Self::PHOTO,
        Self::AUTHENTICATOR,
        Self::MESSAGE,
        Self::NOTICE,
        Self::PUSH,
        Self::INCIDENT,
        Self::CALL,
        Self::WEBHOOK,
    ];

    pub fn name(self) -> String {
        format!("{}.{}", self.table, self.column)
    }
}

type Key = [u8; 32];

pub struct Keys {
    path: PathBuf,
    by_version: RwLock<BTreeMap<u32, Key>>,
}

impl Keys {
    /// Never overwrites: a lost key is lost data.
    pub fn create(path: &Path) -> anyhow::Result<Keys> {
        let mut options = fs::OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let opened = options.write(true).create_new(true).open(path);
        write_key(opened.with_context(|| format!("cannot create the key file {}", path.display()))?, "", 1)?;
        Keys::load(path)
    }

    pub fn load(path: &Path) -> anyhow::Result<Keys> {
        Ok(Keys { path: path.into(), by_version: RwLock::new(read_keys(path)?) })
    }

    /// Appends a key, which seals from now on. Returns its version.
    pub fn add(&self) -> anyhow::Result<u32> {
        let version = self.newest()?.0 + 1;
        let opened = fs::OpenOptions::new().append(true).open(&self.path);
        // On a line of its own, even if an editor dropped the file's last newline.
        write_key(
            opened.with_context(|| format!("cannot write to {}", self.path.display()))?,
            "\n",
            version,
        )?;
        self.reload();
        Ok(version)
    }

    /// Picks up keys added while the server runs. Known keys are never dropped or replaced.
    pub fn reload(&self) {
        for (version, key) in read_keys(&self.path).unwrap_or_default() {
            self.by_version.write().unwrap_or_else(PoisonError::into_inner).entry(version).or_insert(key);
        }
    }

    fn newest(&self) -> Result<(u32, Key)> {
        let keys = self.by_version.read().unwrap_or_else(PoisonError::into_inner);
        keys.last_key_value().map(|(version, key)| (*version, *key)).ok_or_else(|| fault("no key"))
    }

    fn get(&self, version: u32) -> Option<Key> {
        let known = || self.by_version.read().unwrap_or_else(PoisonError::into_inner).get(&version).copied();
        known().or_else(|| {
            self.reload();
            known()
        })
    }

    pub fn lacks_key_for(&self, sealed: &[u8]) -> bool {
        key_version(sealed).is_some_and(|version| self.get(version).is_none())
    }

    pub fn is_by_newest(&self, sealed: &[u8]) -> bool {
        self.newest().is_ok_and(|(version, _)| sealed.starts_with(&version.to_be_bytes()))
    }

    /// The key's version (4 bytes, big-endian), a 24-byte nonce, then XChaCha20-Poly1305.
    pub fn seal(&self, place: Sealed, plain: &[u8]) -> Result<Vec<u8>> {
        let (version, key) = self.newest()?;
        let nonce = token::random_bytes::<24>();
        let name = place.name();
        let cipher = XChaCha20Poly1305::new(&key.into());
        let sealed = cipher.encrypt(&XNonce::from(nonce), Payload { msg: plain, aad: name.as_bytes() });
        Ok([&version.to_be_bytes()[..], &nonce, &sealed.map_err(fault)?].concat())
    }

    pub fn try_open(&self, place: Sealed, sealed: &[u8]) -> Option<Vec<u8>> {
        let (version, rest) = sealed.split_first_chunk::<4>()?;
        let (nonce, msg) = rest.split_first_chunk::<24>()?;
        let cipher = XChaCha20Poly1305::new(&self.get(u32::from_be_bytes(*version))?.into());
        cipher.decrypt(nonce.into(), Payload { msg, aad: place.name().as_bytes() }).ok()
    }

    pub fn open(&self, place: Sealed, sealed: &[u8]) -> Result<Vec<u8>> {
        self.try_open(place, sealed)
            .ok_or_else(|| fault(format!("{} does not open with the key", place.name())))
    }

    pub fn seal_json(&self, place: Sealed, value: &impl Serialize) -> Result<Vec<u8>> {
        let json = serde_json::to_vec(value).map_err(fault)?;
        self.seal(place, &super::nul::out_of_json(&json).unwrap_or(json))
    }

    pub fn open_json<T: DeserializeOwned>(&self, place: Sealed, sealed: &[u8]) -> Result<T> {
        // serde's message can quote the content, so it is not logged.
        serde_json::from_slice(&self.open(place, sealed)?)
            .map_err(|_| fault(format!("{} holds an unknown format", place.name())))
    }

    /// For work that can go on without one damaged value. A missing key is still an error: that
    /// fault is this server's, and another may have the key.
    pub fn open_unless_damaged<T: DeserializeOwned>(
        &self,
        place: Sealed,
        sealed: &[u8],
    ) -> Result<Option<T>> {
        match self.open_json(place, sealed) {
            Err(error) if self.lacks_key_for(sealed) => Err(error),
            opened => Ok(opened.ok()),
        }
    }

    /// Stricter than failing to open: a newer release's format, or another server's key, is no damage.
    pub fn is_damaged(&self, place: Sealed, sealed: &[u8]) -> bool {
        self.try_open(place, sealed).is_none() && !self.lacks_key_for(sealed)
    }

    /// Always by the first key, so that rotation leaves old signatures valid.
    pub fn sign(&self, purpose: &str, text: &str) -> Result<String> {
        let mac = |key: &[u8], text: &str| {
            Hmac::<Sha256>::new_from_slice(key)
                .map(|mac| mac.chain_update(text).finalize().into_bytes())
                .map_err(fault)
        };
        let first = self.get(1).ok_or_else(|| fault("no key"))?;
        Ok(token::encode(mac(&mac(&first, purpose)?, text)?))
    }
}

/// `None` where damage has left something that no key file would hold.
pub fn key_version(sealed: &[u8]) -> Option<u32> {
    Some(u32::from_be_bytes(*sealed.first_chunk()?)).filter(|version| (1..=u16::MAX.into()).contains(version))
}

fn write_key(mut file: fs::File, before: &str, version: u32) -> std::io::Result<()> {
    file.write_all(format!("{before}{version}:{}\n", token::encode(token::random_bytes::<32>())).as_bytes())?;
    file.sync_all()
}

fn read_keys(path: &Path) -> anyhow::Result<BTreeMap<u32, Key>> {
    let shown = path.display();
    let text = fs::read_to_string(path).with_context(|| {
        format!("cannot read the key file {shown}. Put your copy there, or name it with --key-file")
    })?;
    let parse = |line: &str| {
        let (version, key) = line.split_once(':')?;
        Some((version.parse().ok()?, token::decode(key)?.try_into().ok()?))
    };
    match text.split_whitespace().map(parse).collect::<Option<BTreeMap<u32, Key>>>() {
        Some(keys) if keys.contains_key(&1) => Ok(keys),
        _ => bail!("the key file {shown} is damaged. Restore it from your copy"),
    }
}
