//! The settings of the sources of sound that stand beside Osc 1.

use crate::dsp::{MAX_HARMONICS, Waveform};

/// The second oscillator. Fields that [`Settings`](crate::engine::Settings) has too mean the same.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Osc2 {
    /// Its amplitude, from 0 to 1. At 0 it costs nothing.
    pub level: f64,
    /// What it plays. Custom is the wave of [`Engine::set_osc2_wave`](crate::engine::Engine::set_osc2_wave).
    pub waveform: Waveform,
    /// In semitones from the voice's pitch, up to 48 either way.
    pub transpose: f64,
    /// The same in cents, up to 100 either way.
    pub fine: f64,
    /// The highest harmonic.
    pub harmonics: f64,
    /// Square's pulse width.
    pub width: f64,
    /// Where Custom stands among its frames.
    pub position: f64,
    /// In cycles: where a note starts.
    pub phase: f64,
    /// How many copies of each note sound.
    pub unison: usize,
    /// In cents: how far the outermost copies are tuned either way.
    pub detune: f64,
    /// How far the outermost copies are panned either way.
    pub spread: f64,
    /// In semitones, up to 48: Sine, Triangle, Saw and Square run this much higher, and start again
    /// with each cycle of the oscillator's pitch.
    pub hard_sync: f64,
}

impl Default for Osc2 {
    fn default() -> Self {
        Self {
            level: 0.0,
            waveform: Waveform::Saw,
            transpose: 0.0,
            fine: 0.0,
            harmonics: MAX_HARMONICS as f64,
            width: 0.5,
            position: 0.0,
            phase: 0.0,
            unison: 1,
            detune: 15.0,
            spread: 1.0,
            hard_sync: 0.0,
        }
    }
}

/// How unison copies are placed between left and right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpreadMode {
    /// Evenly across the width that Spread gives.
    #[default]
    Fan,
    /// Left and right in turn, as far out as Spread. An odd one out stays in the centre.
    Sides,
}

/// The spectrum of the noise layer, which has nothing above 24 kHz at any sample rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoiseColour {
    /// Equal power in every hertz.
    #[default]
    White,
    /// Falls by 3 dB an octave.
    Pink,
    /// Falls by 6 dB an octave.
    Brown,
}
