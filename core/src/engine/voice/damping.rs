//! What Damping has taken from a note, in octaves of amplitude at the second harmonic.

use crate::dsp::{INAUDIBLE_LOSS, Pitch, Signal};
use crate::engine::modulation::ramp::{Moment, Ramp, Span};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DampingLoss {
    loss: f64,
    /// The sample up to which `loss` has been counted.
    until: u64,
    /// The cube root of what Damping had taken from the last note. Were that given back evenly, every
    /// partial would return in the last few samples.
    leftover: Ramp,
}

impl DampingLoss {
    /// Writes one run of loss, and advances. `loss_per_sample` is in octaves, and is a `Pitch`
    /// because that type sums a rate over a run. If the loss grows in a straight line, this returns
    /// its start and its slope.
    pub fn write(
        &mut self,
        span: Span,
        loss_per_sample: Pitch,
        loss: &mut Signal,
    ) -> Option<[f64; 2]> {
        let before = if self.until == span.now { self.loss } else { 0.0 };
        loss_per_sample.write_cycles(span.run, before, loss);
        if self.leftover.settled(span.now).is_none() {
            self.leftover.apply(span, loss, |loss, root| loss + root * root * root);
        }
        (self.loss, self.until) = (before + loss_per_sample.cycles(span.run), span.end());
        let even = loss_per_sample.curve.is_none() && self.leftover.settled(span.now).is_some();
        even.then_some([before, loss_per_sample.rate])
    }

    /// Brings the lost partials back, for a new note on the same voice.
    pub fn give_back(&mut self, at: Moment) {
        let taken = self.leftover.at(at.now).powi(3) + std::mem::take(&mut self.loss);
        self.leftover = Ramp::between(
            taken.min(INAUDIBLE_LOSS.into()).cbrt(),
            0.0,
            at.now,
            at.fade_out_samples(),
        );
    }
}
