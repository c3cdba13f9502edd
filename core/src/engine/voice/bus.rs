//! One run of sound on its way through the chain: a voice's own, or the mix of all of them.

use super::pan::StereoGain;
use crate::dsp::{Block, Run, Signal, Tones};
use crate::engine::modulation::ramp::Span;

/// Most sounds are centred, so there is a centre channel, to which they are added once and not twice.
#[derive(Debug, Default)]
pub(crate) struct Bus {
    pub centre: Block,
    /// Steady sines in the centre, which are cheaper to play together.
    pub tones: Tones,
    sides: [Block; 2],
    /// Whether anything is in `sides`. Until then they are not even cleared.
    is_stereo: bool,
    gain: Signal,
}

impl Bus {
    pub fn clear(&mut self, run: Run) -> &mut Self {
        self.centre.clear(run);
        self.is_stereo = false;
        self
    }

    pub fn is_stereo(&self) -> bool {
        self.is_stereo
    }

    /// The left and right channels, to add to.
    pub fn sides(&mut self, run: Run) -> &mut [Block; 2] {
        if !std::mem::replace(&mut self.is_stereo, true) {
            self.sides.iter_mut().for_each(|side: &mut Block| side.clear(run));
        }
        &mut self.sides
    }

    pub fn add_panned(&mut self, span: Span, wave: &Block, gains: &StereoGain) {
        if let Some(gain) = gains.centred(span.now) {
            self.gain.hold(gain as f32);
            return self.centre.add(span.run, wave, &self.gain);
        }
        self.sides(span.run);
        for (side, gain) in self.sides.iter_mut().zip(&gains.0) {
            gain.write(span, &mut self.gain);
            side.add(span.run, wave, &self.gain);
        }
    }

    /// All of the sound, as one channel or as left and right. Call this once, after the last add.
    pub fn channels(&mut self, run: Run) -> &mut [Block] {
        self.tones.finish(run, Signal::ONE, &mut self.centre);
        if !self.is_stereo {
            return std::slice::from_mut(&mut self.centre);
        }
        self.sides.iter_mut().for_each(|side: &mut Block| side.add(run, &self.centre, Signal::ONE));
        &mut self.sides
    }
}
