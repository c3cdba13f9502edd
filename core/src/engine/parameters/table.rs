//! The one table of continuous parameters.
//!
//! A row is all that it takes for a field of [`Settings`] to be clamped, smoothed, and open to the
//! matrix and to a note's own modulation. A module then reads its signal as
//! `signals[Parameter::Cutoff]`. The global rows come last, so that notes need no room for them.

use super::scale::Scale::{self, Endless, Fine, Level, Linear, Log, Steep};
use super::scale::within;
use crate::dsp::{MAX_HARMONICS, MOST_PARTIALS};
use crate::engine::api::event::Expression;
use crate::engine::api::parameter::Parameter;
use crate::engine::api::period::Period;
use crate::engine::api::route::ALL_ROUTES;
use crate::engine::api::settings::{MAX_UNISON, MAX_VOICES, Settings};

/// Who has a value of a parameter, and when it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Each voice has a signal of its own.
    Voice,
    /// Each voice has one number, to which routes add as the note starts.
    NoteOn,
    /// Each voice has a signal of its own, which shapes one of its sources. Routes are read at ticks.
    Source,
    /// All voices have the same signal. Routes are read at ticks, from the newest note.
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
    ($($name:ident $(.$field:ident $([$at:literal])?)*, $scale:expr, $scope:ident, $smoothing:ident;)*) => {
        const ROWS: [Row; Parameter::COUNT] =
            [$(Row { scale: $scale, scope: Scope::$scope, smoothing: Smoothing::$smoothing }),*];

        #[doc(hidden)]
        impl Parameter {
            pub(crate) const COUNT: usize = [$(Self::$name),*].len();
            /// In the table's order.
            pub const ALL: [Self; Self::COUNT] = [$(Self::$name),*];

            /// The parameter's value in these settings. One that has no field is 0.
            pub fn of(self, settings: &Settings) -> f64 {
                match self { $(Self::$name => field!(settings $(.$field $([$at])?)*)),* }
            }

            /// Writes a value to the parameter's field.
            pub fn assign(self, settings: &mut Settings, value: f64) {
                match self { $(Self::$name => field!(settings $(.$field $([$at])?)* = value)),* }
            }
        }
    };
}

/// Reads or writes a field, or does without one.
macro_rules! field {
    ($settings:ident) => { 0.0 };
    ($settings:ident = $value:ident) => { () };
    ($($access:tt)*) => { $($access)* };
}

const SHARE: Scale = Linear(0.0, 1.0);
const SEMITONES: Scale = Linear(-48.0, 48.0);
const CENTS: Scale = Linear(-100.0, 100.0);
const HARMONICS: Scale = Log(1.0, MAX_HARMONICS as f64);
const PARTIALS: Scale = Log(1.0, MOST_PARTIALS as f64);
const WIDTH: Scale = Linear(0.01, 0.99);
const DETUNE: Scale = Linear(0.0, 100.0);
const DRIVE: Scale = Linear(0.0, 36.0);
const EQ_GAIN: Scale = Linear(-18.0, 18.0);
const LFO_RATE: Scale = Log(0.01, 100.0);
const AMOUNT: Scale = Fine(-1.0, 1.0);

table! {
    // Octaves that routes add to the pitch. It has no knob.
    Pitch,                                  Endless(4.0),              Voice,  Travel;
    Frequency .frequency,                   Log(0.01, 20_000.0),       Voice,  Travel;
    Transpose .transpose,                   SEMITONES,                 Voice,  Travel;
    Tune .tune,                             CENTS,                     Voice,  Travel;
    Glide .glide,                           Steep(5.0),                NoteOn, None;
    Level .level,                           Level,                     Voice,  NoteSignal;
    Pan .pan,                               Linear(-1.0, 1.0),         Voice,  Travel;

    Osc1Level .osc1_level,                  SHARE,                     Voice,  NoteTravel;
    Harmonics .harmonics,                   HARMONICS,                 Voice,  NoteTravel;
    Width .width,                           WIDTH,                     Voice,  NoteTravel;
    Position .position,                     SHARE,                     Voice,  NoteTravel;
    Phase .phase,                           SHARE,                     NoteOn, None;
    RandomPhase .random_phase,              SHARE,                     NoteOn, None;
    Detune .detune,                         DETUNE,                    Voice,  Travel;
    Spread .spread,                         SHARE,                     Voice,  Travel;
    Stretch .stretch,                       Fine(-0.5, 1.0),           Voice,  Travel;
    Damping .damping,                       Fine(0.0, 200.0),          Voice,  Travel;
    Sine2Ratio .sine2_ratio,                Linear(0.0, 32.0),         Voice,  Travel;
    Sine2Offset .sine2_offset,              Fine(-20_000.0, 20_000.0), Voice,  Travel;
    Sine2Mix .sine2_mix,                    SHARE,                     Voice,  Travel;
    Fm .fm,                                 Linear(0.0, 16.0),         Voice,  Travel;
    Ring .ring,                             SHARE,                     Voice,  Travel;

    Osc2Level .osc2.level,                  SHARE,                     Voice,  NoteTravel;
    Osc2Transpose .osc2.transpose,          SEMITONES,                 Voice,  Travel;
    Osc2Fine .osc2.fine,                    CENTS,                     Voice,  Travel;
    Osc2Harmonics .osc2.harmonics,          HARMONICS,                 Voice,  NoteTravel;
    Osc2Width .osc2.width,                  WIDTH,                     Voice,  NoteTravel;
    Osc2Position .osc2.position,            SHARE,                     Voice,  NoteTravel;
    Osc2Phase .osc2.phase,                  SHARE,                     NoteOn, None;
    Osc2Detune .osc2.detune,                DETUNE,                    Voice,  Travel;
    Osc2Spread .osc2.spread,                SHARE,                     Voice,  Travel;
    Osc2HardSync .osc2.hard_sync,           Linear(0.0, 48.0),         Voice,  Travel;
    NoiseLevel .noise_level,                SHARE,                     Voice,  NoteTravel;

    ResynthLevel .resynth.level,                 SHARE,                Voice,  NoteTravel;
    ResynthTranspose .resynth.transpose,         SEMITONES,            Voice,  Travel;
    ResynthSpeed .resynth.speed,                 Linear(0.0, 4.0),     Voice,  Travel;
    ResynthStart .resynth.start,                 SHARE,                Voice,  Travel;
    ResynthLoopStart .resynth.loop_start,        SHARE,                Voice,  Travel;
    ResynthLoopEnd .resynth.loop_end,            SHARE,                Voice,  Travel;
    ResynthFormants .resynth.formants,           SHARE,                Voice,  Travel;
    ResynthFormantShift .resynth.formant_shift,  Linear(-24.0, 24.0),  Voice,  Travel;
    ResynthPartials .resynth.partials,           PARTIALS,             Voice,  Travel;
    ResynthNoise .resynth.noise,                 Linear(0.0, 2.0),     Voice,  Travel;

    Cutoff .cutoff,                         Log(20.0, 20_000.0),       Voice,  Travel;
    Resonance .resonance,                   SHARE,                     Voice,  Travel;
    KeyTrack .key_track,                    SHARE,                     Voice,  Travel;
    FilterDrive .filter_drive,              DRIVE,                     Voice,  Travel;

    Attack .attack,                         Steep(10.0),               NoteOn, None;
    Decay .decay,                           Steep(10.0),               NoteOn, None;
    Sustain .sustain,                       SHARE,                     Source, Travel;
    Release .release,                       Steep(20.0),               NoteOn, None;
    Velocity .velocity,                     SHARE,                     NoteOn, None;
    EnvHarmonics .env_harmonics,            SHARE,                     Voice,  Travel;
    Env2Attack .env2_attack,                Steep(10.0),               NoteOn, None;
    Env2Decay .env2_decay,                  Steep(10.0),               NoteOn, None;
    Env2Sustain .env2_sustain,              SHARE,                     Source, Travel;
    Env2Release .env2_release,              Steep(20.0),               NoteOn, None;
    Env2Velocity .env2_velocity,            SHARE,                     NoteOn, None;
    Vibrato .vibrato,                       Steep(24.0),               Voice,  Signal;
    WheelVibrato .wheel_vibrato,            Linear(0.0, 2.0),          Voice,  Travel;
    LfoMorph .lfo_morph,                    SHARE,                     Voice,  Travel;
    BrightnessDepth .brightness_depth,      SHARE,                     NoteOn, None;
    Lfo2Rate .lfo2.rate,                    LFO_RATE,                  Source, Travel;
    Lfo2Phase .lfo2.phase,                  SHARE,                     NoteOn, None;
    Lfo2Fade .lfo2.fade,                    Steep(10.0),               NoteOn, None;
    Lfo3Rate .lfo3.rate,                    LFO_RATE,                  Source, Travel;
    Lfo3Phase .lfo3.phase,                  SHARE,                     NoteOn, None;
    Lfo3Fade .lfo3.fade,                    Steep(10.0),               NoteOn, None;

    LfoRate .lfo_rate,                      LFO_RATE,                  Global, Travel;
    Tremolo .tremolo,                       SHARE,                     Global, Travel;
    Macro1 .macros[0],                      SHARE,                     Global, Travel;
    Macro2 .macros[1],                      SHARE,                     Global, Travel;
    Macro3 .macros[2],                      SHARE,                     Global, Travel;
    Macro4 .macros[3],                      SHARE,                     Global, Travel;

    Drive .effects.drive.amount,              DRIVE,                   Global, Travel;
    DriveMix .effects.drive.mix,              SHARE,                   Global, Travel;
    EqLow .effects.eq.low,                    EQ_GAIN,                 Global, Travel;
    EqMid .effects.eq.mid,                    EQ_GAIN,                 Global, Travel;
    EqHigh .effects.eq.high,                  EQ_GAIN,                 Global, Travel;
    EqMidFrequency .effects.eq.mid_frequency, Log(100.0, 10_000.0),    Global, Travel;
    ChorusMix .effects.chorus.mix,            SHARE,                   Global, Travel;
    ChorusRate .effects.chorus.rate,          Log(0.05, 10.0),         Global, Travel;
    ChorusDepth .effects.chorus.depth,        SHARE,                   Global, Travel;
    DelayMix .effects.delay.mix,              SHARE,                   Global, Travel;
    DelayTime .effects.delay.time,            Log(0.001, 4.0),         Global, Travel;
    DelayFeedback .effects.delay.feedback,    Linear(0.0, 0.99),       Global, Travel;
    DelayTone .effects.delay.tone,            Log(500.0, 20_000.0),    Global, Travel;
    ReverbMix .effects.reverb.mix,            SHARE,                   Global, Travel;
    ReverbDecay .effects.reverb.decay,        Log(0.2, 30.0),          Global, Travel;
    ReverbSize .effects.reverb.size,          SHARE,                   Global, Travel;
    ReverbDamping .effects.reverb.damping,    SHARE,                   Global, Travel;
    ReverbPredelay .effects.reverb.predelay,  Linear(0.0, 0.25),       Global, Travel;
    ReverbLowCut .effects.reverb.low_cut,     Log(20.0, 1000.0),       Global, Travel;

    // The matrix smooths these itself, along with each change of source or target.
    Route1Amount .routes[0].amount,         AMOUNT,                    Global, None;
    Route2Amount .routes[1].amount,         AMOUNT,                    Global, None;
    Route3Amount .routes[2].amount,         AMOUNT,                    Global, None;
    Route4Amount .routes[3].amount,         AMOUNT,                    Global, None;
    Route5Amount .routes[4].amount,         AMOUNT,                    Global, None;
    Route6Amount .routes[5].amount,         AMOUNT,                    Global, None;
    Route7Amount .free_routes[0].amount,    AMOUNT,                    Global, None;
    Route8Amount .free_routes[1].amount,    AMOUNT,                    Global, None;
    Route9Amount .free_routes[2].amount,    AMOUNT,                    Global, None;
    Route10Amount .free_routes[3].amount,   AMOUNT,                    Global, None;
    Route11Amount .free_routes[4].amount,   AMOUNT,                    Global, None;
    Route12Amount .free_routes[5].amount,   AMOUNT,                    Global, None;
    Route13Amount .free_routes[6].amount,   AMOUNT,                    Global, None;
    Route14Amount .free_routes[7].amount,   AMOUNT,                    Global, None;
    Route15Amount .free_routes[8].amount,   AMOUNT,                    Global, None;
    Route16Amount .free_routes[9].amount,   AMOUNT,                    Global, None;
    Route17Amount .free_routes[10].amount,  AMOUNT,                    Global, None;
    Route18Amount .free_routes[11].amount,  AMOUNT,                    Global, None;
    Route19Amount .free_routes[12].amount,  AMOUNT,                    Global, None;
    Route20Amount .free_routes[13].amount,  AMOUNT,                    Global, None;
    Route21Amount .free_routes[14].amount,  AMOUNT,                    Global, None;
    Route22Amount .free_routes[15].amount,  AMOUNT,                    Global, None;
    Route23Amount .free_routes[16].amount,  AMOUNT,                    Global, None;
    Route24Amount .free_routes[17].amount,  AMOUNT,                    Global, None;
}

/// The place of each parameter's row.
const INDICES: [u8; Parameter::COUNT] = {
    let (mut indices, mut index) = ([0; Parameter::COUNT], 0);
    while index < Parameter::COUNT {
        indices[Parameter::ALL[index] as usize] = index as u8;
        let is_global: bool = matches!(ROWS[index].scope, Scope::Global);
        assert!(is_global == (index >= Parameter::OF_NOTES), "the global rows must come last");
        index += 1;
    }
    indices
};

/// In Hz. A program or a sweep may set Frequency past the end of its knob, up to this.
const HIGHEST_FREQUENCY: f64 = 192_000.0;

#[doc(hidden)]
impl Parameter {
    /// How many rows are not global.
    pub(crate) const OF_NOTES: usize = {
        let mut count: usize = 0;
        while !matches!(ROWS[count].scope, Scope::Global) {
            count += 1;
        }
        count
    };

    /// Each route's amount. They are the table's last rows.
    pub const AMOUNTS: [Self; ALL_ROUTES] = *Self::ALL.last_chunk().unwrap();

    pub const MACROS: [Self; 4] = [Self::Macro1, Self::Macro2, Self::Macro3, Self::Macro4];

    #[inline(always)]
    pub(crate) const fn index(self) -> usize {
        INDICES[self as usize] as usize
    }

    pub(crate) fn row(self) -> &'static Row {
        &ROWS[self.index()]
    }

    /// How the parameter's values lie along its knob.
    pub const fn scale(self) -> Scale {
        ROWS[self.index()].scale
    }

    /// Who has a value of the parameter.
    pub const fn scope(self) -> Scope {
        ROWS[self.index()].scope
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

impl Settings {
    /// These settings within their ranges, so that nothing further in needs to check.
    #[doc(hidden)]
    pub fn clamped(&self) -> Self {
        // Less than this is inaudible, and might bring on slow subnormal arithmetic.
        let flushed = |value: f64| if value.abs() < 1e-12 { 0.0 } else { value };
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
            ..*self
        };
        clamped.osc2.unison = self.osc2.unison.clamp(1, MAX_UNISON);
        for lfo in [&mut clamped.lfo2, &mut clamped.lfo3] {
            lfo.sync = lfo.sync.map(period);
        }
        clamped.effects.delay.sync = self.effects.delay.sync.map(period);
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
