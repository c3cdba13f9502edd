//! Saturation without aliasing: a smooth curve, at eight times the sample rate.

use fearless_simd::{f32x8, f32x16, prelude::*};

use super::oversampler::FACTOR;
use super::vector::polynomial::{estrin, sine_of_quarters};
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
    inwards: Signal,
    outwards: Signal,
    powers: [Signal<f64>; 2],
}

/// One run of the Drive effect's controls: a sum of the input and of two curves.
#[derive(Debug, Default)]
pub(crate) struct Distortion {
    saturation: Saturation,
    dry: Signal,
    soft: Signal,
    folded: Signal,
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

    /// Shapes an oversampled run in place. Near 0 dB the two gains are far from 1 and must cancel, so
    /// both are applied here, with no delay between them.
    pub fn shape(&self, run: Run, samples: &mut [f32]) {
        vectorised!(run, |simd| for (tile, samples) in
            samples.as_chunks_mut().0.iter_mut().enumerate()
        {
            let input = f32x16::load_array_ref(simd, samples);
            let curved = soft_clip(input * oversampled(simd, &self.inwards, tile));
            (curved * oversampled(simd, &self.outwards, tile)).store_array(samples);
        });
    }
}

impl Distortion {
    /// `mix` is the share that is distorted, and `fold` the share of that which is folded.
    pub fn set(&mut self, run: Run, decibels: &Signal<f64>, mix: &Signal<f64>, fold: &Signal) {
        let Self { saturation, dry, soft, folded } = self;
        saturation.set_drive(run, decibels);
        dry.set(run, mix, |mix: f64| 1.0 - mix as f32);
        soft.combine(run, &saturation.outwards, fold, |gain: f32, fold: f32| gain * (1.0 - fold));
        // This is fitted so that a sine or a saw that peaks at 1 keeps its loudness within 2 dB.
        folded.combine(run, &saturation.inwards, fold, |inwards: f32, fold: f32| {
            let square: f32 = (inwards * SLOPE).powi(2);
            fold * (square.recip() + 0.3 + 0.5 * square / (square + 6.0)).sqrt()
        });
        for gain in [soft, folded] {
            gain.join(run, mix, |gain: f32, mix: f64| gain * mix as f32);
        }
    }

    /// Shapes an oversampled run in place.
    pub fn shape(&self, run: Run, samples: &mut [f32]) {
        let [is_soft, is_folded] = [&self.soft, &self.folded].map(|it| it.steady() != Some(0.0));
        vectorised!(run, |simd| for (tile, samples) in
            samples.as_chunks_mut().0.iter_mut().enumerate()
        {
            let input = f32x16::load_array_ref(simd, samples);
            let driven = input * oversampled(simd, &self.saturation.inwards, tile);
            let mut sum = input * oversampled(simd, &self.dry, tile);
            if is_soft {
                sum = soft_clip(driven).mul_add(oversampled(simd, &self.soft, tile), sum);
            }
            if is_folded {
                let folded = sine_of_quarters(driven * (SLOPE * std::f32::consts::FRAC_2_PI));
                sum = folded.mul_add(oversampled(simd, &self.folded, tile), sum);
            }
            sum.store_array(samples);
        });
    }
}

/// A curve that levels off at ±1, which it reaches at inputs of ±1.
#[inline(always)]
fn soft_clip<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let x: f32x16<S> = x.max(-1.0).min(1.0);
    x * estrin((-x).mul_add(x, 1.0), SERIES)
}

/// A control's values for one tile of the higher rate.
#[inline(always)]
fn oversampled<S: Simd>(simd: S, control: &Signal, tile: usize) -> f32x16<S> {
    if let Some(value) = control.steady() {
        return f32x16::splat(simd, value);
    }
    let first: usize = tile * (LANES / FACTOR);
    f32x8::splat(simd, control.at(first)).combine(f32x8::splat(simd, control.at(first + 1)))
}
