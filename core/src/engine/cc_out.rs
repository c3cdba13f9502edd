//! The drone's shape as a MIDI controller: only changes, and at most one a millisecond.

use super::api::event::Report;
use super::modulation::ramp::Moment;

#[derive(Debug, Default)]
pub(crate) struct CcOut {
    last: Option<Report>,
    /// The first sample at which the next may be sent.
    due: u64,
}

impl CcOut {
    pub fn send(
        &mut self,
        controller: u8,
        shape: &[f32],
        at: Moment,
        mut report: impl FnMut(usize, Report),
    ) {
        let interval = (at.sample_rate / 1000.0).ceil() as u64;
        for (n, sample) in shape.iter().enumerate() {
            let now = at.now + n as u64;
            let change = Report::Control {
                controller,
                value: (sample.clamp(-1.0, 1.0) * 63.5 + 64.0) as u8,
            };
            if now >= self.due && self.last != Some(change) {
                (self.last, self.due) = (Some(change), now + interval);
                report(n, change);
            }
        }
    }
}
