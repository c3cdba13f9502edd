//! The limiter, which has no latency.
//!
//! Its gain brings the tallest recent peak of either side onto a soft knee between -1 and -0.1 dBFS.
//! A new peak is so rounded off as it rises. The peak is then held for longer than a cycle of the lowest
//! note, so a steady tone gets a steady gain, and no distortion.

use super::slot::{Effect, EffectFrame, Stereo};
use crate::engine::api::settings::Settings;
use crate::engine::modulation::ramp::Moment;
use crate::engine::parameters::Routing;

/// -1 dBFS.
const THRESHOLD: f64 = 0.891_251;

/// Just under -0.1 dBFS.
const CEILING: f64 = 0.9885;

const HOLD_SECONDS: f64 = 0.03;

/// A sample this near to the held peak renews the hold. Samples seldom land on a wave's very top.
const NEAR: f64 = 0.98;

/// In seconds: after the hold, the peak falls by 8.7 dB in this time.
const RELEASE_SECONDS: f64 = 0.15;

#[derive(Debug, Default)]
pub(super) struct Limiter {
    peak: f64,
    held_until: u64,
}

impl Limiter {
    /// Limits left and right in place, from the sample `at`. `headroom` raises the threshold and the ceiling.
    pub fn limit(&mut self, at: Moment, headroom: f32, [left, right]: [&mut [f32]; 2]) {
        let (is_over, scale) = (
            |any: bool, sample: &f32| any | (sample.abs() > headroom * THRESHOLD as f32),
            f64::from(headroom).recip(),
        );
        if self.peak <= THRESHOLD
            && ![&left, &right].iter().any(|it| it.iter().fold(false, is_over))
        {
            return;
        }
        let hold: u64 = at.samples(HOLD_SECONDS);
        let fall: f64 = (-at.inverse_sample_rate / RELEASE_SECONDS).exp();
        for ((left, right), now) in left.iter_mut().zip(right).zip(at.now..) {
            let height: f64 = scale * f64::from(left.abs().max(right.abs()));
            if height > THRESHOLD.max(NEAR * self.peak) {
                self.held_until = now + hold;
            }
            let held: f64 = if now < self.held_until { self.peak } else { self.peak * fall };
            self.peak = held.max(height).max(THRESHOLD);
            let excess: f64 = (self.peak - THRESHOLD) / (CEILING - THRESHOLD);
            let knee: f64 =
                THRESHOLD + (CEILING - THRESHOLD) * excess / (1.0 + excess * excess).sqrt();
            let gain: f64 = knee / self.peak;
            [*left, *right] = [*left, *right].map(|sample: f32| (f64::from(sample) * gain) as f32);
        }
    }
}

impl Effect for Limiter {
    fn is_on(&self, settings: &Settings, _: &Routing) -> bool {
        settings.effects.limiter
    }

    fn render(
        &mut self,
        EffectFrame { span, shared, .. }: EffectFrame,
        _: u64,
        sound: &mut Stereo,
    ) {
        self.limit(shared.at, 1.0, sound.each_mut().map(|side| &mut side[..span.run.samples()]));
    }

    fn memory(&self) -> f64 {
        HOLD_SECONDS + RELEASE_SECONDS
    }

    fn rings(&self) -> bool {
        false
    }

    fn clear(&mut self) {
        *self = Self::default();
    }
}
