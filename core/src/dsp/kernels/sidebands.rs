//! FM and Ring of a sine, as the sum of only those sidebands that fit below Nyquist.
//!
//! With `φ` the phase of Sine 2,
//!
//! ```text
//! e^(iθ + iβ·sin φ)        = e^(iθ) ·      Σ J_k(β)·e^(ikφ)
//! e^(iθ + iβ·sin φ)·sin φ  = e^(iθ) · -i · Σ J'_k(β)·e^(ikφ)
//! ```
//!
//! Each term is faded by its own frequency, and Clenshaw's recurrence on `φ` sums them. What comes
//! out is a complex gain for the unmodulated carrier.

use fearless_simd::{f64x8, prelude::*};

use super::goertzel;
use super::sine2::Sine2;
use crate::dsp::harmonics::sideband_gate::highest_sideband;
use crate::dsp::harmonics::spectrum::Spectrum;
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, LANES, Run, vectorised};
use crate::dsp::vector::wide::{self, Wide, both, narrow};

/// A tone fades out between this rate and Nyquist.
pub(crate) const HIGHEST_WHOLE_RATE: f32 = 0.495;

/// A sideband does so from this rate, since it moves many times as fast as its carrier.
pub(crate) const HIGHEST_WHOLE_SIDEBAND: f32 = 0.46;

/// Enough for an index of 16, with Ring.
const MOST_ORDERS: usize = 34;

/// How far above the highest order Miller's recurrence starts.
const RUN_UP: usize = 3;

/// What one run's sum takes, in pairs of sidebands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Work {
    /// Those that matter, and can lie below Nyquist.
    pub fitting: usize,
    /// How many are worked out anew at each sample, which is none while nothing moves.
    pub moving: usize,
}

impl Work {
    pub fn of(run: Run, pitch: Pitch, sine2: &Sine2, index: &Signal<f64>) -> Self {
        let (lowest, highest) = sine2.pitch().range();
        let closest = lowest.max(-highest).max(0.0);
        let orders = orders_at(index.extremes(run).1);
        let fitting = orders.min(((0.5 + pitch.range().1) / closest) as usize);
        let glides = sine2.rates().steady().is_none() || pitch.curve.is_some();
        let moving = match index.steady() {
            None => orders,
            Some(_) if glides => fitting + 1,
            Some(_) => 0,
        };
        Self { fitting, moving }
    }
}

/// How many pairs of sidebands matter, with the one that Ring adds.
fn orders_at(index: f64) -> usize {
    (highest_sideband(index as f32) + 1).min(MOST_ORDERS)
}

#[derive(Debug)]
pub(crate) struct Sidebands {
    /// `J_k` for one tile, and the index that it is for, if that stands still.
    bessel: [[f64; LANES]; MOST_ORDERS + RUN_UP + 1],
    steady_index: Option<f64>,
    /// Of `cos(kφ)` and `sin(kφ)`.
    weights: [[[f64; LANES]; 2]; MOST_ORDERS + 1],
    carrier: Signal<f64>,
    cosine: Signal<f64>,
    /// The gain's real and imaginary parts.
    gain: [Signal; 2],
}

impl Sidebands {
    pub fn new() -> Self {
        Self {
            bessel: [[0.0; LANES]; _],
            steady_index: None,
            weights: [[[0.0; LANES]; 2]; _],
            carrier: Signal::default(),
            cosine: Signal::default(),
            gain: Default::default(),
        }
    }

    /// `J_k` of a steady index, from `J_0` up to the last that matters.
    pub fn bessel(&mut self, run: Run, index: f64) -> impl Iterator<Item = f64> {
        self.hold_bessel(run, index);
        self.bessel[..orders_at(index)].iter().map(|row| row[0])
    }

    fn hold_bessel(&mut self, run: Run, index: f64) {
        if self.steady_index.replace(index) != Some(index) {
            vectorised!(run, |simd| self.write_bessel(wide::splat(simd, index), orders_at(index)));
        }
    }

    /// Sums them for one run.
    pub fn trace(
        &mut self,
        run: Run,
        Work { fitting, moving }: Work,
        pitch: Pitch,
        sine2: &Sine2,
        index: &Signal<f64>,
        ringed: bool,
    ) {
        pitch.write(run, &mut self.carrier);
        sine2.write_cosine(run, &mut self.cosine);
        let middle = run.samples() / 2;
        let steady = if moving == 0 { Some(index.at(middle)) } else { index.steady() };
        if let Some(index) = steady {
            self.hold_bessel(run, index);
        }
        self.steady_index = steady;
        let fitting = steady.map_or(fitting, |index| fitting.min(orders_at(index)));

        vectorised!(run, |simd| for tile in run.tiles() {
            if steady.is_none() {
                self.write_bessel(index.wide(simd, tile), moving);
            }
            if moving > 0 || tile == 0 {
                let mut rates = [self.carrier.wide(simd, tile), sine2.rates().wide(simd, tile)];
                if moving == 0 {
                    rates[0] = wide::splat(simd, self.carrier.at(middle));
                    rates[1] = wide::splat(simd, sine2.rates().at(middle));
                }
                self.weigh(rates, fitting, ringed);
            }
            let [real, imaginary] =
                self.sum(self.cosine.wide(simd, tile), sine2.wave.wide(simd, tile), fitting);
            let gain = if ringed {
                [narrow(imaginary), -narrow(real)]
            } else {
                [narrow(real), narrow(imaginary)]
            };
            gain[0].store_array(self.gain[0].overwrite().tile_mut(tile));
            gain[1].store_array(self.gain[1].overwrite().tile_mut(tile));
        });
    }

    /// Adds the fundamental of `spectrum` to `out`.
    pub fn add(
        &self,
        run: Run,
        spectrum: &Spectrum,
        phases: Phases,
        gain: &Signal,
        spare: &mut Signal,
        out: &mut Block,
    ) {
        let (sine, cosine) = spectrum.partials().next().unwrap_or_default();
        let [real, imaginary] = &self.gain;
        let leading = phases.leading();
        let terms = [
            (phases, real, sine),
            (phases, imaginary, -cosine),
            (leading, real, cosine),
            (leading, imaginary, sine),
        ];
        for (phases, part, amplitude) in terms.into_iter().filter(|term| term.2 != 0.0) {
            let amplitude = amplitude as f32;
            spare.combine(run, part, gain, move |part, gain| amplitude * part * gain);
            goertzel::sine(run, phases, spare, out);
        }
    }

    /// Miller's method: `J[k-1] = 2k/β·J[k] - J[k+1]` is stable downwards from any small seed, and
    /// `J[0] + 2·J[2] + 2·J[4] + … = 1` gives the scale.
    #[inline(always)]
    fn write_bessel<S: Simd>(&mut self, index: Wide<S>, orders: usize) {
        let simd = index[0].token();
        // With these two bounds, nothing overflows.
        let (step, seed) = (both!(|i| 2.0 / index[i].max(1e-7)), 1e-200);
        let (mut above, mut at) = (wide::splat(simd, 0.0), wide::splat(simd, seed));
        let mut evens = above;
        let rows = &mut self.bessel[..=orders.min(MOST_ORDERS) + RUN_UP];
        for (order, row) in rows.iter_mut().enumerate().rev() {
            wide::store(at, row);
            if order % 2 == 0 {
                evens = both!(|i| at[i].mul_add(if order == 0 { 1.0 } else { 2.0 }, evens[i]));
            }
            (above, at) = (at, both!(|i| (step[i] * order as f64).mul_sub(at[i], above[i])));
        }
        let scale = both!(|i| 1.0 / evens[i]);
        for row in rows {
            let unscaled = wide::load(simd, row);
            wide::store(both!(|i| unscaled[i] * scale[i]), row);
        }
    }

    #[inline(always)]
    fn weigh<S: Simd>(&mut self, [carrier, spacing]: [Wide<S>; 2], orders: usize, ringed: bool) {
        let simd = carrier[0].token();
        for (order, [cosine, sine]) in self.weights.iter_mut().enumerate().take(orders + 1) {
            let mut amplitude = wide::load(simd, &self.bessel[order]);
            if ringed {
                let below = wide::load(simd, &self.bessel[order.abs_diff(1)]);
                let above = wide::load(simd, &self.bessel[order + 1]);
                amplitude =
                    both!(|i| if order == 0 { -above[i] } else { (below[i] - above[i]) * 0.5 });
            }
            if order == 0 {
                wide::store(both!(|i| amplitude[i] * fade(carrier[i], HIGHEST_WHOLE_RATE)), cosine);
                continue;
            }
            let (k, sign) = (order as f64, if order % 2 == 0 { 1.0 } else { -1.0 });
            let upper = both!(|i| fade(spacing[i].mul_add(k, carrier[i]), HIGHEST_WHOLE_SIDEBAND));
            let lower =
                both!(|i| fade(spacing[i].mul_add(-k, carrier[i]), HIGHEST_WHOLE_SIDEBAND) * sign);
            wide::store(both!(|i| amplitude[i] * (upper[i] + lower[i])), cosine);
            wide::store(both!(|i| amplitude[i] * (upper[i] - lower[i])), sine);
        }
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, cosine: Wide<S>, sine: Wide<S>, orders: usize) -> [Wide<S>; 2] {
        let simd = cosine[0].token();
        let twice = both!(|i| cosine[i] * 2.0);
        let [mut c1, mut c2, mut s1, mut s2] = [wide::splat(simd, 0.0); 4];
        for [c, s] in self.weights[1..=orders.min(MOST_ORDERS)].iter().rev() {
            let (c, s) = (wide::load(simd, c), wide::load(simd, s));
            (c2, c1) = (c1, both!(|i| twice[i].mul_add(c1[i], c[i] - c2[i])));
            (s2, s1) = (s1, both!(|i| twice[i].mul_add(s1[i], s[i] - s2[i])));
        }
        let carrier = wide::load(simd, &self.weights[0][0]);
        [both!(|i| c1[i].mul_add(cosine[i], carrier[i] - c2[i])), both!(|i| s1[i] * sine[i])]
    }
}

/// A line that passes through 0 Hz comes back up.
#[inline(always)]
fn fade<S: Simd>(rate: f64x8<S>, from: f32) -> f64x8<S> {
    ((0.5 - rate.abs()) * (1.0 / (0.5 - f64::from(from)))).clamp(0.0, 1.0)
}
