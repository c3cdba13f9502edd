//! Where a delay line is read, and how that place moves without a click.
//!
//! A head rests on a whole sample, where it costs nothing and dulls nothing. It crossfades to a new
//! place, which bends no pitch. But if a route moves it a little at a time, it glides as tape would.

use std::ops::Range;

use crate::dsp::{DelayLine, REACH, Run, SLOW_SLOPE};
use crate::engine::modulation::ramp::{Moment, Ramp};

/// Heads, and whatever else in an effect is too dear for every sample, move on once in this many samples.
pub(super) const STEP: usize = 64;

const CROSSFADE_SECONDS: f64 = 0.04;

/// In seconds: a gliding head lags by this much, and crosses a gap wider than a tenth of that instead.
const LAG_SECONDS: f64 = 0.03;

/// In samples for each sample.
const FASTEST_GLIDE: f64 = 0.1;

/// Part of a run that lies within one step.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    /// The first sample, counted from when the effect was cleared.
    pub age: u64,
    /// Its place in the run.
    pub range: Range<usize>,
}

impl Piece {
    /// Cuts a run wherever a step begins.
    pub fn all(run: Run, age: u64) -> impl Iterator<Item = Self> {
        let from = move |start: usize| {
            let age: u64 = age + start as u64;
            let end: usize = run.samples().min(start + STEP - age as usize % STEP);
            (start < end).then_some(Self { age, range: start..end })
        };
        std::iter::successors(from(0), move |last: &Self| from(last.range.end))
    }

    /// Cuts the piece into shorter ones.
    pub fn split(self, longest: usize) -> impl Iterator<Item = Self> {
        let (Self { age, range }, longest) = (self, longest.max(1));
        range.clone().step_by(longest).map(move |start: usize| Self {
            age: age + (start - range.start) as u64,
            range: start..range.end.min(start + longest),
        })
    }

    pub fn begins_step(&self) -> bool {
        self.age.is_multiple_of(STEP as u64)
    }
}

/// Its delays are in samples, and its time is the effect's age.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ReadHead {
    delay: Ramp,
    /// The delay that is fading out, and its share.
    old_delay: f64,
    old_share: Ramp,
    /// What is added to both delays.
    sway: Ramp,
}

impl ReadHead {
    /// As a step begins: sets off towards a delay.
    pub fn follow(&mut self, wanted: f64, is_routed: bool, age: u64, at: Moment) {
        let (wanted, here) = (wanted.round(), self.delay.target());
        let speed: f64 = (wanted - here) * at.inverse_sample_rate / LAG_SECONDS;
        if age == 0 {
            *self = Self { delay: Ramp::new(wanted), ..Self::default() };
        } else if wanted != here && is_routed && speed.abs() <= FASTEST_GLIDE {
            let step: f64 = speed * (STEP as f64).min(LAG_SECONDS * at.sample_rate);
            let next: f64 = if (wanted - here).abs() < 0.01 { wanted } else { here + step };
            self.delay = Ramp::between(here, next, age, STEP as u64);
        } else if wanted != here && self.old_share.settled(age).is_some() {
            let old_share = Ramp::between(1.0, 0.0, age, at.samples(CROSSFADE_SECONDS));
            *self = Self { delay: Ramp::new(wanted), old_delay: here, old_share, sway: self.sway };
        }
    }

    /// As a step begins: sets what is added to the delay by the step's end.
    pub fn sway_to(&mut self, samples: f64, age: u64) {
        let from: f64 = if age == 0 { samples } else { self.sway.target() };
        self.sway = Ramp::between(from, samples, age, STEP as u64);
    }

    /// The shortest and the longest delay that are read in this step, without any sway.
    pub fn extremes(&self, age: u64) -> [f64; 2] {
        let old: f64 = if self.old_share.settled(age).is_some() {
            self.delay.target()
        } else {
            self.old_delay
        };
        [f64::min, f64::max].map(|pick| pick(pick(self.delay.at(age), self.delay.target()), old))
    }

    /// Reads a piece, of which `written` samples are in the line already. The rest must be
    /// [`REACH`] shorter than the delay.
    pub fn read(&self, run: Run, line: &DelayLine, age: u64, written: usize, out: &mut [f32]) {
        self.blend(age, out, |first: f64, slope: f64, out: &mut [f32]| {
            read_exactly(run, line, first + written as f64, slope, out)
        });
    }

    /// Reads a whole step that is yet to be written. That is far cheaper, for a head that sways.
    pub fn read_step(&self, run: Run, line: &DelayLine, age: u64, out: &mut [f32; STEP]) {
        self.blend(age, out, |first: f64, slope: f64, out: &mut [f32]| {
            if slope.abs() <= SLOW_SLOPE {
                line.read_slowly(run, first, slope, out.as_chunks_mut().0)
            } else {
                read_exactly(run, line, first, slope, out)
            }
        });
    }

    /// `read` is given a delay, and its change at each sample.
    #[inline(always)]
    fn blend(&self, age: u64, out: &mut [f32], read: impl Fn(f64, f64, &mut [f32])) {
        let (sway, sway_slope) = (self.sway.at(age), self.sway.slope(age));
        read(self.delay.at(age) + sway, self.delay.slope(age) + sway_slope, out);
        if self.old_share.settled(age).is_none() {
            let old: &mut [f32] = &mut [0.0; STEP][..out.len()];
            read(self.old_delay + sway, sway_slope, old);
            let (share, slope) = (self.old_share.at(age) as f32, self.old_share.slope(age) as f32);
            for ((out, old), n) in out.iter_mut().zip(old).zip(0i32..) {
                *out += (*old - *out) * (share + slope * n as f32).max(0.0);
            }
        }
    }
}

#[inline(never)]
fn read_exactly(run: Run, line: &DelayLine, first: f64, slope: f64, out: &mut [f32]) {
    if slope == 0.0 && first == first as usize as f64 {
        out.copy_from_slice(line.past(first as usize, out.len()));
    } else {
        line.read_between(run, |n: usize| first + (slope - 1.0) * f64::from(n as i32), out);
    }
}

/// Brings a delay within what a line can give to pieces of this length.
pub(super) fn within_reach(delay: f64, piece: usize, line: &DelayLine) -> f64 {
    delay.min(line.longest() as f64).max((piece + REACH) as f64)
}
