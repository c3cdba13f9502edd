//! A two-pole state-variable filter, integrated by the trapezoid rule: the analogue prototype under
//! the bilinear transform, and stable however fast it is swept.
//!
//! Each sample maps the state by `x' = A·x + b·input`, which is one long chain. To break it, a
//! vector's lanes lie across eight short segments of the run:
//!
//! 1. Each segment is run from silence, and its maps are composed.
//! 2. A prefix scan of those gives the state in which each segment really starts.
//! 3. Each segment is run again from there.

use std::f64::consts::PI;

use fearless_simd::{f32x16, f64x8, prelude::*};
use realfft::num_complex::Complex;

use super::vector::scan::{Matrix, Scan, States};
use super::vector::signal::Signal;
use super::vector::simd::{Block, LANES, Run, deal, vectorised};
use super::vector::wide::{self, Wide, both, narrow, widen};

/// As a rate. At Nyquist the filter would ring for ever.
const HIGHEST_CUTOFF: f64 = 0.49;

/// The two integrators.
pub(crate) type FilterState = [f64; 2];

/// How much of the input, of the band-pass and of the low-pass is heard.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Response([f64; 3]);

impl Response {
    pub const LOW: Self = Self([0.0, 0.0, 1.0]);
    pub const BAND: Self = Self([0.0, 1.0, 0.0]);
    pub const HIGH: Self = Self([1.0, -1.0, -1.0]);
    pub const NOTCH: Self = Self([1.0, -1.0, 0.0]);

    /// A section's gain for a tone at `rate`.
    pub fn gain(self, cutoff: f64, damping: f64, rate: f64) -> f64 {
        let Self([through, band, low]) = self;
        let warped = |rate: f64| (PI * rate).tan();
        let s = Complex::new(0.0, warped(rate) / warped(cutoff.min(HIGHEST_CUTOFF)));
        (through + (band * damping * s + low) / (s * s + damping * s + 1.0)).norm()
    }
}

/// One run of one section.
#[derive(Clone, Copy)]
pub(crate) struct Section<'a> {
    pub response: Response,
    pub cutoff_hz: &'a Signal<f64>,
    pub inverse_sample_rate: f64,
    /// One over Q.
    pub damping: &'a Signal<f64>,
}

/// Eight segments, which is `TILES` tiles: each vector is the same step of all of them.
type Page<S, const TILES: usize> = [Wide<S>; TILES];

impl Section<'_> {
    /// Filters one channel or two in place.
    pub fn apply(self, run: Run, channels: &mut [Block], states: &mut [FilterState; 2]) {
        vectorised!(run, |simd| match run.tiles().end {
            ..=2 => self.apply_in_pages::<_, 2>(simd, run, channels, states),
            _ => self.apply_in_pages::<_, 4>(simd, run, channels, states),
        });
        for integrator in states.as_flattened_mut().iter_mut().filter(|it| it.abs() < 1e-25) {
            *integrator = 0.0; // Long before it turns subnormal.
        }
    }

    #[inline(always)]
    fn apply_in_pages<S: Simd, const TILES: usize>(
        self,
        simd: S,
        run: Run,
        channels: &mut [Block],
        states: &mut [FilterState; 2],
    ) {
        let pages = run.tiles().step_by(TILES);
        if let (Some(cutoff), Some(damping)) = (self.cutoff_hz.steady(), self.damping.steady()) {
            let steps =
                [[self.step(f64x8::splat(simd, cutoff), f64x8::splat(simd, damping)); 2]; TILES];
            let scan = Scan::new(composed(steps.as_flattened()));
            for first in pages {
                for (samples, state) in channels.iter_mut().zip(&mut *states) {
                    self.filter(run, first, &steps, &scan, samples, state);
                }
            }
            return;
        }
        for first in pages {
            let (cutoff, damping) = (
                page::<S, TILES>(simd, self.cutoff_hz, first),
                page::<S, TILES>(simd, self.damping, first),
            );
            let mut steps = [[self.step(cutoff[0][0], damping[0][0]); 2]; TILES];
            for tile in 0..TILES {
                steps[tile] = both!(|i| self.step(cutoff[tile][i], damping[tile][i]));
            }
            let scan = Scan::new(composed(steps.as_flattened()));
            for (samples, state) in channels.iter_mut().zip(&mut *states) {
                self.filter(run, first, &steps, &scan, samples, state);
            }
        }
    }

    #[inline(always)]
    fn step<S: Simd>(self, cutoff: f64x8<S>, damping: f64x8<S>) -> Step<S> {
        // `g` is their ratio, which leaves one division. They are Lambert's continued fraction,
        // which moves the cutoff by less than 1e-8 of itself.
        let angle = (cutoff * (PI * self.inverse_sample_rate)).min(PI * HIGHEST_CUTOFF);
        let square = angle * angle;
        let sine = angle * (378.0 - square).mul_sub(square, 17_325.0).mul_add(square, 135_135.0);
        let cosine =
            square.mul_add(-28.0, 3150.0).mul_sub(square, 62_370.0).mul_add(square, 135_135.0);
        let scale = 2.0 / damping.mul_add(sine, cosine).mul_add(cosine, sine * sine);
        let scaled = cosine * scale;
        Step {
            kept: cosine.mul_sub(scaled, 1.0),
            first: sine * scaled,
            second: sine * sine * scale,
            damping,
        }
    }

    /// One page of one channel, from the tile `first`.
    #[inline(always)]
    fn filter<S: Simd, const TILES: usize>(
        self,
        run: Run,
        first: usize,
        steps: &[[Step<S>; 2]; TILES],
        scan: &Scan<S>,
        samples: &mut Block,
        state: &mut FilterState,
    ) {
        let (steps, Response([through, band, low])) = (steps.as_flattened(), self.response);
        let simd = steps[0].kept.token();
        let mut tiles = [f32x16::splat(simd, 0.0); TILES];
        for (n, tile) in tiles.iter_mut().enumerate() {
            *tile = f32x16::load_array_ref(simd, samples.tile(first + n));
        }
        deal(&mut tiles, steps.len());
        let mut page = [wide::splat(simd, 0.0); TILES];
        for (wide, &tile) in page.iter_mut().zip(&tiles) {
            *wide = widen(tile);
        }
        let signal = page.as_flattened_mut();

        let mut driven = [steps[0].first * signal[0], steps[0].second * signal[0]];
        for n in 1..steps.len() {
            driven = steps[n].after(driven, signal[n]);
        }
        let ends = scan.after(*state, driven);
        let mut before = both!(|i| ends[i].shift_elements_right::<1>(state[i]));
        *state = both!(|i| ends[i][7]);

        let last = run.samples() - 1 - first * LANES;
        for (n, step) in steps.iter().enumerate() {
            let after = step.after(before, signal[n]);
            // An integrator's output is the mean of its states before and after.
            let [x, y] = both!(|i| before[i] + after[i]);
            signal[n] =
                x.mul_add(step.damping * (band / 2.0), y.mul_add(low / 2.0, signal[n] * through));
            if last + 1 < TILES * LANES && last % steps.len() == n {
                *state = both!(|i| after[i].to_array()[last / steps.len()]);
            }
            before = after;
        }

        for (tile, &wide) in tiles.iter_mut().zip(&page) {
            *tile = narrow(wide);
        }
        deal(&mut tiles, 8);
        for (n, tile) in tiles.into_iter().enumerate() {
            tile.store_array(samples.tile_mut(first + n));
        }
    }
}

#[inline(always)]
fn page<S: Simd, const TILES: usize>(
    simd: S,
    signal: &Signal<f64>,
    first: usize,
) -> Page<S, TILES> {
    let mut page = [wide::splat(simd, signal.at(0)); TILES];
    if let Some(samples) = signal.moving() {
        for (n, tile) in page.iter_mut().enumerate() {
            *tile = wide::load(simd, samples.tile(first + n));
        }
        deal(page.as_flattened_mut(), 2 * TILES);
    }
    page
}

/// The coefficients of one sample in each segment. With `g = tan(π·cutoff)` and
/// `k = 2 / (1 + damping·g + g²)`, they are `k - 1`, `k·g` and `k·g²`.
#[derive(Clone, Copy)]
struct Step<S: Simd> {
    kept: f64x8<S>,
    first: f64x8<S>,
    second: f64x8<S>,
    damping: f64x8<S>,
}

impl<S: Simd> Step<S> {
    #[inline(always)]
    fn after(self, [x, y]: States<S>, input: f64x8<S>) -> States<S> {
        let drive = input - y;
        [
            self.first.mul_add(drive, self.kept * x),
            self.second.mul_add(drive, self.first.mul_add(x, y)),
        ]
    }

    /// What it does without an input.
    #[inline(always)]
    fn matrix(self) -> Matrix<S> {
        Matrix([[self.kept, -self.first], [self.first, 1.0 - self.second]])
    }
}

/// What each whole segment does without an input.
#[inline(always)]
fn composed<S: Simd>(steps: &[Step<S>]) -> Matrix<S> {
    let mut product = steps[0].matrix();
    for step in &steps[1..] {
        product = step.matrix().times(product);
    }
    product
}
