//! Second-order filters that have an analogue filter's gain at every sample rate.
//!
//! The bilinear transform gives frequency `θ = πf / rate` the analogue gain of `t = tan θ`, which
//! cramps the top octave. But `θ²` is close to `t² / (1 + WARP·t²)` up to 0.4 of the sample rate.
//! Putting that into the analogue filter's squared gain leaves a ratio of quadratics in `t²`, whose
//! factors are the filter that the bilinear transform should be given instead.

use std::f64::consts::{PI, SQRT_2};

/// Frequencies are then within 1.5 % of their places up to 16 kHz at 44.1 kHz.
const WARP: f64 = 0.58;

/// An analogue filter: the coefficients of 1, `s` and `s²`, where `s` is 1 at its corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prototype {
    above: [f64; 3],
    below: [f64; 3],
}

/// A state-variable filter with trapezoidal integrators, whose coefficients may change at every
/// sample. Each row gives the shares of the two integrators and of the input: for each
/// integrator's next state, and then for the output.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Biquad([[f64; 3]; 3]);

/// The two integrators, each for left and right.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct BiquadState([[f64; 2]; 2]);

impl Prototype {
    /// Butterworth's.
    pub const HIGH_PASS: Self = Self { above: [0.0, 0.0, 1.0], below: [1.0, SQRT_2, 1.0] };

    /// Of the first order, with its corner `1 / lag` times as high. With no lag it passes everything.
    pub fn gentle_low_pass(lag: f64) -> Self {
        Self { above: [1.0, 0.0, 0.0], below: [1.0, lag, 0.0] }
    }

    /// A shelf has half its decibels at its corner.
    pub fn low_shelf(decibels: f64) -> Self {
        let half: f64 = half_of(decibels);
        let slope: f64 = (2.0 * half).sqrt();
        Self { above: [half * half, half * slope, half], below: [1.0, slope, half] }
    }

    pub fn high_shelf(decibels: f64) -> Self {
        let Self { above: [a, b, c], below: [d, e, f] } = Self::low_shelf(decibels);
        Self { above: [c, b, a], below: [f, e, d] }
    }

    /// With a Q of 1.
    pub fn bell(decibels: f64) -> Self {
        let half: f64 = half_of(decibels);
        Self { above: [1.0, half, 1.0], below: [1.0, half.recip(), 1.0] }
    }

    /// The filter with its corner at this many cycles per sample, which may lie past Nyquist.
    pub fn at(self, corner: f64) -> Biquad {
        let inverse: f64 = (PI * corner).recip();
        let [above, below] = [self.above, self.below]
            .map(|[a, b, c]: [f64; 3]| unwarped([a, b * inverse, c * inverse * inverse]));
        let integrator: f64 = (below[0] / below[2]).sqrt();
        let damping: f64 = below[1] * integrator / below[0];
        let scale: f64 = (1.0 + integrator * (damping + integrator)).recip();
        let sum =
            |a: [f64; 3], gain: f64, b: [f64; 3]| [0, 1, 2].map(|it: usize| a[it] + gain * b[it]);
        let high: [f64; 3] = [-(damping + integrator) * scale, -scale, scale];
        let band: [f64; 3] = sum([1.0, 0.0, 0.0], integrator, high);
        let low: [f64; 3] = sum([0.0, 1.0, 0.0], integrator, band);
        let output: [f64; 3] = sum([0.0; 3], above[0] / below[0], low);
        let output: [f64; 3] = sum(output, above[1] * integrator / below[0], band);
        let output: [f64; 3] = sum(output, above[2] / below[2], high);
        Biquad([sum(band, integrator, high), sum(low, integrator, band), output])
    }
}

impl Biquad {
    /// Filters left and right in place.
    #[inline(always)]
    pub fn filter(self, state: &mut BiquadState, [left, right]: [&mut [f32]; 2]) {
        let [mut first, mut second] = state.0;
        for (left, right) in left.iter_mut().zip(right) {
            let input: [f64; 2] = [f64::from(*left), f64::from(*right)];
            let row = |[a, b, c]: [f64; 3]| {
                [0, 1].map(|side: usize| a * first[side] + (b * second[side] + c * input[side]))
            };
            [*left, *right] = row(self.0[2]).map(|output: f64| output as f32);
            (first, second) = (row(self.0[0]), row(self.0[1]));
        }
        state.0 = [first.map(flushed), second.map(flushed)];
    }
}

/// A filter's state, or 0 once that has died away. It would otherwise turn subnormal, and slow.
#[inline(always)]
pub(super) fn flushed(state: f64) -> f64 {
    if state.abs() < 1e-25 { 0.0 } else { state }
}

/// The coefficients `[b0, b1, a1]` of `y = b0·x + b1·x₁ + a1·y₁`, a low-pass whose squared gain is
/// `1 / (1 + steepness·f²)` at `f` cycles per sample.
pub(crate) fn one_pole(steepness: f64) -> [f64; 3] {
    let (above, below) = (WARP.sqrt(), (WARP + steepness / (PI * PI)).sqrt());
    [1.0 + above, 1.0 - above, below - 1.0].map(|term: f64| term / (1.0 + below))
}

/// The polynomial in `i·tan θ` whose size is this one's at `iθ`, times `1 + WARP·tan² θ`.
fn unwarped([a, b, c]: [f64; 3]) -> [f64; 3] {
    let top: f64 = ((WARP * a - c).powi(2) + WARP * b * b).sqrt();
    [a, (b * b + 2.0 * a * (WARP * a - c + top)).sqrt(), top]
}

/// The gain of half these decibels.
fn half_of(decibels: f64) -> f64 {
    (decibels * (std::f64::consts::LOG2_10 / 40.0)).exp2()
}
