//! When a recording's frames fall.
//!
//! A *place* in a recording is counted in strides of 2.9 ms. There is a frame at each stride of the
//! attack, and at every second stride after that.

/// In Hz: the rate at which a recording is analysed.
pub(crate) const RATE: f64 = 44_100.0;

/// Only this much of a sound is analysed.
pub(crate) const MAX_SECONDS: f64 = 20.0;

/// The samples in a stride, at that rate.
pub(crate) const STRIDE: usize = 128;

pub(crate) const STRIDES_PER_SECOND: f64 = RATE / STRIDE as f64;

/// The strides of the attack.
pub(crate) const ATTACK: usize = 16;

/// The stride of a frame.
pub(crate) fn stride_of(frame: usize) -> usize {
    frame + frame.saturating_sub(ATTACK)
}

/// The frame at or before a place, and how far the place is on the way to the next.
#[inline(always)]
pub(crate) fn frame_at(place: f64) -> (usize, f32) {
    let frames: f64 = place.min((place + ATTACK as f64) / 2.0).max(0.0);
    let frame = frames as usize;
    (frame, (frames - frame as f64) as f32)
}

/// How many frames it takes to reach past this many samples.
pub(crate) fn frames_for(samples: usize) -> usize {
    frame_at(samples.div_ceil(STRIDE) as f64 + 1.0).0 + 1
}
