//! What the user sets and saves: parameters, their text, and the state in a song.

mod host;
mod parameter;
mod scale;
mod state;
mod text;
mod values;

pub(crate) use host::with_param;
pub use host::{Follower, HostParam, HostParams};
pub use parameter::{Id, Kind};
pub use state::mend;
pub use text::{Unit, key_of_name};
pub use values::Values;
