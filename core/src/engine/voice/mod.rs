//! A voice: a fixed chain of modules that turns one note into samples.
//!
//! [`chain`] is the place to start. Each module has a struct for what one voice remembers, a struct
//! of buffers in which the voices take turns, and a method called `render`.

pub mod amplifier;
pub mod bus;
pub mod chain;
pub mod damping;
pub mod drive;
pub mod filter;
pub mod fm_onset;
pub mod hard_sync;
pub mod noise;
pub mod oscillator;
pub mod oscillator_controls;
pub mod pan;
pub mod pitch;
pub mod playhead;
pub mod recordings;
pub mod resynth;
pub mod shared;
pub mod steady_sine;
pub mod unison;
