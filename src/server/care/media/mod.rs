//! Photos and videos: cleaning, sealing and storing them. Who may see one is for `cases` to say.

mod clean;
mod jpeg;
pub mod photos;
pub mod video;
