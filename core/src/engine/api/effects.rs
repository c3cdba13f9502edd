//! The settings of the effects, which all voices pass through together.

use super::period::Period;

/// The effects, in the order that the sound meets them. One that is off costs nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Effects {
    /// Distortion.
    pub drive: Drive,
    /// Two shelves and a bell.
    pub eq: Equaliser,
    /// Width and shimmer.
    pub chorus: Chorus,
    /// Echoes.
    pub delay: Delay,
    /// A room or a hall.
    pub reverb: Reverb,
    /// Whether the output is kept under -0.1 dBFS.
    pub limiter: bool,
}

/// Distortion of the sum of all voices. Level does not change its tone.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Drive {
    /// In dB, up to 36. At 0 the effect is off.
    pub amount: f64,
    /// What happens to the peaks.
    pub shape: DriveShape,
    /// From 0 for the dry sound alone to 1 for the driven sound alone.
    pub mix: f64,
}

/// What [`Drive`] does to the peaks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DriveShape {
    /// Rounds them off.
    #[default]
    Soft,
    /// Folds them back, along a sine.
    Fold,
}

/// The gains are in dB, up to 18 either way.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Equaliser {
    /// A shelf at 200 Hz.
    pub low: f64,
    /// A bell with a Q of 1.
    pub mid: f64,
    /// A shelf at 4 kHz.
    pub high: f64,
    /// In Hz, from 100 to 10,000: the bell's centre.
    pub mid_frequency: f64,
}

/// Copies of the sound whose pitch drifts a little.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chorus {
    /// From 0, which is off, to 1 for the copies alone.
    pub mix: f64,
    /// In Hz, from 0.05 to 10.
    pub rate: f64,
    /// From 0 to 1: how far the pitch drifts.
    pub depth: f64,
}

/// Echoes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Delay {
    /// From 0, which is off, to 1 for the echoes alone.
    pub mix: f64,
    /// In seconds, from 0.001 to 4.
    pub time: f64,
    /// A length in the song's tempo, in place of the time. It too stops at 4 s.
    pub sync: Option<Period>,
    /// Each echo's amplitude against the one before, up to 0.99.
    pub feedback: f64,
    /// In Hz, from 500: a low-pass that each echo passes. At 20,000 it is out.
    pub tone: f64,
    /// Whether the echoes come from left and right in turn.
    pub ping_pong: bool,
}

/// A room or a hall.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reverb {
    /// From 0, which is off, to 1 for the reverb alone.
    pub mix: f64,
    /// In seconds, from 0.2 to 30: the time in which the tail falls by 60 dB at 1 kHz.
    pub decay: f64,
    /// From 0 for a room to 1 for a great hall.
    pub size: f64,
    /// From 0 to 1: how much sooner the treble dies.
    pub damping: f64,
    /// In seconds, up to 0.25: the gap before the reverb begins.
    pub predelay: f64,
    /// In Hz, from 20 to 1,000: a high-pass on the way into the reverb.
    pub low_cut: f64,
}

impl Default for Drive {
    fn default() -> Self {
        Self { amount: 0.0, shape: DriveShape::Soft, mix: 1.0 }
    }
}

impl Default for Equaliser {
    fn default() -> Self {
        Self { low: 0.0, mid: 0.0, high: 0.0, mid_frequency: 1000.0 }
    }
}

impl Default for Chorus {
    fn default() -> Self {
        Self { mix: 0.0, rate: 0.5, depth: 0.5 }
    }
}

impl Default for Delay {
    fn default() -> Self {
        Self { mix: 0.0, time: 0.375, sync: None, feedback: 0.35, tone: 8000.0, ping_pong: false }
    }
}

impl Default for Reverb {
    fn default() -> Self {
        Self { mix: 0.0, decay: 2.0, size: 0.5, damping: 0.5, predelay: 0.01, low_cut: 80.0 }
    }
}
