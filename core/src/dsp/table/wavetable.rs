//! One band-limited cycle in a table, and how it is read.

use fearless_simd::{f32x4, f32x8, f32x16, prelude::*};

use super::spline::{Interpolation, Spline};
use crate::dsp::harmonics::loss_series::{LossSeries, MOST_TERMS};
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run, vectorised};
use crate::dsp::vector::transpose::columns;
use crate::dsp::vector::wide::both;

/// The bits of phase that a read uses. The other four are room to multiply by [`Length::factor`].
const PHASE_BITS: u32 = 28;

/// The longest table, which is all that a 16-bit index reaches. Its images of harmonic 2,048 are
/// 132 dB down, far under the 102 dB at which [`PHASE_BITS`] leaves that harmonic's spurs.
const MAX_LENGTH: usize = 1 << u16::BITS;

/// A table has its last coefficient repeated before it, and its first two after it.
pub(crate) const MARGIN: usize = 3;

/// Tables are read through a window of this many coefficients. An index is cut to 16 bits and cannot leave it,
/// so a read needs no bounds check, which would be a fifth of its cost.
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

    /// Such a length needs no room for a factor, and so can be read at all 32 bits of phase.
    pub fn power_of_two(length: usize) -> Self {
        Self { factor: 1, shift: length.ilog2() }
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
    fractions: Block,
}

#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub(super) length: Length,
    /// At least a [`WINDOW`], within which the table lies from `offset` on.
    pub(super) window: &'a [f32],
    pub(super) offset: u32,
}

/// The tables of a power series in Damping's loss, end to end. Each is read through a window of
/// `WINDOW` coefficients, which is a power of two and the [`MARGIN`].
#[derive(Clone, Copy)]
pub(super) struct Terms<'a, const WINDOW: usize> {
    pub length: Length,
    pub coefficients: &'a [f32],
    pub series: LossSeries,
    pub loss: &'a Signal,
}

impl ReadPositions {
    /// Finds the places of a run's samples, by the first `BITS` bits of their phases, and returns
    /// the spline that is to be read there.
    #[inline(always)]
    fn locate<S: Simd, const BITS: u32>(
        &mut self,
        simd: S,
        run: Run,
        (phases, interpolation): (Phases, Interpolation),
        (length, offset): (Length, u32),
    ) -> Spline {
        let (fraction_bits, phases) = (BITS - length.shift, phases.tiles(simd));
        let spline = Spline::new(interpolation, fraction_bits);
        for tile in run.tiles() {
            let position = (phases.get(tile) >> (32 - BITS)) * length.factor;
            ((position >> fraction_bits) + offset).store_array(self.indices.tile_mut(tile));
            spline
                .fraction(position & ((1 << fraction_bits) - 1))
                .store_array(self.fractions.tile_mut(tile));
        }
        spline
    }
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
        let (how, outs) = ((phases, interpolation), std::array::from_mut(out));
        vectorised!(run, |simd| self.read_into(simd, run, how, (gain, [1.0]), positions, outs));
    }

    /// Adds the wave to each of several blocks, times `gain` and that block's share.
    #[inline(always)]
    pub fn read_into<S: Simd, const SIDES: usize>(
        &self,
        simd: S,
        run: Run,
        how: (Phases, Interpolation),
        (gain, shares): (&Signal, [f32; SIDES]),
        positions: &mut ReadPositions,
        outs: &mut [Block; SIDES],
    ) {
        let Some(window) = self.window.first_chunk::<WINDOW>() else { return };
        let spline: Spline =
            positions.locate::<S, PHASE_BITS>(simd, run, how, (self.length, self.offset));
        gain.each_audible_tile(
            simd,
            run,
            #[inline(always)]
            |tile: usize, gain: f32x16<S>| {
                let indices: &[[u32; 8]] = positions.indices.tile(tile).as_chunks().0;
                let neighbours = joined(both!(|half| gather(simd, window, &indices[half])));
                let wave = spline
                    .at(neighbours, f32x16::load_array_ref(simd, positions.fractions.tile(tile)));
                for (out, share) in outs.iter_mut().zip(shares) {
                    out.add_tile(tile, wave, gain * share);
                }
            },
        );
    }
}

impl<const WINDOW: usize> Terms<'_, WINDOW> {
    /// Adds the wave to `out`. The series is summed first, so the spline is needed only once.
    pub fn read(
        &self,
        run: Run,
        phases: Phases,
        gain: &Signal,
        positions: &mut ReadPositions,
        out: &mut Block,
    ) {
        let (how, stride) = ((phases, Interpolation::Cubic), self.length.get() + MARGIN);
        let window = |term: usize| self.coefficients.get(term * stride..)?.first_chunk::<WINDOW>();
        let Some(last) = window(self.series.terms - 1) else { return };
        let windows: [&[f32; WINDOW]; MOST_TERMS] =
            std::array::from_fn(|it| window(it).unwrap_or(last));
        let earlier: &[&[f32; WINDOW]] = &windows[..self.series.terms - 1];
        vectorised!(run, |simd| {
            let spline: Spline = positions.locate::<_, 32>(simd, run, how, (self.length, 0));
            for tile in run.tiles() {
                let Some(gain) = gain.audible_tile(simd, tile) else { continue };
                let variable: [f32x8<_>; 2] =
                    self.series.variable(simd, self.loss, tile).split().into();
                let halves = both!(|half| {
                    let indices: &[u32; 8] = &positions.indices.tile(tile).as_chunks().0[half];
                    let mut sums: [f32x8<_>; 4] = gather(simd, last, indices);
                    for window in earlier.iter().rev() {
                        for (sum, term) in sums.iter_mut().zip(gather(simd, window, indices)) {
                            *sum = sum.mul_add(variable[half], term);
                        }
                    }
                    sums
                });
                let fraction = f32x16::load_array_ref(simd, positions.fractions.tile(tile));
                out.add_tile(tile, spline.at(joined(halves), fraction), gain);
            }
        });
    }
}

/// The four coefficients around each index: one short load a lane, then a transposition.
#[inline(always)]
fn gather<S: Simd, const WINDOW: usize>(
    simd: S,
    window: &[f32; WINDOW],
    indices: &[u32; 8],
) -> [f32x8<S>; 4] {
    let mut rows = [f32x4::splat(simd, 0.0); 8];
    for (row, &index) in rows.iter_mut().zip(indices) {
        *row = f32x4::from_slice(simd, &window[index as usize % (WINDOW - MARGIN)..][..4]);
    }
    columns(rows)
}

#[inline(always)]
fn joined<S: Simd>([[a, b, c, d], [e, f, g, h]]: [[f32x8<S>; 4]; 2]) -> [f32x16<S>; 4] {
    [a.combine(e), b.combine(f), c.combine(g), d.combine(h)]
}
