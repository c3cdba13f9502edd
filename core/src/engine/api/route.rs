//! Modulation routes, as they are set.

use super::parameter::Parameter;

/// How many routes there are of the kind that a host sees whole: routes 1 to 6.
pub const ROUTES: usize = 6;

/// How many routes there are that can move any parameter: routes 7 to 24.
pub const FREE_ROUTES: usize = 18;

#[doc(hidden)]
pub const ALL_ROUTES: usize = ROUTES + FREE_ROUTES;

/// What a route listens to. Unless it says otherwise, a source runs from 0 to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RouteSource {
    /// Nothing.
    #[default]
    Off,
    /// The envelope that sets loudness.
    Env1,
    /// The second envelope.
    Env2,
    /// The LFO, from -1 to 1.
    Lfo,
    /// How hard the key was struck.
    Velocity,
    /// `(key - 60) / 60`
    Key,
    /// The note's pressure, or its channel's.
    Pressure,
    /// The note's brightness and its channel's CC 74, from -1 to 1.
    Brightness,
    /// CC 1.
    Wheel,
    /// CC 2.
    Breath,
    /// CC 11, which rests at 1.
    Expression,
    /// One value for each note, from -1 to 1.
    Random,
    /// The voice's LFO 2, from -1 to 1.
    Lfo2,
    /// The voice's LFO 3, from -1 to 1.
    Lfo3,
    /// The first macro.
    Macro1,
    /// The second macro.
    Macro2,
    /// The third macro.
    Macro3,
    /// The fourth macro.
    Macro4,
}

impl RouteSource {
    #[doc(hidden)]
    pub const ALL: [Self; 18] = {
        use RouteSource::*;
        [
            Off, Env1, Env2, Lfo, Velocity, Key, Pressure, Brightness, Wheel, Breath, Expression,
            Random, Lfo2, Lfo3, Macro1, Macro2, Macro3, Macro4,
        ]
    };

    #[doc(hidden)]
    pub const VOICE_LFOS: [Self; 2] = [Self::Lfo2, Self::Lfo3];

    #[doc(hidden)]
    pub const MACROS: [Self; 4] = [Self::Macro1, Self::Macro2, Self::Macro3, Self::Macro4];

    /// Whether the source is the same for all voices.
    pub(crate) fn is_global(self) -> bool {
        matches!(self, Self::Off | Self::Lfo) || Self::MACROS.contains(&self)
    }

    #[doc(hidden)]
    pub fn is_envelope(self) -> bool {
        matches!(self, Self::Env1 | Self::Env2)
    }

    /// Whether the source is an envelope or an LFO.
    pub(crate) fn moves_by_itself(self) -> bool {
        self.is_envelope() || matches!(self, Self::Lfo | Self::Lfo2 | Self::Lfo3)
    }

    /// The least that the source can be. The most is 1.
    #[doc(hidden)]
    pub fn least(self) -> f64 {
        use RouteSource::*;
        if matches!(self, Lfo | Lfo2 | Lfo3 | Key | Brightness | Random) { -1.0 } else { 0.0 }
    }

    /// Whether the source rests at 0 in Drone.
    #[doc(hidden)]
    pub fn needs_a_note(self) -> bool {
        matches!(self, Self::Velocity | Self::Key | Self::Random)
    }
}

/// What a route moves, for each voice on its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the rest are the settings of the same names")]
pub enum RouteTarget {
    /// An amount of 1 is 48 semitones.
    #[default]
    Pitch,
    Level,
    Pan,
    Harmonics,
    Width,
    Position,
    Stretch,
    Damping,
    Sine2Mix,
    Fm,
    Ring,
    Cutoff,
    Resonance,
    Vibrato,
    /// It is read as a note starts.
    Attack,
    /// It is read as a note starts.
    Decay,
}

impl RouteTarget {
    #[doc(hidden)]
    pub const ALL: [Self; 16] = {
        use RouteTarget::*;
        [
            Pitch, Level, Pan, Harmonics, Width, Position, Stretch, Damping, Sine2Mix, Fm, Ring,
            Cutoff, Resonance, Vibrato, Attack, Decay,
        ]
    };
}

/// Adds `amount · source` to the target's travel, which is the 0 to 1 of its knob.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// What it listens to.
    pub source: RouteSource,
    /// What it moves.
    pub target: RouteTarget,
    /// From -1 to 1.
    pub amount: f64,
}

impl Route {
    /// A route from `source` to `target`.
    pub fn new(source: RouteSource, target: RouteTarget, amount: f64) -> Self {
        Self { source, target, amount }
    }
}

/// A route that can move any continuous parameter. It adds `amount · source · via` to the target's
/// travel.
///
/// Each voice hears its own sources. A target that all voices share, such as the LFO's rate,
/// follows the newest note. Routes may form loops: a target that shapes a source or a route hears
/// its routes about 5 ms late.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FreeRoute {
    /// What it listens to.
    pub source: RouteSource,
    /// What it moves.
    pub target: Parameter,
    /// From -1 to 1.
    pub amount: f64,
    /// A second source that scales the route, unless it is [`RouteSource::Off`].
    pub via: RouteSource,
}

impl FreeRoute {
    /// A route from `source` to `target`.
    pub fn new(source: RouteSource, target: Parameter, amount: f64) -> Self {
        Self { source, target, amount, via: RouteSource::Off }
    }

    /// The same route, scaled by a second source.
    pub fn via(self, via: RouteSource) -> Self {
        Self { via, ..self }
    }
}

impl From<Route> for FreeRoute {
    fn from(Route { source, target, amount }: Route) -> Self {
        Self::new(source, target.into(), amount)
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
