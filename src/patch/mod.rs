//! What the user sets and saves: parameters, their text, the state in a song, and presets.

mod assets;
mod custom;
mod factory;
mod fields;
mod generators;
mod instruments;
pub mod library;
mod live;
mod origin;
mod parameters;
mod preset;
pub mod recent;
pub mod recordings;
pub mod root;
pub mod setup;
pub mod state;
mod store;
mod stored;
pub mod wiring;

pub use assets::{Assets, Waves};
pub use custom::{CustomWave, DRAWN_HARMONICS, Named};
pub use fields::Field;
pub use instruments::Instrument;
pub use live::{Follower, LiveParams};
pub use origin::Origin;
pub use parameters::kind::Kind;
pub use parameters::list::Id;
pub use parameters::page::Page;
pub use parameters::text::choose;
pub use parameters::unit::{Unit, key_of_name, name_of_key};
pub use parameters::values::Values;
pub use preset::{Label, Preset};
pub use store::{Inbox, Sound, Store};
