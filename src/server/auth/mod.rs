//! Who is asking. Actors have private fields and are made only here, from a credential. Whatever reads or
//! changes something for a caller takes one.

mod admin;
pub mod api_token;
mod attempts;
pub mod authenticator;
mod ceremonies;
mod crew;
pub mod devices;
mod dispatch;
mod extractors;
pub mod invitations;
pub mod joining;
pub mod pairing;
pub mod passkeys;
pub mod passwords;
pub mod resets;
pub mod sessions;
mod staff;
pub mod users;
mod viewer;
mod visitor;

pub use admin::Admin;
pub use crew::{BoardLink, CaseCrew, Crew};
pub use dispatch::{Commander, Dispatcher};
pub use pairing::PairedDevice;
pub use sessions::User;
pub use staff::Staff;
pub use users::Role;
pub use viewer::{Purview, Viewer};
pub use visitor::Visitor;
