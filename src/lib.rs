//! An oscillator instrument, LFO and test tone for VST3 and CLAP hosts.
//!
//! The supported Rust API is two modules that know no host, window or file: [`engine`] is the whole
//! instrument, and [`dsp`] is its oscillators. A program that wants only those two can depend on the
//! `sinewright-core` crate instead, which builds far faster.

#[doc(hidden)]
pub mod cli;
mod editor;
mod formats;
#[doc(hidden)]
pub mod harness;
mod patch;
mod plugin;
mod sync;

#[doc(inline)]
pub use sinewright_core::{dsp, engine};

/// The C entry points that hosts call.
#[doc(hidden)]
pub mod entry {
    pub use crate::plugin::guard::clap::clap_entry;
    pub use crate::plugin::guard::vst3::*;
}
