//! An oscillator's continuous controls.

use crate::dsp::harmonics::bands::MAX_HARMONICS;
use crate::dsp::vector::signal::Signal;

/// Everything but pitch that can move from sample to sample.
#[derive(Clone, Debug)]
pub struct Controls {
    /// What the wave is multiplied by.
    pub gain: Signal,
    /// The highest harmonic, from 1 to [`MAX_HARMONICS`]. A fraction fades the next one in.
    pub harmonics: Signal,
    /// The part of each cycle for which Square is high, from 0.01 to 0.99.
    pub width: Signal,
    /// Where Custom stands among its frames, from 0 for the first to 1 for the last.
    pub position: Signal,
    /// How much of a wave's DC is kept at audio rates, from 0 to 1. At LFO rates all of it is.
    pub dc: Signal,
}

impl Default for Controls {
    /// Full level and all harmonics, a symmetrical square, the first frame, and no DC.
    fn default() -> Self {
        Self {
            gain: Signal::new(1.0),
            harmonics: Signal::new(MAX_HARMONICS as f32),
            width: Signal::new(0.5),
            position: Signal::new(0.0),
            dc: Signal::new(0.0),
        }
    }
}
