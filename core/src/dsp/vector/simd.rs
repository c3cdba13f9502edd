//! The units of vector work: an instruction set, a run of samples, and the block that holds it.
//!
//! Kernels go through a run in tiles of 16 samples. A tile is one AVX-512 register of `f32`, two of
//! AVX2, or four of SSE2 or NEON, so each kernel is written once and narrow machines get
//! independent chains to overlap.

use std::ops::{Deref, DerefMut, Range};

use fearless_simd::{Level, f32x16, prelude::*};

/// The most samples that are rendered at a time.
pub const MAX_RUN: usize = 256;

/// Samples in a tile.
pub(crate) const LANES: usize = 16;

/// Compiles its body once for each instruction set, and executes the one that the run names.
/// Whatever the body calls must be `#[inline(always)]` to share in that. It takes the form of a
/// call with a closure, so that rustfmt formats the body.
macro_rules! vectorised {
    ($run:expr, |$simd:pat_param| $body:expr) => {
        fearless_simd::dispatch!($run.level(), $simd => $body)
    };
}
pub(crate) use vectorised;

/// A vector instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Isa(Level);

impl Isa {
    /// The widest one.
    pub fn detect() -> Self {
        Self(Level::new())
    }

    /// The widest one, or AVX2 if the environment variable `SINEWRIGHT_AVX2` is set and it is there.
    /// That is for measuring, on a processor with AVX-512, what most others would do.
    pub fn chosen() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = Level::new().as_avx2()
            && std::env::var_os("SINEWRIGHT_AVX2").is_some()
        {
            return Self(Level::Avx2(avx2));
        }
        Self::detect()
    }

    /// All of them, narrowest first.
    pub fn supported() -> Vec<Self> {
        let widest = Level::new();
        #[cfg(target_arch = "x86_64")]
        let levels = [
            widest.as_sse2().map(Level::Sse2),
            widest.as_sse4_2().map(Level::Sse4_2),
            widest.as_avx2().map(Level::Avx2),
            widest.as_avx512().map(Level::Avx512),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let levels = [Some(widest)];
        levels.into_iter().flatten().map(Self).collect()
    }
}

/// How many samples to work on, and with which instructions.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    isa: Isa,
    samples: usize,
}

impl Run {
    /// A run of this many samples, brought within 1 to [`MAX_RUN`].
    pub fn new(isa: Isa, samples: usize) -> Self {
        Self { isa, samples: samples.clamp(1, MAX_RUN) }
    }

    /// Another length, with the same instructions.
    pub(crate) fn with_samples(self, samples: usize) -> Self {
        Self::new(self.isa, samples)
    }

    /// Its length.
    #[inline(always)]
    pub fn samples(self) -> usize {
        // Saying the bound again where it is used lets the compiler drop its own checks.
        self.samples.min(MAX_RUN)
    }

    /// The tiles that cover it. The last may overhang: what is computed there is never heard.
    #[inline(always)]
    pub(crate) fn tiles(self) -> Range<usize> {
        0..self.samples().div_ceil(LANES)
    }

    /// Its length with the overhang.
    #[inline(always)]
    pub(crate) fn padded(self) -> usize {
        self.tiles().end * LANES
    }

    #[inline(always)]
    pub(crate) fn level(self) -> Level {
        self.isa.0
    }
}

/// Room for one run, aligned for vector loads.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub struct Block<T = f32>([T; MAX_RUN]);

impl<T: Copy + Default> Block<T> {
    /// Zeroes the run's part of the block.
    pub fn clear(&mut self, run: Run) {
        self.0[..run.padded()].fill(T::default());
    }

    #[inline(always)]
    pub(crate) fn tile(&self, tile: usize) -> &[T; LANES] {
        &self.0.as_chunks().0[tile % (MAX_RUN / LANES)]
    }

    #[inline(always)]
    pub(crate) fn tile_mut(&mut self, tile: usize) -> &mut [T; LANES] {
        &mut self.0.as_chunks_mut().0[tile % (MAX_RUN / LANES)]
    }
}

impl Block<f64> {
    pub(crate) const ZEROS: Self = Self([0.0; MAX_RUN]);
}

impl Block {
    pub(crate) const SILENCE: Self = Self([0.0; MAX_RUN]);

    /// Adds `wave · gain` to a tile: the last step of every kernel.
    #[inline(always)]
    pub(crate) fn add_tile<S: Simd>(&mut self, tile: usize, wave: f32x16<S>, gain: f32x16<S>) {
        let sum = self.tile_mut(tile);
        wave.mul_add(gain, *sum).store_array(sum);
    }
}

impl<T: Copy + Default> Default for Block<T> {
    fn default() -> Self {
        Self([T::default(); MAX_RUN])
    }
}

impl<T> Deref for Block<T> {
    type Target = [T; MAX_RUN];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<T> DerefMut for Block<T> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
