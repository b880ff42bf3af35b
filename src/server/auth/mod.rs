//! Who is asking. Actors have private fields and are made only here, from a credential, and every
//! use case takes one.

mod ceremonies;
mod crew;
pub mod invitations;
pub mod passkeys;
pub mod sessions;
pub mod users;
mod visitor;

pub use crew::{CaseCrew, Crew};
pub use sessions::{Staff, User};
pub use users::Role;
pub use visitor::Visitor;
