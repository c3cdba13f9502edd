//! A first-order high-pass at 3 Hz. A lopsided wave, such as a narrow pulse, leaves a saturator with DC.

use std::f64::consts::PI;

use fearless_simd::{f32x8, f64x8, prelude::*};

use super::biquad::flushed;
use super::vector::simd::{Block, Run, vectorised};

const CORNER_HZ: f64 = 3.0;

/// One channel's state: the DC that a trapezoidal integrator has found.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DcBlocker(f64);

impl DcBlocker {
    /// Filters in place. The state is a leaky sum of the input, which a prefix scan gives for eight samples at once.
    pub fn filter(&mut self, run: Run, inverse_sample_rate: f64, samples: &mut Block) {
        let tangent: f64 = PI * CORNER_HZ * inverse_sample_rate;
        let (gain, last) = ((1.0 + tangent).recip(), run.samples() - 1);
        let (share, kept) = (2.0 * tangent * gain, (1.0 - tangent) * gain);
        let (square, fourth) = (kept * kept, kept * kept * (kept * kept));
        let state: f64 = vectorised!(run, |simd| {
            let powers = f64x8::from_fn(simd, |n: usize| kept.powi(n as i32 + 1));
            let (mut before, mut after) = (self.0, f64x8::splat(simd, self.0));
            for samples in &mut samples.as_chunks_mut().0[..=last / 8] {
                let (early, late) = f32x8::load_array_ref(simd, samples).widen();
                let input: f64x8<_> = early.combine(late);
                let mut sum: f64x8<_> = input * share;
                sum = sum.shift_elements_right::<1>(0.0).mul_add(kept, sum);
                sum = sum.shift_elements_right::<2>(0.0).mul_add(square, sum);
                sum = sum.shift_elements_right::<4>(0.0).mul_add(fourth, sum);
                after = powers.mul_add(before, sum);
                let (early, late) =
                    ((input - after.shift_elements_right::<1>(before)) * gain).split();
                early.narrow(late).store_array(samples);
                before = after[7];
            }
            after.to_array()[last % 8]
        });
        self.0 = flushed(state);
    }
}
