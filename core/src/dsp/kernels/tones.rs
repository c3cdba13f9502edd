//! Many steady or evenly dying sines at once, by the recurrence along time.
//!
//! For one sine, the seeds cost as much as the run. Here a vector's lanes first lie across eight
//! sines, which share four polynomials, and are then turned to lie along time. The sum is kept in
//! double precision and rounded once, so a sample of a sine is one multiply-add and one addition.
//!
//! In a short run, turning the lanes would cost more than the samples. There the lanes stay across
//! the sines, and are added together once, at the end.

use fearless_simd::{f64x8, prelude::*};

use crate::dsp::vector::polynomial::{exp2, sine_64};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run, vectorised};
use crate::dsp::vector::wide::both;

/// In octaves a sample: a tone that dies faster than this would turn subnormal within a run.
pub(crate) const FASTEST_LOSS: f64 = 0.5;

/// The longest run in which the lanes stay across the sines.
const SHORT_RUN: usize = 32;

/// `2^-(lost + n·losing) · (sine·sin θ + cosine·cos θ)`, with `θ = 2π(start + n·rate)`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tone {
    pub start: f64,
    pub rate: f64,
    pub sine: f64,
    pub cosine: f64,
    pub lost: f64,
    pub losing: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Tones {
    /// Each field of the tones that wait.
    fields: [[f64; 8]; 6],
    count: usize,
    /// Whether any of them is damped.
    damped: bool,
    /// Whether `sum` has been begun in this run.
    begun: bool,
    sum: Block<f64>,
    /// In a short run, each sample's sum in each lane.
    lane_sums: [[f64; 8]; SHORT_RUN],
}

impl Tones {
    #[inline(always)]
    pub fn add(&mut self, run: Run, Tone { start, rate, sine, cosine, lost, losing }: Tone) {
        for (field, value) in self.fields.iter_mut().zip([start, rate, sine, cosine, lost, losing])
        {
            field[self.count % 8] = value;
        }
        self.damped |= losing != 0.0 || lost != 0.0;
        self.count += 1;
        if self.count == 8 {
            self.play(run);
        }
    }

    /// Adds all the tones that it has been given to `out`, times `gain`.
    pub fn finish(&mut self, run: Run, gain: &Signal, out: &mut Block) {
        if self.count > 0 {
            self.fields.iter_mut().for_each(|field| field[self.count..].fill(0.0));
            self.play(run);
        }
        if std::mem::take(&mut self.begun) {
            if run.samples() <= SHORT_RUN {
                for (sum, lanes) in self.sum.iter_mut().zip(&mut self.lane_sums).take(run.padded())
                {
                    let [a, b, c, d, e, f, g, h] = std::mem::take(lanes);
                    *sum = ((a + e) + (c + g)) + ((b + f) + (d + h));
                }
            }
            out.add_wide(run, &self.sum, gain);
        }
    }

    fn play(&mut self, run: Run) {
        let (count, damped) = (std::mem::take(&mut self.count), std::mem::take(&mut self.damped));
        let Self { fields, sum, lane_sums, begun, .. } = self;
        let is_first: bool = !std::mem::replace(begun, true);
        if run.samples() <= SHORT_RUN {
            return vectorised!(run, |simd| Start::new(simd, fields, damped)
                .run_across(run, lane_sums));
        }
        if is_first {
            sum.clear(run);
        }
        vectorised!(run, |simd| {
            let seeds = Seeds::new(Start::new(simd, fields, damped));
            for group in 0..count.div_ceil(4) {
                if damped {
                    seeds.run_four::<_, true>(simd, run, group, sum)
                } else {
                    seeds.run_four::<_, false>(simd, run, group, sum)
                }
            }
        });
    }
}

/// For eight tones, one to a lane: `s[n] = gain·s[n-2] - norm·s[n-4]`, and the first four samples.
struct Start<S: Simd> {
    samples: [f64x8<S>; 4],
    gain: f64x8<S>,
    norm: f64x8<S>,
}

impl<S: Simd> Start<S> {
    #[inline(always)]
    fn new(simd: S, fields: &[[f64; 8]; 6], damped: bool) -> Self {
        let [start, rate, mut sine, mut cosine, lost, losing] = {
            let mut vectors = [f64x8::splat(simd, 0.0); 6];
            for (vector, field) in vectors.iter_mut().zip(fields) {
                *vector = f64x8::load_array_ref(simd, field);
            }
            vectors
        };
        let mut radius = f64x8::splat(simd, 1.0);
        if damped {
            let level = exp2(-lost.min(100.0));
            (sine, cosine, radius) = (sine * level, cosine * level, exp2(-losing));
        }
        let (sin, cos) = (sine_64(start), sine_64(start + 0.25));
        let (value, slope) = (sine.mul_add(sin, cosine * cos), sine.mul_sub(cos, cosine * sin));
        let (real, imaginary) = (radius * sine_64(rate + 0.25), radius * sine_64(rate));

        let (gain, norm) = (real * 2.0, radius * radius);
        let mut samples = [value; 4];
        samples[1] = value.mul_add(real, slope * imaginary);
        for n in 2..4 {
            samples[n] = gain.mul_sub(samples[n - 1], norm * samples[n - 2]);
        }
        Self { samples, gain: gain.mul_sub(gain, norm * 2.0), norm: norm * norm }
    }

    /// The even samples and the odd ones are two recurrences, which hide each other's latency.
    #[inline(always)]
    fn run_across(mut self, run: Run, sums: &mut [[f64; 8]; SHORT_RUN]) {
        let simd = self.gain.token();
        for sums in sums[..run.padded().min(SHORT_RUN)].as_chunks_mut::<4>().0 {
            for (n, sum) in sums.iter_mut().enumerate() {
                (self.samples[n] + f64x8::load_array_ref(simd, sum)).store_array(sum);
                self.samples[n] =
                    self.gain.mul_sub(self.samples[(n + 2) % 4], self.norm * self.samples[n]);
            }
        }
    }
}

/// For eight tones: `s[n] = gain·s[n-8] - norm·s[n-16]`, and the two vectors that start it.
struct Seeds {
    /// Each row is one sample of all the tones.
    early: [[f64; 8]; 8],
    late: [[f64; 8]; 8],
    gain: [f64; 8],
    norm: [f64; 8],
}

impl Seeds {
    #[inline(always)]
    fn new<S: Simd>(Start { samples, mut gain, mut norm }: Start<S>) -> Self {
        let mut early = [samples[0]; 8];
        early[..4].copy_from_slice(&samples);
        let mut late = early;
        // Each doubling of the step doubles what can be worked out at once.
        for n in 4..8 {
            early[n] = gain.mul_sub(early[n - 2], norm * early[n - 4]);
        }
        (gain, norm) = (gain.mul_sub(gain, norm * 2.0), norm * norm);
        for n in 0..4 {
            late[n] = gain.mul_sub(early[n + 4], norm * early[n]);
            late[n + 4] = gain.mul_sub(late[n], norm * early[n + 4]);
        }
        (gain, norm) = (gain.mul_sub(gain, norm * 2.0), norm * norm);
        let [early, late] = both!(|half| {
            let mut rows = [[0.0; 8]; 8];
            for (row, samples) in rows.iter_mut().zip([early, late][half]) {
                samples.store_array(row);
            }
            rows
        });
        Self { early, late, gain: gain.to_array(), norm: norm.to_array() }
    }

    /// Four recurrences side by side hide each other's latency. They fill the registers, so where a
    /// register holds fewer than eight samples, the run is gone through once for each part of the eight.
    #[inline(always)]
    fn run_four<S: Simd, const DAMPED: bool>(
        &self,
        simd: S,
        run: Run,
        group: usize,
        sum: &mut Block<f64>,
    ) {
        let width: usize = S::f64s::LEN;
        let [gains, norms] = [&self.gain, &self.norm].map(|all| all.as_chunks::<4>().0[group % 2]);
        for first in (0..8).step_by(width) {
            let [mut now, mut next] = [[S::f64s::splat(simd, 0.0); 4]; 2];
            for (part, all) in [(&mut now, &self.early), (&mut next, &self.late)] {
                for (tone, part) in (4 * (group % 2)..).zip(part) {
                    *part = S::f64s::from_fn(simd, |n: usize| all[first + n][tone % 8]);
                }
            }
            for tile in run.tiles() {
                for sum in sum.tile_mut(tile).as_chunks_mut::<8>().0 {
                    let ([a, b, c, d], sum) = (now, &mut sum[first..][..width]);
                    (((a + b) + (c + d)) + S::f64s::from_slice(simd, sum)).store_slice(sum);
                    for (i, older) in now.iter_mut().enumerate() {
                        *older = next[i]
                            .mul_sub(gains[i], if DAMPED { *older * norms[i] } else { *older });
                    }
                    (now, next) = (next, now);
                }
            }
        }
    }
}
