//! Buttons, fields and dialogs. Knows nothing of ambulances. Their styles are in `style/`.

pub mod banner;
pub mod button;
pub mod clock_warning;
pub mod device_status;
pub mod dialog;
pub mod facts;
pub mod field;
pub mod fold;
pub mod line_box;
pub mod link_status;
pub mod photo_viewer;
pub mod problem;
pub mod slim;
pub mod video;
