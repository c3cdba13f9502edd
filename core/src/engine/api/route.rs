//! Modulation routes, as they are set.

/// How many routes there are.
pub const ROUTES: usize = 6;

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
}

impl RouteSource {
    #[doc(hidden)]
    pub const ALL: [Self; 12] = {
        use RouteSource::*;
        [
            Off, Env1, Env2, Lfo, Velocity, Key, Pressure, Brightness, Wheel, Breath, Expression,
            Random,
        ]
    };

    /// Whether the source is the same for all voices.
    pub(crate) fn is_global(self) -> bool {
        self == Self::Lfo
    }

    /// Whether the source is an envelope or an LFO.
    pub(crate) fn moves_by_itself(self) -> bool {
        matches!(self, Self::Env1 | Self::Env2 | Self::Lfo)
    }

    /// The least that the source can be. The most is 1.
    #[doc(hidden)]
    pub fn least(self) -> f64 {
        let either_way = matches!(self, Self::Lfo | Self::Key | Self::Brightness | Self::Random);
        if either_way { -1.0 } else { 0.0 }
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

    pub(crate) fn is_on(&self) -> bool {
        self.source != RouteSource::Off && self.amount != 0.0
    }
}
