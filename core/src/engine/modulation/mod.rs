//! What moves parameters over time: ramps, envelopes, the LFO, and the matrix that adds them up.
//!
//! A parameter's signal is its knob, plus the note's own modulation, plus its routes, clamped once.
//! `matrix` holds the knobs and routes, `note` holds what each note adds, and `signals` does the sum
//! for one run.
//!
//! Routes to a parameter that shapes a source or a route could form a loop. So those routes, and
//! the routes to what all voices share, are read only at *ticks*, about 5 ms apart, and their sum is
//! reached in a straight line by the next tick. Every loop then has a delay, and within a run no
//! signal waits for another.

pub mod clock;
pub mod crossfade;
pub mod envelope;
pub mod knob;
pub mod lfo;
pub mod matrix;
pub mod note;
pub mod ramp;
pub mod signals;
pub mod slew;
pub mod voice_lfo;
