//! One run of sound on its way through the chain: a voice's own, or the mix of all of them.

use super::pan::StereoGain;
use crate::dsp::{Block, Run, Signal, Tones};
use crate::engine::modulation::ramp::Span;

/// Most sounds are centred, so there is a centre channel, to which they are added once and not twice.
#[derive(Debug, Default)]
pub(crate) struct Bus {
    centre: Block,
    /// Whether anything is in `centre`. Until then it is not even cleared.
    has_centre: bool,
    /// Steady sines in the centre, which are cheaper to play together.
    tones: Tones,
    sides: [Block; 2],
    /// Whether anything is in `sides`. Until then they are not cleared either.
    is_stereo: bool,
    gain: Signal,
}

impl Bus {
    pub fn clear(&mut self) -> &mut Self {
        (self.has_centre, self.is_stereo) = (false, false);
        self
    }

    /// The centre channel, to add to.
    #[inline]
    pub fn centre(&mut self, run: Run) -> &mut Block {
        self.centre_and_tones(run).0
    }

    #[inline]
    pub fn centre_and_tones(&mut self, run: Run) -> (&mut Block, &mut Tones) {
        if !std::mem::replace(&mut self.has_centre, true) {
            self.centre.clear(run);
        }
        (&mut self.centre, &mut self.tones)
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
        match gains.settled(span.now) {
            Some([left, right]) if left == right && !self.is_stereo => {
                let centre = std::array::from_mut(self.centre(span.run));
                return wave.add_to(span.run, centre, [left]);
            }
            Some(gains) => return wave.add_to(span.run, self.sides(span.run), gains),
            None => {}
        }
        self.sides(span.run);
        for (side, gain) in self.sides.iter_mut().zip(&gains.0) {
            gain.write(span, &mut self.gain);
            side.add(span.run, wave, &self.gain);
        }
    }

    /// All of the sound, as one channel or as left and right. Call this once, after the last add.
    pub fn channels(&mut self, run: Run) -> &mut [Block] {
        if self.has_centre || !self.is_stereo {
            let (centre, tones) = self.centre_and_tones(run);
            tones.finish(run, Signal::ONE, centre);
        }
        if !self.is_stereo {
            return std::slice::from_mut(&mut self.centre);
        }
        if self.has_centre {
            self.centre.add_to(run, &mut self.sides, [1.0; 2]);
        }
        &mut self.sides
    }
}
