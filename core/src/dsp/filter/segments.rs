//! A run as eight segments, with one in each lane of a vector.

use fearless_simd::{f32x4, f32x8, f64x8, prelude::*};

use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::MAX_RUN;
use crate::dsp::vector::transpose::{columns, rows};

pub const SEGMENTS: usize = 8;
pub const LONGEST_SEGMENT: usize = MAX_RUN / SEGMENTS;

/// How a run is cut into segments.
#[derive(Clone, Copy)]
pub struct Cut {
    /// A multiple of four. What the last segments hold past the run's end is never heard.
    pub length: usize,
    /// The last sample of each side.
    pub last: usize,
    /// Whether the two sides are the halves of one channel. Each step waits for the last one, so two
    /// recurrences side by side take little longer than one.
    pub is_halved: bool,
}

/// `N` numbers for each step of the eight segments.
#[derive(Debug)]
#[repr(align(64))]
pub struct Segmented<const N: usize>(pub [[[f64; SEGMENTS]; N]; LONGEST_SEGMENT]);

impl<const N: usize> Default for Segmented<N> {
    fn default() -> Self {
        Self([[[0.0; SEGMENTS]; N]; LONGEST_SEGMENT])
    }
}

impl<const N: usize> Segmented<N> {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, step: usize, which: usize) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0[step % LONGEST_SEGMENT][which % N])
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, step: usize, which: usize, lanes: f64x8<S>) {
        lanes.store_array(&mut self.0[step % LONGEST_SEGMENT][which % N]);
    }
}

/// The signal at step `n` of each segment.
#[inline(always)]
pub fn across_segments<S: Simd>(
    simd: S,
    signal: &Signal<f64>,
    length: usize,
    n: usize,
) -> f64x8<S> {
    let Some(samples) = signal.moving() else { return f64x8::splat(simd, signal.at(0)) };
    let (length, n) = (length.min(LONGEST_SEGMENT), n % LONGEST_SEGMENT);
    f64x8::from_fn(simd, |segment: usize| samples[segment * length + n])
}

#[inline(always)]
pub fn cut_into_segments<S: Simd>(
    simd: S,
    length: usize,
    channel: &[f32],
    side: usize,
    sides: &mut Segmented<2>,
) {
    let (fours, count) = (channel.as_chunks::<4>().0, length.min(LONGEST_SEGMENT) / 4);
    let fours: &[[f32; 4]] = &fours[..SEGMENTS * count];
    for group in 0..count {
        let mut rows = [f32x4::splat(simd, 0.0); SEGMENTS];
        for (segment, row) in rows.iter_mut().enumerate() {
            *row = f32x4::load_array_ref(simd, &fours[segment * count + group]);
        }
        for (n, column) in columns(rows).into_iter().enumerate() {
            let (early, late) = column.widen();
            sides.store(4 * group + n, side, early.combine(late));
        }
    }
}

#[inline(always)]
pub fn join_segments<S: Simd>(
    simd: S,
    length: usize,
    sides: &Segmented<2>,
    side: usize,
    channel: &mut [f32],
) {
    let (fours, count) = (channel.as_chunks_mut::<4>().0, length.min(LONGEST_SEGMENT) / 4);
    let fours: &mut [[f32; 4]] = &mut fours[..SEGMENTS * count];
    for group in 0..count {
        let mut columns = [f32x8::splat(simd, 0.0); 4];
        for (n, column) in columns.iter_mut().enumerate() {
            let (early, late) = sides.load(simd, 4 * group + n, side).split();
            *column = early.narrow(late);
        }
        for (segment, row) in rows(columns).into_iter().enumerate() {
            row.store_array(&mut fours[segment * count + group]);
        }
    }
}
