//! Who is asking. Actors have private fields and are made only here, from a credential, and every
//! use case takes one.

pub mod api_token;
mod attempts;
pub mod authenticator;
mod ceremonies;
mod crew;
pub mod devices;
mod dispatch;
pub mod invitations;
pub mod pairing;
pub mod passkeys;
pub mod passwords;
pub mod resets;
pub mod sessions;
pub mod users;
mod viewer;
mod visitor;

pub use crew::{BoardLink, CaseCrew, Crew, READABLE_AFTER_ENDING};
pub use dispatch::{Commander, Dispatcher};
pub use pairing::PairedDevice;
pub use sessions::{Admin, Staff, User};
pub use users::Role;
pub use viewer::{Purview, Viewer};
pub use visitor::Visitor;
