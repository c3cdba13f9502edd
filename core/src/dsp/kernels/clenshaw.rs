//! A sum of harmonics, by the recurrence across them.
//!
//! At the point `ρ·e^(iθ)`, `b[k] = a[k] + 2ρ·cos(θ)·b[k+1] - ρ²·b[k+2]` from the highest harmonic
//! down. Then `Σ a[k]·ρ^(k-1)·sin(kθ) = b[1]·sin(θ)` and `Σ a[k]·ρ^(k-1)·cos(kθ) = b[1]·cos(θ) - ρ·b[2]`.
//! Without Damping, `ρ` is 1.

use fearless_simd::{f32x16, f64x8, prelude::*};

use crate::dsp::harmonics::bands::{Bands, Gates};
use crate::dsp::harmonics::spectrum::Spectrum;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::polynomial::{CYCLE_32, exp2, sine_64};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run, vectorised};
use crate::dsp::vector::wide::{self, Wide, both, narrow, widen};

#[derive(Clone, Copy)]
pub(crate) struct Sum<'a> {
    pub spectrum: &'a Spectrum,
    pub gates: &'a Gates<'a>,
    /// Those that are summed whole, and those that are faded by the gates.
    pub bands: Bands,
    /// No more than this many are summed.
    pub harmonics: usize,
    /// Octaves of amplitude that each harmonic has lost against the one below.
    pub loss: Option<&'a Signal>,
}

/// A block that sums are added to. Double precision is for sums that nearly cancel.
pub(crate) trait Total {
    fn accumulate<S: Simd>(&mut self, tile: usize, wave: Wide<S>, gain: f32x16<S>);
}

impl Total for Block {
    #[inline(always)]
    fn accumulate<S: Simd>(&mut self, tile: usize, wave: Wide<S>, gain: f32x16<S>) {
        self.add_tile(tile, narrow(wave), gain);
    }
}

impl Total for Block<f64> {
    #[inline(always)]
    fn accumulate<S: Simd>(&mut self, tile: usize, wave: Wide<S>, gain: f32x16<S>) {
        let (sum, gain) = (wide::load(gain.token(), self.tile(tile)), widen(gain));
        wide::store(both!(|i| wave[i].mul_add(gain[i], sum[i])), self.tile_mut(tile));
    }
}

/// `T` tiles side by side.
type Tiles<S, const T: usize> = [Wide<S>; T];

impl<'a> Sum<'a> {
    pub fn undamped(spectrum: &'a Spectrum, gates: &'a Gates<'a>, bands: Bands) -> Self {
        Self { spectrum, gates, bands, harmonics: usize::MAX, loss: None }
    }

    pub fn add(self, run: Run, phases: Phases, gain: &Signal, out: &mut impl Total) {
        vectorised!(run, |simd| self.add_with(simd, run, phases, gain, out));
    }

    /// It takes four registers in flight to hide the latency, and with AVX-512 a tile is only two.
    #[inline(always)]
    fn add_with<S: Simd>(
        self,
        simd: S,
        run: Run,
        phases: Phases,
        gain: &Signal,
        out: &mut impl Total,
    ) {
        if S::f64s::LEN == 8 {
            self.add_tiles::<S, 2>(simd, run, phases, gain, out)
        } else {
            self.add_tiles::<S, 1>(simd, run, phases, gain, out)
        }
    }

    #[inline(always)]
    fn add_tiles<S: Simd, const T: usize>(
        self,
        simd: S,
        run: Run,
        phases: Phases,
        gain: &Signal,
        out: &mut impl Total,
    ) {
        let [sines, cosines] = [self.spectrum.sines(), self.spectrum.cosines()]
            .map(|all| &all[..self.harmonics.min(all.len())]);
        let phases = phases.tiles(simd);
        for first in run.tiles().step_by(T) {
            let [mut cycles, mut cosine, mut radius, mut twice_real] =
                [[wide::splat(simd, 1.0); T]; 4];
            let mut audible = false;
            for t in 0..T {
                // A tile past the run's end would have no phases to read.
                let tile = (first + t).min(run.tiles().end - 1);
                audible |= gain.audible_tile(simd, tile).is_some();
                let (early, late) = phases.get(tile).cast_signed().widen();
                cycles[t] = both!(|i| [early, late][i].to_float::<f64x8<S>>() * (1.0 / CYCLE_32));
                cosine[t] = both!(|i| sine_64(cycles[t][i] + 0.25));
                if let Some(loss) = self.loss {
                    let loss = widen(loss.tile(simd, tile));
                    radius[t] = both!(|i| exp2(-loss[i].min(40.0)));
                }
                twice_real[t] = both!(|i| cosine[t][i] * radius[t][i] * 2.0);
            }
            if !audible {
                continue;
            }
            let (mut wave, _) = self.descend(sines, first, twice_real, radius);
            for t in 0..T {
                wave[t] = both!(|i| wave[t][i] * sine_64(cycles[t][i]));
            }
            if !cosines.is_empty() {
                let (b1, b2) = self.descend(cosines, first, twice_real, radius);
                for t in 0..T {
                    wave[t] =
                        both!(|i| wave[t][i]
                            + b1[t][i].mul_sub(cosine[t][i], b2[t][i] * radius[t][i]));
                }
            }
            for (tile, wave) in (first..run.tiles().end).zip(wave) {
                out.accumulate(tile, wave, gain.tile(simd, tile));
            }
        }
    }

    /// Returns `b[1]` and `b[2]`.
    #[inline(always)]
    fn descend<S: Simd, const T: usize>(
        self,
        amplitudes: &[f32],
        first: usize,
        twice_real: Tiles<S, T>,
        radius: Tiles<S, T>,
    ) -> (Tiles<S, T>, Tiles<S, T>) {
        let (Self { gates, bands, .. }, simd) = (self, radius[0][0].token());
        let [mut b1, mut b2, mut norm, mut highest, mut gate] = [[wide::splat(simd, 0.0); T]; 5];
        for t in 0..T {
            norm[t] = both!(|i| radius[t][i] * radius[t][i]);
            highest[t] = widen(gates.harmonics.tile(simd, first + t));
        }
        /// One harmonic, given `a[k] - ρ²·b[k+2]`.
        macro_rules! step {
            (|$t:ident, $i:ident| $rest:expr) => {
                for $t in 0..T {
                    let next = both!(|$i| twice_real[$t][$i].mul_add(b1[$t][$i], $rest));
                    (b2[$t], b1[$t]) = (b1[$t], next);
                }
            };
        }

        for band in bands.fading().rev() {
            for (t, gate) in gate.iter_mut().enumerate() {
                *gate = widen(gates.by_pitch_tile(simd, band, first + t));
            }
            for index in band.harmonics(amplitudes.len()).rev() {
                let (amplitude, below) = (f64::from(amplitudes[index]), index as f64);
                step!(|t, i| (highest[t][i] - below)
                    .max(0.0)
                    .min(gate[t][i])
                    .mul_sub(amplitude, b2[t][i] * norm[t][i]));
            }
        }
        let whole = &amplitudes[..bands.whole.top().min(amplitudes.len())];
        if self.loss.is_some() {
            for &amplitude in whole.iter().rev() {
                step!(|t, i| (-norm[t][i]).mul_add(b2[t][i], f64::from(amplitude)));
            }
        } else {
            for &amplitude in whole.iter().rev() {
                step!(|t, i| f64::from(amplitude) - b2[t][i]);
            }
        }
        (b1, b2)
    }
}
