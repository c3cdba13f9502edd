//! Phase as a wrapping fixed-point number, and its value at each sample of a run.

use std::ops::{Add, Sub};

use fearless_simd::{f32x16, f64x8, i32x16, prelude::*, u32x16, u64x8};

use super::pitch::Pitch;
use super::polynomial::ROUNDER;
use super::signal::Signal;
use super::simd::{LANES, Run};

/// One cycle in the units of a 64-bit phase, and of a 32-bit one.
const CYCLE_64: f64 = (1u128 << 64) as f64;
pub(super) const CYCLE_32: f64 = (1u64 << 32) as f64;

/// A place in a cycle, to 2⁻⁶⁴. It wraps by overflowing, so it is as exact after a year as after a
/// second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phase(u64);

impl Phase {
    /// Where a wave stands after this many cycles.
    #[inline]
    pub fn from_cycles(cycles: f64) -> Self {
        let fraction = cycles - ((cycles + ROUNDER) - ROUNDER);
        Self((((fraction * (CYCLE_64 / 2.0)) as i64) << 1) as u64)
    }

    /// This phase in cycles, from -½ to ½.
    #[inline]
    pub fn cycles(self) -> f64 {
        self.0 as i64 as f64 / CYCLE_64
    }

    /// Where a wave stands after `samples` samples at a steady `rate`.
    #[inline]
    pub(crate) fn after(rate: f64, samples: usize) -> Self {
        Self(Self::from_cycles(rate).0.wrapping_mul(samples as u64))
    }

    /// The phase that `pitch` covers in the run.
    #[inline]
    pub(super) fn covered(run: Run, pitch: Pitch) -> Self {
        match pitch.curve {
            Some(_) => Self::from_cycles(pitch.cycles(run)),
            None => Self::after(pitch.rate, run.samples()),
        }
    }
}

impl Add for Phase {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }
}

impl Sub for Phase {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0.wrapping_sub(other.0))
    }
}

/// The phase at each sample of a run.
#[derive(Clone, Copy)]
pub(super) struct Phases<'a> {
    pub start: Phase,
    pub pitch: Pitch<'a>,
    /// Cycles, from 0 to 1, by which each sample is held back.
    lag: Option<&'a Signal>,
}

impl<'a> Phases<'a> {
    pub fn new(start: Phase, pitch: Pitch<'a>) -> Self {
        Self { start, pitch, lag: None }
    }

    /// The same phases, half a cycle on.
    pub fn opposite(self) -> Self {
        Self { start: self.start + Phase(1 << 63), ..self }
    }

    /// The same phases, held back.
    pub fn lagging(self, cycles: &'a Signal) -> Self {
        Self { lag: Some(cycles), ..self }
    }

    /// Sets up the registers from which a kernel takes tiles.
    #[inline(always)]
    pub fn tiles<S: Simd>(self, simd: S) -> PhaseTiles<'a, S> {
        let step = Phase::from_cycles(self.pitch.rate).0;
        let rounded = self.start.0.wrapping_add(1 << 31);
        let first = u64x8::from_fn(simd, |n| rounded.wrapping_add(step.wrapping_mul(n as u64)));
        PhaseTiles { phases: self, start: self.start.cycles(), step, first }
    }
}

/// [`Phases`], ready to be read.
pub(super) struct PhaseTiles<'a, S: Simd> {
    phases: Phases<'a>,
    start: f64,
    step: u64,
    /// The first eight phases, were the pitch steady.
    first: u64x8<S>,
}

impl<S: Simd> PhaseTiles<'_, S> {
    /// One tile of phases, rounded to 32 bits: an error of -187 dB in a sine.
    #[inline(always)]
    pub fn get(&self, tile: usize) -> u32x16<S> {
        let simd = self.first.token();
        let phase = match self.phases.pitch.curve {
            None => {
                let early = self.first + self.step.wrapping_mul((tile * LANES) as u64);
                let late = early + self.step.wrapping_mul(8);
                early.bitcast::<u32x16<S>>().unzip_high(late.bitcast::<u32x16<S>>())
            }
            Some(curve) => {
                let (early, late) = curve.summed().tile(tile).split_at(8);
                self.wrapped(early).unzip_low(self.wrapped(late))
            }
        };
        match self.phases.lag {
            Some(lag) => phase - from_cycles(lag.tile(simd, tile)),
            None => phase,
        }
    }

    /// Eight phases along the curve, each in the low half of a 64-bit lane.
    #[inline(always)]
    fn wrapped(&self, summed: &[f64]) -> u32x16<S> {
        // Beside this number, an `f64` keeps exactly 32 bits of fraction.
        const WRAPPER: f64 = 1.5 * (1 << 20) as f64;
        let summed = f64x8::from_slice(self.first.token(), summed);
        (summed.mul_add(self.phases.pitch.rate, self.start) + WRAPPER).bitcast()
    }
}

/// Cycles from 0 to just under 1, as 32-bit phases.
#[inline(always)]
pub(super) fn from_cycles<S: Simd>(cycles: f32x16<S>) -> u32x16<S> {
    (cycles * (CYCLE_32 / 2.0) as f32).to_int::<i32x16<S>>().cast_unsigned() << 1
}
