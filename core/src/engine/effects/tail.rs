//! How long the effects ring on, for whoever must know before they are played.

use super::{delay, reverb};
use crate::engine::api::event::Transport;
use crate::engine::api::period::Period;
use crate::engine::api::settings::Settings;
use crate::engine::modulation::clock::Clock;
use crate::engine::modulation::ramp::Moment;
use crate::engine::parameters::{Parameter, Routing};

/// A tail counts as over when it has fallen by this many dB.
const FALL: f64 = 90.0;

/// In seconds: enough for the filters of Drive and the EQ, and for the chorus.
const SHORT: f64 = 0.1;

/// In seconds: the reverb's first echoes have all come by then, after Pre-delay.
const FIRST_ECHOES: f64 = 0.25;

impl Settings {
    /// How many seconds the effects can take to fall by 90 dB after the last voice has ended, at the
    /// tempo and time signature of `transport`. Routes count as at their furthest.
    pub fn tail_seconds(&self, transport: &Transport) -> f64 {
        use Parameter::*;
        let (settings, routing) = (self.clamped(), Routing::of(self));
        let uses = |it: Parameter| settings.hears_effects(&routing) && settings.uses(it, &routing);
        let most = |it: Parameter| settings.greatest(it, &routing);
        let mut clock = Clock::default();
        clock.follow(transport, Moment::new(0, 1.0));
        let synced = |period: Period| clock.seconds_in(period).min(delay::LONGEST_SECONDS);

        let time: f64 = settings.effects.delay.sync.map_or(most(DelayTime), synced);
        let echoes: f64 = 1.0 + (FALL / (-20.0 * most(DelayFeedback).log10())).floor();
        let decay: f64 = most(ReverbDecay) * reverb::bass_ratio(most(ReverbDamping));
        let tails: [(bool, f64); 3] = [
            ([Drive, EqLow, EqMid, EqHigh, ChorusMix].into_iter().any(uses), SHORT),
            (uses(DelayMix), time * echoes),
            (uses(ReverbMix), most(ReverbPredelay) + FIRST_ECHOES + decay * FALL / 60.0),
        ];
        tails.into_iter().map(|(is_on, seconds)| if is_on { seconds } else { 0.0 }).sum()
    }
}
