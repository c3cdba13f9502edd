//! One band-limited cycle in a table: how it is made and how it is read.
//!
//! Reading between samples leaves images of each harmonic, and those are a table's only spurs. The
//! cubic here is the B-spline plus `λ` times its second derivative, whose response
//! at `f` cycles per table sample is
//!
//! ```text
//! K(f) = sinc⁴(f)·(1 - λ(2πf)²)
//! ```
//!
//! `λ = 1/38` levels the tallest images, 16 dB under the plain B-spline's at twelve samples a cycle,
//! for no more work. The droop of `K` is divided out of the spectrum beforehand, so a table holds
//! the spline's coefficients rather than the wave's samples.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x4, f32x16, prelude::*, u32x16};
use realfft::{RealFftPlanner, num_complex::Complex};

use super::phase::Phases;
use super::signal::Signal;
use super::simd::{Block, LANES, Run, vectorised};
use super::spectrum::Spectrum;
use super::timbre::Interpolation;

const LAMBDA: f64 = 1.0 / 38.0;

/// The bits of phase that a read uses. The other four are room to multiply by [`Length::factor`].
const PHASE_BITS: u32 = 28;

/// A table's length, `factor · 2^shift`. Eight lengths to the octave save a third of the memory
/// that powers of two would take.
#[derive(Clone, Copy, Debug)]
pub(super) struct Length {
    factor: u32,
    shift: u32,
}

impl Length {
    /// The shortest length, of `shortest` or more, that is `enough`.
    pub fn first(shortest: usize, enough: impl Fn(usize) -> bool) -> Self {
        let mut length = Self { factor: 8, shift: 0 };
        while length.get() < shortest || !enough(length.get()) {
            length = match length.factor {
                15 => Self { factor: 8, shift: length.shift + 1 },
                factor => Self { factor: factor + 1, ..length },
            };
        }
        length
    }

    fn get(self) -> usize {
        (self.factor << self.shift) as usize
    }
}

/// The tallest image of a harmonic at `f` cycles per table sample, relative to that harmonic.
pub(super) fn tallest_image(f: f64) -> f64 {
    let correction = |f: f64| 1.0 - LAMBDA * (TAU * f).powi(2);
    let image = |at: f64| (f / at).powi(4) * correction(at).abs();
    image(1.0 - f).max(image(1.0 + f)).max(image(2.0 - f)) / correction(f)
}

fn response(f: f64) -> f64 {
    ((PI * f).sin() / (PI * f)).powi(4) * (1.0 - LAMBDA * (TAU * f).powi(2))
}

/// Where a run's samples fall in a table. Going through memory is the quickest way to take a vector
/// of indices apart.
#[derive(Debug, Default)]
pub(super) struct Places {
    indices: Block<u32>,
    fractions: Block<u32>,
}

#[derive(Debug)]
pub(super) struct Table {
    length: Length,
    /// One cycle, with its last coefficient repeated before it and its first two after it.
    coefficients: Box<[f32]>,
}

impl Table {
    /// A table of the first `harmonics` of a spectrum, without its DC.
    pub fn new(
        spectrum: &Spectrum,
        harmonics: usize,
        length: Length,
        planner: &mut RealFftPlanner<f64>,
    ) -> Self {
        let len = length.get();
        let fft = planner.plan_fft_inverse(len);
        let (mut bins, mut cycle) = (fft.make_input_vec(), fft.make_output_vec());
        for (k, (sine, cosine)) in (1..=harmonics).zip(spectrum.partials()) {
            bins[k] = Complex::new(cosine, -sine) * (0.5 / response(k as f64 / len as f64));
        }
        // It fails only for buffers of the wrong length, and these are its own.
        let _ = fft.process(&mut bins, &mut cycle);
        let wrapped = cycle[len - 1..].iter().chain(&cycle).chain(&cycle[..2]);
        Self { length, coefficients: wrapped.map(|&c| c as f32).collect() }
    }

    /// Adds the wave to `out`.
    pub fn read(
        &self,
        run: Run,
        phases: Phases,
        interpolation: Interpolation,
        gain: &Signal,
        Places { indices, fractions }: &mut Places,
        out: &mut Block,
    ) {
        let spline = Spline::from(interpolation);
        let Length { factor, shift } = self.length;
        let (fraction_bits, coefficients) = (PHASE_BITS - shift, &*self.coefficients);
        vectorised!(run, simd => {
                        let Some(last) = coefficients.len().checked_sub(4) else { return };
            let phases = phases.tiles(simd);
            for tile in run.tiles() {
                let place = (phases.get(tile) >> (32 - PHASE_BITS)) * factor;
                (place >> fraction_bits).store_array(indices.tile_mut(tile));
                (place << (32 - fraction_bits)).store_array(fractions.tile_mut(tile));
            }
            for tile in run.tiles() {
                let Some(gain) = gain.audible_tile(simd, tile) else { continue };
                let neighbours = gather(simd, coefficients, last, indices.tile(tile));
                let fraction = u32x16::load_array_ref(simd, fractions.tile(tile));
                out.add_tile(tile, spline.at(neighbours, fraction), gain);
            }
        });
    }
}

/// The four coefficients around each index: one short load a lane, then a transposition.
#[inline(always)]
fn gather<S: Simd>(
    simd: S,
    coefficients: &[f32],
    last: usize,
    indices: &[u32; LANES],
) -> [f32x16<S>; 4] {
    let mut rows = [f32x4::splat(simd, 0.0); LANES];
    for (row, &index) in rows.iter_mut().zip(indices) {
        *row = f32x4::from_slice(simd, &coefficients[(index as usize).min(last)..][..4]);
    }
    let [p, q, r, s] = [four(&rows, 0), four(&rows, 4), four(&rows, 8), four(&rows, 12)];
    let (ac, bd) = ([p.unzip_low(q), r.unzip_low(s)], [p.unzip_high(q), r.unzip_high(s)]);
    [
        ac[0].unzip_low(ac[1]),
        bd[0].unzip_low(bd[1]),
        ac[0].unzip_high(ac[1]),
        bd[0].unzip_high(bd[1]),
    ]
}

#[inline(always)]
fn four<S: Simd>(rows: &[f32x4<S>; LANES], first: usize) -> f32x16<S> {
    rows[first].combine(rows[first + 1]).combine(rows[first + 2].combine(rows[first + 3]))
}

/// A straight line between two coefficients, plus their second differences weighted by
/// `t·(cubic·t² + linear)`. For None and Linear, `linear` is what gives them the cubic's droop, so
/// that one table has the right levels under all three.
#[derive(Clone, Copy)]
struct Spline {
    cubic: f32,
    linear: f32,
    /// Turns the 31-bit distance past a coefficient into `t`.
    scale: f32,
}

impl From<Interpolation> for Spline {
    fn from(interpolation: Interpolation) -> Self {
        let (lambda, scale) = (LAMBDA as f32, 1.0 / (1u32 << 31) as f32);
        match interpolation {
            Interpolation::None => Self { cubic: 0.0, linear: lambda + 1.0 / 8.0, scale: 0.0 },
            Interpolation::Linear => Self { cubic: 0.0, linear: lambda + 1.0 / 12.0, scale },
            Interpolation::Cubic => Self { cubic: 1.0 / 6.0, linear: lambda, scale },
        }
    }
}

impl Spline {
    /// The value a 32-bit `fraction` of the way from `b` to `c`.
    #[inline(always)]
    fn at<S: Simd>(self, [a, b, c, d]: [f32x16<S>; 4], fraction: u32x16<S>) -> f32x16<S> {
        let t = (fraction >> 1).cast_signed().to_float::<f32x16<S>>() * self.scale;
        let u = 1.0 - t;
        let slope = c - b;
        let (bend_b, bend_c) = (slope - (b - a), (d - c) - slope);
        let from_b = (u * u).mul_add(self.cubic, self.linear) * bend_b;
        let from_c = (t * t).mul_add(self.cubic, self.linear).mul_add(bend_c, slope);
        b + t.mul_add(from_c, u * from_b)
    }
}
