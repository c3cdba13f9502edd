//! White and pink noise, equally loud in the audible band at every sample rate.
//!
//! White noise is a hash of the sample count, so it vectorises and does not depend on how the
//! samples are cut into runs. At 48 kHz it is uniform between -1 and 1. Other rates keep its
//! density, which scales its peak by `√(rate / 48 kHz)`.
//!
//! Pink noise is white noise through `(1 - z⁻¹)^-½`, whose impulse response is
//! `∫ e^(-pn) / (π√(e^p - 1)) dp`. Eight points on that integral are eight one-pole filters side by
//! side. From 20 Hz to 20 kHz the result falls by 3 dB an octave, within 0.15 dB.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x8, f32x16, prelude::*, u32x16};

use super::direct::saw;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, LANES, Run, vectorised};

/// The RMS of pink noise from 20 Hz to 20 kHz, which keeps its peaks under 1 almost always.
pub(super) const PINK_RMS: f64 = 0.2;
const LOWEST_POLE_HZ: f64 = 3.0;
const HIGHEST_POLE: f64 = 6.0;

/// Takes out the 2 dB by which `(1 - z⁻¹)^-½` stands above true pink at Nyquist.
const TREBLE: [f32; 3] = [0.933_403, 0.082_036, -0.015_439];

/// Spreads each bit of a word over all the others, by shifting and multiplying.
const HASH_ROUNDS: [(u32, u32); 3] = [(16, 0x7feb_352d), (15, 0x846c_a68b), (16, 1)];

fn hash(word: u32) -> u32 {
    HASH_ROUNDS.iter().fold(!word, |x, &(shift, factor)| (x ^ (x >> shift)).wrapping_mul(factor))
}

#[inline(always)]
fn hash_tile<S: Simd>(mut x: u32x16<S>) -> u32x16<S> {
    for (shift, factor) in HASH_ROUNDS {
        x = (x ^ (x >> shift)) * factor;
    }
    x
}

/// A random number from -1 to 1, always the same for the same `index`.
pub(crate) fn random(index: u32) -> f32 {
    hash(index) as i32 as f32 / (1u32 << 31) as f32
}

/// What noise needs to know of the sample rate.
#[derive(Debug)]
pub(crate) struct NoiseShaping {
    pub white_scale: f32,
    poles: [f32; 8],
    weights: [f32; 8],
}

impl NoiseShaping {
    pub fn new(sample_rate: f64) -> Self {
        let lowest = TAU * LOWEST_POLE_HZ / sample_rate;
        let spacing = (HIGHEST_POLE / lowest).powf(1.0 / 7.0);
        let decays: [f64; 8] = std::array::from_fn(|i| lowest * spacing.powi(i as i32));
        // Uniform noise has a power of ⅓, which the filter multiplies by ln(20 kHz / 20 Hz) / π.
        let scale = PINK_RMS * (3.0 * PI / 1000f64.ln()).sqrt();
        let mut weights = decays.map(|p| scale * spacing.ln() * p / (PI * p.exp_m1().sqrt()));
        weights[0] /= 1.0 - spacing.powf(-0.5); // It stands in for all the poles below it too.
        Self {
            white_scale: (sample_rate / 48_000.0).sqrt() as f32,
            poles: decays.map(|p| (-p).exp() as f32),
            weights: weights.map(|weight| weight as f32),
        }
    }
}

/// One stream of noise. It repeats after 2³² samples, a day at 48 kHz.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Noise {
    key: u32,
    count: u32,
    /// The last two white samples, newest first, and the pink filters' outputs.
    recent: [f32; 2],
    filters: [f32; 8],
}

impl Noise {
    pub fn new(seed: u32) -> Self {
        Self { key: hash(seed), ..Self::default() }
    }

    pub fn advance(&mut self, samples: u32) {
        self.count = self.count.wrapping_add(samples);
    }

    pub fn white(&self, run: Run, shaping: &NoiseShaping, gain: &Signal, out: &mut Block) {
        vectorised!(run, |simd| for tile in run.tiles() {
            let white = saw(self.bits(simd, tile)) * shaping.white_scale;
            out.add_tile(tile, white, gain.tile(simd, tile));
        });
    }

    pub fn pink(&mut self, run: Run, shaping: &NoiseShaping, gain: &Signal, out: &mut Block) {
        let mut wave = Block::default();
        self.write_uniform(run, 0, &mut wave[..run.padded()]);
        self.make_pink(run, shaping, &mut wave);
        out.add(run, &wave, gain);
    }

    /// Fills whole tiles with the stream, from `before` samples before the next one.
    pub fn write_uniform(&self, run: Run, before: usize, samples: &mut [f32]) {
        let earlier = Self { count: self.count.wrapping_sub(before as u32), ..*self };
        vectorised!(run, |simd| for (tile, samples) in
            samples.as_chunks_mut().0.iter_mut().enumerate()
        {
            saw(earlier.bits(simd, tile)).store_array(samples);
        });
    }

    /// Fills whole tiles with two independent uniform noises, times `gains`, and advances.
    pub fn write_pairs(&mut self, run: Run, gains: &[f32], [first, second]: [&mut [f32]; 2]) {
        // Hashing the count for the whole call leaves only one hash for each pair.
        let start: u32 = hash(hash(self.count) ^ self.key);
        let pairs = first.as_chunks_mut().0.iter_mut().zip(second.as_chunks_mut().0);
        vectorised!(run, |simd| {
            let mut counts = u32x16::from_fn(simd, |n| n as u32) + start;
            for ((first, second), gains) in pairs.zip(gains.as_chunks().0) {
                let (bits, gains) = (hash_tile(counts), f32x16::load_array_ref(simd, gains));
                (saw(bits) * gains).store_array(first);
                (saw(bits << 16) * gains).store_array(second);
                counts += LANES as u32;
            }
        });
        self.advance(1);
    }

    /// Filters uniform noise in place.
    pub fn make_pink(&mut self, run: Run, shaping: &NoiseShaping, wave: &mut Block) {
        vectorised!(run, |simd| {
            let mut filters = f32x8::load_array(simd, self.filters);
            let poles = f32x8::load_array(simd, shaping.poles);
            let weights = f32x8::load_array(simd, shaping.weights);
            let [mut newer, mut older] = self.recent;
            for sample in &mut wave[..run.samples()] {
                let white = TREBLE[0] * *sample + TREBLE[1] * newer + TREBLE[2] * older;
                (newer, older) = (*sample, newer);
                filters = filters.mul_add(poles, weights * white);
                *sample = filters.reduce_sum();
            }
            (self.filters, self.recent) = (filters.to_array(), [newer, older]);
        });
    }

    /// The key goes in between two hashes, so that no stream is another one delayed.
    #[inline(always)]
    fn bits<S: Simd>(&self, simd: S, tile: usize) -> u32x16<S> {
        let first = self.count.wrapping_add((tile * LANES) as u32);
        hash_tile(hash_tile(u32x16::from_fn(simd, |n| n as u32) + first) ^ self.key)
    }
}
