//! Photos wait in memory and in IndexedDB, as ArrayBuffers because iOS corrupts stored Blobs.
//! A failure of IndexedDB costs only the copy that would survive a reload.

use super::js::{self, Thrown};
use js_sys::{Array, ArrayBuffer};
use leptos::prelude::window;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use web_sys::{IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

const STORE: &str = "photos";
const PATIENCE_MS: i32 = 5000;

thread_local! {
    static IN_MEMORY: js_sys::Map = js_sys::Map::new();
}

/// Opens the database for each use, because iOS drops idle connections.
async fn in_database(
    mode: IdbTransactionMode,
    work: &dyn Fn(IdbObjectStore) -> Thrown<IdbRequest>,
) -> Thrown<JsValue> {
    let opening = window().indexed_db()?.ok_or("no IndexedDB")?.open_with_u32("hanso", 1)?;
    let opened = opening.clone();
    let create =
        move || _ = opened.result().map(|db| db.unchecked_into::<IdbDatabase>().create_object_store(STORE));
    // Kept for as long as the request, or a slow first opening would leave a database with no store.
    opening.set_onupgradeneeded(Some(Closure::once_into_js(create).unchecked_ref()));
    let settled = js::called_back(&mut |done| {
        opening.set_onsuccess(Some(&done));
        opening.set_onerror(Some(&done));
        js::call_after(PATIENCE_MS, &done);
    });
    settled.await?;

    let database: IdbDatabase = opening.result()?.dyn_into()?;
    let transaction = database.transaction_with_str_and_mode(STORE, mode)?;
    let request = work(transaction.object_store(STORE)?)?;
    database.close();
    let finished = js::called_back(&mut |done| {
        transaction.set_oncomplete(Some(&done));
        transaction.set_onabort(Some(&done));
        js::call_after(PATIENCE_MS, &done);
    });
    finished.await?;
    request.result()
}

pub fn put(id: &str, bytes: ArrayBuffer) {
    let id = JsValue::from(id);
    IN_MEMORY.with(|photos| photos.set(&id, &bytes));
    spawn_local(async move {
        _ = in_database(IdbTransactionMode::Readwrite, &|store| store.put_with_key(&bytes, &id)).await
    });
}

pub async fn get(id: &str) -> Option<ArrayBuffer> {
    let id = JsValue::from(id);
    match IN_MEMORY.with(|photos| photos.get(&id)).dyn_into() {
        Ok(bytes) => Some(bytes),
        Err(_) => {
            in_database(IdbTransactionMode::Readonly, &|store| store.get(&id)).await.ok()?.dyn_into().ok()
        }
    }
}

pub fn remove(id: &str) {
    let id = JsValue::from(id);
    IN_MEMORY.with(|photos| photos.delete(&id));
    spawn_local(
        async move { _ = in_database(IdbTransactionMode::Readwrite, &|store| store.delete(&id)).await },
    );
}

/// The ids that an earlier page stored.
pub async fn leftovers() -> Vec<String> {
    let stored = in_database(IdbTransactionMode::Readonly, &|store| store.get_all_keys()).await;
    let stored: Array = stored.and_then(JsValue::dyn_into).unwrap_or_default();
    stored
        .iter()
        .filter(|id| !IN_MEMORY.with(|photos| photos.has(id)))
        .filter_map(|id| id.as_string())
        .collect()
}
