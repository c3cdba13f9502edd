//! The phase at each sample of a run, as kernels read it.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16, u64x8};

use super::accumulator::Phase;
use super::pitch::Pitch;
use crate::dsp::vector::polynomial::{CYCLE_32, sine_32};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{LANES, Run, vectorised};
use crate::dsp::vector::wide::{self, Wide, both};

/// The phase at each sample of a run.
#[derive(Clone, Copy)]
pub(crate) struct Phases<'a> {
    pub start: Phase,
    pub pitch: Pitch<'a>,
    /// Cycles, from 0 to 1, by which each sample is held back.
    pub lag: Option<&'a Signal>,
    /// Cycles by which FM pushes each sample on: a signal that moves, times a number.
    pub shift: Option<(&'a Signal<f64>, f64)>,
}

impl<'a> Phases<'a> {
    pub fn new(start: Phase, pitch: Pitch<'a>) -> Self {
        Self { start, pitch, lag: None, shift: None }
    }

    /// The same phases, half a cycle on.
    pub fn opposite(self) -> Self {
        Self { start: self.start + Phase(1 << 63), ..self }
    }

    /// The same phases, held back.
    pub fn lagging(self, cycles: &'a Signal) -> Self {
        Self { lag: Some(cycles), ..self }
    }

    /// The phases of the cosine.
    pub fn leading(self) -> Self {
        Self { start: self.start + Phase::QUARTER, ..self }
    }

    /// The same phases, pushed on.
    pub fn shifted(self, wave: &'a Signal<f64>, depth: f64) -> Self {
        match wave.steady() {
            Some(wave) => Self { start: self.start + Phase::from_cycles(wave * depth), ..self },
            None => Self { shift: Some((wave, depth)), ..self },
        }
    }

    /// Whether they are evenly spaced.
    pub fn are_steady(self) -> bool {
        self.pitch.curve.is_none() && self.lag.is_none() && self.shift.is_none()
    }

    /// Sets up the registers from which a kernel takes tiles.
    #[inline(always)]
    pub fn tiles<S: Simd>(self, simd: S) -> PhaseTiles<'a, S> {
        let (mut step, mut first) = (0, u64x8::splat(simd, self.start.0.wrapping_add(1 << 31)));
        if self.pitch.curve.is_none() {
            step = Phase::from_cycles(self.pitch.rate).0;
            first += u64x8::from_fn(simd, |n| step.wrapping_mul(n as u64));
        }
        PhaseTiles { phases: self, start: self.start.cycles(), step, first }
    }
}

/// [`Phases`], ready to be read.
pub(crate) struct PhaseTiles<'a, S: Simd> {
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
                let summed = wide::load(simd, curve.summed().tile(tile));
                // The start is added before rounding, so that no cut between runs can move a phase.
                wrapped(both!(|i| summed[i].mul_add(self.phases.pitch.rate, self.start)), 1.0)
            }
        };
        let phase = match self.phases.shift {
            Some((wave, depth)) => phase + wrapped(wave.wide(simd, tile), depth),
            None => phase,
        };
        match self.phases.lag {
            Some(lag) => phase - from_cycles(lag.tile(simd, tile)),
            None => phase,
        }
    }
}

/// `x·scale` cycles, as 32-bit phases.
#[inline(always)]
pub(crate) fn wrapped<S: Simd>(x: Wide<S>, scale: f64) -> u32x16<S> {
    // Beside this number, an `f64` keeps exactly 32 bits of fraction.
    const WRAPPER: f64 = 1.5 * (1 << 20) as f64;
    let [early, late] = both!(|i| x[i].mul_add(scale, WRAPPER).bitcast::<u32x16<S>>());
    early.unzip_low(late)
}

/// Cycles from 0 to just under 1, as 32-bit phases.
#[inline(always)]
pub(crate) fn from_cycles<S: Simd>(cycles: f32x16<S>) -> u32x16<S> {
    (cycles * (CYCLE_32 / 2.0) as f32).to_int::<i32x16<S>>().cast_unsigned() << 1
}

impl Signal {
    /// Becomes the sine of so many cycles.
    pub(crate) fn set_sine(&mut self, run: Run, cycles: &Signal<f64>) {
        let (whole, samples) = (cycles.at(0).round(), self.overwrite());
        vectorised!(run, |simd| for tile in run.tiles() {
            let cycles: Wide<_> = cycles.wide(simd, tile);
            sine_32(wrapped(both!(|i| cycles[i] - whole), 1.0)).store_array(samples.tile_mut(tile));
        });
    }
}
