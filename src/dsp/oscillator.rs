//! An oscillator's state, and the two things to do with it: add its sound to a block, and advance.

use super::bands::MAX_HARMONICS;
use super::noise::Noise;
use super::periodic::{self, Workspace};
use super::phase::{Phase, Phases};
use super::pitch::Pitch;
use super::signal::Signal;
use super::simd::{Block, Run};
use super::timbre::{Method, Timbre, Waveform};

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

/// A phase and a stream of noise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Oscillator {
    /// Where the next run starts.
    pub phase: Phase,
    noise: Noise,
    /// A method that the budget has refused it, and the one that it was given instead. It keeps to
    /// that, so as not to flutter between the two.
    relief: Option<(Method, Method)>,
}

impl Oscillator {
    /// An oscillator at `phase`. Different seeds give independent noise.
    pub fn new(phase: Phase, seed: u32) -> Self {
        Self { phase, noise: Noise::new(seed), relief: None }
    }

    /// Adds one run to `out` without advancing, so that two timbres can be crossfaded. Pink noise
    /// has filters that move on, and must be added no more than once a run.
    pub fn add(
        &mut self,
        run: Run,
        timbre: &Timbre,
        pitch: Pitch,
        controls: &Controls,
        workspace: &mut Workspace,
        out: &mut Block,
    ) {
        let Controls { gain, .. } = controls;
        match timbre.waveform {
            Waveform::WhiteNoise => self.noise.white(run, &workspace.colouring, gain, out),
            Waveform::PinkNoise => self.noise.pink(run, &workspace.colouring, gain, out),
            _ if gain.steady() == Some(0.0) => {}
            _ => {
                let wanted = timbre.method();
                let mut method = self
                    .relief
                    .filter(|&(refused, _)| refused == wanted)
                    .map_or(wanted, |(_, given)| given);
                periodic::add(
                    run,
                    timbre,
                    &mut method,
                    Phases::new(self.phase, pitch),
                    controls,
                    workspace,
                    out,
                );
                if method != wanted {
                    self.relief = Some((wanted, method));
                }
            }
        }
    }

    /// Moves on to the next run.
    #[inline]
    pub fn advance(&mut self, run: Run, pitch: Pitch) {
        self.phase = self.phase + Phase::covered(run, pitch);
        self.noise.advance(run.samples() as u32);
    }

    /// Takes back this many samples at a steady `rate`, exactly.
    pub(crate) fn rewind(&mut self, rate: f64, samples: usize) {
        self.phase = self.phase - Phase::after(rate, samples);
        self.noise.advance((samples as u32).wrapping_neg());
    }

    /// Lets it ask again for a method that the budget has refused.
    pub(crate) fn forget_relief(&mut self) {
        self.relief = None;
    }
}
