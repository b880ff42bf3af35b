//! Recording a short silent video. Once recorded, it is kept and sent as a photo is.

use super::js::{self, Listener, Thrown};
use super::{page, photo_store};
use crate::api::{ErrorCode, Result};
use domain::patient::video::{MAX_BYTES, MAX_SECONDS};
use js_sys::{Array, ArrayBuffer, Date, Function, JSON, Reflect};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

const CAMERA: &str = r#"{"audio":false,"video":{"facingMode":"environment","width":640,"height":480}}"#;
/// Silent H.264 is the likeliest to play on any ward's screen. Asked for plain MP4, Chromium records VP9.
const MP4: &str = "video/mp4;codecs=avc1";
const BITS_PER_SECOND: u32 = 1_200_000;
const PIECE_MS: u32 = 500;
const LOOK_EVERY_MS: f64 = 200.0;
/// For a browser that ignores the bit rate. The rest is room for what it has not handed over yet.
const ENOUGH_BYTES: f64 = 0.7 * MAX_BYTES as f64;

/// Shows the camera in `preview`, a `<video>`, and records at once. `go_on` is given the seconds left.
pub async fn record(preview: &JsValue, go_on: &dyn Fn(u32) -> bool) -> Result<ArrayBuffer> {
    let no_camera = "カメラを使えません。ブラウザの設定でカメラを許可してください。";
    let camera = open_camera().await.map_err(|_| ErrorCode::Invalid.saying(no_camera))?;
    js::set(preview, "muted", true);
    js::set(preview, "srcObject", &camera);
    let recorded = record_from(&camera, go_on).await;
    if let Ok(tracks) = js::call(&camera, "getTracks", JsValue::UNDEFINED) {
        for track in tracks.unchecked_into::<Array>().iter() {
            _ = js::call(&track, "stop", JsValue::UNDEFINED);
        }
    }
    let whole = recorded.ok().filter(|bytes| (1..=MAX_BYTES).contains(&(bytes.byte_length() as usize)));
    whole.ok_or_else(|| {
        ErrorCode::Invalid.saying("動画を撮れませんでした。撮り直すか、写真を使ってください。")
    })
}

pub fn keep(id: &str, bytes: ArrayBuffer) {
    photo_store::put(id, bytes);
}

async fn open_camera() -> Thrown<JsValue> {
    let devices = js::get(&window().navigator(), "mediaDevices");
    js::awaited(js::call(&devices, "getUserMedia", JSON::parse(CAMERA)?)?).await
}

async fn record_from(camera: &JsValue, go_on: &dyn Fn(u32) -> bool) -> Thrown<ArrayBuffer> {
    let class: Function = js::get(&window(), "MediaRecorder").dyn_into()?;
    let has_mp4 = js::call(&class, "isTypeSupported", MP4)?.is_truthy();
    let options = JSON::parse("{}")?;
    js::set(&options, "mimeType", if has_mp4 { MP4 } else { "video/webm" });
    js::set(&options, "videoBitsPerSecond", BITS_PER_SECOND);
    js::set(&options, "videoKeyFrameIntervalDuration", 2 * PIECE_MS);
    let recorder = Reflect::construct(&class, &Array::of2(camera, &options))?;

    let pieces: Array = Array::new();
    let kept = pieces.clone();
    let keep_piece = move |event: web_sys::Event| _ = kept.push(&js::get(&event, "data"));
    let _listener = Listener::new(recorder.unchecked_ref(), "dataavailable", Box::new(keep_piece));
    let stopped = js::called_back(&mut |done| js::set(&recorder, "onstop", done));
    js::call(&recorder, "start", PIECE_MS)?;

    let began = Date::now();
    loop {
        let left = MAX_SECONDS.saturating_sub(((Date::now() - began) / 1000.0) as u32);
        let is_full = Blob::new_with_blob_sequence(&pieces)?.size() >= ENOUGH_BYTES;
        if left == 0 || is_full || !page::is_visible() || !go_on(left) {
            break;
        }
        page::pause(LOOK_EVERY_MS).await;
    }
    // It has stopped by itself if the camera was taken away.
    _ = js::call(&recorder, "stop", JsValue::UNDEFINED);
    stopped.await?;
    js::awaited(Blob::new_with_blob_sequence(&pieces)?.array_buffer()).await
}
