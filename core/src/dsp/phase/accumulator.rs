//! Phase as a wrapping fixed-point number.

use std::ops::{Add, Sub};

use super::pitch::Pitch;
use crate::dsp::vector::polynomial::ROUNDER;
use crate::dsp::vector::simd::Run;

/// One cycle in the units of a 64-bit phase.
const CYCLE_64: f64 = (1u128 << 64) as f64;

/// A place in a cycle, to 2⁻⁶⁴. It wraps by overflowing, so it is as exact after a year as after a
/// second.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Phase(pub(crate) u64);

impl Phase {
    pub(crate) const QUARTER: Self = Self(1 << 62);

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

    /// Where this harmonic of a wave stands.
    #[inline]
    pub(crate) fn times(self, harmonic: usize) -> Self {
        Self(self.0.wrapping_mul(harmonic as u64))
    }

    /// Where a wave stands after `samples` samples at a steady `rate`.
    #[inline]
    pub(crate) fn after(rate: f64, samples: usize) -> Self {
        Self::from_cycles(rate).times(samples)
    }

    /// The phase that `pitch` covers in the run.
    #[inline]
    pub(crate) fn covered(run: Run, pitch: Pitch) -> Self {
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
