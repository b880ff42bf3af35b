//! Makes a photo small enough for a weak signal.

use super::js::{self, Thrown};
use js_sys::ArrayBuffer;
use leptos::prelude::document;
use wasm_bindgen::JsCast;
use web_sys::{Blob, CanvasRenderingContext2d, File, HtmlCanvasElement, HtmlImageElement, Url};

const TARGET_BYTES: f64 = 400_000.0;
/// An area, not an edge, so that a long ECG strip keeps its detail.
const MOST_PIXELS: f64 = 3_200_000.0;
const LONGEST_EDGE: f64 = 4096.0;

/// The browser applies EXIF rotation.
pub async fn to_jpeg(file: &File) -> Thrown<ArrayBuffer> {
    let (image, address) = (HtmlImageElement::new()?, Url::create_object_url_with_blob(file)?);
    image.set_src(&address);
    let shrunk = shrink(&image).await;
    Url::revoke_object_url(&address)?;
    shrunk
}

/// Gives up quality before size, since small print needs pixels.
async fn shrink(image: &HtmlImageElement) -> Thrown<ArrayBuffer> {
    js::awaited::<wasm_bindgen::JsValue>(image.decode()).await?;
    let (width, height) = (f64::from(image.natural_width()), f64::from(image.natural_height()));
    let mut scale = (MOST_PIXELS / (width * height)).sqrt().min(LONGEST_EDGE / width.max(height)).min(1.0);
    let mut quality = 80;
    loop {
        let [width, height] = [width, height].map(|edge| (edge * scale).round().max(1.0));
        let jpeg = encode(image, width, height, quality).await?;
        if jpeg.size() <= TARGET_BYTES {
            return js::awaited(jpeg.array_buffer()).await;
        }
        if quality > 50 { quality -= 15 } else { scale *= 0.85 }
    }
}

async fn encode(image: &HtmlImageElement, width: f64, height: f64, quality: u8) -> Thrown<Blob> {
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(width as u32);
    canvas.set_height(height as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or("no canvas")?.unchecked_into();
    // JPEG would turn transparency black.
    context.set_fill_style_str("white");
    context.fill_rect(0.0, 0.0, width, height);
    js::set(&context, "imageSmoothingQuality", "high");
    context.draw_image_with_html_image_element_and_dw_and_dh(image, 0.0, 0.0, width, height)?;
    let quality = (f64::from(quality) / 100.0).into();
    let jpeg = js::called_back(&mut |done| {
        _ = canvas.to_blob_with_type_and_encoder_options(&done, "image/jpeg", &quality)
    });
    let jpeg = jpeg.await?;
    // Frees its memory now. Phones have little for canvases.
    canvas.set_width(0);
    jpeg.dyn_into()
}
