//! A wave's harmonics, and which of them fit below Nyquist.

pub mod bands;
pub mod sideband_gate;
pub mod spectrum;
