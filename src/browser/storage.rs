//! Small JSON records on the device. Storage can be full or forbidden, and that never stops a send.

use leptos::prelude::window;
use serde::{Serialize, de::DeserializeOwned};
use web_sys::Storage;

#[derive(Clone, Copy)]
pub enum Store {
    Device,
    /// Survives a reload, but a new tab starts empty.
    Tab,
}

impl Store {
    fn open(self) -> Option<Storage> {
        match self {
            Store::Device => window().local_storage(),
            Store::Tab => window().session_storage(),
        }
        .ok()?
    }

    pub fn get<T: DeserializeOwned>(self, key: &str) -> Option<T> {
        crate::api::payloads::json::read(&self.open()?.get_item(key).ok()??).ok()
    }

    /// False when the record could not be kept.
    pub fn set(self, key: &str, value: &impl Serialize) -> bool {
        let stored = || self.open()?.set_item(key, &serde_json::to_string(value).ok()?).ok();
        stored().is_some()
    }

    pub fn remove(self, key: &str) {
        _ = self.open().map(|storage| storage.remove_item(key));
    }

    /// Every record whose key starts with `prefix`. One that cannot be read is left where it is.
    pub fn all<T: DeserializeOwned>(self, prefix: &str) -> Vec<T> {
        let Some(storage) = self.open() else { return Vec::new() };
        let keys = (0..storage.length().unwrap_or(0)).filter_map(|index| storage.key(index).ok()?);
        keys.filter(|key| key.starts_with(prefix)).filter_map(|key| self.get(&key)).collect()
    }
}
