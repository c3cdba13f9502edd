//! The sound that all voices share: the settings, and everything that is on its way towards them.

use super::pan::{StereoGain, balance};
use super::unison::Unison;
use crate::dsp::{Algorithm, Features, MAX_HARMONICS, Sound, Timbre, Waveform};
use crate::engine::api::settings::{FilterType, Layout, MAX_UNISON, Settings};
use crate::engine::modulation::crossfade::Crossfade;
use crate::engine::modulation::matrix::Matrix;
use crate::engine::modulation::ramp::{Moment, Ramp, Span};
use crate::engine::modulation::signals::Signals;
use crate::engine::parameters::{Parameter, ParameterSet};

/// The octaves from the first harmonic to the last.
pub(crate) const HARMONIC_OCTAVES: f64 = MAX_HARMONICS.ilog2() as f64;

#[derive(Debug)]
pub(crate) struct Shared {
    /// The next sample.
    pub at: Moment,
    pub layout: Layout,
    pub settings: Settings,
    pub matrix: Matrix,
    /// The parameters that a sounding note modulates by itself.
    pub modulated_per_note: ParameterSet,
    pub sound: Crossfade<Sound>,
    pub filter: Crossfade<FilterType>,
    pub unison: Unison,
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
            layout,
            settings: Settings::default(),
            matrix: Matrix::new(),
            modulated_per_note: ParameterSet::default(),
            sound: Crossfade::new(Sound::new(Timbre::new(Waveform::Sine, Algorithm::Auto))),
            filter: Crossfade::new(FilterType::Off),
            unison: Unison::default(),
            pan: StereoGain::new(1.0),
            wheels: Default::default(),
            partial_limit: Ramp::new(HARMONIC_OCTAVES),
            copy_limit: MAX_UNISON,
        }
    }

    /// Starts time again, with nothing under way. Give it the settings next, abruptly.
    pub fn reset(&mut self, sample_rate: f64) {
        self.at = Moment::new(0, sample_rate);
        self.matrix.reset();
        (self.unison, self.wheels) = Default::default();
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
        self.filter.wanted = settings.filter;
        self.pan.smooth_to(balance(self.layout.place(settings.pan)), at);
        self.retarget_unison(at);
        self.matrix.set(settings, at)
    }

    pub fn retarget_unison(&mut self, at: Moment) {
        let Self { settings, layout, copy_limit, .. } = self;
        let copies: usize = copies_of(settings).min(*copy_limit);
        self.unison.retarget(copies, settings.detune, layout.place(settings.spread), at);
    }

    #[inline(always)]
    pub fn is_filtered(&self) -> bool {
        self.filter.any(|&kind: &FilterType| kind != FilterType::Off)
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

/// How many unison copies these settings ask for.
pub(crate) fn copies_of(settings: &Settings) -> usize {
    if settings.is_control_signal() { 1 } else { settings.unison }
}

/// Makes `sound` what these settings ask for, while notes modulate these parameters.
pub(crate) fn choose_sound(
    sound: &mut Sound,
    settings: &Settings,
    modulated_per_note: ParameterSet,
) {
    let timbre: &mut Timbre = &mut sound.timbre;
    (timbre.waveform, timbre.algorithm, timbre.interpolation) =
        (settings.waveform, settings.algorithm, settings.interpolation);
    let is_used = |parameter: Parameter| {
        parameter.of(settings) != 0.0
            || modulated_per_note.contains(parameter)
            || parameter.is_routed_in(settings)
    };
    sound.prepare_for(Features {
        stretch: is_used(Parameter::Stretch),
        damping: is_used(Parameter::Damping),
        fm: is_used(Parameter::Fm),
    });
}
