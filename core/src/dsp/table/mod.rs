//! From phase to samples through band-limited tables.

pub mod damped;
pub mod spline;
pub mod store;
pub mod wave;
pub mod wavetable;
