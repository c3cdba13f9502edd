//! Sines by the Goertzel recurrence.
//!
//! From `sin(a + w) + sin(a - w) = 2cos(w)·sin(a)`, any evenly spaced sines obey
//!
//! ```text
//! s[n] = 2cos(w)·s[n-1] - s[n-2]
//! ```
//!
//! which costs one multiply-add each. It is used in two directions:
//!
//! - **Along time**, for a steady sine. Sixteen interleaved copies, each stepping by `16w`, break
//!   the one long chain of dependencies. Left alone the recurrence drifts, and a new coefficient
//!   changes its amplitude, so it is seeded from the phase in every run and never retuned.
//! - **Across harmonics** (Clenshaw's form), for everything richer: see `clenshaw`. There `w` is the phase itself,
//!   so each sample stands alone and is exact however the pitch moves. For a moving sine that sum
//!   has one term, and only the polynomial that would seed it is left.

use fearless_simd::{f32x16, f64x2, f64x8, prelude::*};

use super::tones::Tone;
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::phase::tiles::{Phases, wrapped};
use crate::dsp::vector::polynomial::{bent_to_a_sine, sine_32, sine_64, triangle};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run, vectorised};
use crate::dsp::vector::wide::{self, Wide, both, narrow};

/// The recurrence along time, standing at one tile of a steady sine.
struct Recurrence<S: Simd> {
    older: Wide<S>,
    tile: Wide<S>,
    twice_cosine: f64,
}

impl<S: Simd> Recurrence<S> {
    /// Three polynomials seed it, by way of the recurrence with half the step.
    #[inline(always)]
    fn seed(simd: S, start: f64, rate: f64) -> Self {
        let (first, half_tile) =
            (f64x8::from_fn(simd, |n| n as f64).mul_add(rate, start), 8.0 * rate);
        let (before, at) = (sine_64(first - half_tile), sine_64(first));
        let half_step = 2.0 * sine_64(f64x2::splat(simd, half_tile + 0.25))[0];
        Self {
            older: [before.mul_sub(half_step, at), before],
            tile: [at, at.mul_sub(half_step, before)],
            twice_cosine: half_step * half_step - 2.0,
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Wide<S> {
        let Self { older, tile, twice_cosine } = *self;
        (self.older, self.tile) = (tile, both!(|i| tile[i].mul_sub(twice_cosine, older[i])));
        self.tile
    }
}

/// Adds a sine to `out`.
#[inline(always)]
pub(crate) fn sine(run: Run, phases: Phases, gain: &Signal, out: &mut Block) {
    if phases.are_steady() {
        let (start, rate) = (phases.start.cycles(), phases.pitch.rate);
        vectorised!(run, |simd| steady_sine(simd, run, start, rate, gain, out));
    } else {
        moving_sine(run, phases, gain, out);
    }
}

/// As an argument, `out` is known not to overlap `gain`, which keeps that in a register.
#[inline(always)]
fn steady_sine<S: Simd>(simd: S, run: Run, start: f64, rate: f64, gain: &Signal, out: &mut Block) {
    let mut recurrence = Recurrence::seed(simd, start, rate);
    out.add_tile(0, narrow(recurrence.tile), gain.tile(simd, 0));
    for tile in run.tiles().skip(1) {
        out.add_tile(tile, narrow(recurrence.step()), gain.tile(simd, tile));
    }
}

/// Adds a sine whose phase is moved by another, the amplitude of which is in cycles.
pub(crate) fn steady_fm(
    run: Run,
    carrier: Phases,
    modulator: Tone,
    gain: &Signal,
    [room, out]: [&mut Block; 2],
) {
    vectorised!(run, |simd| {
        let phases = Phases::new(carrier.start, Pitch::steady(carrier.pitch.rate)).tiles(simd);
        let mut recurrence = Recurrence::seed(simd, modulator.start, modulator.rate);
        // Two short loops are faster than a long one, whose rounds the processor cannot overlap.
        for tile in run.tiles() {
            let shift = wrapped(recurrence.tile, modulator.sine);
            triangle(phases.get(tile) + shift).store_array(room.tile_mut(tile));
            recurrence.step();
        }
        for tile in run.tiles() {
            let wave = bent_to_a_sine(f32x16::load_array_ref(simd, room.tile(tile)));
            out.add_tile(tile, wave, gain.tile(simd, tile));
        }
    });
}

/// Writes a sine in double precision, for FM to magnify.
pub(crate) fn precise_sine(run: Run, start: Phase, pitch: Pitch, out: &mut Signal<f64>) {
    let (start, out) = (start.cycles(), out.overwrite());
    vectorised!(run, |simd| if let Some(curve) = pitch.curve {
        for tile in run.tiles() {
            let summed = wide::load(simd, curve.summed().tile(tile));
            wide::store(
                both!(|i| sine_64(summed[i].mul_add(pitch.rate, start))),
                out.tile_mut(tile),
            );
        }
    } else {
        let mut recurrence = Recurrence::seed(simd, start, pitch.rate);
        for tile in run.tiles() {
            wide::store(recurrence.tile, out.tile_mut(tile));
            recurrence.step();
        }
    });
}

fn moving_sine(run: Run, phases: Phases, gain: &Signal, out: &mut Block) {
    vectorised!(run, |simd| {
        let phases = phases.tiles(simd);
        for tile in run.tiles() {
            out.add_tile(tile, sine_32(phases.get(tile)), gain.tile(simd, tile));
        }
    });
}
