//! The tuning, panning and start phase of a note's copies, which all voices share.

use super::pan::{StereoGain, balance};
use crate::dsp::Phase;
use crate::engine::api::settings::MAX_UNISON;
use crate::engine::modulation::ramp::{Moment, Ramp};

/// The tuning and the stereo gains of one copy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnisonCopy {
    /// From the note's pitch to the copy's.
    pub octaves: Ramp,
    /// Where `octaves` is headed, as a frequency ratio.
    pub ratio: f64,
    pub sides: StereoGain,
}

#[derive(Debug)]
pub(crate) struct Unison {
    copies: [UnisonCopy; MAX_UNISON],
    pub count: usize,
    /// The Detune and Spread that the copies are headed for.
    shape: [f64; 2],
    /// How many sound in this run: more than `count` while some fade out.
    sounding: usize,
}

impl Default for Unison {
    fn default() -> Self {
        let mut copies =
            [UnisonCopy { octaves: Ramp::new(0.0), ratio: 1.0, sides: StereoGain::new(0.0) };
                MAX_UNISON];
        copies[0].sides = StereoGain::new(1.0);
        Self { copies, count: 1, shape: [0.0; 2], sounding: 1 }
    }
}

impl Unison {
    pub fn retarget(&mut self, count: usize, detune_cents: f64, spread: f64, at: Moment) {
        let old: [f64; 2] = std::mem::replace(&mut self.shape, [detune_cents, spread]);
        if (count, self.shape) == (self.count, old) {
            return;
        }
        // Evenly from -1 to 1 in pitch. Every other pair swaps sides, so that neither ear is sharp.
        let place = |i: usize| (2.0 * i as f64 + 1.0 - count as f64) / (count - 1).max(1) as f64;
        let swapped = |i: usize| i.min(count - 1 - i) % 2 == 1;
        let gains = |i: usize| balance(place(i) * if swapped(i) { -spread } else { spread });
        let power: f64 = (0..count).flat_map(gains).map(|gain| gain * gain / 2.0).sum();

        for (i, copy) in self.copies.iter_mut().enumerate() {
            if i >= count {
                copy.sides.smooth_to([0.0; 2], at);
                continue;
            }
            let octaves = place(i) * detune_cents / 1200.0;
            copy.octaves.smooth_to(octaves, at.abrupt_if(copy.sides.rest_at(0.0, at.now)));
            copy.ratio = octaves.exp2();
            copy.sides.smooth_to(gains(i).map(|gain| gain / power.sqrt()), at);
        }
        self.count = count;
        self.sounding = self.sounding.max(count);
    }

    /// Lets go of the copies that have faded out.
    pub fn prune(&mut self, now: u64) {
        let last = self.copies().iter().rposition(|copy| !copy.sides.rest_at(0.0, now));
        self.sounding = last.map_or(0, |last| last + 1).max(self.count);
    }

    pub fn copies(&self) -> &[UnisonCopy] {
        &self.copies[..self.sounding.min(MAX_UNISON)]
    }

    /// The copies that sound, but no more than `most`.
    pub fn first(&self, most: usize) -> &[UnisonCopy] {
        &self.copies[..self.sounding.min(most).min(MAX_UNISON)]
    }

    /// How far a copy starts ahead of the first. With these, Schroeder's phases, `n` copies add up
    /// to `√n` from the first sample on: they neither thump nor cancel.
    pub fn phase_offset(&self, index: usize) -> Phase {
        Phase::from_cycles((index * (index + self.count % 2)) as f64 / (2 * self.count) as f64)
    }
}
