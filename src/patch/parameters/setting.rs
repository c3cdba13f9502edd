//! What a parameter's value comes to in each type of field that the engine's settings have.

use crate::dsp::{Algorithm, Interpolation, Waveform};
use crate::engine::Period::{self, Bars, Beats};
use crate::engine::{
    DriveShape, FilterType, LfoMode, LfoShape, Mode, NoiseColour, Restrike, RouteSource,
    RouteTarget, SpreadMode, VoiceLfoShape,
};

pub trait Setting {
    /// From a value in the engine's unit, or a position in a list.
    fn from_value(value: f64) -> Self;
}

impl Setting for f64 {
    fn from_value(value: f64) -> Self {
        value
    }
}

impl Setting for usize {
    fn from_value(value: f64) -> Self {
        value as Self
    }
}

/// A MIDI controller, or -1 for none.
impl Setting for Option<u8> {
    fn from_value(value: f64) -> Self {
        u8::try_from(value as i32).ok()
    }
}

/// Gives each type its choices, in the order of its parameter's list.
macro_rules! choices {
    ($($type:ty = $choices:expr;)*) => {$(
        impl Setting for $type {
            fn from_value(position: f64) -> Self {
                let choices = $choices;
                choices[(position as usize).min(choices.len() - 1)]
            }
        }
    )*};
}

choices! {
    bool = [false, true];
    Waveform = Self::ALL;
    Algorithm = [Self::Auto, Self::Goertzel, Self::Wavetable, Self::Direct];
    Interpolation = [Self::None, Self::Linear, Self::Cubic];
    Mode = [Self::Poly, Self::Mono, Self::Legato, Self::Drone];
    LfoShape = [Self::Sine, Self::Triangle, Self::Saw, Self::Square, Self::Random];
    Option<Period> = SYNC.map(|(_, period)| period);
    FilterType = [Self::Off, Self::Low12, Self::Low24, Self::Band, Self::High12, Self::High24, Self::Notch];
    Restrike = [Self::Join, Self::Overlap];
    SpreadMode = [Self::Fan, Self::Sides];
    NoiseColour = [Self::White, Self::Pink, Self::Brown];
    VoiceLfoShape = [Self::Sine, Self::Triangle, Self::SawUp, Self::SawDown, Self::Square, Self::Steps, Self::Drift, Self::Drawn];
    LfoMode = [Self::Note, Self::Free, Self::Once];
    DriveShape = [Self::Soft, Self::Fold];
    RouteSource = Self::ALL;
    RouteTarget = Self::ALL;
}

pub const FILTER_NAMES: [&str; 7] =
    ["Off", "Low 12", "Low 24", "Band", "High 12", "High 24", "Notch"];

#[rustfmt::skip]
pub const SOURCE_NAMES: [&str; RouteSource::ALL.len()] = [
    "Off", "Env 1", "Env 2", "LFO", "Velocity", "Key", "Pressure", "Brightness", "Wheel", "Breath",
    "Expression", "Random", "LFO 2", "LFO 3", "Macro 1", "Macro 2", "Macro 3", "Macro 4",
];

/// The sources of routes 1 to 6, which are a list that can never grow.
pub const LISTED_SOURCE_NAMES: &[&str] = SOURCE_NAMES.split_at(RouteSource::Lfo2 as usize).0;

#[rustfmt::skip]
pub const TARGET_NAMES: [&str; RouteTarget::ALL.len()] = [
    "Pitch", "Level", "Pan", "Harmonics", "Width", "Position", "Stretch", "Damping", "Sine 2 Mix",
    "FM", "Ring", "Cutoff", "Resonance", "Vibrato", "Attack", "Decay",
];

/// The choices of Sync and LFO Sync, longest first.
const SYNC: [(&str, Option<Period>); 20] = [
    ("Off", None),
    ("8 bars", Some(Bars(8.0))),
    ("4 bars", Some(Bars(4.0))),
    ("2 bars", Some(Bars(2.0))),
    ("1 bar", Some(Bars(1.0))),
    ("1/2D", Some(Beats(3.0))),
    ("1/2", Some(Beats(2.0))),
    ("1/4D", Some(Beats(1.5))),
    ("1/2T", Some(Beats(4.0 / 3.0))),
    ("1/4", Some(Beats(1.0))),
    ("1/8D", Some(Beats(0.75))),
    ("1/4T", Some(Beats(2.0 / 3.0))),
    ("1/8", Some(Beats(0.5))),
    ("1/16D", Some(Beats(0.375))),
    ("1/8T", Some(Beats(1.0 / 3.0))),
    ("1/16", Some(Beats(0.25))),
    ("1/32D", Some(Beats(0.1875))),
    ("1/16T", Some(Beats(1.0 / 6.0))),
    ("1/32", Some(Beats(0.125))),
    ("1/32T", Some(Beats(1.0 / 12.0))),
];

pub const SYNC_NAMES: [&str; SYNC.len()] = {
    let mut names = [""; SYNC.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = SYNC[index].0;
        index += 1;
    }
    names
};
