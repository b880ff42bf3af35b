//! Buttons, fields and dialogs. Knows nothing of ambulances. Each has a stylesheet in `style/`.

pub mod dialog;
pub mod facts;
pub mod field;
pub mod link_status;
pub mod notice;
pub mod photo_viewer;
