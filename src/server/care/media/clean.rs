//! Turns an uploaded file into an upright JPEG with no metadata, and a thumbnail.

use super::jpeg;
use crate::api::{ApiError, ErrorCode, Result};
use domain::patient::photo::MAX_PIXELS;
use image::codecs::jpeg::JpegEncoder;
use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use std::io::Cursor;

const THUMBNAIL_EDGE: u32 = 320;
const LONGEST_EDGE: u32 = 4096;

pub struct Photo {
    pub full: Vec<u8>,
    pub thumbnail: Vec<u8>,
}

fn unreadable<E>(_: E) -> ApiError {
    ErrorCode::Invalid.saying("写真を読み取れません。壊れていないJPEG・PNG・WebPの画像を選んでください。")
}

pub fn clean(file: &[u8]) -> Result<Photo> {
    let format = image::guess_format(file).map_err(unreadable)?;
    let mut header =
        ImageReader::with_format(Cursor::new(file), format).into_decoder().map_err(unreadable)?;
    let (width, height) = header.dimensions();
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(ErrorCode::TooLarge.saying(format!("写真は{}万画素までです。", MAX_PIXELS / 10_000)));
    }
    let orientation = header.orientation().map_err(unreadable)?;
    let stripped = match format {
        ImageFormat::Jpeg => Some(jpeg::without_metadata(file).ok_or(()).map_err(unreadable)?),
        _ => None,
    };

    let mut image = image::load_from_memory_with_format(file, format).map_err(unreadable)?;
    image.apply_orientation(orientation);
    let fits = width.max(height) <= LONGEST_EDGE;
    let full = match stripped {
        // What the form sends. Encoding it a second time would blur small print.
        Some(stripped) if fits && orientation == Orientation::NoTransforms => stripped,
        _ if fits => encode(&image)?,
        _ => encode(&image.thumbnail(LONGEST_EDGE, LONGEST_EDGE))?,
    };
    Ok(Photo { full, thumbnail: encode(&image.thumbnail(THUMBNAIL_EDGE, THUMBNAIL_EDGE))? })
}

fn encode(image: &DynamicImage) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, 80).encode_image(&image.to_rgb8()).map_err(unreadable)?;
    Ok(file)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::server::tests::damage;
    use crate::server::tests::support;
    use proptest::prelude::*;

    fn with_a_comment() -> Vec<u8> {
        let plain = support::jpeg(16, 8);
        [&plain[..2], b"\xFF\xFE\x00\x08secret", &plain[2..], b"trailer"].concat()
    }

    proptest! {
        #![proptest_config(damage::seeded())]
        #[test]
        fn a_damaged_photo_is_refused_or_comes_out_clean(file in damage::bytes(vec![with_a_comment()])) {
            match clean(&file) {
                Ok(Photo { mut full, .. }) => {
                    // Our own encoder starts with this header, which says nothing of the photo.
                    if full[2..].starts_with(b"\xFF\xE0\x00\x10JFIF") {
                        full.drain(2..20);
                    }
                    prop_assert_eq!(jpeg::without_metadata(&full), Some(full));
                }
                Err(error) => prop_assert!(matches!(error.code, ErrorCode::Invalid | ErrorCode::TooLarge)),
            }
        }
    }
}
