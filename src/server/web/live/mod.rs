//! Live updates: event streams, and getting each change to them.

mod audiences;
mod delivery;
mod relay;
mod streams;
mod subscriptions;

pub use audiences::{crew_stream, dispatch_stream, hospital_stream, scene_stream};
pub use delivery::deliver;
pub use relay::{listen_to_servers, share_presence};
pub use subscriptions::Live;
