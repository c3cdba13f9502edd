//! The one list of parameters. Hosts, flags, state, presets and the manual all follow from it.
//!
//! Songs store ids, travels and list positions, so none of them may ever change, and new rows go
//! at the end.

use super::kind::Kind::{self, Continuous, List, Whole};
use super::setting::{FILTER_NAMES, SOURCE_NAMES, SYNC_NAMES, Setting, TARGET_NAMES};
use super::unit::Unit;
use crate::engine::Scale::{Fine, Level, Linear, Log, Steep};
use crate::engine::{Expression, ROUTES, RouteTarget, Settings, scales};

#[derive(Debug)]
pub struct Parameter {
    /// In saved state, and as a flag.
    pub id: &'static str,
    pub name: &'static str,
    /// The section that hosts list it under.
    pub group: &'static str,
    pub kind: Kind,
    pub default: f64,
    /// One line.
    pub help: &'static str,
    /// Its knobs, counted from 1, on a hardware controller's pages.
    pub knobs: &'static [(Page, u8)],
    /// What a CLAP host's modulation of one voice moves, if it can.
    pub per_voice: Option<Expression>,
    assign: fn(&mut Settings, f64),
}

impl Parameter {
    /// Writes a value to the engine's setting for it.
    pub fn apply(&self, value: f64, settings: &mut Settings) {
        (self.assign)(settings, self.kind.for_engine(value));
    }
}

/// Up to eight knobs on a hardware controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Page {
    Oscillator,
    Envelope,
    Voices,
    Lfo,
    Drone,
    Partials,
    Filter,
    Env2,
    Routes12,
    Routes34,
    Routes56,
    Midi,
}

impl Page {
    pub const NAMED: [(Self, &str); 12] = [
        (Self::Oscillator, "Oscillator"),
        (Self::Envelope, "Envelope"),
        (Self::Voices, "Voices"),
        (Self::Lfo, "LFO"),
        (Self::Drone, "Drone"),
        (Self::Partials, "Partials and Sine 2"),
        (Self::Filter, "Filter"),
        (Self::Env2, "Env 2"),
        (Self::Routes12, "Routes 1 and 2"),
        (Self::Routes34, "Routes 3 and 4"),
        (Self::Routes56, "Routes 5 and 6"),
        (Self::Midi, "MIDI"),
    ];

    /// In the order of its knobs.
    pub fn parameters(self) -> impl Iterator<Item = Id> {
        (1..=8)
            .flat_map(move |knob| Id::ALL.into_iter().find(|id| id.knobs.contains(&(self, knob))))
    }
}

/// A row is a name in code, an id, a name for people, a group, a kind, a default and a line of
/// help; then the field of [`Settings`] that it sets, if it is the engine's, and its knobs.
macro_rules! parameters {
    ($(
        $variant:ident $id:tt $name:tt in $group:literal, $kind:expr, $default:expr, $help:literal,
        $($(.$field:ident $([$index:expr])?)+,)? on [$($page:ident $knob:expr),+] $(, per voice $expression:ident)?;
    )*) => {
        /// Names a parameter, and derefs to it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Id { $($variant),* }

        impl Id {
            pub const COUNT: usize = [$($id),*].len();
            /// In the order that hosts show.
            pub const ALL: [Self; Self::COUNT] = [$(Self::$variant),*];
        }

        static PARAMETERS: [Parameter; Id::COUNT] = [$(Parameter {
            id: $id, name: $name, group: $group, kind: $kind, default: $default, help: $help,
            knobs: &[$((Page::$page, $knob)),+],
            per_voice: [$(Some(Expression::$expression),)? None][0],
            assign: |_settings, _value| { $(_settings$(.$field$([$index])?)+ = Setting::from_value(_value))? },
        }),*];
    };
}

/// The same, with three rows for each route between the two blocks of others. A route is its
/// number, the names of those rows in code, and its page.
macro_rules! parameters_with_routes {
    ({$($before:tt)*} $(route $n:literal $source:ident $target:ident $amount:ident on $page:ident;)* {$($after:tt)*}) => {
        parameters! {
            $($before)*
            $(
            $source (concat!("route", $n, "-source")) (concat!("Route ", $n, " Source")) in "Routes",
                List(&SOURCE_NAMES), 0.0, "What the route listens to",
                .routes[$n - 1].source, on [$page first_knob($n)];
            $target (concat!("route", $n, "-target")) (concat!("Route ", $n, " Target")) in "Routes",
                List(&TARGET_NAMES), 0.0, "What the route moves, for each voice on its own",
                .routes[$n - 1].target, on [$page first_knob($n) + 1];
            $amount (concat!("route", $n, "-amount")) (concat!("Route ", $n, " Amount")) in "Routes",
                Continuous(Fine(-100.0, 100.0), Unit::FinePercent), 0.0,
                "How much of the target's travel it adds; for Pitch, 100 % is 48 st",
                .routes[$n - 1].amount, on [$page first_knob($n) + 2];
            )*
            $($after)*
        }

        impl Id {
            /// Each route's source, target and amount.
            pub const ROUTES: [[Self; 3]; ROUTES] = [$([Self::$source, Self::$target, Self::$amount]),*];
        }
    };
}

/// Two routes share a page, a half each.
const fn first_knob(route: u8) -> u8 {
    if route % 2 == 1 { 1 } else { 5 }
}

const SWITCH: Kind = List(&["Off", "On"]);
const PERCENT: Kind = Continuous(Linear(0.0, 100.0), Unit::Percent);

parameters_with_routes! {{
    Frequency "frequency" "Frequency" in "Oscillator", Continuous(Log(0.01, 20_000.0), Unit::Hertz), 440.0,
        "The drone's pitch; otherwise the pitch of A4, which tunes every key",
        .frequency, on [Oscillator 1, Drone 1], per voice Frequency;
    Level "level" "Level" in "Output", Continuous(Level, Unit::Decibels), -12.0,
        "The peak of one centred, full-velocity sine; no limiter follows",
        .level, on [Oscillator 2, Drone 2], per voice Level;
    Waveform "waveform" "Waveform" in "Oscillator",
        List(&["Sine", "Triangle", "Saw", "Square", "Custom", "White Noise", "Pink Noise"]), 0.0,
        "What each voice plays",
        .waveform, on [Oscillator 3];
    Algorithm "algorithm" "Algorithm" in "Oscillator", List(&["Auto", "Goertzel", "Wavetable", "Direct"]), 0.0,
        "How the wave is made; Auto is the cheapest clean way, and Direct aliases",
        .algorithm, on [Oscillator 7];
    Interpolation "interpolation" "Interpolation" in "Oscillator", List(&["None", "Linear", "Cubic"]), 2.0,
        "How Wavetable reads between a table's samples",
        .interpolation, on [Oscillator 8];
    Mode "mode" "Mode" in "Voice", List(&["Poly", "Mono", "Legato", "Drone"]), 0.0,
        "How keys are played; Drone sounds without them",
        .mode, on [Voices 1];
    Harmonics "harmonics" "Harmonics" in "Oscillator", Continuous(Log(1.0, 2048.0), Unit::Count), 2048.0,
        "The highest harmonic",
        .harmonics, on [Oscillator 4], per voice Harmonics;
    Width "width" "Width" in "Oscillator", Continuous(Linear(1.0, 99.0), Unit::Percent), 50.0,
        "Square's pulse width",
        .width, on [Oscillator 5], per voice Width;
    Position "position" "Position" in "Oscillator", PERCENT, 0.0,
        "Morphs through Custom's frames",
        .position, on [Oscillator 6], per voice Position;
    Phase "phase" "Phase" in "Oscillator", Continuous(Linear(0.0, 360.0), Unit::Degrees), 0.0,
        "Where in its cycle a note or the drone starts",
        .phase, on [Drone 5];
    Attack "attack" "Attack" in "Env 1", Continuous(scales::TIME, Unit::Seconds), 0.005,
        "The time to rise to full level",
        .attack, on [Envelope 1];
    Decay "decay" "Decay" in "Env 1", Continuous(scales::TIME, Unit::Seconds), 0.2,
        "The time to fall from full level to Sustain",
        .decay, on [Envelope 2];
    Sustain "sustain" "Sustain" in "Env 1", PERCENT, 100.0,
        "The level of a held note",
        .sustain, on [Envelope 3];
    Release "release" "Release" in "Env 1", Continuous(Steep(20.0), Unit::Seconds), 0.05,
        "The time to fall to silence",
        .release, on [Envelope 4];
    Velocity "velocity" "Velocity" in "Env 1", PERCENT, 100.0,
        "How far velocity sets loudness",
        .velocity, on [Envelope 5];
    EnvHarmonics "env-harmonics" "Env Harmonics" in "Env 1", PERCENT, 0.0,
        "How far Harmonics closes as the envelope falls, for plucks and bells",
        .env_harmonics, on [Envelope 6];
    Voices "voices" "Voices" in "Voice", Whole(1, 256, Unit::Count), 64.0,
        "How many notes can sound at once in Poly",
        .voices, on [Voices 2];
    Glide "glide" "Glide" in "Voice", Continuous(Steep(5.0), Unit::Seconds), 0.0,
        "The time to slide from the last key's pitch",
        .glide, on [Voices 3];
    BendRange "bend-range" "Bend Range" in "MIDI", Whole(0, 48, Unit::Semitones), 2.0,
        "The reach of pitch bend either way",
        .bend_range, on [Voices 7];
    Mpe "mpe" "MPE" in "MIDI", SWITCH, 0.0,
        "Gives channels 2 to 16 their own bend, pressure and slide",
        .mpe, on [Voices 8];
    Unison "unison" "Unison" in "Oscillator", Whole(1, 16, Unit::Count), 1.0,
        "How many copies of each note sound",
        .unison, on [Voices 4];
    Detune "detune" "Detune" in "Oscillator", Continuous(Linear(0.0, 100.0), Unit::Cents), 15.0,
        "How far the outermost copies are tuned either way",
        .detune, on [Voices 5];
    Spread "spread" "Spread" in "Oscillator", PERCENT, 100.0,
        "How far the outermost copies are panned either way",
        .spread, on [Voices 6];
    Pan "pan" "Pan" in "Output", Continuous(Linear(-100.0, 100.0), Unit::Pan), 0.0,
        "Turns down the far side",
        .pan, on [Drone 8];
    Run "run" "Run" in "Drone", List(&["Always", "With Transport"]), 0.0,
        "When the drone sounds",
        .with_transport, on [Drone 3];
    Sync "sync" "Sync" in "Drone", List(&SYNC_NAMES), 0.0,
        "Ties the drone's period and phase to the song, in place of Frequency",
        .sync, on [Drone 4];
    Polarity "polarity" "Polarity" in "Drone", List(&["Bipolar", "Unipolar"]), 0.0,
        "Unipolar puts the drone between 0 and Level, for CV",
        .unipolar, on [Drone 6];
    CcOut "cc-out" "CC Out" in "Drone", Whole(-1, 119, Unit::Controller), -1.0,
        "Sends the drone's shape as this MIDI controller",
        .cc_out, on [Drone 7];
    LfoShape "lfo-shape" "LFO Shape" in "LFO", List(&["Sine", "Triangle", "Saw", "Square", "Random"]), 0.0,
        "The shape of the LFO that all voices share",
        .lfo_shape, on [Lfo 1];
    LfoRate "lfo-rate" "LFO Rate" in "LFO", Continuous(Log(0.01, 100.0), Unit::Hertz), 5.0,
        "The LFO's rate",
        .lfo_rate, on [Lfo 2];
    LfoSync "lfo-sync" "LFO Sync" in "LFO", List(&SYNC_NAMES), 0.0,
        "Ties the LFO's period and phase to the song, in place of its rate",
        .lfo_sync, on [Lfo 3];
    Vibrato "vibrato" "Vibrato" in "LFO", Continuous(scales::VIBRATO, Unit::Semitones), 0.0,
        "LFO to pitch, either way; the mod wheel adds up to 0.5 st",
        .vibrato, on [Lfo 4];
    Tremolo "tremolo" "Tremolo" in "LFO", PERCENT, 0.0,
        "LFO to level",
        .tremolo, on [Lfo 5];
    LfoMorph "lfo-morph" "LFO Morph" in "LFO", PERCENT, 0.0,
        "LFO to Width and Position",
        .lfo_morph, on [Lfo 6];
    Stretch "stretch" "Stretch" in "Oscillator", Continuous(scales::STRETCH.percent(), Unit::FinePercent), 0.0,
        "Puts partial n at n^(1 + Stretch) times the pitch: pianos near 1 %, bells further up",
        .stretch, on [Partials 1], per voice Stretch;
    Damping "damping" "Damping" in "Oscillator", Continuous(scales::DAMPING, Unit::DecibelsPerSecond), 0.0,
        "A partial at r times the pitch dies away at r - 1 times this",
        .damping, on [Partials 2], per voice Damping;
    Sine2Ratio "sine2-ratio" "Sine 2 Ratio" in "Sine 2", Continuous(scales::RATIO, Unit::Ratio), 1.0,
        "Sine 2 runs at this many times the pitch, plus Offset; it takes 3/2 too",
        .sine2_ratio, on [Partials 3], per voice Sine2Ratio;
    Sine2Offset "sine2-offset" "Sine 2 Offset" in "Sine 2", Continuous(scales::OFFSET, Unit::SignedHertz), 0.0,
        "Is added to Sine 2's frequency on every key",
        .sine2_offset, on [Partials 4], per voice Sine2Offset;
    Sine2Mix "sine2-mix" "Sine 2 Mix" in "Sine 2", PERCENT, 0.0,
        "Sine 2's share of the sound: a sub-oscillator, or the second tone of a test",
        .sine2_mix, on [Partials 5], per voice Sine2Mix;
    Fm "fm" "FM" in "Sine 2", Continuous(scales::FM, Unit::Ratio), 0.0,
        "How many radians Sine 2 moves the oscillator's phase",
        .fm, on [Partials 6], per voice Fm;
    Ring "ring" "Ring" in "Sine 2", PERCENT, 0.0,
        "Multiplies the oscillator by Sine 2; 50 % is amplitude modulation",
        .ring, on [Partials 7], per voice Ring;
    Filter "filter" "Filter" in "Filter", List(&FILTER_NAMES), 0.0,
        "What each voice's filter lets through, and its slope in dB an octave",
        .filter, on [Filter 1];
    Cutoff "cutoff" "Cutoff" in "Filter", Continuous(scales::CUTOFF, Unit::Hertz), 2000.0,
        "The filter's corner or centre",
        .cutoff, on [Filter 2], per voice Cutoff;
    Resonance "resonance" "Resonance" in "Filter", PERCENT, 0.0,
        "Raises Low and High to +24 dB at Cutoff, and narrows Band and Notch",
        .resonance, on [Filter 3], per voice Resonance;
    KeyTrack "key-track" "Key Track" in "Filter", PERCENT, 0.0,
        "How far Cutoff follows the pitch, about middle C",
        .key_track, on [Filter 4];
    Env2Attack "env2-attack" "Env 2 Attack" in "Env 2", Continuous(scales::TIME, Unit::Seconds), 0.0,
        "The time for Env 2 to rise; it is heard only through routes",
        .env2_attack, on [Env2 1];
    Env2Decay "env2-decay" "Env 2 Decay" in "Env 2", Continuous(scales::TIME, Unit::Seconds), 0.3,
        "The time for Env 2 to fall to its Sustain",
        .env2_decay, on [Env2 2];
    Env2Sustain "env2-sustain" "Env 2 Sustain" in "Env 2", PERCENT, 0.0,
        "Env 2's level while a note is held",
        .env2_sustain, on [Env2 3];
    Env2Release "env2-release" "Env 2 Release" in "Env 2", Continuous(Steep(20.0), Unit::Seconds), 0.3,
        "The time for Env 2 to fall to 0",
        .env2_release, on [Env2 4];
    Env2Velocity "env2-velocity" "Env 2 Velocity" in "Env 2", PERCENT, 0.0,
        "How far velocity scales Env 2",
        .env2_velocity, on [Env2 5];
}
    route 1 Route1Source Route1Target Route1Amount on Routes12;
    route 2 Route2Source Route2Target Route2Amount on Routes12;
    route 3 Route3Source Route3Target Route3Amount on Routes34;
    route 4 Route4Source Route4Target Route4Amount on Routes34;
    route 5 Route5Source Route5Target Route5Amount on Routes56;
    route 6 Route6Source Route6Target Route6Amount on Routes56;
{
    ChannelMix "channel-mix" "Channel Mix" in "MIDI", SWITCH, 0.0,
        "Obeys each MIDI channel's volume, pan and expression: CC 7, 10 and 11",
        .channel_mix, on [Midi 1];
    MtsEsp "mts-esp" "MTS-ESP" in "MIDI", SWITCH, 1.0,
        "Follows a tuning master, if there is one",
        on [Midi 2];
}}

impl Id {
    pub const fn row(self) -> &'static Parameter {
        &PARAMETERS[self as usize]
    }

    /// The parameter that a route to this target moves.
    pub fn moved_by(target: RouteTarget) -> Self {
        use RouteTarget::*;
        match target {
            Pitch => Self::Frequency,
            Level => Self::Level,
            Pan => Self::Pan,
            Harmonics => Self::Harmonics,
            Width => Self::Width,
            Position => Self::Position,
            Stretch => Self::Stretch,
            Damping => Self::Damping,
            Sine2Mix => Self::Sine2Mix,
            Fm => Self::Fm,
            Ring => Self::Ring,
            Cutoff => Self::Cutoff,
            Resonance => Self::Resonance,
            Vibrato => Self::Vibrato,
            Attack => Self::Attack,
            Decay => Self::Decay,
        }
    }
}

impl std::ops::Deref for Id {
    type Target = Parameter;

    fn deref(&self) -> &'static Parameter {
        self.row()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_parameter_as_it_is() {
        let row = |id: Id| {
            format!(
                "| {} | `{}` | {} | {} | {} |\n",
                id.name,
                id.id,
                id.range_text(),
                id.show(id.default),
                id.help
            )
        };
        let table = format!("---|\n{}\n", Id::ALL.map(row).concat());
        assert!(
            include_str!("../../../docs/parameters.md").contains(&table),
            "it should have:\n{table}"
        );
    }
}
