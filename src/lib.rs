//! An oscillator instrument, LFO and test tone for VST3 and CLAP hosts.
//!
//! The supported Rust API is two modules that know no host, window or file: [`engine`] is the whole
//! instrument, and [`dsp`] is its oscillators.

#[doc(hidden)]
pub mod cli;
pub mod dsp;
mod editor;
pub mod engine;
mod formats;
#[doc(hidden)]
pub mod harness;
mod patch;
mod plugin;

#[doc(hidden)]
#[allow(unsafe_code, reason = "the framework's macros define the C entry points that hosts call")]
pub mod entry {
    use crate::plugin::Sinewright;

    nice_plug::nice_export_clap!(Sinewright);
    nice_plug::nice_export_vst3!(Sinewright);
}
