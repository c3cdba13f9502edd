//! An ADSR envelope whose stages take exactly their stated times.
//!
//! The attack is a straight line. Decay and release fall as `(1 - t)³`, which sounds like an
//! exponential but arrives, and arrives without a corner.

use super::ramp::{Moment, Ramp, Span};
use crate::dsp::Signal;

/// The level, 40 dB down, under which a note that is decaying to 0 is past saving.
const NEARLY_GONE: f64 = 0.01;

/// An envelope's times, in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Times {
    pub attack: f64,
    pub decay: f64,
    pub release: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Envelope {
    /// The level is `attack · (sustain + (1 - sustain)·decay³)`. `decay` waits for `attack`.
    Held { attack: Ramp, decay: Ramp },
    /// Held, but decaying to 0 whatever becomes of Sustain. The level is `decay³`.
    Dying { decay: Ramp },
    /// Held, but at 0 for good.
    Dead,
    /// The level is `from · release³`.
    Released { from: f64, release: Ramp },
}

impl Envelope {
    /// An envelope that rises from `level`.
    pub fn start(level: f64, times: Times, at: Moment) -> Self {
        let attack = Ramp::between(level, 1.0, at.now, at.samples(times.attack));
        let decay = Ramp::between(1.0, 0.0, attack.end(), at.samples(times.decay));
        Self::Held { attack, decay }
    }

    pub fn release(&mut self, sustain: f64, times: Times, at: Moment) {
        if !matches!(self, Self::Released { .. }) {
            let release = Ramp::between(1.0, 0.0, at.now, at.samples(times.release));
            *self = Self::Released { from: self.at(at.now, sustain), release };
        }
    }

    /// Fits what is left of each stage to new times. A stage is never hurried to end within the
    /// smoothing time, which would click. But one that was ending sooner still does, or else a
    /// stream of changes would hold it back for ever.
    pub fn retime(&mut self, old: Times, new: Times, at: Moment) {
        let refit = |stage: &mut Ramp, seconds: f64| {
            let left = (stage.at(at.now) - stage.target()).abs();
            if stage.settled(at.now).is_none() {
                let soonest: u64 = (stage.end() - at.now).min(at.smoothing);
                stage.ramp_to(stage.target(), at.now, at.samples(left * seconds).max(soonest));
            }
        };
        match self {
            Self::Held { attack, decay } if attack.settled(at.now).is_none() => {
                if old.attack != new.attack {
                    refit(attack, new.attack);
                }
                *decay = Ramp::between(1.0, 0.0, attack.end(), at.samples(new.decay));
            }
            Self::Held { decay, .. } | Self::Dying { decay } if old.decay != new.decay => {
                refit(decay, new.decay)
            }
            Self::Released { release, .. } if old.release != new.release => {
                refit(release, new.release)
            }
            _ => {}
        }
    }

    pub fn at(&self, now: u64, sustain: f64) -> f64 {
        match self {
            Self::Held { attack, decay } => {
                attack.at(now) * (sustain + (1.0 - sustain) * decay.at(now).powi(3))
            }
            Self::Dying { decay } => decay.at(now).powi(3),
            Self::Dead => 0.0,
            Self::Released { from, release } => from * release.at(now).powi(3),
        }
    }

    /// The level of a held envelope, if that stands still.
    #[inline(always)]
    pub fn settled(&self, now: u64, sustain: f64) -> Option<f64> {
        let Self::Held { attack, decay } = self else { return None };
        let last = if sustain == 1.0 { attack } else { decay };
        (now >= last.end()).then_some(sustain)
    }

    /// Gives other times to an envelope that is only now starting.
    pub fn restart(&mut self, times: Times, at: Moment) {
        if let Self::Held { attack, .. } = self {
            *self = Self::start(attack.origin(), times, at);
        }
    }

    /// Call this while Sustain rests at 0. A note that is nearly gone, or that decays with its key
    /// up, then goes on to die, so that a higher Sustain or another preset cannot bring it back.
    pub fn lose_sustain(&mut self, now: u64, is_key_up: bool) {
        *self = match *self {
            Self::Held { decay, .. } | Self::Dying { decay } if now >= decay.end() => Self::Dead,
            Self::Held { attack, decay }
                if now >= attack.end() && (is_key_up || decay.at(now).powi(3) < NEARLY_GONE) =>
            {
                Self::Dying { decay }
            }
            other => other,
        };
    }

    /// Whether the level is 0, and will be until the envelope starts again.
    #[inline(always)]
    pub fn has_died(&self) -> bool {
        matches!(self, Self::Dead | Self::Released { from: 0.0, .. })
    }

    /// The sample at which the release ends, or the last there is while the envelope is held.
    pub fn end(&self) -> u64 {
        match self {
            Self::Held { .. } | Self::Dying { .. } | Self::Dead => u64::MAX,
            Self::Released { release, .. } => release.end(),
        }
    }

    #[inline(always)]
    pub fn write(&self, span: Span, sustain: &Signal<f64>, level: &mut Signal) {
        match self {
            Self::Held { attack, decay } => {
                level.set(span.run, sustain, |sustain: f64| sustain as f32);
                if sustain.steady() != Some(1.0) {
                    decay.apply(span, level, |sustain, t| sustain + (1.0 - sustain) * (t * t * t));
                }
                if attack.settled(span.now).is_none() {
                    attack.apply(span, level, |level, attack| level * attack);
                }
            }
            Self::Dying { decay } => {
                level.hold(1.0);
                decay.apply(span, level, |_, t: f32| t * t * t);
            }
            Self::Dead => level.hold(0.0),
            Self::Released { from, release } => {
                level.hold(*from as f32);
                release.apply(span, level, |from, t| from * (t * t * t));
            }
        }
    }
}
