//! Sinewright's sound, with no host, window or file: [`engine`] is the whole instrument, and
//! [`dsp`] is its oscillators. The `sinewright` crate has the same two modules.

pub mod dsp;
pub mod engine;
