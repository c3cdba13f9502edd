//! The one table of continuous parameters.
//!
//! A row is all that it takes for a field of [`Settings`] to be clamped, smoothed, and open to the
//! matrix and to a note's own modulation. A module then reads its signal as
//! `signals[Parameter::Cutoff]`. A route names its row by a [`RouteTarget`].

use super::scale::Scale::{self, Endless, Fine, Level, Linear, Log, Steep};
use super::scale::within;
use crate::dsp::MAX_HARMONICS;
use crate::engine::api::event::Expression;
use crate::engine::api::route::{Route, RouteTarget};
use crate::engine::api::settings::{MAX_UNISON, MAX_VOICES, Mode, Period, Settings};

/// Who has a value of a parameter, and when it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Each voice has a signal of its own.
    Voice,
    /// Each voice has one number, to which routes add as the note starts.
    NoteOn,
    /// All voices have the same signal.
    Global,
}

/// How a parameter moves to a new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Smoothing {
    /// In a straight line of travel.
    Travel,
    /// In a straight line of its signal: gain for Level, and semitones for Vibrato.
    Signal,
    /// As those two, but each note smooths the sum of the knob and its own modulation. So a note
    /// that starts while the knob is moving starts where the knob is going.
    NoteTravel,
    NoteSignal,
    /// At once, since the parameter is a number that is read at an event.
    None,
}

#[derive(Debug)]
pub(crate) struct Row {
    pub scale: Scale,
    pub scope: Scope,
    pub smoothing: Smoothing,
}

/// A row is a name, the field of [`Settings`] if there is one, a scale, a scope and a smoothing.
macro_rules! table {
    ($($name:ident $(.$field:ident)?, $scale:expr, $scope:ident, $smoothing:ident;)*) => {
        /// A continuous parameter of the sound.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs, reason = "each is the field of `Settings` that its row names")]
        pub enum Parameter { $($name),* }

        const ROWS: [Row; Parameter::COUNT] =
            [$(Row { scale: $scale, scope: Scope::$scope, smoothing: Smoothing::$smoothing }),*];

        impl Parameter {
            pub(crate) const COUNT: usize = [$(Self::$name),*].len();
            /// In the table's order.
            pub const ALL: [Self; Self::COUNT] = [$(Self::$name),*];

            /// The parameter's value in these settings. One that has no field is 0.
            pub fn of(self, settings: &Settings) -> f64 {
                match self { $(Self::$name => [$(settings.$field,)? 0.0][0]),* }
            }

            /// Writes a value to the parameter's field.
            pub fn assign(self, settings: &mut Settings, value: f64) {
                match self { $(Self::$name => { $(settings.$field = value)? }),* }
            }
        }
    };
}

const SHARE: Scale = Linear(0.0, 1.0);

table! {
    // Octaves that routes add to the pitch. It has no knob.
    Pitch,                        Endless(4.0),                     Voice,  Travel;
    Frequency .frequency,         Log(0.01, 20_000.0),              Voice,  Travel;
    Transpose .transpose,         Linear(-48.0, 48.0),              Voice,  Travel;
    Tune .tune,                   Linear(-100.0, 100.0),            Voice,  Travel;
    Level .level,                 Level,                            Voice,  NoteSignal;
    Pan .pan,                     Linear(-1.0, 1.0),                Voice,  Travel;
    Harmonics .harmonics,         Log(1.0, MAX_HARMONICS as f64),   Voice,  NoteTravel;
    Width .width,                 Linear(0.01, 0.99),               Voice,  NoteTravel;
    Position .position,           SHARE,                            Voice,  NoteTravel;
    Phase .phase,                 SHARE,                            NoteOn, None;
    Detune .detune,               Linear(0.0, 100.0),               Global, Travel;
    Spread .spread,               SHARE,                            Global, Travel;
    Stretch .stretch,             Fine(-0.5, 1.0),                  Voice,  Travel;
    Damping .damping,             Fine(0.0, 200.0),                 Voice,  Travel;
    Sine2Ratio .sine2_ratio,      Linear(0.0, 32.0),                Voice,  Travel;
    Sine2Offset .sine2_offset,    Fine(-20_000.0, 20_000.0),        Voice,  Travel;
    Sine2Mix .sine2_mix,          SHARE,                            Voice,  Travel;
    Fm .fm,                       Linear(0.0, 16.0),                Voice,  Travel;
    Ring .ring,                   SHARE,                            Voice,  Travel;
    Cutoff .cutoff,               Log(20.0, 20_000.0),              Voice,  Travel;
    Resonance .resonance,         SHARE,                            Voice,  Travel;
    KeyTrack .key_track,          SHARE,                            Voice,  Travel;
    Glide .glide,                 Steep(5.0),                       NoteOn, None;
    Attack .attack,               Steep(10.0),                      NoteOn, None;
    Decay .decay,                 Steep(10.0),                      NoteOn, None;
    Sustain .sustain,             SHARE,                            Global, Travel;
    Release .release,             Steep(20.0),                      NoteOn, None;
    Velocity .velocity,           SHARE,                            NoteOn, None;
    EnvHarmonics .env_harmonics,  SHARE,                            Voice,  Travel;
    Env2Attack .env2_attack,      Steep(10.0),                      NoteOn, None;
    Env2Decay .env2_decay,        Steep(10.0),                      NoteOn, None;
    Env2Sustain .env2_sustain,    SHARE,                            Global, Travel;
    Env2Release .env2_release,    Steep(20.0),                      NoteOn, None;
    Env2Velocity .env2_velocity,  SHARE,                            NoteOn, None;
    LfoRate .lfo_rate,            Log(0.01, 100.0),                 Global, Travel;
    Vibrato .vibrato,             Steep(24.0),                      Voice,  Signal;
    WheelVibrato .wheel_vibrato,  Linear(0.0, 2.0),                 Voice,  Travel;
    Tremolo .tremolo,             SHARE,                            Global, Travel;
    LfoMorph .lfo_morph,          SHARE,                            Voice,  Travel;
    BrightnessDepth .brightness_depth, SHARE,                       NoteOn, None;
}

/// In Hz. A program or a sweep may set Frequency past the end of its knob, up to this.
const HIGHEST_FREQUENCY: f64 = 192_000.0;

impl Parameter {
    pub(crate) fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// How the parameter's values lie along its knob.
    pub const fn scale(self) -> Scale {
        ROWS[self as usize].scale
    }

    /// Who has a value of the parameter.
    pub const fn scope(self) -> Scope {
        ROWS[self as usize].scope
    }

    /// Whether a route that is on moves the parameter.
    pub(crate) fn is_routed_in(self, settings: &Settings) -> bool {
        settings.routes.iter().any(|route: &Route| route.is_on() && self == route.target.into())
    }

    /// The parameter that an expression modulates, if it is one, and its value as an offset to
    /// that parameter's position.
    pub(crate) fn expressed_by(expression: Expression, value: f64) -> Option<(Self, f64)> {
        let in_travel = |parameter: Self| (parameter, value * parameter.scale().span());
        Some(match expression {
            Expression::Frequency => (Self::Frequency, value),
            Expression::Level => (Self::Level, value),
            Expression::Harmonics => (Self::Harmonics, value),
            Expression::Width => (Self::Width, value),
            Expression::Position => (Self::Position, value),
            Expression::Stretch => in_travel(Self::Stretch),
            Expression::Damping => in_travel(Self::Damping),
            Expression::Sine2Ratio => in_travel(Self::Sine2Ratio),
            Expression::Sine2Offset => in_travel(Self::Sine2Offset),
            Expression::Sine2Mix => in_travel(Self::Sine2Mix),
            Expression::Fm => in_travel(Self::Fm),
            Expression::Ring => in_travel(Self::Ring),
            Expression::Cutoff => in_travel(Self::Cutoff),
            Expression::Resonance => in_travel(Self::Resonance),
            _ => return None,
        })
    }
}

impl From<RouteTarget> for Parameter {
    fn from(target: RouteTarget) -> Self {
        use Parameter::*;
        const IN_ORDER: [Parameter; RouteTarget::ALL.len()] = [
            Pitch, Level, Pan, Harmonics, Width, Position, Stretch, Damping, Sine2Mix, Fm, Ring,
            Cutoff, Resonance, Vibrato, Attack, Decay,
        ];
        IN_ORDER[target as usize]
    }
}

impl Settings {
    /// These settings within their ranges, so that nothing further in needs to check.
    #[doc(hidden)]
    pub fn clamped(&self) -> Self {
        // Less than this is inaudible, and might bring on slow subnormal arithmetic.
        let flushed = |value: f64| if value.abs() < 1e-12 { 0.0 } else { value };
        let route = |route: Route| {
            let rests: bool = self.mode == Mode::Drone && route.source.needs_a_note();
            let is_heard: bool = !rests && !route.amount.is_nan();
            Route {
                amount: if is_heard { flushed(route.amount).clamp(-1.0, 1.0) } else { 0.0 },
                ..route
            }
        };
        let period = |period: Period| match period {
            Period::Bars(bars) => Period::Bars(within(bars, 1.0, 1024.0)),
            Period::Beats(beats) => Period::Beats(within(beats, 1.0 / 64.0, 4096.0)),
        };
        let mut clamped = Self {
            voices: self.voices.clamp(1, MAX_VOICES),
            unison: self.unison.clamp(1, MAX_UNISON),
            bend_range: within(self.bend_range, 0.0, 48.0),
            sync: self.sync.map(period),
            lfo_sync: self.lfo_sync.map(period),
            cc_out: self.cc_out.filter(|&controller: &u8| controller < 120),
            routes: self.routes.map(route),
            ..*self
        };
        for parameter in Parameter::ALL {
            let (value, (least, most)) = (parameter.of(self), parameter.scale().range());
            let most: f64 =
                if parameter == Parameter::Frequency { HIGHEST_FREQUENCY } else { most };
            // A value that is not a number becomes 0, or the least value if 0 is out of range.
            let value: f64 = if value.is_nan() && most > 0.0 { 0.0 } else { flushed(value) };
            parameter.assign(&mut clamped, within(value, least, most));
        }
        clamped
    }
}
