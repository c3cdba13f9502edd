//! Panning, and the buses that voices are summed on.

use super::time::{Moment, Ramp, Span};
use crate::dsp::{Block, Run, Signal};

/// How many channels the engine plays to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// One, in which Pan and Spread have no meaning.
    Mono,
    /// Left and right.
    Stereo,
}

impl Layout {
    /// Where something panned to `pan` is heard.
    pub(super) fn place(self, pan: f64) -> f64 {
        if self == Self::Stereo { pan } else { 0.0 }
    }
}

/// The left and right gains at a place from -1 to 1. The near side stays whole, so Level is the
/// peak in the centre and at either end, and panning never adds to it.
pub(super) fn balance(pan: f64) -> [f64; 2] {
    [pan.max(0.0), pan.min(0.0)].map(|away| 1.0 - away * away)
}

/// Left and right gains that move smoothly.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sides(pub [Ramp; 2]);

impl Sides {
    pub fn new(gain: f64) -> Self {
        Self([Ramp::new(gain); 2])
    }

    pub fn aim(&mut self, gains: [f64; 2], at: Moment) {
        self.0[0].aim(gains[0], at);
        self.0[1].aim(gains[1], at);
    }

    /// Whether both stand still at `gain`.
    #[inline]
    pub fn rest_at(&self, gain: f64, now: u64) -> bool {
        self.0.iter().all(|side| side.settled(now) == Some(gain))
    }
}

/// The sum of all voices for one run. Most voices are centred, and are added once, not twice.
#[derive(Debug, Default)]
pub(super) struct Mix {
    pub centre: Block,
    sides: [Block; 2],
    gain: Signal,
}

impl Mix {
    pub fn clear(&mut self, run: Run) {
        self.centre.clear(run);
        self.sides.iter_mut().for_each(|side| side.clear(run));
    }

    pub fn buses(&mut self) -> [&mut Block; 3] {
        let [left, right] = &mut self.sides;
        [&mut self.centre, left, right]
    }

    /// Adds a wave that has been panned twice over.
    pub fn add(&mut self, span: Span, wave: &Block, first: &Sides, second: &Sides) {
        for (side, bus) in self.sides.iter_mut().enumerate() {
            first.0[side].write(span, &mut self.gain);
            second.0[side].apply(span, &mut self.gain, |first, second| first * second);
            bus.add(span.run, wave, &self.gain);
        }
    }

    /// Writes one side, 0 or 1, to an output.
    pub fn write(
        &mut self,
        span: Span,
        side: usize,
        pan: &Sides,
        tremolo: &Signal,
        out: &mut [f32],
    ) {
        self.gain.set(span.run, tremolo, |tremolo| tremolo);
        pan.0[side % 2].apply(span, &mut self.gain, |tremolo, pan| tremolo * pan);
        let sum =
            self.centre.iter().zip(self.sides[side % 2].iter()).map(|(centre, side)| centre + side);
        match self.gain.steady() {
            Some(gain) => out.iter_mut().zip(sum).for_each(|(out, sum)| *out = flushed(sum * gain)),
            None => {
                let scaled = sum.enumerate().map(|(n, sum)| sum * self.gain.at(n));
                out.iter_mut().zip(scaled).for_each(|(out, scaled)| *out = flushed(scaled));
            }
        }
    }
}

/// Subnormal numbers would slow down whatever the host plays them through.
#[inline(always)]
fn flushed(sample: f32) -> f32 {
    if sample.abs() < f32::MIN_POSITIVE { 0.0 } else { sample }
}
