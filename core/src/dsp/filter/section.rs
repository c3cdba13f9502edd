//! One two-pole section: its coefficients, and its two passes through the segments.

use std::f64::consts::PI;
use std::ops::Range;

use fearless_simd::{f64x8, prelude::*};
use realfft::num_complex::Complex;

use super::segments::{Cut, LONGEST_SEGMENT, SEGMENTS, Segmented};
use crate::dsp::biquad::flushed;
use crate::dsp::vector::scan::{Matrix, Scan, States};
use crate::dsp::vector::wide::both;

/// As a rate. At Nyquist the filter would ring for ever.
pub(super) const HIGHEST_CUTOFF: f64 = 0.49;

/// The two integrators.
pub(crate) type FilterState = [f64; 2];

/// How much of the input, of the band-pass and of the low-pass is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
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

/// Each side's state in every segment, kept after the step at which one segment reaches the run's end.
pub(super) type Ends = [[[f64; SEGMENTS]; 2]; 2];

/// One run of one section.
pub(super) struct Section<'a> {
    pub response: Response,
    pub cut: Cut,
    pub steps: &'a Segmented<3>,
    /// A low-pass does not need these.
    pub dampings: &'a Segmented<1>,
    /// For a step's index. It is 0 if the first step stands for all of them.
    pub mask: usize,
}

impl Section<'_> {
    /// The state in which each segment starts. The sides go together, here and in `filter`, so
    /// that each hides the other's latency.
    #[inline(always)]
    pub fn starts<S: Simd, const SIDES: usize>(
        &self,
        simd: S,
        scan: &Scan<S>,
        sides: &Segmented<2>,
        states: &[FilterState; 2],
    ) -> [States<S>; SIDES] {
        let mut present: [States<S>; SIDES] = [[f64x8::splat(simd, 0.0); 2]; SIDES];
        for n in 0..self.cut.length {
            let step: Step<f64x8<S>> = Step::load(simd, self.steps, n & self.mask, 0..SEGMENTS);
            for (side, present) in present.iter_mut().enumerate() {
                *present = step.after(*present, sides.load(simd, n, side));
            }
        }
        let mut states: [FilterState; 2] = *states;
        for (side, present) in present.iter_mut().enumerate() {
            let ends: States<S> = scan.after(states[side], *present);
            *present = both!(|i| ends[i].shift_elements_right::<1>(states[side][i]));
            if self.cut.is_halved {
                states[1] = both!(|i| ends[i][SEGMENTS - 1]);
            }
        }
        present
    }

    /// Filters the segments in place, and returns each side's state at the run's end. Each step takes
    /// one register's worth of segments at a time, since AVX2 has no room for all of their coefficients.
    #[inline(always)]
    pub fn filter<S: Simd, const SIDES: usize, const IS_LOW: bool>(
        &self,
        starts: [States<S>; SIDES],
        sides: &mut Segmented<2>,
        ends: &mut Ends,
    ) -> [FilterState; 2] {
        let (simd, Response([through, band, low])) = (starts[0][0].token(), self.response);
        let Cut { length, last, .. } = self.cut;
        let (last_segment, last_step) = (last as u32 / length as u32, last as u32 % length as u32);
        let lanes = |part: usize| part * S::f64s::LEN..(part + 1) * S::f64s::LEN;
        let parts: usize = SEGMENTS / S::f64s::LEN;

        let mut present = [[[S::f64s::splat(simd, 0.0); 2]; SIDES]; SEGMENTS / 2];
        for (part, present) in present.iter_mut().enumerate().take(parts) {
            for (present, start) in present.iter_mut().zip(&starts) {
                *present = both!(|i| S::f64s::from_slice(simd, &start[i].as_slice()[lanes(part)]));
            }
        }
        for (n, samples) in sides.0.iter_mut().enumerate().take(length) {
            for (part, present) in present.iter_mut().enumerate().take(parts) {
                let step: Step<S::f64s> = Step::load(simd, self.steps, n & self.mask, lanes(part));
                for (present, samples) in present.iter_mut().zip(&mut *samples) {
                    let input = S::f64s::from_slice(simd, &samples[lanes(part)]);
                    let before: [S::f64s; 2] =
                        std::mem::replace(present, step.after(*present, input));
                    // An integrator's output is the mean of its states before and after.
                    let [x, y] = both!(|i| before[i] + present[i]);
                    let mut output: S::f64s = y * (low / 2.0);
                    if !IS_LOW {
                        let damping = S::f64s::from_slice(
                            simd,
                            &self.dampings.0[(n & self.mask) % LONGEST_SEGMENT][0][lanes(part)],
                        );
                        output = x.mul_add(damping * (band / 2.0), input.mul_add(through, output));
                    }
                    output.store_slice(&mut samples[lanes(part)]);
                }
            }
            if n == last_step as usize {
                for (part, present) in present.iter().enumerate().take(parts) {
                    for (end, present) in ends.iter_mut().zip(present) {
                        present[0].store_slice(&mut end[0][lanes(part)]);
                        present[1].store_slice(&mut end[1][lanes(part)]);
                    }
                }
            }
        }
        both!(|side| both!(|i| flushed(ends[side][i][last_segment as usize % SEGMENTS])))
    }
}

/// The coefficients of one sample in each segment. With `g = tan(π·cutoff)` and
/// `k = 2 / (1 + damping·g + g²)`, they are `k - 1`, `k·g` and `k·g²`.
#[derive(Clone, Copy)]
pub(super) struct Step<V> {
    kept: V,
    first: V,
    second: V,
}

impl<V: Copy> Step<V> {
    #[inline(always)]
    pub fn load<S: Simd>(simd: S, steps: &Segmented<3>, n: usize, lanes: Range<usize>) -> Self
    where
        V: SimdFloat<S, Element = f64>,
    {
        let [kept, first, second] = &steps.0[n % LONGEST_SEGMENT];
        Self {
            kept: V::from_slice(simd, &kept[lanes.clone()]),
            first: V::from_slice(simd, &first[lanes.clone()]),
            second: V::from_slice(simd, &second[lanes]),
        }
    }

    #[inline(always)]
    pub fn after<S: Simd>(self, [x, y]: [V; 2], input: V) -> [V; 2]
    where
        V: SimdFloat<S, Element = f64>,
    {
        let drive = input - y;
        [
            self.first.mul_add(drive, self.kept * x),
            self.second.mul_add(drive, self.first.mul_add(x, y)),
        ]
    }
}

impl<S: Simd> Step<f64x8<S>> {
    #[inline(always)]
    pub fn new(tangent: f64x8<S>, damping: f64x8<S>) -> Self {
        let scale = 2.0 / (damping + tangent).mul_add(tangent, 1.0);
        let first = scale * tangent;
        Self { kept: scale - 1.0, first, second: first * tangent }
    }

    #[inline(always)]
    pub fn store(self, steps: &mut Segmented<3>, n: usize) {
        for (which, lanes) in [self.kept, self.first, self.second].into_iter().enumerate() {
            steps.store(n, which, lanes);
        }
    }

    /// What it does without an input.
    #[inline(always)]
    pub fn matrix(self) -> Matrix<S> {
        Matrix([[self.kept, -self.first], [self.first, 1.0 - self.second]])
    }
}
