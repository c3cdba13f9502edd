//! What moves parameters over time: ramps, envelopes, the LFO, and the matrix that adds them up.
//!
//! A parameter's signal is its knob, plus the note's own modulation, plus its routes, clamped once.
//! `matrix` holds the knobs and routes, `note` holds what each note adds, and `signals` does the sum
//! for one run.

pub mod clock;
pub mod crossfade;
pub mod envelope;
pub mod knob;
pub mod lfo;
pub mod matrix;
pub mod note;
pub mod ramp;
pub mod signals;
