//! A control value over one run: a single number while it stands still, else one per sample.
//!
//! Arithmetic on signals is written as plain scalar closures. It costs one operation when all its
//! inputs are steady, and is vectorised when one moves.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{f32x16, prelude::*};

use super::simd::{Block, Run, vectorised};
use super::wide::{self, Wide, both};

/// What a [`Signal`] can carry: `f32`, or `f64` for pitch.
pub trait Sample:
    Copy + Default + PartialOrd + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// The nearest value to `value`.
    fn from_f64(value: f64) -> Self;

    /// A sample's index in its run.
    fn from_index(index: usize) -> Self;

    /// This value, brought within 0 to 1.
    fn unit(self) -> Self;
}

macro_rules! sample {
    ($($float:ty),*) => {$(
        impl Sample for $float {
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn from_index(index: usize) -> Self {
                index as i32 as Self // Only `i32` converts in one vector instruction.
            }

            #[inline(always)]
            fn unit(self) -> Self {
                self.clamp(0.0, 1.0)
            }
        }
    )*};
}
sample!(f32, f64);

/// A value for each sample of a run.
#[derive(Clone, Debug)]
pub struct Signal<T = f32> {
    steady: Option<T>,
    samples: Block<T>,
}

impl<T: Sample> Signal<T> {
    /// A signal that stands at `value`.
    pub fn new(value: T) -> Self {
        Self { steady: Some(value), samples: Block::default() }
    }

    /// Its value, if it is known to stand still.
    #[inline(always)]
    pub fn steady(&self) -> Option<T> {
        self.steady
    }

    /// Its value at one sample of the run.
    #[inline(always)]
    pub fn at(&self, index: usize) -> T {
        self.steady.unwrap_or(self.samples[index % self.samples.len()])
    }

    /// Makes it stand at `value`.
    #[inline(always)]
    pub fn hold(&mut self, value: T) {
        self.steady = Some(value);
    }

    /// Makes it move: sample `n` becomes `value(n)`, for each `n` in order, and for up to 15
    /// past the run's end.
    #[inline(always)]
    pub fn fill(&mut self, run: Run, mut value: impl FnMut(usize) -> T) {
        self.rewrite(run, move |n, _| value(n));
    }

    /// Replaces each value `x` at sample `n` by `f(n, x)`.
    #[inline(always)]
    pub(crate) fn vary(&mut self, run: Run, f: impl Fn(usize, T) -> T) {
        match self.steady {
            Some(x) => self.rewrite(run, move |n, _| f(n, x)),
            None => self.rewrite(run, f),
        }
    }

    /// Replaces each value `x` by `f(x)`.
    #[inline(always)]
    pub(crate) fn map(&mut self, run: Run, f: impl Fn(T) -> T) {
        match self.steady {
            Some(x) => self.hold(f(x)),
            None => self.rewrite(run, move |_, x| f(x)),
        }
    }

    /// Replaces each value `x` by `f(x, y)`, where `y` is the value of `other`.
    #[inline(always)]
    pub(crate) fn join<U: Sample>(&mut self, run: Run, other: &Signal<U>, f: impl Fn(T, U) -> T) {
        match other.steady {
            Some(y) => self.map(run, move |x| f(x, y)),
            None => self.vary(run, move |n, x| f(x, other.samples[n])),
        }
    }

    /// Becomes `f` of another signal.
    #[inline(always)]
    pub(crate) fn set<U: Sample>(&mut self, run: Run, other: &Signal<U>, f: impl Fn(U) -> T) {
        match other.steady {
            Some(y) => self.hold(f(y)),
            None => self.fill(run, move |n| f(other.samples[n])),
        }
    }

    /// Becomes the same as another signal.
    #[inline(always)]
    pub(crate) fn copy(&mut self, run: Run, other: &Self) {
        self.set(run, other, |value| value);
    }

    /// Is multiplied by another signal.
    #[inline(always)]
    pub(crate) fn scale(&mut self, run: Run, other: &Self) {
        if other.steady != Some(T::from_f64(1.0)) {
            self.join(run, other, |x, y| x * y);
        }
    }

    /// Has another signal added to it.
    #[inline(always)]
    pub(crate) fn add(&mut self, run: Run, other: &Self) {
        if other.steady != Some(T::default()) {
            self.join(run, other, |x, y| x + y);
        }
    }

    /// Becomes `f` of two other signals.
    #[inline(always)]
    pub(crate) fn combine<U: Sample>(
        &mut self,
        run: Run,
        a: &Signal<U>,
        b: &Signal<U>,
        f: impl Fn(U, U) -> T,
    ) {
        match (a.steady, b.steady) {
            (Some(x), _) => self.set(run, b, move |y| f(x, y)),
            (_, Some(y)) => self.set(run, a, move |x| f(x, y)),
            _ => self.fill(run, move |n| f(a.samples[n], b.samples[n])),
        }
    }

    /// Its samples, for a kernel to overwrite. From then on it counts as moving.
    #[inline(always)]
    pub(crate) fn overwrite(&mut self) -> &mut Block<T> {
        self.steady = None;
        &mut self.samples
    }

    /// Its samples, to be changed one by one. From then on it counts as moving.
    #[inline(always)]
    pub(crate) fn samples_mut(&mut self, run: Run) -> &mut Block<T> {
        if let Some(value) = self.steady {
            self.samples[..run.padded()].fill(value);
        }
        self.overwrite()
    }

    /// Its samples, if it moves.
    #[inline(always)]
    pub(crate) fn moving(&self) -> Option<&Block<T>> {
        self.steady.is_none().then_some(&self.samples)
    }

    #[inline(never)] // Out of the way of the steady case.
    fn rewrite(&mut self, run: Run, f: impl FnMut(usize, T) -> T) {
        /// As arguments, the samples are known to overlap nothing that `f` reads.
        #[inline(always)]
        fn tiles<T: Sample>(run: Run, samples: &mut Block<T>, mut f: impl FnMut(usize, T) -> T) {
            for n in 0..run.padded() {
                samples[n] = f(n, samples[n]);
            }
        }
        let samples = self.overwrite();
        vectorised!(run, |_| tiles(run, samples, f));
    }
}

impl Signal {
    pub(crate) const ZERO: &Self = &Self { steady: Some(0.0), samples: Block::SILENCE };
    pub(crate) const ONE: &Self = &Self { steady: Some(1.0), samples: Block::SILENCE };

    /// Its least and greatest values.
    #[inline(always)]
    pub(crate) fn range(&self, run: Run) -> (f32, f32) {
        if let Some(value) = self.steady {
            return (value, value);
        }
        vectorised!(run, |simd| {
            let (mut least, mut most) = (self.tile(simd, 0), self.tile(simd, 0));
            for tile in run.tiles().map(|tile| self.tile(simd, tile)) {
                (least, most) = (least.min(tile), most.max(tile));
            }
            (least.reduce_min(), most.reduce_max())
        })
    }

    #[inline(always)]
    pub(crate) fn tile<S: Simd>(&self, simd: S, tile: usize) -> f32x16<S> {
        match self.steady {
            Some(value) => f32x16::splat(simd, value),
            None => f32x16::load_array_ref(simd, self.samples.tile(tile)),
        }
    }

    /// A tile of a gain, unless it is all zeros and the kernel can skip it.
    #[inline(always)]
    pub(crate) fn audible_tile<S: Simd>(&self, simd: S, tile: usize) -> Option<f32x16<S>> {
        let gain = self.tile(simd, tile);
        gain.simd_ne(0.0).any_true().then_some(gain)
    }

    /// Calls `add` with each such tile. A gain that stands still is tested and loaded only once.
    #[inline(always)]
    pub(crate) fn each_audible_tile<S: Simd>(
        &self,
        simd: S,
        run: Run,
        mut add: impl FnMut(usize, f32x16<S>),
    ) {
        match self.steady {
            Some(0.0) => {}
            Some(gain) => {
                for tile in run.tiles() {
                    add(tile, f32x16::splat(simd, gain));
                }
            }
            None => {
                for tile in run.tiles() {
                    if let Some(gain) = self.audible_tile(simd, tile) {
                        add(tile, gain);
                    }
                }
            }
        }
    }
}

impl Signal<f64> {
    pub(crate) const NONE: &Self = &Self { steady: Some(0.0), samples: Block::ZEROS };
    pub(crate) const UNITY: &Self = &Self { steady: Some(1.0), samples: Block::ZEROS };

    /// Its least and greatest values.
    pub(crate) fn extremes(&self, run: Run) -> (f64, f64) {
        if let Some(value) = self.steady {
            return (value, value);
        }
        vectorised!(run, |simd| {
            let [mut least, mut most] = wide::splat(simd, self.samples[0]);
            for tile in run.tiles() {
                let [early, late] = self.wide(simd, tile);
                (least, most) = (least.min(early.min(late)), most.max(early.max(late)));
            }
            (least.reduce_min(), most.reduce_max())
        })
    }

    /// The sum of its values.
    pub(crate) fn total(&self, run: Run) -> f64 {
        if let Some(value) = self.steady {
            return value * run.samples() as f64;
        }
        let (tiles, rest) = self.samples[..run.samples()].as_chunks();
        vectorised!(run, |simd| {
            let mut sums = wide::splat(simd, 0.0);
            for tile in tiles {
                let tile = wide::load(simd, tile);
                sums = both!(|i| sums[i] + tile[i]);
            }
            (sums[0] + sums[1]).reduce_sum() + rest.iter().sum::<f64>()
        })
    }

    #[inline(always)]
    pub(crate) fn wide<S: Simd>(&self, simd: S, tile: usize) -> Wide<S> {
        match self.steady {
            Some(value) => wide::splat(simd, value),
            None => wide::load(simd, self.samples.tile(tile)),
        }
    }
}

impl<T: Sample> Default for Signal<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl Block {
    /// Adds `wave · gain`.
    pub(crate) fn add(&mut self, run: Run, wave: &Block, gain: &Signal) {
        vectorised!(run, |simd| for tile in run.tiles() {
            let wave = f32x16::load_array_ref(simd, wave.tile(tile));
            self.add_tile(tile, wave, gain.tile(simd, tile));
        });
    }

    /// Is added to each of several blocks, with a gain for each.
    pub(crate) fn add_to<const N: usize>(&self, run: Run, outs: &mut [Block; N], gains: [f32; N]) {
        vectorised!(run, |simd| for tile in run.tiles() {
            let wave = f32x16::load_array_ref(simd, self.tile(tile));
            for (out, gain) in outs.iter_mut().zip(gains) {
                out.add_tile(tile, wave, f32x16::splat(simd, gain));
            }
        });
    }

    /// Becomes `wave · gain`.
    pub(crate) fn set(&mut self, run: Run, wave: &Block, gain: &Signal) {
        vectorised!(run, |simd| for tile in run.tiles() {
            let wave = f32x16::load_array_ref(simd, wave.tile(tile));
            (wave * gain.tile(simd, tile)).store_array(self.tile_mut(tile));
        });
    }

    /// Adds `wave · gain`, rounded to single precision.
    pub(crate) fn add_wide(&mut self, run: Run, wave: &Block<f64>, gain: &Signal) {
        vectorised!(run, |simd| for tile in run.tiles() {
            let wave = wide::narrow(wide::load(simd, wave.tile(tile)));
            self.add_tile(tile, wave, gain.tile(simd, tile));
        });
    }

    /// Adds `a · b`.
    pub(crate) fn add_product(&mut self, run: Run, a: &Signal, b: &Signal) {
        vectorised!(run, |simd| for tile in run.tiles() {
            self.add_tile(tile, a.tile(simd, tile), b.tile(simd, tile));
        });
    }
}
