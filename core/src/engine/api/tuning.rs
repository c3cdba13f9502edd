//! The pitch of each key.

use std::ops::RangeInclusive;

/// 24 octaves.
const FURTHEST_RATIO: f64 = (1 << 24) as f64;

/// The pitch, in Hz, that [`Settings::frequency`](super::Settings::frequency) is relative to.
pub const A4_HZ: f64 = 440.0;

/// Middle C, in octaves from 440 Hz.
pub const MIDDLE_C: f64 = -9.0 / 12.0;

/// A frequency for each of the 128 keys, as heard while Frequency is 440 Hz.
#[derive(Clone, Debug, PartialEq)]
pub struct Tuning {
    /// A silent key has 0.
    hz: [f64; 128],
}

impl Tuning {
    /// A tuning with the frequency `hz(key)` for each key. Keys with none, or with one that is not
    /// a positive number, are silent. So are those more than 24 octaves from 440 Hz.
    pub fn new(hz: impl Fn(u8) -> Option<f64>) -> Self {
        let range: RangeInclusive<f64> = A4_HZ / FURTHEST_RATIO..=A4_HZ * FURTHEST_RATIO;
        let heard = |key: usize| hz(key as u8).filter(|hz: &f64| range.contains(hz)).unwrap_or(0.0);
        Self { hz: std::array::from_fn(heard) }
    }

    /// A key's frequency, unless it is silent.
    pub fn hz(&self, key: u8) -> Option<f64> {
        self.hz.get(usize::from(key)).copied().filter(|&hz: &f64| hz > 0.0)
    }

    /// The octaves from 440 Hz to a key, unless it is silent.
    pub(crate) fn octaves(&self, key: u8) -> Option<f64> {
        self.hz(key).map(|hz: f64| (hz / A4_HZ).log2())
    }
}

impl Default for Tuning {
    /// Twelve equal steps to the octave, with key 69 at 440 Hz.
    fn default() -> Self {
        Self::new(|key: u8| Some(A4_HZ * ((f64::from(key) - 69.0) / 12.0).exp2()))
    }
}
