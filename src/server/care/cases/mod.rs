//! Cases: reading and storing them around the domain's steps. One leaves this module only as a view
//! for one audience.

mod console;
mod crew_step;
mod edit;
pub mod export;
mod hospital_step;
mod messages;
mod open;
pub mod outcomes;
mod pause;
pub mod photos;
mod place;
mod register;
pub mod retention;
mod store;
mod surroundings;
pub mod timers;
mod views;

pub use console::open_console;
pub use crew_step::crew_step;
pub use edit::revise_call_level;
pub use hospital_step::hospital_step;
pub use open::{load_as_crew, open_all_as_crew, open_as_crew, open_as_hospital, open_board, open_desk};
pub use pause::pause;
pub use place::warm_up;
pub use register::{check_phone, register};
pub use store::{StoredCase, load};
