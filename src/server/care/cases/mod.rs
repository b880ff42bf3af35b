//! Cases: reading and storing them around the domain's steps. One leaves this module only as a view
//! for one audience.

mod console;
mod crew_step;
mod doctors;
mod edit;
pub mod export;
mod hospital_step;
pub mod join;
mod messages;
mod open;
pub mod outcomes;
mod pause;
pub mod photos;
mod place;
mod position;
mod register;
mod request_log;
pub mod retention;
mod store;
mod surroundings;
pub mod timers;
mod views;

pub use console::open_console;
pub use crew_step::crew_step;
pub use doctors::doctors;
pub use edit::revise_call_level;
pub use hospital_step::hospital_step;
pub use open::{load_as_crew, open_all_as_crew, open_as_crew, open_as_hospital, open_board, open_desk};
pub use pause::{pause, say_tonight};
pub use place::warm_up;
pub use position::report_position;
pub use register::{check_phone, register};
pub use request_log::request_log;
pub use store::{StoredCase, load};
