//! A wave's harmonics, and which of them fit below Nyquist.

pub mod bands;
pub mod loss_series;
pub mod sideband_gate;
pub mod spectrum;
