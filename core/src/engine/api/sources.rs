//! The settings of the sources of sound that stand beside Osc 1.

use crate::dsp::{MAX_HARMONICS, MOST_PARTIALS, Waveform};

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

/// How the recordings of [`Engine::set_recordings`](crate::engine::Engine::set_recordings) are played.
/// Stretch and Damping act on their partials too. Places in a recording are from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resynth {
    /// Its amplitude, from 0 to 1. At 1 a recording peaks as a sine would.
    pub level: f64,
    /// In semitones from the voice's pitch, up to 48 either way.
    pub transpose: f64,
    /// From 0, which freezes a recording, to 4 times its own speed. It is the same on every key.
    pub speed: f64,
    /// What is added to the place at all times, so that moving it scrubs.
    pub start: f64,
    /// Whether a note goes back and forth between the loop's two places, once it has reached the later one.
    pub looping: bool,
    /// The place at which the loop starts.
    pub loop_start: f64,
    /// The place at which the loop ends.
    pub loop_end: f64,
    /// From 0 to 1: how far the outline of the spectrum stays put as the pitch moves.
    pub formants: f64,
    /// In semitones, up to 24 either way: moves that outline, and not the pitch.
    pub formant_shift: f64,
    /// How many of the strongest partials are heard, from 1 to 128.
    pub partials: f64,
    /// The amplitude of a recording's noise, from 0 to 2.
    pub noise: f64,
}

impl Default for Resynth {
    fn default() -> Self {
        Self {
            level: 1.0,
            transpose: 0.0,
            speed: 1.0,
            start: 0.0,
            looping: false,
            loop_start: 0.25,
            loop_end: 0.75,
            formants: 0.0,
            formant_shift: 0.0,
            partials: MOST_PARTIALS as f64,
            noise: 1.0,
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
