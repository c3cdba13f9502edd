//! Osc 2's Hard Sync, as the oscillator takes it: a ratio, and how fast that slides the wave's edges.

use std::f64::consts::LN_2;

use super::shared::Frame;
use crate::dsp::{HardSync, Signal};
use crate::engine::modulation::slew::Lag;
use crate::engine::parameters::Parameter;

/// In seconds: the slide is averaged over this time, so that harmonics fade and do not switch.
const AVERAGING_SECONDS: f64 = 0.005;

/// In seconds: the ratio lags by this much. It turns a high harmonic's phase quickly, so the
/// corners of a straight ramp would click.
const LAG_SECONDS: f64 = 0.0005;

/// In cycles per sample: a slide this slow changes no sample.
const NEGLIGIBLE_SLIDE: f64 = 1e-12;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VoiceHardSync {
    lag: Lag,
    last_octaves: f64,
    slide: f64,
    /// The sample that follows those three.
    until: Option<u64>,
}

#[derive(Debug, Default)]
pub(crate) struct HardSyncBuffers {
    octaves: Signal<f64>,
    ratio: Signal<f64>,
    slide: Signal<f64>,
}

impl VoiceHardSync {
    /// `None` while the wave is not synced.
    #[inline(never)]
    pub fn render<'a>(
        &mut self,
        frame: Frame,
        buffers: &'a mut HardSyncBuffers,
    ) -> Option<HardSync<'a>> {
        let (Frame { span, shared, signals }, HardSyncBuffers { octaves, ratio, slide }) =
            (frame, buffers);
        octaves.set(span.run, &signals[Parameter::Osc2HardSync], |semitones: f64| semitones / 12.0);
        let is_first: bool = self.until.replace(span.end()) != Some(span.now);
        self.lag.apply(span, shared.at.abrupt_if(is_first), LAG_SECONDS, octaves);
        if is_first {
            (self.last_octaves, self.slide) = (octaves.at(0), 0.0);
        }
        slide.hold(0.0);
        if octaves.steady() != Some(self.last_octaves) || self.slide > NEGLIGIBLE_SLIDE {
            let pace: f64 = shared.at.inverse_sample_rate / AVERAGING_SECONDS;
            for (n, sample) in
                slide.samples_mut(span.run)[..span.run.samples()].iter_mut().enumerate()
            {
                let step: f64 =
                    octaves.at(n) - std::mem::replace(&mut self.last_octaves, octaves.at(n));
                self.slide += pace * (LN_2 * step.abs() - self.slide);
                *sample = self.slide;
            }
        } else if self.last_octaves == 0.0 {
            return None;
        }
        ratio.set_exp2(span.run, octaves);
        Some(HardSync { ratio, slide })
    }
}
