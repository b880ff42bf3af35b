//! One patient's transport: what each party may do, and who must hear of it.
//!
//! A step changes a [`Case`] and leaves [`News`] on it. The server stores the one and sends the other.

mod alert;
mod amend;
mod circle;
mod consult;
mod crew_steps;
pub mod exchange;
mod figures;
mod hospital_steps;
mod journey;
mod moves;
mod news;
mod number;
pub mod outcome;
mod photos;
mod ranking;
mod record;
mod replies;
mod request_log;
mod standing;
mod state;
#[cfg(test)]
mod tests;
mod timers;

pub use alert::Alert;
pub use circle::{Circle, Policy};
pub use consult::CONSULT_HOLDS;
pub use news::{Elsewhere, News, Request};
pub use number::CaseNumber;
pub use photos::PhotoFate;
pub use ranking::{Ranking, Surroundings};
pub use record::{Case, Content, Log, MOST_ITEMS, Recipient};
pub use request_log::LoggedRequest;
pub use standing::Standing;
pub use state::{
    Access, Answer, CaseState, Ending, Move, READABLE_AFTER_ENDING, Reason, Refusal, Status, VISIBLE_FOR,
};
pub use timers::Timer;
