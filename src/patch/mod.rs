//! What the user sets and saves: parameters, their text, the state in a song, and presets.

mod assets;
mod custom;
mod factory;
mod fields;
mod generators;
pub mod library;
mod live;
mod origin;
mod parameters;
mod preset;
pub mod recent;
pub mod setup;
pub mod state;
mod store;
mod stored;
pub mod wiring;

pub use assets::{Assets, Waves};
#[cfg(test)]
pub use custom::Named;
pub use custom::{CustomWave, DRAWN_HARMONICS};
pub use fields::Field;
pub use live::{Follower, LiveParams};
pub use origin::Origin;
pub use parameters::kind::Kind;
pub use parameters::list::{Id, Page};
pub use parameters::text::choose;
pub use parameters::unit::{Unit, key_of_name, name_of_key};
pub use parameters::values::Values;
pub use preset::{Label, Preset};
pub use store::{Inbox, Sound, Store};
