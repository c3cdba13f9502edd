//! A stereo filter that is designed again whenever one of its two controls moves.

use std::ops::Range;

use super::slot::Stereo;
use crate::dsp::{Biquad, BiquadState, Signal};

#[derive(Debug, Default)]
pub(super) struct MovingFilter {
    controls: Option<[f64; 2]>,
    biquad: Biquad,
    state: BiquadState,
}

impl MovingFilter {
    /// Filters `range` of the run.
    #[inline(always)]
    pub fn filter(
        &mut self,
        signals: [&Signal<f64>; 2],
        design: impl Fn([f64; 2]) -> Biquad,
        [left, right]: &mut Stereo,
        range: Range<usize>,
    ) {
        let is_steady: bool = signals.iter().all(|it: &&Signal<f64>| it.steady().is_some());
        let length: usize = if is_steady { range.len().max(1) } else { 1 };
        for n in range.step_by(length) {
            let controls: [f64; 2] = signals.map(|it: &Signal<f64>| it.at(n));
            if self.controls != Some(controls) {
                (self.controls, self.biquad) = (Some(controls), design(controls));
            }
            self.biquad
                .filter(&mut self.state, [&mut left[n..][..length], &mut right[n..][..length]]);
        }
    }
}
