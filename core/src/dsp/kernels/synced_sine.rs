//! The low harmonics of a hard-synced sine.
//!
//! A sine that makes `R` cycles before it starts again has, as its harmonic `k`,
//!
//! ```text
//! (sin(2πR)·k·sin(kθ) + 2·sin²(πR)·R·cos(kθ)) / (π·(R² - k²))
//! ```
//!
//! Far above `R` that is a saw's harmonic plus a parabola's, which tables play. This kernel sums
//! the rest, which is smaller by `R² / k²`, up to `k = 8R`. There it is 0.14 dB of the harmonic.

use std::f64::consts::FRAC_1_PI;

use fearless_simd::{f64x8, prelude::*};

use crate::dsp::harmonics::bands::{Band, Gates, MAX_HARMONICS};
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::polynomial::{CYCLE_32, sine_64};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run, vectorised};
use crate::dsp::vector::wide::{self, Wide, both, narrow, widen};

/// The harmonics that are summed, for each cycle of the sine.
pub(crate) const HARMONICS_PER_CYCLE: f64 = 8.0;

/// `ratio` is `R`. Each harmonic is faded just as the tables fade its band.
pub(crate) fn add_remainder(
    run: Run,
    phases: Phases,
    ratio: &Signal<f64>,
    gates: &Gates,
    gain: &Signal,
    out: &mut Block,
) {
    let bands = gates.bands(MAX_HARMONICS);
    let wanted = (HARMONICS_PER_CYCLE * ratio.extremes(run).1) as usize + 1;
    let count: usize = wanted.min(bands.last.top());
    vectorised!(run, |simd| {
        let phases = phases.tiles(simd);
        for tile in run.tiles() {
            let (early, late) = phases.get(tile).cast_signed().widen();
            let cycles = both!(|i| [early, late][i].to_float::<f64x8<_>>() * (1.0 / CYCLE_32));
            let cosine: Wide<_> = both!(|i| sine_64(cycles[i] + 0.25));
            // At a whole ratio one term is 0 over 0, so the ratio is kept a hair above any such.
            let given: Wide<_> = ratio.wide(simd, tile);
            let whole: Wide<_> = both!(|i| given[i].round_ties_even());
            let excess: Wide<_> = both!(|i| {
                let excess = given[i] - whole[i];
                excess.abs().simd_lt(1e-9).select(f64x8::splat(simd, 1e-9), excess)
            });
            let ratio: Wide<_> = both!(|i| whole[i] + excess[i]);
            let highest: Wide<_> = widen(gates.harmonics.tile(simd, tile));

            // Clenshaw's recurrence, for the sines and for the cosines.
            let [mut s1, mut s2, mut c1, mut c2] = [wide::splat(simd, 0.0); 4];
            for band in (0..=Band::of(count).0).rev().map(Band) {
                let mut gate: Wide<_> = wide::splat(simd, 1.0);
                if band > bands.whole {
                    let all = band.harmonics(MAX_HARMONICS);
                    let by_pitch: Wide<_> = widen(gates.by_pitch_tile(simd, band, tile));
                    let (below, width) = (all.start as f64, all.len() as f64);
                    gate = both!(|i| ((highest[i] - below) / width).max(0.0).min(by_pitch[i]));
                }
                for k in band.harmonics(count).rev().map(|index: usize| index as f64 + 1.0) {
                    let term: Wide<_> = both!(|i| {
                        let taper =
                            ratio[i].mul_add(HARMONICS_PER_CYCLE, 1.0 - k).max(0.0).min(1.0);
                        taper * gate[i] / ((whole[i] - k + excess[i]) * (ratio[i] + k) * k)
                    });
                    (s1, s2) =
                        (both!(|i| (cosine[i] + cosine[i]).mul_add(s1[i], term[i] - s2[i])), s1);
                    (c1, c2) = (
                        both!(
                            |i| (cosine[i] + cosine[i]).mul_add(c1[i], term[i] * k.recip() - c2[i])
                        ),
                        c1,
                    );
                }
            }
            let wave: Wide<_> = both!(|i| {
                let half = sine_64(excess[i] * 0.5);
                let sines = sine_64(excess[i]) * s1[i] * sine_64(cycles[i]);
                let cosines = half * half * ratio[i] * 2.0 * c1[i].mul_sub(cosine[i], c2[i]);
                (sines + cosines) * ratio[i] * ratio[i] * FRAC_1_PI
            });
            out.add_tile(tile, narrow(wave), gain.tile(simd, tile));
        }
    });
}
