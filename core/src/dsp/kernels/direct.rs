//! Waves straight from their definitions: the standard library's sine, and the plain shapes, which
//! alias at audio rates but do not ring.

use std::f64::consts::TAU;

use fearless_simd::{f32x16, prelude::*, u32x16};

use crate::dsp::phase::tiles::{self, Phases};
use crate::dsp::vector::polynomial::{CYCLE_32, triangle};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run, vectorised};

/// A shape with straight sides.
#[derive(Clone, Copy)]
pub(crate) enum Shape<'a> {
    Triangle,
    Saw,
    /// High for this part of each cycle.
    Pulse(&'a Signal),
}

/// Adds a sine to `out`.
pub(crate) fn sine(run: Run, phases: Phases, gain: &Signal, out: &mut Block) {
    vectorised!(run, |simd| {
        let phases = phases.tiles(simd);
        for tile in run.tiles() {
            let phase = phases.get(tile).cast_signed();
            let wave =
                f32x16::from_fn(simd, |n| (f64::from(phase[n]) * (TAU / CYCLE_32)).sin() as f32);
            out.add_tile(tile, wave, gain.tile(simd, tile));
        }
    });
}

/// Adds a plain shape to `out`.
pub(crate) fn shape(run: Run, shape: Shape, phases: Phases, gain: &Signal, out: &mut Block) {
    vectorised!(run, |simd| {
        let phases = phases.tiles(simd);
        for tile in run.tiles() {
            let phase = phases.get(tile);
            let wave = match shape {
                Shape::Triangle => triangle(phase),
                Shape::Saw => saw(phase),
                Shape::Pulse(width) => pulse(phase, width.tile(simd, tile)),
            };
            out.add_tile(tile, wave, gain.tile(simd, tile));
        }
    });
}

#[inline(always)]
pub(crate) fn saw<S: Simd>(phase: u32x16<S>) -> f32x16<S> {
    phase.cast_signed().to_float::<f32x16<S>>() * (2.0 / CYCLE_32) as f32
}

#[inline(always)]
fn pulse<S: Simd>(phase: u32x16<S>, width: f32x16<S>) -> f32x16<S> {
    let high = f32x16::splat(phase.token(), 1.0);
    phase.simd_lt(tiles::from_cycles(width)).select(high, -high)
}
