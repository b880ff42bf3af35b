//! Checks that an upload is one silent picture track, and blanks its metadata. No frame is decoded.

mod contents;
mod mp4;
mod webm;

use crate::api::{ErrorCode, Result};
use contents::Contents;
use domain::patient::video::{MAX_BYTES, MAX_MEGABYTES};

pub fn clean(file: &[u8]) -> Result<Vec<u8>> {
    if file.len() > MAX_BYTES {
        return Err(ErrorCode::TooLarge.saying(format!("動画は{MAX_MEGABYTES} MBまでです。")));
    }
    let mut file = file.to_vec();
    let contents = if file.starts_with(webm::START) { webm::blank(&mut file) } else { mp4::blank(&mut file) };
    let refusal = match contents {
        Some(Contents { tracks: 1, pictures: 1, sounds: 0, has_frames: true }) => return Ok(file),
        Some(Contents { sounds: 1.., .. }) => "音声の入った動画は送れません。",
        // Cameras keep a moving position in a track of its own.
        Some(Contents { tracks: 2.., .. }) => "映像のほかに位置情報などの入った動画は送れません。",
        _ => "動画を読み取れません。MP4かWebMの動画だけを送れます。",
    };
    Err(ErrorCode::Invalid.saying(format!("{refusal}「動画を撮る」で撮り直してください。")))
}
