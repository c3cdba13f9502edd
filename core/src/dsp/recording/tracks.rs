//! What a recording comes to: each partial's frequency and envelope, and the noise, frame by frame.

use fearless_simd::prelude::*;

use super::timeline::{RATE, frame_at, stride_of};
use crate::dsp::phase::carriers::{Envelopes, PerPartial, SILENT, lanes, load, tiles};
use crate::dsp::vector::simd::{Run, vectorised};

pub(crate) const NOISE_BANDS: usize = 32;

/// The frames from one *knot* to the next. What changes slowly is stored only at knots.
pub(crate) const KNOT: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub hz: PerPartial,
    pub envelopes: Envelopes,
    /// The square root of the noise's power for each hertz.
    pub noise: [f32; NOISE_BANDS],
}

impl Default for Frame {
    fn default() -> Self {
        Self { hz: SILENT[0], envelopes: SILENT, noise: [0.0; NOISE_BANDS] }
    }
}

/// A partial's frequency is its centre plus its drift, times the bend that all partials share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Frequencies {
    /// In Hz, for each partial.
    pub centres: Vec<f32>,
    /// In Hz, for each partial and each knot.
    pub drifts: Vec<Vec<f32>>,
    /// A ratio for each frame.
    pub bends: Vec<f32>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tracks {
    pub frequencies: Frequencies,
    /// At least two.
    pub frames: Vec<Frame>,
}

/// The knots that cover this many frames.
pub(crate) fn knots_for(frames: usize) -> usize {
    frames.div_ceil(KNOT) + 1
}

/// In Hz: where a band of noise starts. Equal steps of the square root are close to the ear's own.
#[inline(always)]
pub(crate) fn band_edge(band: usize) -> f32 {
    (RATE / 2.0) as f32 * (band as i32 as f32 / NOISE_BANDS as f32).powi(2)
}

impl Tracks {
    /// Silent tracks with these frequencies.
    pub fn new(frequencies: Frequencies) -> Self {
        let mut tracks =
            Self { frames: vec![Frame::default(); frequencies.bends.len()], frequencies };
        tracks.retune();
        tracks
    }

    /// How many partials there are.
    pub fn count(&self) -> usize {
        self.frequencies.centres.len()
    }

    /// The place of the last frame.
    pub fn strides(&self) -> usize {
        stride_of(self.frames.len().saturating_sub(1))
    }

    /// Writes `frequencies` into the frames.
    pub fn retune(&mut self) {
        let Frequencies { centres, drifts, bends } = &self.frequencies;
        for (index, (frame, bend)) in self.frames.iter_mut().zip(bends).enumerate() {
            let (knot, share) = (index / KNOT, (index % KNOT) as f32 / KNOT as f32);
            for (hz, (centre, drift)) in frame.hz.iter_mut().zip(centres.iter().zip(drifts)) {
                *hz = (centre + drift[knot] + share * (drift[knot + 1] - drift[knot])) * bend;
            }
        }
    }

    /// Writes the first `count` partials and the noise as they are at a place. Past the end they are silent.
    pub fn read(&self, run: Run, place: f64, count: usize, out: &mut Frame) {
        let (index, share) = frame_at(place);
        let Some([before, after]) = self.frames.get(index..).and_then(<[Frame]>::first_chunk)
        else {
            let hz: PerPartial = self.frames.last().map_or(SILENT[0], |last: &Frame| last.hz);
            return *out = Frame { hz, ..Frame::default() };
        };
        vectorised!(run, |simd| {
            between(simd, count, share, [&before.hz, &after.hz], &mut out.hz);
            for (part, out) in out.envelopes.iter_mut().enumerate() {
                between(simd, count, share, [&before.envelopes[part], &after.envelopes[part]], out);
            }
            for (out, (before, after)) in
                out.noise.iter_mut().zip(before.noise.iter().zip(&after.noise))
            {
                *out = before + share * (after - before);
            }
        });
    }
}

/// A fused multiply-add would round differently on processors that lack one, and phases would drift apart.
#[inline(always)]
fn between<S: Simd>(
    simd: S,
    count: usize,
    share: f32,
    ends: [&PerPartial; 2],
    out: &mut PerPartial,
) {
    for tile in tiles(count) {
        let (before, after) = (load(simd, ends[0], tile), load(simd, ends[1], tile));
        (before + (after - before) * share).store_array(lanes(out, tile));
    }
}
