//! The sound that all voices share: the settings, and everything that is on its way towards them.

use std::ops::{Index, IndexMut};

use super::pan::{StereoGain, balance};
use super::recordings::Recordings;
use super::unison::{Unison, UnisonShape};
use crate::dsp::{Algorithm, Features, MAX_HARMONICS, Sound, Timbre, Waveform};
use crate::engine::api::settings::{FilterType, Layout, MAX_UNISON, Settings};
use crate::engine::api::sources::NoiseColour;
use crate::engine::modulation::crossfade::Crossfade;
use crate::engine::modulation::matrix::Matrix;
use crate::engine::modulation::ramp::{Moment, Ramp, Span};
use crate::engine::modulation::signals::Signals;
use crate::engine::parameters::{Parameter, ParameterSet, Routing};

/// The octaves from the first harmonic to the last.
pub(crate) const HARMONIC_OCTAVES: f64 = MAX_HARMONICS.ilog2() as f64;

/// The levels of the sources of sound. A source whose level rests at 0 is not rendered.
pub(crate) const SOURCE_LEVELS: [Parameter; 4] =
    [Parameter::Osc1Level, Parameter::Osc2Level, Parameter::ResynthLevel, Parameter::NoiseLevel];

/// One of a voice's two oscillators. It indexes any array of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Osc {
    /// Osc 1.
    One,
    /// Osc 2.
    Two,
}

/// The parameters that each oscillator has one of.
pub(crate) struct OscillatorRows {
    pub level: Parameter,
    pub harmonics: Parameter,
    pub width: Parameter,
    pub position: Parameter,
    pub phase: Parameter,
    pub detune: Parameter,
    pub spread: Parameter,
    /// All that shape a wave with harmonics.
    pub shape: ParameterSet,
}

impl Osc {
    /// In order.
    pub const BOTH: [Self; 2] = [Self::One, Self::Two];

    #[inline(always)]
    pub(crate) const fn rows(self) -> &'static OscillatorRows {
        use Parameter::*;
        const ROWS: [OscillatorRows; 2] = [
            OscillatorRows {
                level: Osc1Level,
                harmonics: Harmonics,
                width: Width,
                position: Position,
                phase: Phase,
                detune: Detune,
                spread: Spread,
                shape: ParameterSet::of(&[Harmonics, Width, Position, LfoMorph, EnvHarmonics]),
            },
            OscillatorRows {
                level: Osc2Level,
                harmonics: Osc2Harmonics,
                width: Osc2Width,
                position: Osc2Position,
                phase: Osc2Phase,
                detune: Osc2Detune,
                spread: Osc2Spread,
                shape: ParameterSet::of(&[Osc2Harmonics, Osc2Width, Osc2Position]),
            },
        ];
        &ROWS[self as usize]
    }

    /// How many unison copies these settings ask for.
    pub fn copies_in(self, settings: &Settings) -> usize {
        if settings.is_control_signal() { 1 } else { [settings.unison, settings.osc2.unison][self] }
    }
}

impl<T> Index<Osc> for [T; 2] {
    type Output = T;

    #[inline(always)]
    fn index(&self, osc: Osc) -> &T {
        &self[osc as usize]
    }
}

impl<T> IndexMut<Osc> for [T; 2] {
    #[inline(always)]
    fn index_mut(&mut self, osc: Osc) -> &mut T {
        &mut self[osc as usize]
    }
}

#[derive(Debug)]
pub(crate) struct SharedOscillator {
    pub sound: Crossfade<Sound>,
    pub unison: Unison,
}

#[derive(Debug)]
pub(crate) struct Shared {
    /// The next sample.
    pub at: Moment,
    /// From 1 Hz to the sample rate.
    pub sample_rate_octaves: f64,
    /// Whether nothing that sounds in this run was heard before it.
    pub is_unheard: bool,
    /// Whether any effect is on.
    pub uses_effects: bool,
    pub layout: Layout,
    pub settings: Settings,
    pub routing: Routing,
    pub matrix: Matrix,
    /// The parameters that a sounding note modulates by itself.
    pub modulated_per_note: ParameterSet,
    pub oscillators: [SharedOscillator; 2],
    pub recordings: Recordings,
    pub noise_colour: Crossfade<NoiseColour>,
    pub filter: Crossfade<FilterType>,
    /// Whether the filter is driven.
    pub drive: Crossfade<bool>,
    /// Pan's knob, which is smoothed as a gain for each side.
    pub pan: StereoGain,
    /// For each MIDI channel, where the mod wheel that reaches its notes stands, from 0 to 1.
    pub wheels: [Ramp; 16],
    /// What the bound on work allows: the octaves up to the highest partial, and the unison copies.
    pub partial_limit: Ramp,
    pub copy_limit: usize,
}

/// What a module reads while it renders one run of one voice.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub span: Span,
    pub shared: &'a Shared,
    pub signals: &'a Signals,
}

impl Shared {
    pub fn new(sample_rate: f64, layout: Layout) -> Self {
        Self {
            at: Moment::new(0, sample_rate),
            sample_rate_octaves: sample_rate.log2(),
            is_unheard: true,
            uses_effects: false,
            layout,
            settings: Settings::default(),
            routing: Routing::default(),
            matrix: Matrix::new(),
            modulated_per_note: ParameterSet::default(),
            oscillators: [Waveform::Sine, Waveform::Saw].map(|waveform: Waveform| {
                SharedOscillator {
                    sound: Crossfade::new(Sound::new(Timbre::new(waveform, Algorithm::Auto))),
                    unison: Unison::default(),
                }
            }),
            recordings: Recordings::default(),
            noise_colour: Crossfade::new(NoiseColour::White),
            filter: Crossfade::new(FilterType::Off),
            drive: Crossfade::new(false),
            pan: StereoGain::new(1.0),
            wheels: Default::default(),
            partial_limit: Ramp::new(HARMONIC_OCTAVES),
            copy_limit: MAX_UNISON,
        }
    }

    /// Starts time again, with nothing under way. Give it the settings next, abruptly.
    pub fn reset(&mut self, sample_rate: f64) {
        (self.at, self.sample_rate_octaves) = (Moment::new(0, sample_rate), sample_rate.log2());
        self.matrix.reset();
        self.recordings.faded_at = 0;
        self.oscillators
            .iter_mut()
            .for_each(|it: &mut SharedOscillator| it.unison = Unison::default());
        self.wheels = Default::default();
        (self.partial_limit, self.copy_limit) = (Ramp::new(HARMONIC_OCTAVES), MAX_UNISON);
    }

    /// Sets off towards new settings, and returns the parameters whose knobs have changed.
    pub fn set(
        &mut self,
        settings: &Settings,
        modulated_per_note: ParameterSet,
        at: Moment,
    ) -> ParameterSet {
        (self.settings, self.modulated_per_note) = (*settings, modulated_per_note);
        self.routing = Routing::of(settings);
        self.uses_effects = settings.hears_effects(&self.routing);
        let is_driven: bool = settings.uses(Parameter::FilterDrive, &self.routing)
            || modulated_per_note.contains(Parameter::FilterDrive);
        (self.noise_colour.wanted, self.filter.wanted) = (settings.noise_colour, settings.filter);
        self.drive.wanted = is_driven && settings.filter != FilterType::Off;
        self.pan.smooth_to(balance(self.layout.place(settings.pan)), at);
        self.retarget_unison(at);
        self.matrix.set(settings, &self.routing, at)
    }

    pub fn retarget_unison(&mut self, at: Moment) {
        let Self { settings, layout, copy_limit, oscillators, .. } = self;
        for osc in Osc::BOTH {
            let shape = UnisonShape {
                count: osc.copies_in(settings).min(*copy_limit),
                detune_cents: osc.rows().detune.of(settings),
                spread: layout.place(osc.rows().spread.of(settings)),
                mode: settings.spread_mode,
            };
            oscillators[osc].unison.retarget(shape, at);
        }
    }

    /// How many copies of each oscillator are heard.
    pub fn sounding_copies(&self) -> [usize; 2] {
        self.oscillators.each_ref().map(|it: &SharedOscillator| it.unison.copies().len())
    }

    /// Before a run: starts the crossfades that are free to start. Returns the samples at which
    /// they end, and at which a source of sound may fall silent.
    pub fn follow_choices(&mut self, at: Moment) -> impl Iterator<Item = u64> + use<> {
        let [first, second] =
            self.oscillators.each_mut().map(|it: &mut SharedOscillator| it.sound.follow(at));
        let others: [u64; 3] =
            [self.noise_colour.follow(at), self.filter.follow(at), self.drive.follow(at)];
        let levels = SOURCE_LEVELS.map(|it: Parameter| self.matrix.knobs[it].ramp.end());
        [first, second].into_iter().chain(others).chain(levels)
    }

    /// Writes the crossfades' shares for a run.
    pub fn prepare_choices(&mut self, span: Span) {
        for SharedOscillator { sound, unison } in &mut self.oscillators {
            sound.prepare(span);
            unison.prune(span.now);
        }
        self.noise_colour.prepare(span);
        self.filter.prepare(span);
        self.drive.prepare(span);
    }

    /// Whether the source of sound that has this level can be heard.
    #[inline(always)]
    pub fn hears(&self, level: Parameter) -> bool {
        self.matrix.knobs[level].ramp.settled(self.at.now) != Some(0.0)
            || (self.matrix.routed | self.modulated_per_note).contains(level)
    }

    #[inline(always)]
    pub fn hears_resynth(&self) -> bool {
        self.recordings.can_sound(self.at.now) && self.hears(Parameter::ResynthLevel)
    }

    #[inline(always)]
    pub fn is_filtered(&self) -> bool {
        self.filter.any(|&kind: &FilterType| kind != FilterType::Off) || self.is_driven()
    }

    #[inline(always)]
    pub fn is_driven(&self) -> bool {
        self.drive.any(|&is_driven: &bool| is_driven)
    }

    /// Whether Pan can differ from voice to voice. Otherwise it is applied once, to the mix.
    #[inline(always)]
    pub fn pans_each_voice(&self) -> bool {
        (self.matrix.routed_per_voice | self.modulated_per_note).contains(Parameter::Pan)
    }

    /// Whether any channel's mod wheel adds vibrato.
    pub fn has_wheel_vibrato(&self) -> bool {
        let depth: &Ramp = &self.matrix.knobs[Parameter::WheelVibrato].ramp;
        let is_modulated: bool =
            (self.matrix.routed | self.modulated_per_note).contains(Parameter::WheelVibrato);
        let is_up = |ramp: &Ramp| ramp.settled(self.at.now) != Some(0.0);
        (is_modulated || is_up(depth)) && self.wheels.iter().any(is_up)
    }
}

/// Makes `sounds` what these settings ask for, while routes or notes modulate these parameters.
pub(crate) fn choose_sounds(sounds: &mut [Sound; 2], settings: &Settings, modulated: ParameterSet) {
    for (Sound { timbre, .. }, waveform) in
        sounds.iter_mut().zip([settings.waveform, settings.osc2.waveform])
    {
        (timbre.waveform, timbre.algorithm, timbre.interpolation) =
            (waveform, settings.algorithm, settings.interpolation);
    }
    let is_used =
        |parameter: Parameter| parameter.of(settings) != 0.0 || modulated.contains(parameter);
    sounds[Osc::One].prepare_for(Features {
        stretch: is_used(Parameter::Stretch),
        damping: is_used(Parameter::Damping),
        fm: is_used(Parameter::Fm),
    });
}
