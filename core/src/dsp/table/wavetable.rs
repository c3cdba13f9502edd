//! One band-limited cycle in a table, and how it is read.

use fearless_simd::{f32x4, f32x16, prelude::*, u32x16};

use super::spline::{Interpolation, Spline};
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, LANES, Run, vectorised};

/// The bits of phase that a read uses. The other four are room to multiply by [`Length::factor`].
const PHASE_BITS: u32 = 28;

/// The longest table, which is all that a 16-bit index reaches. Its images of harmonic 2,048 are
/// 132 dB down, far under the 102 dB at which [`PHASE_BITS`] leaves that harmonic's spurs.
const MAX_LENGTH: usize = 1 << u16::BITS;

/// A table has its last coefficient repeated before it, and its first two after it.
pub(crate) const MARGIN: usize = 3;

/// Tables are read through a window of this many coefficients. No 16-bit index can leave it, so a
/// read needs no bounds check, which would be a fifth of its cost.
pub(crate) const WINDOW: usize = MAX_LENGTH + MARGIN;

/// A table's length, `factor · 2^shift`. Eight lengths to the octave save a third of the memory
/// that powers of two would take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Length {
    factor: u32,
    shift: u32,
}

impl Length {
    /// The shortest length, of `shortest` or more, that is `enough`, or else the longest.
    pub fn first(shortest: usize, enough: impl Fn(usize) -> bool) -> Self {
        let mut length = Self { factor: 8, shift: 0 };
        while length.get() < MAX_LENGTH && (length.get() < shortest || !enough(length.get())) {
            length = match length.factor {
                15 => Self { factor: 8, shift: length.shift + 1 },
                factor => Self { factor: factor + 1, ..length },
            };
        }
        length
    }

    pub fn get(self) -> usize {
        (self.factor << self.shift) as usize
    }
}

/// Where a run's samples fall in a table. Going through memory is the quickest way to take a vector
/// of indices apart.
#[derive(Debug, Default)]
pub(crate) struct ReadPositions {
    indices: Block<u32>,
    fractions: Block<u32>,
}

#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub(super) length: Length,
    /// At least a [`WINDOW`], within which the table lies from `offset` on.
    pub(super) window: &'a [f32],
    pub(super) offset: u32,
}

impl Table<'_> {
    /// Adds the wave to `out`.
    pub fn read(
        &self,
        run: Run,
        phases: Phases,
        interpolation: Interpolation,
        gain: &Signal,
        positions: &mut ReadPositions,
        out: &mut Block,
    ) {
        let spline = Spline::from(interpolation);
        vectorised!(run, |simd| {
            self.locate(simd, run, phases, positions);
            self.interpolate(simd, run, spline, positions, gain, out);
        });
    }

    #[inline(always)]
    fn locate<S: Simd>(&self, simd: S, run: Run, phases: Phases, positions: &mut ReadPositions) {
        let Length { factor, shift } = self.length;
        let (fraction_bits, phases) = (PHASE_BITS - shift, phases.tiles(simd));
        for tile in run.tiles() {
            let position = (phases.get(tile) >> (32 - PHASE_BITS)) * factor;
            let index = (position >> fraction_bits) + self.offset;
            index.store_array(positions.indices.tile_mut(tile));
            (position << (32 - fraction_bits)).store_array(positions.fractions.tile_mut(tile));
        }
    }

    #[inline(always)]
    fn interpolate<S: Simd>(
        &self,
        simd: S,
        run: Run,
        spline: Spline,
        ReadPositions { indices, fractions }: &ReadPositions,
        gain: &Signal,
        out: &mut Block,
    ) {
        let Some(window) = self.window.first_chunk() else { return };
        for tile in run.tiles() {
            let Some(gain) = gain.audible_tile(simd, tile) else { continue };
            let neighbours = gather(simd, window, indices.tile(tile));
            let fraction = u32x16::load_array_ref(simd, fractions.tile(tile));
            out.add_tile(tile, spline.at(neighbours, fraction), gain);
        }
    }
}

/// The four coefficients around each index: one short load a lane, then a transposition.
#[inline(always)]
fn gather<S: Simd>(simd: S, window: &[f32; WINDOW], indices: &[u32; LANES]) -> [f32x16<S>; 4] {
    let mut rows = [f32x4::splat(simd, 0.0); LANES];
    for (row, &index) in rows.iter_mut().zip(indices) {
        *row = f32x4::from_slice(simd, &window[usize::from(index as u16)..][..4]);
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
