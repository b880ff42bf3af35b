//! Photos on the phone: shrunk, kept under an id until they are sent, and uploaded.

use crate::api::{ApiError, ErrorCode, Result};
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::HtmlInputElement;

pub use web_sys::File;

#[wasm_bindgen(raw_module = "./photo.js")]
extern "C" {
    #[wasm_bindgen(catch, js_name = keepPhoto)]
    async fn keep_photo(id: &str, file: &File) -> std::result::Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = photoAddress)]
    async fn photo_address(id: &str) -> JsValue;

    #[wasm_bindgen(js_name = uploadPhoto)]
    async fn upload_photo(
        id: &str,
        address: &str,
        bearer: &str,
        on_progress: &Closure<dyn Fn(u32)>,
    ) -> JsValue;

    #[wasm_bindgen(js_name = forgetPhoto)]
    pub fn forget(id: &str);

    /// Deletes stored photos that no draft or queued case refers to.
    #[wasm_bindgen(js_name = forgetPhotosExcept)]
    pub fn forget_all_except(ids: Vec<String>);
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
    keep_photo(id, file).await.map(drop).map_err(|_| ErrorCode::Invalid.saying(unreadable))
}

/// A `blob:` address for showing the photo, if this device still has it.
pub async fn address(id: &str) -> Option<String> {
    photo_address(id).await.as_string()
}

pub async fn upload<T: DeserializeOwned>(
    id: &str,
    to: &str,
    bearer: &str,
    on_percent: impl Fn(u32) + 'static,
) -> Result<T> {
    let reply = upload_photo(id, to, bearer, &Closure::new(on_percent)).await.as_string();
    let reply = reply
        .ok_or_else(|| ErrorCode::NotFound.saying("写真が端末に残っていません。撮り直してください。"))?;
    serde_json::from_str(&reply)
        .map_err(|_| serde_json::from_str::<ApiError>(&reply).unwrap_or_else(|_| ErrorCode::Offline.into()))
}
