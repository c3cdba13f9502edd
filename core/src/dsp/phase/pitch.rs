//! Pitch over one run, and the phase that it covers.
//!
//! A moving pitch is a fixed rate times a [`Curve`]. The curve holds the costly part, an
//! exponential and a running sum per sample, so all the voices under one vibrato share it.

use fearless_simd::{f64x8, prelude::*};

use crate::dsp::vector::polynomial::exp2;
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::{Block, Run, vectorised};

/// A frequency ratio for each sample of a run.
#[derive(Clone, Debug, Default)]
pub struct Curve {
    ratio: Signal<f64>,
    /// The sum of the ratios before each sample.
    summed: Block<f64>,
    least: f64,
    most: f64,
}

impl Curve {
    /// Becomes the curve of `2^octaves`.
    pub fn trace(&mut self, run: Run, octaves: &Signal<f64>) {
        self.ratio.set_exp2(run, octaves);
        self.sum(run);
    }

    /// Becomes the curve of whatever ratios `write` gives it.
    #[inline]
    pub(crate) fn follow(&mut self, run: Run, write: impl FnOnce(&mut Signal<f64>)) {
        write(&mut self.ratio);
        self.sum(run);
    }

    pub(crate) fn ratios(&self) -> &Signal<f64> {
        &self.ratio
    }

    fn sum(&mut self, run: Run) {
        let Some(ratios) = self.ratio.moving() else { return };
        vectorised!(run, |simd| {
            let (mut least, mut most) =
                (f64x8::splat(simd, f64::MAX), f64x8::splat(simd, f64::MIN));
            let mut carried = f64x8::splat(simd, 0.0);
            let ratios = ratios[..run.padded()].as_chunks().0;
            for (ratio, summed) in ratios.iter().zip(self.summed.as_chunks_mut().0) {
                let ratio = f64x8::load_array_ref(simd, ratio);
                running_sum(ratio, &mut carried).store_array(summed);
                (least, most) = (least.min(ratio), most.max(ratio));
            }
            (self.least, self.most) = (least.reduce_min(), most.reduce_max());
        });
    }

    /// The sum of the ratios before each sample.
    #[inline(always)]
    pub(crate) fn summed(&self) -> &Block<f64> {
        &self.summed
    }
}

/// What is carried, plus the terms before each one. All of them are then carried on.
#[inline(always)]
pub(crate) fn running_sum<S: Simd>(terms: f64x8<S>, carried: &mut f64x8<S>) -> f64x8<S> {
    let mut sum = terms + terms.shift_elements_right::<1>(0.0);
    sum += sum.shift_elements_right::<2>(0.0);
    sum += sum.shift_elements_right::<4>(0.0);
    sum - terms + std::mem::replace(carried, *carried + sum[7])
}

impl Signal<f64> {
    /// Becomes `2^octaves`.
    pub(crate) fn set_exp2(&mut self, run: Run, octaves: &Signal<f64>) {
        let Some(octaves) = octaves.moving() else { return self.hold(octaves.at(0).exp2()) };
        let (octaves, ratios) = (octaves[..run.padded()].as_chunks().0, self.overwrite());
        vectorised!(
            run,
            |simd| for (octaves, ratio) in octaves.iter().zip(ratios.as_chunks_mut().0) {
                exp2(f64x8::load_array_ref(simd, octaves)).store_array(ratio);
            }
        );
    }
}

/// An oscillator's rate, in cycles per sample, for each sample of a run.
#[derive(Clone, Copy, Debug)]
pub struct Pitch<'a> {
    pub(crate) rate: f64,
    /// Only ever a curve that moves: a steady one is folded into the rate.
    pub(crate) curve: Option<&'a Curve>,
}

impl<'a> Pitch<'a> {
    /// A pitch that stands still.
    pub fn steady(rate: f64) -> Self {
        Self { rate, curve: None }
    }

    /// `rate` times the ratios of `curve`.
    pub fn along(rate: f64, curve: &'a Curve) -> Self {
        match curve.ratio.steady() {
            Some(ratio) => Self::steady(rate * ratio),
            None => Self { rate, curve: Some(curve) },
        }
    }

    /// The cycles that it covers in the run.
    pub fn cycles(self, run: Run) -> f64 {
        let last = run.samples() - 1;
        let summed = |curve: &Curve| curve.summed[last] + curve.ratio.at(last);
        self.rate * self.curve.map_or(run.samples() as f64, summed)
    }

    /// Its rate at one sample of the run.
    #[inline(always)]
    pub(crate) fn at(self, index: usize) -> f64 {
        self.rate * self.curve.map_or(1.0, |curve: &Curve| curve.ratio.at(index))
    }

    /// Its lowest and highest rates.
    pub(crate) fn range(self) -> (f32, f32) {
        let (least, most) = self.curve.map_or((1.0, 1.0), |curve| (curve.least, curve.most));
        ((self.rate * least) as f32, (self.rate * most) as f32)
    }

    /// Writes out its rate for each sample.
    pub(crate) fn write<T: Sample>(self, run: Run, rates: &mut Signal<T>) {
        match self.curve {
            Some(curve) => {
                rates.set(run, &curve.ratio, move |ratio| T::from_f64(self.rate * ratio))
            }
            None => rates.hold(T::from_f64(self.rate)),
        }
    }

    /// Writes out `start` plus the cycles that it has covered before each sample.
    pub(crate) fn write_cycles<T: Sample>(self, run: Run, start: f64, cycles: &mut Signal<T>) {
        let rate = self.rate;
        match self.curve {
            Some(curve) => cycles.fill(run, move |n| T::from_f64(start + rate * curve.summed[n])),
            None => cycles.fill(run, move |n| T::from_f64(start + rate * f64::from_index(n))),
        }
    }
}
