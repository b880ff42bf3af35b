//! Short silent videos. One is kept and sent as a photo is, and its id alone says that it is a video.

pub const ID_PREFIX: &str = "video-";
pub const MAX_PER_CASE: usize = 3;
pub const MAX_SECONDS: u32 = 15;
pub const MAX_MEGABYTES: usize = 4;
pub const MAX_BYTES: usize = MAX_MEGABYTES * 1024 * 1024;

pub fn is_video(id: &str) -> bool {
    id.starts_with(ID_PREFIX)
}

/// A WebM file starts with this byte. An MP4 file starts with the high byte of a small length.
pub fn media_type(first_byte: u8) -> &'static str {
    if first_byte == 0x1A { "video/webm" } else { "video/mp4" }
}
