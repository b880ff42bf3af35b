//! What a video's container says that it holds.

#[derive(Default)]
pub struct Contents {
    pub tracks: usize,
    pub pictures: usize,
    pub sounds: usize,
    pub has_frames: bool,
}
