//! The parts of the window that only show the sound.

pub mod analyser;
pub mod meter;
pub mod modulation;
pub mod partials;
pub mod previews;
pub mod scope;
pub mod spectrum;
pub mod tracks;
