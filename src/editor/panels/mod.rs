//! The parts of the window that change the sound.

pub mod controls;
pub mod custom;
pub mod envelope;
pub mod filter;
pub mod frame;
pub mod keys;
pub mod menus;
pub mod recording;
pub mod relevance;
pub mod routes;
pub mod tuning;
pub mod voice_lfo;
