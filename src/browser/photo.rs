//! Photos on the phone: shrunk, kept under an id until they are sent, and uploaded.

use super::js::{self, Listener, Thrown};
use super::{photo_store, shrink};
use crate::api::{ApiError, ErrorCode, Result};
use domain::patient::video;
use futures::lock::Mutex;
use gloo_timers::callback::Timeout;
use js_sys::{Array, ArrayBuffer, Map, Uint8Array};
use leptos::prelude::window;
use leptos::task::spawn_local;
use serde::de::DeserializeOwned;
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, BlobPropertyBag, Headers, HtmlInputElement, RequestInit, Response, Url, XmlHttpRequest};

pub use web_sys::File;

/// An upload that has not moved for this long has lost its signal.
const STALL_MS: u32 = 20_000;

thread_local! {
    /// Photos are shrunk one at a time, because phones run out of canvas memory.
    static SHRINKING: Rc<Mutex<()>> = Rc::default();
    // Both by the photo's id.
    static ADDRESSES: Map = Map::new();
    static UPLOADS: Map = Map::new();
}

/// Empties the input, so that the same file can be chosen again.
pub fn take_files(input: &HtmlInputElement) -> Vec<File> {
    let files = input.files().map(|list| (0..list.length()).filter_map(|index| list.get(index)).collect());
    input.set_value("");
    files.unwrap_or_default()
}

pub async fn keep(id: &str, file: &File) -> Result<()> {
    let unreadable =
        "写真を読み込めませんでした。HEICなどの形式には対応していません。「撮影する」で撮り直してください。";
    let shrinking = SHRINKING.with(Rc::clone);
    let _turn = shrinking.lock().await;
    photo_store::put(id, shrink::to_jpeg(file).await.map_err(|_| ErrorCode::Invalid.saying(unreadable))?);
    Ok(())
}

/// A `blob:` address for showing the photo, if this device still has it.
pub async fn address(id: &str) -> Option<String> {
    let bytes = photo_store::get(id).await?;
    shown_at(id).or_else(|| show(id, &bytes))
}

/// The address that this page has already given a photo.
pub fn shown_at(id: &str) -> Option<String> {
    ADDRESSES.with(|addresses| addresses.get(&id.into()).as_string())
}

/// For a JPEG from the server. The content security policy allows no `data:` address.
pub fn show_base64(id: &str, jpeg: &str) -> Option<String> {
    let bytes: Vec<u8> = window().atob(jpeg).ok()?.chars().map(|byte| byte as u8).collect();
    show(id, &Uint8Array::from(bytes.as_slice()))
}

/// A `blob:` address for a file that the server gives only to `bearer`.
pub async fn fetch(id: &str, from: &str, bearer: &str) -> Option<String> {
    if let Some(address) = shown_at(id) {
        return Some(address);
    }
    let (request, headers) = (RequestInit::new(), Headers::new().ok()?);
    headers.set("authorization", &format!("Bearer {bearer}")).ok()?;
    request.set_headers(&headers);
    let response: Response = js::awaited(window().fetch_with_str_and_init(from, &request)).await.ok()?;
    let body = response.array_buffer().ok().filter(|_| response.ok())?;
    show(id, &js::awaited::<JsValue>(body).await.ok()?)
}

fn media_type(id: &str, bytes: &JsValue) -> &'static str {
    if video::is_video(id) { video::media_type(Uint8Array::new(bytes).get_index(0)) } else { "image/jpeg" }
}

fn show(id: &str, bytes: &JsValue) -> Option<String> {
    let kind = BlobPropertyBag::new();
    kind.set_type(media_type(id, bytes));
    let blob = Blob::new_with_buffer_source_sequence_and_options(&Array::of1(bytes), &kind).ok()?;
    let address = Url::create_object_url_with_blob(&blob).ok()?;
    ADDRESSES.with(|addresses| addresses.set(&id.into(), &address.as_str().into()));
    Some(address)
}

pub fn forget(id: &str) {
    photo_store::remove(id);
    ADDRESSES.with(|addresses| {
        _ = addresses.get(&id.into()).as_string().map(|address| Url::revoke_object_url(&address));
        addresses.delete(&id.into());
    });
}

/// Deletes stored photos that no draft or queued case refers to.
pub fn forget_all_except(ids: Vec<String>) {
    spawn_local(async move {
        photo_store::leftovers().await.iter().filter(|id| !ids.contains(id)).for_each(|id| forget(id));
    });
}

pub async fn upload<T: DeserializeOwned>(
    id: &str,
    to: &str,
    bearer: &str,
    on_percent: impl Fn(u32) + 'static,
) -> Result<T> {
    let gone = || ErrorCode::NotFound.saying("写真が端末に残っていません。撮り直してください。");
    let bytes = photo_store::get(id).await.ok_or_else(gone)?;
    let reply = post(id, &bytes, to, bearer, Box::new(on_percent)).await.unwrap_or_default();
    crate::api::payloads::json::read(&reply).map_err(|_| {
        crate::api::payloads::json::read::<ApiError>(&reply).unwrap_or_else(|_| ErrorCode::Offline.into())
    })
}

/// Returns the reply, which is empty if none came. Not by fetch, which cannot report an upload's progress.
async fn post(
    id: &str,
    bytes: &ArrayBuffer,
    to: &str,
    bearer: &str,
    on_percent: Box<dyn Fn(u32)>,
) -> Thrown<String> {
    let kind = media_type(id, bytes);
    let id = &JsValue::from(id);
    let request = XmlHttpRequest::new()?;
    // After 登録 a photo goes to the case, and its copy for the draft would only share a weak signal.
    if let Ok(earlier) = UPLOADS.with(|uploads| uploads.get(id)).dyn_into::<XmlHttpRequest>() {
        earlier.abort()?;
    }
    UPLOADS.with(|uploads| uploads.set(id, &request));

    let watched = request.clone();
    let abort_if_stalled = move || {
        let request = watched.clone();
        Timeout::new(STALL_MS, move || _ = request.abort())
    };
    let (stall, size) = (Cell::new(abort_if_stalled()), f64::from(bytes.byte_length()));
    let on_progress = move |event: web_sys::Event| {
        stall.set(abort_if_stalled());
        on_percent((100.0 * js::get(&event, "loaded").as_f64().unwrap_or(0.0) / size) as u32);
    };
    let _progress = Listener::new(&request.upload()?.into(), "progress", Box::new(on_progress));

    let ended = js::called_back(&mut |done| request.set_onloadend(Some(&done)));
    request.open("POST", to)?;
    request.set_request_header("authorization", &format!("Bearer {bearer}"))?;
    request.set_request_header("content-type", kind)?;
    request.send_with_opt_buffer_source(Some(bytes))?;
    ended.await?;
    UPLOADS.with(|uploads| _ = js_sys::Object::is(&uploads.get(id), &request).then(|| uploads.delete(id)));
    Ok(request.response_text()?.unwrap_or_default())
}
