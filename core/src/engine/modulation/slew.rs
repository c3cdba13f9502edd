//! Limits on how fast a signal may move, which take the click out of a step.

use super::ramp::{Moment, Span};
use crate::dsp::Signal;
use crate::engine::parameters::Parameter;

/// The parameters that are gains, or set one. A route can stretch a small, soft step of its source
/// over their whole travel, and Level's travel is 97 dB. So the limit comes after the routes.
pub(crate) const SLEWED: [Parameter; 5] = {
    use Parameter::*;
    [Level, Pan, Osc1Level, Osc2Level, NoiseLevel]
};

/// Each second, as a share of the tone's amplitude. A gain that turns round at this speed leaves
/// -51 dB above 5 kHz.
const FASTEST_GAIN: f64 = 140.0;

/// What one voice remembers of one such parameter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct GainSlew {
    last: f64,
    /// Where the signal stood when the limit last began to hold it back.
    held_from: f64,
    /// The sample that follows `last`. After any other, `last` is out of date.
    until: Option<u64>,
}

impl GainSlew {
    pub fn apply(
        &mut self,
        span: Span,
        at: Moment,
        parameter: Parameter,
        signal: &mut Signal<f64>,
    ) {
        let run = span.run;
        if self.until.replace(span.end()) != Some(span.now) {
            (self.last, self.held_from) = (signal.at(0), signal.at(0));
        }
        if signal.steady() == Some(self.last) {
            return self.held_from = self.last;
        }
        let step: f64 = FASTEST_GAIN * at.inverse_sample_rate;
        let limit = move |gain: f64| match parameter {
            Parameter::Level => step * gain,
            // Pan moves a gain faster than itself near the sides, and slower in the centre.
            Parameter::Pan => 0.75 * step,
            _ => step,
        };
        let samples: &mut [f64] = &mut signal.samples_mut(run)[..run.padded()];
        let (samples, overhang) = samples.split_at_mut(run.samples());
        let is_steep = |from: f64, to: f64| (to - from).abs() > limit(from.max(to));
        let pairs = samples.iter().zip(&samples[1..]);
        if pairs.fold(is_steep(self.last, samples[0]), |any, (&a, &b)| any | is_steep(a, b)) {
            for sample in samples.iter_mut() {
                let limit: f64 = limit(self.held_from.max(*sample));
                self.last = sample.max(self.last - limit).min(self.last + limit);
                if std::mem::replace(sample, self.last) == self.last {
                    self.held_from = self.last;
                }
            }
        } else {
            (self.last, self.held_from) = (samples[samples.len() - 1], samples[samples.len() - 1]);
        }
        overhang.fill(self.last);
    }
}

/// Lets sample `n` of an LFO's wave move by `slew(n)`, which is never under `least`, and returns
/// the last value. Slew limiting is serial, so this first checks, in vectors, whether it is needed.
pub(crate) fn limit_slew(
    wave: &mut [f32],
    mut last: f32,
    least: f32,
    slew: impl Fn(usize) -> f32,
) -> f32 {
    let steps = wave.iter().zip(&wave[1..]).map(|(a, b)| (b - a).abs() > least);
    if steps.fold((wave[0] - last).abs() > least, |any, steep| any | steep) {
        for (n, value) in wave.iter_mut().enumerate() {
            last = value.max(last - slew(n)).min(last + slew(n));
            *value = last;
        }
    }
    wave[wave.len() - 1]
}

/// A one-pole low-pass for a control, which rounds the corners of a ramp and then stands still.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lag(f64);

impl Lag {
    /// A lag that is this small is over.
    const NEGLIGIBLE: f64 = 1e-9;

    /// With a moment that has no smoothing, the lag starts at the signal's first value.
    pub fn apply(&mut self, span: Span, at: Moment, seconds: f64, signal: &mut Signal<f64>) {
        if at.smoothing == 0 {
            self.0 = signal.at(0);
        }
        if signal.steady() != Some(self.0) {
            let kept: f64 = (-at.inverse_sample_rate / seconds).exp();
            let (samples, overhang) =
                signal.samples_mut(span.run)[..span.run.padded()].split_at_mut(span.run.samples());
            for sample in samples {
                let behind: f64 = kept * (self.0 - *sample);
                *sample += if behind.abs() > Self::NEGLIGIBLE { behind } else { 0.0 };
                self.0 = *sample;
            }
            overhang.fill(self.0);
        }
    }
}
