//! The envelopes whose playback is nearest to the sound.
//!
//! Playback is linear in the envelopes, so this is a problem of least squares, and conjugate gradients
//! solve it with playback and its transpose. Close partials could each play the other's sound, by
//! turning fast. So an envelope also pays for its curvature, the more so the closer its neighbours are.
//! A steady sine then goes wholly to its own partial, and no window has to be chosen.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::dsp::kernels::grains::{Grains, Half, LONGEST_HOP};
use crate::dsp::phase::carriers::{Carriers, Envelopes, MOST_PARTIALS, PerPartial, SILENT};
use crate::dsp::recording::error::RecordingError;
use crate::dsp::recording::timeline::{ATTACK, RATE, STRIDE, frame_at, stride_of};
use crate::dsp::recording::tracks::{Frame, Tracks};
use crate::dsp::vector::simd::{Isa, Run, vectorised};

/// In Hz: the least and the most that a partial follows on each side of its centre.
const BANDWIDTHS: [f32; 2] = [15.0, 300.0];

/// At the onset a partial follows this many times as much.
const ATTACK_WIDENING: f32 = 4.0;

/// An envelope also pays this share of its own power, or two close partials could grow huge and cancel.
const RIDGE: f32 = 2e-4;

/// Envelopes for each frame.
type Unknowns = Vec<Envelopes>;

/// For each frame and partial, a symmetric matrix's diagonal and the two entries to the left of it.
type Bands = Vec<[PerPartial; 3]>;

/// Plays tracks as they were recorded, and does the transpose of that.
pub(super) struct Playback {
    run: Run,
    grains: Grains,
    fft: Arc<dyn RealToComplex<f32>>,
}

impl Playback {
    pub fn new() -> Self {
        let grains = Grains::new(STRIDE);
        let fft = RealFftPlanner::new().plan_fft_forward(grains.length());
        Self { run: Run::new(Isa::detect(), STRIDE), grains, fft }
    }

    /// What the partials miss of the sound.
    pub fn missed(&mut self, tracks: &Tracks, sound: &[f32]) -> Vec<f32> {
        let played: Vec<f32> = self.play(tracks, &unknowns_of(tracks));
        sound.iter().zip(played).map(|(sample, played)| sample - played).collect()
    }

    /// The tracks' frequencies with these envelopes.
    fn play(&mut self, tracks: &Tracks, envelopes: &[Envelopes]) -> Vec<f32> {
        let Self { run, grains, .. } = self;
        let shares: Half = std::array::from_fn(|n: usize| n as f32 / STRIDE as f32);
        let (mut carriers, mut last) = (Carriers::default(), [0.0; LONGEST_HOP]);
        let mut out: Vec<f32> = vec![0.0; STRIDE * (tracks.strides() + 1)];
        for (stride, out) in out.chunks_mut(STRIDE).enumerate() {
            let mut now: Envelopes = SILENT;
            for (frame, share) in frames_around(stride) {
                add_scaled(*run, now.as_flattened_mut(), share, envelopes[frame].as_flattened());
            }
            grains.begin(*run, None);
            grains.add_partials(
                *run,
                (&mut carriers, tracks.count()),
                &rates(*run, tracks, stride),
                &now,
            );
            grains.finish(*run, &shares, &mut last, out);
        }
        out.split_off(STRIDE)
    }

    /// The transpose of [`play`](Self::play).
    fn correlate(&mut self, tracks: &Tracks, sound: &[f32]) -> Unknowns {
        let Self { run, grains, fft } = self;
        let (mut carriers, mut matches) = (Carriers::default(), vec![SILENT; tracks.frames.len()]);
        let (mut samples, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
        let mut scratch: Vec<Complex32> = fft.make_scratch_vec();
        let hop = |stride: usize| {
            &sound[(STRIDE * stride).min(sound.len())..(STRIDE * (stride + 1)).min(sound.len())]
        };
        for stride in 0..=tracks.strides() {
            grains.gather([stride.checked_sub(1).map_or(&[], hop), hop(stride)], &mut samples);
            // The buffers are the FFT's own, so this cannot fail.
            let _ = fft.process_with_scratch(&mut samples, &mut bins, &mut scratch);
            let now: Envelopes = grains.correlate(
                *run,
                (&mut carriers, tracks.count()),
                &rates(*run, tracks, stride),
                &bins,
            );
            for (frame, share) in frames_around(stride) {
                add_scaled(*run, matches[frame].as_flattened_mut(), share, now.as_flattened());
            }
        }
        matches
    }

    /// Improves the tracks' envelopes by this many steps. `carry_on` is asked before each.
    pub fn fit(
        &mut self,
        tracks: &mut Tracks,
        sound: &[f32],
        steps: usize,
        carry_on: &mut dyn FnMut() -> Result<(), RecordingError>,
    ) -> Result<(), RecordingError> {
        let (run, penalty) = (self.run, curvature_penalty(tracks));
        let (preconditioner, mut best) = (factorise(&penalty), unknowns_of(tracks));
        let missed: Vec<f32> = self.missed(tracks, sound);
        let mut gradient: Unknowns = self.correlate(tracks, &missed);
        add_product(run, &mut gradient, -1.0, &penalty, &best);
        let (mut direction, mut last_size) = (vec![SILENT; best.len()], 1.0);
        for _ in 0..steps {
            carry_on()?;
            let mut next: Unknowns = solve(run, &preconditioner, gradient.clone());
            let size: f64 = dot(run, flat(&next), flat(&gradient));
            add_scaled(run, flat_mut(&mut next), (size / last_size) as f32, flat(&direction));
            (direction, last_size) = (next, size);
            let played: Vec<f32> = self.play(tracks, &direction);
            let mut change: Unknowns = self.correlate(tracks, &played[..sound.len()]);
            add_product(run, &mut change, 1.0, &penalty, &direction);
            let length = (size / dot(run, flat(&direction), flat(&change))) as f32;
            if !length.is_normal() {
                break;
            }
            add_scaled(run, flat_mut(&mut best), length, flat(&direction));
            add_scaled(run, flat_mut(&mut gradient), -length, flat(&change));
        }
        tracks.frames.iter_mut().zip(best).for_each(|(frame, best)| frame.envelopes = best);
        Ok(())
    }
}

fn unknowns_of(tracks: &Tracks) -> Unknowns {
    tracks.frames.iter().map(|frame: &Frame| frame.envelopes).collect()
}

/// The frames that a stride lies between, each with its share.
fn frames_around(stride: usize) -> impl Iterator<Item = (usize, f32)> {
    let (frame, share) = frame_at(stride as f64);
    [(frame, 1.0 - share), (frame + 1, share)].into_iter().filter(|&(_, share)| share > 0.0)
}

fn rates(run: Run, tracks: &Tracks, stride: usize) -> PerPartial {
    let (frame, share) = frame_at(stride as f64);
    let hz = |frame: usize| &tracks.frames[frame.min(tracks.frames.len() - 1)].hz;
    let (before, after, mut rates) = (hz(frame), hz(frame + 1), SILENT[0]);
    vectorised!(run, |_| for (rate, (before, after)) in
        rates.iter_mut().zip(before.iter().zip(after))
    {
        *rate = (before + (after - before) * share) * (1.0 / RATE) as f32;
    });
    rates
}

/// In samples: from a frame to the next.
fn gap_after(frame: usize) -> f32 {
    (STRIDE * (stride_of(frame + 1) - stride_of(frame))) as f32
}

/// In Hz: how far from its centre each partial follows the sound.
fn bandwidths(centres: &[f32]) -> PerPartial {
    std::array::from_fn(|index: usize| {
        let Some(&centre) = centres.get(index) else { return 1.0 };
        let nearest = |sign: f32| {
            let distances = centres.iter().map(|other: &f32| sign * (other - centre));
            distances.filter(|&it: &f32| it > 0.0).fold(BANDWIDTHS[1], f32::min)
        };
        (nearest(-1.0).min(2.0 * centre) * nearest(1.0)).sqrt().max(BANDWIDTHS[0])
    })
}

/// The sum over time of each envelope's squared curvature, weighted so that it equals the envelope's
/// share of the squared error when it turns at its bandwidth.
fn curvature_penalty(tracks: &Tracks) -> Bands {
    let stiffness: PerPartial = bandwidths(&tracks.frequencies.centres)
        .map(|hz: f32| 0.5 * (RATE as f32 / (TAU * hz)).powi(4));
    let ridge =
        |frame: usize| [[RIDGE * gap_after(frame) / 2.0; MOST_PARTIALS], SILENT[0], SILENT[0]];
    let mut bands: Bands = (0..tracks.frames.len()).map(ridge).collect();
    // The last frame is held at silence. No sound comes after it to keep its partials in check.
    bands[tracks.frames.len() - 1][0].fill(1e6);
    for middle in 1..bands.len() - 1 {
        let (before, after) = (gap_after(middle - 1), gap_after(middle));
        let weights: [f32; 3] = [1.0 / before, -1.0 / before - 1.0 / after, 1.0 / after];
        let freedom: f32 =
            1.0 + (ATTACK_WIDENING - 1.0) * (1.0 - middle as f32 / ATTACK as f32).max(0.0);
        for (row, column) in [(0, 0), (1, 0), (1, 1), (2, 0), (2, 1), (2, 2)] {
            let weight: f32 =
                weights[row] * weights[column] * 2.0 / (before + after) / freedom.powi(4);
            for (entry, stiffness) in
                bands[middle - 1 + row][row - column].iter_mut().zip(stiffness)
            {
                *entry += weight * stiffness;
            }
        }
    }
    bands
}

/// The Cholesky factor of the problem that each partial would be if it were alone, with the reciprocals
/// of its diagonal.
fn factorise(penalty: &Bands) -> Bands {
    let mut factor: Bands = penalty.clone();
    for frame in 0..factor.len() {
        let earlier =
            |back: usize| frame.checked_sub(back).map_or([SILENT[0]; 3], |it: usize| factor[it]);
        let (one, two) = (earlier(1), earlier(2));
        let before: f32 = frame.checked_sub(1).map_or(0.0, gap_after);
        let [diagonal, near, far] = &mut factor[frame];
        for n in 0..MOST_PARTIALS {
            far[n] *= two[0][n];
            near[n] = (near[n] + before / 12.0 - far[n] * one[1][n]) * one[0][n];
            let own: f32 = diagonal[n] + (before + gap_after(frame)) / 6.0;
            diagonal[n] = (own - near[n] * near[n] - far[n] * far[n]).max(1.0).sqrt().recip();
        }
    }
    factor
}

/// Divides by the matrix that has this factor.
fn solve(run: Run, factor: &Bands, mut values: Unknowns) -> Unknowns {
    vectorised!(run, |_| for part in 0..2 {
        let [mut one, mut two]: Envelopes = SILENT;
        for (values, [inverse, near, far]) in values.iter_mut().zip(factor) {
            for n in 0..MOST_PARTIALS {
                values[part][n] =
                    (values[part][n] - near[n] * one[n] - far[n] * two[n]) * inverse[n];
                (two[n], one[n]) = (one[n], flushed(values[part][n]));
            }
        }
        let [mut one, mut two]: Envelopes = SILENT;
        for (values, [inverse, near, far]) in values.iter_mut().zip(factor).rev() {
            for n in 0..MOST_PARTIALS {
                let value: f32 = flushed((values[part][n] - one[n]) * inverse[n]);
                (values[part][n], one[n], two[n]) =
                    (value, two[n] + near[n] * value, far[n] * value);
            }
        }
    });
    values
}

/// A filter's tail over digital silence would otherwise reach slow subnormal numbers.
#[inline(always)]
fn flushed(value: f32) -> f32 {
    if value.abs() < 1e-15 { 0.0 } else { value }
}

/// Adds `scale` times the product of a matrix and `values`.
fn add_product(run: Run, sums: &mut Unknowns, scale: f32, matrix: &Bands, values: &Unknowns) {
    vectorised!(run, |_| for (row, sums) in sums.iter_mut().enumerate() {
        for column in row.saturating_sub(2)..(row + 3).min(values.len()) {
            let entries: &PerPartial = &matrix[row.max(column)][row.abs_diff(column)];
            for (sums, values) in sums.iter_mut().zip(&values[column]) {
                for n in 0..MOST_PARTIALS {
                    sums[n] += scale * entries[n] * values[n];
                }
            }
        }
    });
}

fn add_scaled(run: Run, sums: &mut [f32], scale: f32, values: &[f32]) {
    vectorised!(run, |_| sums
        .iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += scale * value));
}

fn dot(run: Run, a: &[f32], b: &[f32]) -> f64 {
    let mut sums: [f64; 16] = [0.0; 16];
    vectorised!(run, |_| for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        for n in 0..16 {
            sums[n] += f64::from(a[n]) * f64::from(b[n]);
        }
    });
    sums.iter().sum()
}

fn flat(values: &[Envelopes]) -> &[f32] {
    values.as_flattened().as_flattened()
}

fn flat_mut(values: &mut [Envelopes]) -> &mut [f32] {
    values.as_flattened_mut().as_flattened_mut()
}
