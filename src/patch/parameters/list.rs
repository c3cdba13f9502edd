//! The one list of parameters. Hosts, flags, state, presets and the manual all follow from it.
//!
//! Songs store ids, travels and list positions, so none of them may ever change, and new rows go
//! at the end.

use super::kind::Kind::{self, Continuous, List, Whole};
use super::page::Page;
use super::setting::{FILTER_NAMES, LISTED_SOURCE_NAMES, SYNC_NAMES, Setting, TARGET_NAMES};
use super::unit::Unit;
use crate::engine::internal::Scope;
use crate::engine::{Parameter as P, ROUTES, Settings};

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
    /// Its row in the engine's table, if a route can move it.
    pub engine: Option<P>,
    assign: fn(&mut Settings, f64),
}

impl Parameter {
    /// Writes a value to the engine's setting for it.
    pub fn apply(&self, value: f64, settings: &mut Settings) {
        match self.engine {
            Some(parameter) => parameter.assign(settings, self.kind.for_engine(value)),
            None => (self.assign)(settings, self.kind.for_engine(value)),
        }
    }

    /// The engine's parameter, if a CLAP host can modulate it for one voice.
    pub fn per_voice(&self) -> Option<P> {
        self.engine
            .filter(|it: &P| matches!(self.kind, Continuous(..)) && it.scope() != Scope::Global)
    }
}

impl Page {
    /// In the order of its knobs.
    pub fn parameters(self) -> impl Iterator<Item = Id> {
        (1..=8)
            .flat_map(move |knob| Id::ALL.into_iter().find(|id| id.knobs.contains(&(self, knob))))
    }
}

/// A row is a name in code, an id, a name for people, a group, a kind, a default and a line of
/// help; then its row in the engine's table or else the field of [`Settings`] that it sets, and
/// its knobs.
macro_rules! parameters {
    ($(
        $variant:ident $id:tt $name:tt in $group:literal, $kind:expr, $default:expr, $help:literal,
        $(as $engine:ident,)? $($(.$field:ident $([$index:expr])?)+,)? on [$($page:ident $knob:expr),+];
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
            engine: [$(Some(P::$engine),)? None][0],
            assign: |_settings, _value| { $(_settings$(.$field$([$index])?)+ = Setting::from_value(_value))? },
        }),*];
    };
}

/// The same, with three rows for each route of the first six, and one for each of the rest,
/// between blocks of others. A route is its number, the names of its rows in code, and its page.
macro_rules! parameters_with_routes {
    ({$($before:tt)*} $(route $n:literal $source:ident $target:ident $amount:ident on $page:ident;)* {$($between:tt)*}
     $(route $free_n:literal $free_amount:ident on $free_page:ident;)* {$($after:tt)*}) => {
        parameters! {
            $($before)*
            $(
            $source (concat!("route", $n, "-source")) (concat!("Route ", $n, " Source")) in "Routes",
                List(LISTED_SOURCE_NAMES), 0.0, "What the route listens to",
                .routes[$n - 1].source, on [$page first_knob($n)];
            $target (concat!("route", $n, "-target")) (concat!("Route ", $n, " Target")) in "Routes",
                List(&TARGET_NAMES), 0.0, "What the route moves, for each voice on its own",
                .routes[$n - 1].target, on [$page first_knob($n) + 1];
            $amount (concat!("route", $n, "-amount")) (concat!("Route ", $n, " Amount")) in "Routes",
                continuous(P::$amount, Unit::FinePercent), 0.0,
                "How much of the target's travel it adds; for Pitch, 100 % is 48 st",
                as $amount, on [$page first_knob($n) + 2];
            )*
            $($between)*
            $(
            $free_amount (concat!("route", $free_n, "-amount")) (concat!("Route ", $free_n, " Amount")) in "Routes",
                continuous(P::$free_amount, Unit::FinePercent), 0.0,
                "How much of the target's travel it adds; for Pitch, 100 % is 48 st",
                as $free_amount, on [$free_page ($free_n - 7) % 8 + 1];
            )*
            $($after)*
        }

        impl Id {
            /// The source, target and amount of each of the first six routes.
            pub const ROUTES: [[Self; 3]; ROUTES] = [$([Self::$source, Self::$target, Self::$amount]),*];
        }
    };
}

/// Two routes share a page, a half each.
const fn first_knob(route: u8) -> u8 {
    if route % 2 == 1 { 1 } else { 5 }
}

const WAVEFORM: Kind =
    List(&["Sine", "Triangle", "Saw", "Square", "Custom", "White Noise", "Pink Noise"]);
const VOICE_LFO_SHAPE: Kind =
    List(&["Sine", "Triangle", "Saw Up", "Saw Down", "Square", "Steps", "Drift", "Drawn"]);
const LFO_MODE: Kind = List(&["Note", "Free", "Once"]);
const SWITCH: Kind = List(&["Off", "On"]);

/// The engine's scale for a parameter, in the unit that it is shown in.
const fn continuous(parameter: P, unit: Unit) -> Kind {
    Continuous(parameter.scale().times(unit.per_whole()), unit)
}

parameters_with_routes! {{
    Frequency "frequency" "Frequency" in "Oscillator", continuous(P::Frequency, Unit::Hertz), 440.0,
        "The drone's pitch; otherwise the pitch of A4, which tunes every key",
        as Frequency, on [Oscillator 1, Drone 1];
    Level "level" "Level" in "Output", continuous(P::Level, Unit::Decibels), -12.0,
        "The peak of one centred, full-velocity sine, before the effects",
        as Level, on [Oscillator 2, Drone 2];
    Waveform "waveform" "Waveform" in "Oscillator",
        WAVEFORM, 0.0,
        "What Osc 1 plays",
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
    Harmonics "harmonics" "Harmonics" in "Oscillator", continuous(P::Harmonics, Unit::Count), 2048.0,
        "The highest harmonic",
        as Harmonics, on [Oscillator 4];
    Width "width" "Width" in "Oscillator", continuous(P::Width, Unit::Percent), 50.0,
        "Square's pulse width",
        as Width, on [Oscillator 5];
    Position "position" "Position" in "Oscillator", continuous(P::Position, Unit::Percent), 0.0,
        "Morphs through Custom's frames",
        as Position, on [Oscillator 6];
    Phase "phase" "Phase" in "Oscillator", continuous(P::Phase, Unit::Degrees), 0.0,
        "Where in its cycle a note or the drone starts",
        as Phase, on [Drone 5];
    Attack "attack" "Attack" in "Env 1", continuous(P::Attack, Unit::Seconds), 0.005,
        "The time to rise to full level",
        as Attack, on [Envelope 1];
    Decay "decay" "Decay" in "Env 1", continuous(P::Decay, Unit::Seconds), 0.2,
        "The time to fall from full level to Sustain",
        as Decay, on [Envelope 2];
    Sustain "sustain" "Sustain" in "Env 1", continuous(P::Sustain, Unit::Percent), 100.0,
        "The level of a held note",
        as Sustain, on [Envelope 3];
    Release "release" "Release" in "Env 1", continuous(P::Release, Unit::Seconds), 0.05,
        "The time to fall to silence",
        as Release, on [Envelope 4];
    Velocity "velocity" "Velocity" in "Env 1", continuous(P::Velocity, Unit::Percent), 100.0,
        "How far velocity sets loudness",
        as Velocity, on [Envelope 5];
    EnvHarmonics "env-harmonics" "Env Harmonics" in "Env 1", continuous(P::EnvHarmonics, Unit::Percent), 0.0,
        "How far Harmonics closes as the envelope falls, for plucks and bells",
        as EnvHarmonics, on [Envelope 6];
    Voices "voices" "Voices" in "Voice", Whole(1, 256, Unit::Count), 64.0,
        "How many notes can sound at once in Poly",
        .voices, on [Voices 2];
    Glide "glide" "Glide" in "Voice", continuous(P::Glide, Unit::Seconds), 0.0,
        "The time to slide from the last key's pitch",
        as Glide, on [Voices 3];
    BendRange "bend-range" "Bend Range" in "MIDI", Whole(0, 48, Unit::Semitones), 2.0,
        "The reach of pitch bend either way",
        .bend_range, on [Voices 7];
    Mpe "mpe" "MPE" in "MIDI", SWITCH, 0.0,
        "Gives channels 2 to 16 their own bend, pressure and slide",
        .mpe, on [Voices 8];
    Unison "unison" "Unison" in "Oscillator", Whole(1, 16, Unit::Count), 1.0,
        "How many copies of each note sound",
        .unison, on [Voices 4, Unison 1];
    Detune "detune" "Detune" in "Oscillator", continuous(P::Detune, Unit::Cents), 15.0,
        "How far the outermost copies are tuned either way",
        as Detune, on [Voices 5, Unison 2];
    Spread "spread" "Spread" in "Oscillator", continuous(P::Spread, Unit::Percent), 100.0,
        "How far the outermost copies are panned either way",
        as Spread, on [Voices 6, Unison 3];
    Pan "pan" "Pan" in "Output", continuous(P::Pan, Unit::Pan), 0.0,
        "Turns down the far side",
        as Pan, on [Drone 8];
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
    LfoRate "lfo-rate" "LFO Rate" in "LFO", continuous(P::LfoRate, Unit::Hertz), 5.0,
        "The LFO's rate",
        as LfoRate, on [Lfo 2];
    LfoSync "lfo-sync" "LFO Sync" in "LFO", List(&SYNC_NAMES), 0.0,
        "Ties the LFO's period and phase to the song, in place of its rate",
        .lfo_sync, on [Lfo 3];
    Vibrato "vibrato" "Vibrato" in "LFO", continuous(P::Vibrato, Unit::Semitones), 0.0,
        "LFO to pitch, either way",
        as Vibrato, on [Lfo 4];
    Tremolo "tremolo" "Tremolo" in "LFO", continuous(P::Tremolo, Unit::Percent), 0.0,
        "LFO to level",
        as Tremolo, on [Lfo 5];
    LfoMorph "lfo-morph" "LFO Morph" in "LFO", continuous(P::LfoMorph, Unit::Percent), 0.0,
        "LFO to Width and Position",
        as LfoMorph, on [Lfo 6];
    Stretch "stretch" "Stretch" in "Oscillator", continuous(P::Stretch, Unit::FinePercent), 0.0,
        "Puts partial n at n^(1 + Stretch) times the pitch: pianos near 1 %, bells further up",
        as Stretch, on [Partials 1];
    Damping "damping" "Damping" in "Oscillator", continuous(P::Damping, Unit::DecibelsPerSecond), 0.0,
        "A partial at r times the pitch dies away at r - 1 times this",
        as Damping, on [Partials 2];
    Sine2Ratio "sine2-ratio" "Sine 2 Ratio" in "Sine 2", continuous(P::Sine2Ratio, Unit::Ratio), 1.0,
        "Sine 2 runs at this many times the pitch, plus Offset; it takes 3/2 too",
        as Sine2Ratio, on [Partials 3];
    Sine2Offset "sine2-offset" "Sine 2 Offset" in "Sine 2", continuous(P::Sine2Offset, Unit::SignedHertz), 0.0,
        "Is added to Sine 2's frequency on every key",
        as Sine2Offset, on [Partials 4];
    Sine2Mix "sine2-mix" "Sine 2 Mix" in "Sine 2", continuous(P::Sine2Mix, Unit::Percent), 0.0,
        "Sine 2's share of the sound: a sub-oscillator, or the second tone of a test",
        as Sine2Mix, on [Partials 5];
    Fm "fm" "FM" in "Sine 2", continuous(P::Fm, Unit::Ratio), 0.0,
        "How many radians Sine 2 moves the oscillator's phase",
        as Fm, on [Partials 6];
    Ring "ring" "Ring" in "Sine 2", continuous(P::Ring, Unit::Percent), 0.0,
        "Multiplies the oscillator by Sine 2; 50 % is amplitude modulation",
        as Ring, on [Partials 7];
    Filter "filter" "Filter" in "Filter", List(&FILTER_NAMES), 0.0,
        "What each voice's filter lets through, and its slope in dB an octave",
        .filter, on [Filter 1];
    Cutoff "cutoff" "Cutoff" in "Filter", continuous(P::Cutoff, Unit::Hertz), 2000.0,
        "The filter's corner or centre",
        as Cutoff, on [Filter 2];
    Resonance "resonance" "Resonance" in "Filter", continuous(P::Resonance, Unit::Percent), 0.0,
        "Raises Low and High to +24 dB at Cutoff, and narrows Band and Notch",
        as Resonance, on [Filter 3];
    KeyTrack "key-track" "Key Track" in "Filter", continuous(P::KeyTrack, Unit::Percent), 0.0,
        "How far Cutoff follows the pitch, about middle C",
        as KeyTrack, on [Filter 4];
    Env2Attack "env2-attack" "Env 2 Attack" in "Env 2", continuous(P::Env2Attack, Unit::Seconds), 0.0,
        "The time for Env 2 to rise; it is heard only through routes",
        as Env2Attack, on [Env2 1];
    Env2Decay "env2-decay" "Env 2 Decay" in "Env 2", continuous(P::Env2Decay, Unit::Seconds), 0.3,
        "The time for Env 2 to fall to its Sustain",
        as Env2Decay, on [Env2 2];
    Env2Sustain "env2-sustain" "Env 2 Sustain" in "Env 2", continuous(P::Env2Sustain, Unit::Percent), 0.0,
        "Env 2's level while a note is held",
        as Env2Sustain, on [Env2 3];
    Env2Release "env2-release" "Env 2 Release" in "Env 2", continuous(P::Env2Release, Unit::Seconds), 0.3,
        "The time for Env 2 to fall to 0",
        as Env2Release, on [Env2 4];
    Env2Velocity "env2-velocity" "Env 2 Velocity" in "Env 2", continuous(P::Env2Velocity, Unit::Percent), 0.0,
        "How far velocity scales Env 2",
        as Env2Velocity, on [Env2 5];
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
    Transpose "transpose" "Transpose" in "Oscillator", Whole(-48, 48, Unit::Semitones), 0.0,
        "Moves the whole voice up or down by semitones",
        as Transpose, on [Midi 3];
    Tune "tune" "Tune" in "Oscillator", continuous(P::Tune, Unit::Cents), 0.0,
        "Moves the whole voice by cents, and stays as it is while you browse presets",
        as Tune, on [Midi 4];
    Restrike "restrike" "Restrike" in "Voice", List(&["Join", "Overlap"]), 0.0,
        "Join lets a repeated key carry on from its own tail; under Overlap the two notes add, and can cancel",
        .restrike, on [Midi 5];
    WheelVibrato "wheel-vibrato" "Wheel Vibrato" in "LFO", continuous(P::WheelVibrato, Unit::Semitones), 0.5,
        "The vibrato that the mod wheel adds by itself",
        as WheelVibrato, on [Lfo 7];
    BrightnessDepth "brightness-depth" "Brightness Depth" in "MIDI", continuous(P::BrightnessDepth, Unit::Percent), 100.0,
        "How far a note's Brightness, or CC 74 under MPE, moves Harmonics and Position by itself",
        as BrightnessDepth, on [Midi 6];
    Osc1Level "osc1-level" "Osc 1 Level" in "Oscillator", continuous(P::Osc1Level, Unit::Percent), 100.0,
        "How loud Osc 1 is, with its Sine 2",
        as Osc1Level, on [Sources 1];
    RandomPhase "random-phase" "Random Phase" in "Voice", continuous(P::RandomPhase, Unit::Percent), 0.0,
        "Starts each copy of each note at a different place in its cycle, so that no two attacks are alike",
        as RandomPhase, on [Unison 4];
    SpreadMode "spread-mode" "Spread Mode" in "Voice", List(&["Fan", "Sides"]), 0.0,
        "Fan lays unison copies evenly from left to right; Sides puts them left and right in turn, which is wider",
        .spread_mode, on [Unison 5];
    Osc2Level "osc2-level" "Osc 2 Level" in "Osc 2", continuous(P::Osc2Level, Unit::Percent), 0.0,
        "How loud Osc 2 is; at 0 it is off",
        as Osc2Level, on [Sources 2, Osc2 1];
    Osc2Waveform "osc2-waveform" "Osc 2 Waveform" in "Osc 2", WAVEFORM, 2.0,
        "What Osc 2 plays; its Custom wave is its own",
        .osc2.waveform, on [Osc2 2];
    Osc2Transpose "osc2-transpose" "Osc 2 Transpose" in "Osc 2", Whole(-48, 48, Unit::Semitones), 0.0,
        "Moves Osc 2 up or down from the voice's pitch by semitones",
        as Osc2Transpose, on [Osc2 3];
    Osc2Fine "osc2-fine" "Osc 2 Fine" in "Osc 2", continuous(P::Osc2Fine, Unit::Cents), 0.0,
        "Moves Osc 2 by cents, so that it beats against Osc 1",
        as Osc2Fine, on [Osc2 4];
    Osc2Harmonics "osc2-harmonics" "Osc 2 Harmonics" in "Osc 2", continuous(P::Osc2Harmonics, Unit::Count), 2048.0,
        "Osc 2's highest harmonic",
        as Osc2Harmonics, on [Osc2 5];
    Osc2Width "osc2-width" "Osc 2 Width" in "Osc 2", continuous(P::Osc2Width, Unit::Percent), 50.0,
        "The pulse width of Osc 2's Square",
        as Osc2Width, on [Osc2 6];
    Osc2Position "osc2-position" "Osc 2 Position" in "Osc 2", continuous(P::Osc2Position, Unit::Percent), 0.0,
        "Morphs through the frames of Osc 2's table",
        as Osc2Position, on [Osc2 7];
    Osc2Phase "osc2-phase" "Osc 2 Phase" in "Osc 2", continuous(P::Osc2Phase, Unit::Degrees), 0.0,
        "Where in its cycle Osc 2 starts",
        as Osc2Phase, on [Sources 5];
    Osc2Unison "osc2-unison" "Osc 2 Unison" in "Osc 2", Whole(1, 16, Unit::Count), 1.0,
        "How many copies of Osc 2 sound",
        .osc2.unison, on [Unison 6];
    Osc2Detune "osc2-detune" "Osc 2 Detune" in "Osc 2", continuous(P::Osc2Detune, Unit::Cents), 15.0,
        "How far Osc 2's outermost copies are tuned either way",
        as Osc2Detune, on [Unison 7];
    Osc2Spread "osc2-spread" "Osc 2 Spread" in "Osc 2", continuous(P::Osc2Spread, Unit::Percent), 100.0,
        "How far Osc 2's outermost copies are panned either way",
        as Osc2Spread, on [Unison 8];
    Osc2HardSync "osc2-hard-sync" "Osc 2 Hard Sync" in "Osc 2", continuous(P::Osc2HardSync, Unit::Semitones), 0.0,
        "Runs the wave this much higher and restarts it at Osc 2's pitch, for a tearing, vocal tone",
        as Osc2HardSync, on [Osc2 8];
    NoiseLevel "noise-level" "Noise Level" in "Noise", continuous(P::NoiseLevel, Unit::Percent), 0.0,
        "Adds noise to each voice, before the filter",
        as NoiseLevel, on [Sources 3];
    NoiseColour "noise-colour" "Noise Colour" in "Noise", List(&["White", "Pink", "Brown"]), 0.0,
        "White hisses, Pink rushes and Brown rumbles",
        .noise_colour, on [Sources 4];
    FilterDrive "filter-drive" "Filter Drive" in "Filter", continuous(P::FilterDrive, Unit::Decibels), 0.0,
        "Saturates each voice on its way into the filter, for a thicker, rougher tone",
        as FilterDrive, on [Filter 5];
    Lfo2Shape "lfo2-shape" "LFO 2 Shape" in "LFO 2", VOICE_LFO_SHAPE, 0.0,
        "The shape of each voice's LFO 2, which is heard only through routes; Steps and Drift are random",
        .lfo2.shape, on [Lfo2 1];
    Lfo2Rate "lfo2-rate" "LFO 2 Rate" in "LFO 2", continuous(P::Lfo2Rate, Unit::Hertz), 1.0,
        "How fast LFO 2 runs",
        as Lfo2Rate, on [Lfo2 2];
    Lfo2Sync "lfo2-sync" "LFO 2 Sync" in "LFO 2", List(&SYNC_NAMES), 0.0,
        "Takes LFO 2's period from the song's tempo, in place of its rate",
        .lfo2.sync, on [Lfo2 3];
    Lfo2Mode "lfo2-mode" "LFO 2 Mode" in "LFO 2", LFO_MODE, 0.0,
        "Note starts with each note, Free runs with the song, and Once plays one cycle and holds",
        .lfo2.mode, on [Lfo2 4];
    Lfo2Phase "lfo2-phase" "LFO 2 Phase" in "LFO 2", continuous(P::Lfo2Phase, Unit::Degrees), 0.0,
        "Where in its cycle LFO 2 starts",
        as Lfo2Phase, on [Lfo2 5];
    Lfo2Fade "lfo2-fade" "LFO 2 Fade" in "LFO 2", continuous(P::Lfo2Fade, Unit::Seconds), 0.0,
        "The time from a note's start to LFO 2's full depth",
        as Lfo2Fade, on [Lfo2 6];
    Lfo3Shape "lfo3-shape" "LFO 3 Shape" in "LFO 3", VOICE_LFO_SHAPE, 0.0,
        "The shape of each voice's LFO 3, which is heard only through routes; Steps and Drift are random",
        .lfo3.shape, on [Lfo3 1];
    Lfo3Rate "lfo3-rate" "LFO 3 Rate" in "LFO 3", continuous(P::Lfo3Rate, Unit::Hertz), 1.0,
        "How fast LFO 3 runs",
        as Lfo3Rate, on [Lfo3 2];
    Lfo3Sync "lfo3-sync" "LFO 3 Sync" in "LFO 3", List(&SYNC_NAMES), 0.0,
        "Takes LFO 3's period from the song's tempo, in place of its rate",
        .lfo3.sync, on [Lfo3 3];
    Lfo3Mode "lfo3-mode" "LFO 3 Mode" in "LFO 3", LFO_MODE, 0.0,
        "Note starts with each note, Free runs with the song, and Once plays one cycle and holds",
        .lfo3.mode, on [Lfo3 4];
    Lfo3Phase "lfo3-phase" "LFO 3 Phase" in "LFO 3", continuous(P::Lfo3Phase, Unit::Degrees), 0.0,
        "Where in its cycle LFO 3 starts",
        as Lfo3Phase, on [Lfo3 5];
    Lfo3Fade "lfo3-fade" "LFO 3 Fade" in "LFO 3", continuous(P::Lfo3Fade, Unit::Seconds), 0.0,
        "The time from a note's start to LFO 3's full depth",
        as Lfo3Fade, on [Lfo3 6];
    Macro1 "macro1" "Macro 1" in "Macros", continuous(P::Macro1, Unit::Percent), 0.0,
        "A source for routes, so that one knob can move many",
        as Macro1, on [Macros 1];
    Macro2 "macro2" "Macro 2" in "Macros", continuous(P::Macro2, Unit::Percent), 0.0,
        "A source for routes, so that one knob can move many",
        as Macro2, on [Macros 2];
    Macro3 "macro3" "Macro 3" in "Macros", continuous(P::Macro3, Unit::Percent), 0.0,
        "A source for routes, so that one knob can move many",
        as Macro3, on [Macros 3];
    Macro4 "macro4" "Macro 4" in "Macros", continuous(P::Macro4, Unit::Percent), 0.0,
        "A source for routes, so that one knob can move many",
        as Macro4, on [Macros 4];
}
    route 7 Route7Amount on Routes7;
    route 8 Route8Amount on Routes7;
    route 9 Route9Amount on Routes7;
    route 10 Route10Amount on Routes7;
    route 11 Route11Amount on Routes7;
    route 12 Route12Amount on Routes7;
    route 13 Route13Amount on Routes7;
    route 14 Route14Amount on Routes7;
    route 15 Route15Amount on Routes15;
    route 16 Route16Amount on Routes15;
    route 17 Route17Amount on Routes15;
    route 18 Route18Amount on Routes15;
    route 19 Route19Amount on Routes15;
    route 20 Route20Amount on Routes15;
    route 21 Route21Amount on Routes15;
    route 22 Route22Amount on Routes15;
    route 23 Route23Amount on Routes23;
    route 24 Route24Amount on Routes23;
{
    Drive "drive" "Drive" in "Drive", continuous(P::Drive, Unit::Decibels), 0.0,
        "Distorts the sum of all voices at about the same loudness; 0 is off",
        as Drive, on [DriveAndEq 1];
    DriveShape "drive-shape" "Drive Shape" in "Drive", List(&["Soft", "Fold"]), 0.0,
        "Soft rounds the peaks off for warmth and grit, and Fold bends them back for a metallic tone",
        .effects.drive.shape, on [DriveAndEq 2];
    DriveMix "drive-mix" "Drive Mix" in "Drive", continuous(P::DriveMix, Unit::Percent), 100.0,
        "Goes from the clean sound to the driven sound alone",
        as DriveMix, on [DriveAndEq 3];
    EqLow "eq-low" "EQ Low" in "EQ", continuous(P::EqLow, Unit::Decibels), 0.0,
        "Raises or lowers the bass, below 200 Hz",
        as EqLow, on [DriveAndEq 5];
    EqMid "eq-mid" "EQ Mid" in "EQ", continuous(P::EqMid, Unit::Decibels), 0.0,
        "Raises or lowers a broad band around EQ Mid Frequency",
        as EqMid, on [DriveAndEq 6];
    EqHigh "eq-high" "EQ High" in "EQ", continuous(P::EqHigh, Unit::Decibels), 0.0,
        "Raises or lowers the treble, above 4 kHz",
        as EqHigh, on [DriveAndEq 8];
    EqMidFrequency "eq-mid-frequency" "EQ Mid Frequency" in "EQ", continuous(P::EqMidFrequency, Unit::Hertz), 1000.0,
        "The centre of EQ Mid's band",
        as EqMidFrequency, on [DriveAndEq 7];
    ChorusMix "chorus-mix" "Chorus Mix" in "Chorus", continuous(P::ChorusMix, Unit::Percent), 0.0,
        "Widens and thickens the sound with drifting copies; 0 is off",
        as ChorusMix, on [Chorus 1];
    ChorusRate "chorus-rate" "Chorus Rate" in "Chorus", continuous(P::ChorusRate, Unit::Hertz), 0.5,
        "How fast the copies drift",
        as ChorusRate, on [Chorus 2];
    ChorusDepth "chorus-depth" "Chorus Depth" in "Chorus", continuous(P::ChorusDepth, Unit::Percent), 50.0,
        "How far the copies drift out of tune",
        as ChorusDepth, on [Chorus 3];
    DelayMix "delay-mix" "Delay Mix" in "Delay", continuous(P::DelayMix, Unit::Percent), 0.0,
        "Goes from no echoes to the echoes alone",
        as DelayMix, on [Delay 1];
    DelayTime "delay-time" "Delay Time" in "Delay", continuous(P::DelayTime, Unit::Seconds), 0.375,
        "The time from one echo to the next",
        as DelayTime, on [Delay 2];
    DelaySync "delay-sync" "Delay Sync" in "Delay", List(&SYNC_NAMES), 0.0,
        "Takes the time between echoes from the song's tempo, up to 4 s",
        .effects.delay.sync, on [Delay 3];
    DelayFeedback "delay-feedback" "Delay Feedback" in "Delay", continuous(P::DelayFeedback, Unit::Percent), 35.0,
        "Each echo's level against the one before",
        as DelayFeedback, on [Delay 4];
    DelayTone "delay-tone" "Delay Tone" in "Delay", continuous(P::DelayTone, Unit::Hertz), 8000.0,
        "Makes each echo duller than the last; at the top they stay bright",
        as DelayTone, on [Delay 5];
    DelayPingPong "delay-ping-pong" "Delay Ping Pong" in "Delay", SWITCH, 0.0,
        "Sends the echoes left and right in turn",
        .effects.delay.ping_pong, on [Delay 6];
    ReverbMix "reverb-mix" "Reverb Mix" in "Reverb", continuous(P::ReverbMix, Unit::Percent), 0.0,
        "Goes from no reverb to the reverb alone",
        as ReverbMix, on [Reverb 1];
    ReverbDecay "reverb-decay" "Reverb Decay" in "Reverb", continuous(P::ReverbDecay, Unit::Seconds), 2.0,
        "The time in which the tail falls by 60 dB at 1 kHz",
        as ReverbDecay, on [Reverb 2];
    ReverbSize "reverb-size" "Reverb Size" in "Reverb", continuous(P::ReverbSize, Unit::Percent), 50.0,
        "Goes from a small room to a great hall, at the same Decay",
        as ReverbSize, on [Reverb 3];
    ReverbDamping "reverb-damping" "Reverb Damping" in "Reverb", continuous(P::ReverbDamping, Unit::Percent), 50.0,
        "Makes the treble die sooner, for a darker tail",
        as ReverbDamping, on [Reverb 4];
    ReverbPredelay "reverb-predelay" "Reverb Pre-delay" in "Reverb", continuous(P::ReverbPredelay, Unit::Seconds), 0.01,
        "A gap before the reverb begins, which keeps a note's attack clear",
        as ReverbPredelay, on [Reverb 5];
    ReverbLowCut "reverb-low-cut" "Reverb Low Cut" in "Reverb", continuous(P::ReverbLowCut, Unit::Hertz), 80.0,
        "Keeps the bass below this out of the reverb",
        as ReverbLowCut, on [Reverb 6];
    Limiter "limiter" "Limiter" in "Output", SWITCH, 0.0,
        "Keeps every sample under -0.1 dBFS, and leaves a sound below -1 dBFS as it is",
        .effects.limiter, on [Reverb 8];
    ResynthLevel "resynth-level" "Resynth Level" in "Resynth", continuous(P::ResynthLevel, Unit::Percent), 100.0,
        "How loud the recording is; at 100 % it peaks as a sine would",
        as ResynthLevel, on [Resynth 1];
    ResynthTranspose "resynth-transpose" "Resynth Transpose" in "Resynth", Whole(-48, 48, Unit::Semitones), 0.0,
        "Moves the recording up or down from the voice's pitch by semitones",
        as ResynthTranspose, on [Resynth 2];
    ResynthSpeed "resynth-speed" "Resynth Speed" in "Resynth", continuous(P::ResynthSpeed, Unit::Percent), 100.0,
        "How fast the recording plays, the same on every key; 0 freezes it",
        as ResynthSpeed, on [Resynth 3];
    ResynthStart "resynth-start" "Resynth Start" in "Resynth", continuous(P::ResynthStart, Unit::Percent), 0.0,
        "Where in the recording a note starts; moving it scrubs notes that are sounding",
        as ResynthStart, on [Resynth 4];
    ResynthLoop "resynth-loop" "Resynth Loop" in "Resynth", SWITCH, 0.0,
        "Holds a note for ever, by playing back and forth between Loop Start and Loop End",
        .resynth.looping, on [ResynthLoop 1];
    ResynthLoopStart "resynth-loop-start" "Resynth Loop Start" in "Resynth", continuous(P::ResynthLoopStart, Unit::Percent), 25.0,
        "Where in the recording the loop turns forwards again",
        as ResynthLoopStart, on [ResynthLoop 2];
    ResynthLoopEnd "resynth-loop-end" "Resynth Loop End" in "Resynth", continuous(P::ResynthLoopEnd, Unit::Percent), 75.0,
        "Where in the recording the loop turns back",
        as ResynthLoopEnd, on [ResynthLoop 3];
    ResynthFormants "resynth-formants" "Resynth Formants" in "Resynth", continuous(P::ResynthFormants, Unit::Percent), 0.0,
        "Keeps a vowel or an instrument's body the same size on every key",
        as ResynthFormants, on [Resynth 5];
    ResynthFormantShift "resynth-formant-shift" "Resynth Formant Shift" in "Resynth", continuous(P::ResynthFormantShift, Unit::Semitones), 0.0,
        "Makes the singer or the instrument smaller or larger, at the same pitch",
        as ResynthFormantShift, on [Resynth 6];
    ResynthPartials "resynth-partials" "Resynth Partials" in "Resynth", continuous(P::ResynthPartials, Unit::Count), 128.0,
        "How many of the recording's sines are heard; the strongest are kept",
        as ResynthPartials, on [Resynth 7];
    ResynthNoise "resynth-noise" "Resynth Noise" in "Resynth", continuous(P::ResynthNoise, Unit::Percent), 100.0,
        "How much of the recording's breath, bow and hiss is heard",
        as ResynthNoise, on [Resynth 8];
}}

impl Id {
    /// Each oscillator's.
    pub const WAVEFORMS: [Self; 2] = [Self::Waveform, Self::Osc2Waveform];
    pub const MACROS: [Self; 4] = [Self::Macro1, Self::Macro2, Self::Macro3, Self::Macro4];

    pub const fn row(self) -> &'static Parameter {
        &PARAMETERS[self as usize]
    }

    /// The parameter that a route to this target moves.
    pub fn moved_by(target: P) -> Self {
        // Pitch has no knob of its own, and is shown on Frequency's.
        Self::ALL.into_iter().find(|id: &Self| id.engine == Some(target)).unwrap_or(Self::Frequency)
    }

    /// The amount of the route at this place among all 24.
    pub fn amount_of(slot: usize) -> Self {
        Self::moved_by(P::AMOUNTS[slot])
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
