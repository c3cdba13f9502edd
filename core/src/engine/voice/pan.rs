//! The pan law, and left and right gains.

use crate::engine::api::settings::Layout;
use crate::engine::modulation::ramp::{Moment, Ramp};

impl Layout {
    /// Where something panned to `pan` is heard.
    pub(crate) fn place(self, pan: f64) -> f64 {
        if self == Self::Stereo { pan } else { 0.0 }
    }
}

/// The left and right gains at a place from -1 to 1. The near side stays whole, so Level is the
/// peak in the centre and at either end, and panning never adds to it.
#[inline(always)]
pub(crate) fn balance(pan: f64) -> [f64; 2] {
    [pan.max(0.0), pan.min(0.0)].map(|away| 1.0 - away * away)
}

/// Left and right gains that move smoothly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StereoGain(pub [Ramp; 2]);

impl StereoGain {
    pub fn new(gain: f64) -> Self {
        Self([Ramp::new(gain); 2])
    }

    pub fn smooth_to(&mut self, gains: [f64; 2], at: Moment) {
        self.0[0].smooth_to(gains[0], at);
        self.0[1].smooth_to(gains[1], at);
    }

    /// Both gains, if they stand still.
    #[inline]
    pub fn settled(&self, now: u64) -> Option<[f32; 2]> {
        Some([self.0[0].settled(now)? as f32, self.0[1].settled(now)? as f32])
    }

    /// Whether both stand still at `gain`.
    #[inline]
    pub fn rest_at(&self, gain: f64, now: u64) -> bool {
        self.0.iter().all(|side| side.settled(now) == Some(gain))
    }
}
