//! The types that a program hands to the engine, and gets back from it.

pub mod effects;
pub mod event;
pub mod parameter;
pub mod period;
pub mod route;
pub mod settings;
pub mod sources;
pub mod tuning;
pub mod voice_lfo;
