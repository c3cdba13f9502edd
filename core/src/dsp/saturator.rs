//! Saturation without aliasing: a smooth curve, at eight times the sample rate.

use fearless_simd::{f32x8, f32x16, prelude::*};

use super::oversampler::FACTOR;
use super::vector::signal::Signal;
use super::vector::simd::{LANES, Run, vectorised};

/// The series of `1 / √(1 - u)`, cut short. With `u = 1 - x²`, `x` times this is a curve from -1 to
/// 1 whose first seven derivatives are 0 at both ends. It is close to the error function, and its
/// harmonics die away far sooner than those of `tanh`.
const SERIES: [f32; 8] =
    [1.0, 0.5, 0.375, 0.3125, 35.0 / 128.0, 63.0 / 256.0, 231.0 / 1024.0, 429.0 / 2048.0];

/// That curve's slope at 0.
const SLOPE: f32 = 6435.0 / 2048.0;

/// At a drive of 20 dB, a wave that peaks at 1 is this far along a curve whose slope at 0 is 1.
const DEPTH_AT_20_DB: f64 = 2.8;

/// One run of a saturator's controls: the output is `curve(input · inwards) · outwards`.
#[derive(Debug, Default)]
pub(crate) struct Saturation {
    pub inwards: Signal,
    pub outwards: Signal,
    powers: [Signal<f64>; 2],
}

/// A curve that levels off at ±1, which it reaches at inputs of ±1.
pub(crate) struct SoftClip;

pub(crate) trait Shaper {
    fn curve<S: Simd>(x: f32x16<S>) -> f32x16<S>;
}

impl Shaper for SoftClip {
    #[inline(always)]
    fn curve<S: Simd>(x: f32x16<S>) -> f32x16<S> {
        let x: f32x16<S> = x.max(-1.0).min(1.0);
        let (u, mut sum) = ((-x).mul_add(x, 1.0), f32x16::splat(x.token(), SERIES[7]));
        for power in (0..7).rev() {
            sum = sum.mul_add(u, SERIES[power]);
        }
        x * sum
    }
}

impl Saturation {
    /// Sets the controls for a drive in dB. Towards 0 dB only the curve's straight middle is used,
    /// at a gain of 1. Above that, the gain falls so that a saw that peaks at 1 keeps its loudness.
    pub fn set_drive(&mut self, run: Run, decibels: &Signal<f64>) {
        let Self { inwards, outwards, powers: [octaves, power] } = self;
        octaves.set(run, decibels, |decibels: f64| decibels * (std::f64::consts::LOG2_10 / 10.0));
        power.set_exp2(run, octaves);
        inwards.set(run, power, |power: f64| {
            ((power - 1.0).max(1e-6) * (DEPTH_AT_20_DB * DEPTH_AT_20_DB / 99.0)).sqrt() as f32
        });
        outwards.set(run, inwards, |depth: f32| (0.42 + (depth * depth).recip()).sqrt());
        inwards.map(run, |depth: f32| depth * SLOPE.recip());
    }

    /// Shapes an oversampled run in place. `outwards` is left for the caller, at the lower rate.
    pub fn shape<C: Shaper>(&self, run: Run, samples: &mut [f32]) {
        vectorised!(run, |simd| for (tile, samples) in
            samples.as_chunks_mut().0.iter_mut().enumerate()
        {
            let first: usize = tile * (LANES / FACTOR);
            let [early, late] = [first, first + 1].map(|n: usize| self.inwards.at(n));
            let gain = f32x8::splat(simd, early).combine(f32x8::splat(simd, late));
            C::curve(f32x16::load_array_ref(simd, samples) * gain).store_array(samples);
        });
    }
}
