//! Oscillators: everything between a phase and its samples.
//!
//! An [`Oscillator`] owns one wrapping 64-bit [`Phase`], and every [`Algorithm`] is a way to turn
//! that phase into samples. Nothing else is remembered from one [`Run`] to the next, so nothing
//! drifts, and neither the algorithm nor the length of a run moves pitch, phase or level.
//!
//! Pitch is given as a *rate*, in cycles per sample. Nothing here allocates while rendering.
//!
//! ```
//! use sinewright::dsp::*;
//!
//! let timbre = Timbre::new(Waveform::Sine, Algorithm::Goertzel);
//! let mut workspace = Workspace::new(48_000.0);
//! let (run, pitch) = (Run::new(Isa::detect(), 48), Pitch::steady(1_000.0 / 48_000.0));
//! let mut oscillator = Oscillator::default();
//! let mut out = Block::default();
//!
//! oscillator.add(run, &timbre, pitch, &Controls::default(), &mut workspace, &mut out);
//! oscillator.advance(run, pitch);
//! assert_eq!(out[12], 1.0);
//! ```

mod bands;
mod budget;
mod direct;
mod goertzel;
mod layers;
mod noise;
mod oscillator;
mod periodic;
mod phase;
mod pitch;
mod polynomial;
mod signal;
mod simd;
mod spectrum;
mod timbre;
mod wave;
mod wavetable;

pub use bands::MAX_HARMONICS;
pub(crate) use noise::random;
pub use oscillator::{Controls, Oscillator};
pub use periodic::Workspace;
pub use phase::Phase;
pub use pitch::{Curve, Pitch};
pub use signal::{Sample, Signal};
pub use simd::{Block, Isa, MAX_RUN, Run};
pub use spectrum::Spectrum;
pub use timbre::{Algorithm, Interpolation, Timbre, Waveform};
pub use wave::Wave;
