//! How far modulation moves each knob, for a window to show.

use super::api::route::RouteSource;
use super::api::settings::Settings;
use super::modulation::ramp::Span;
use super::modulation::signals::Signals;
use super::parameters::{Parameter, ParameterSet, PerParameter, Routing, Scope};
use super::voice::amplifier::tremolo_gain;
use super::voice::chain::Voice;
use super::voice::oscillator_controls::{morph_offset, open_share};
use super::voice::pitch::{reference_octaves, vibrato_octaves};
use super::voice::shared::Shared;

/// Where one voice's modulation stands.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The ratio of the voice's key, bend, Transpose and Tune to Frequency.
    pub key_ratio: f64,
    /// The levels of Env 1 and Env 2.
    pub envelopes: [f64; 2],
    /// The levels of LFO 2 and LFO 3, while routes listen to them.
    pub voice_lfos: [f32; 2],
    /// The index of the recording that Resynth is playing, and the place in it from 0 to 1.
    pub recording: Option<(usize, f32)>,
    travels: PerParameter<f32>,
}

impl Reading {
    /// Reads the signals that the voice would have at the one sample of `span`.
    pub(crate) fn new(
        span: Span,
        voice: &Voice,
        shared: &mut Shared,
        signals: &mut Signals,
    ) -> Self {
        signals.write_shared(span, &mut shared.matrix, ParameterSet::ALL);
        signals.write_voice(span, shared.at, &shared.matrix, &voice.modulation);
        let (matrix, note) = (&shared.matrix, &voice.modulation);
        let (lfo, env1) = (signals.sources.lfo.at(0), signals.sources.env1().at(0));
        let signal = |parameter: Parameter| signals[parameter].at(0);
        let travel = |parameter: Parameter| match parameter.scope() {
            Scope::NoteOn => parameter.scale().travel_of(note.value(parameter, matrix)),
            _ => with_built_ins(
                parameter,
                matrix.knobs[parameter].travel_of(signal(parameter)),
                signal,
                lfo,
                env1,
            ),
        };
        let frequency: f64 = matrix.knobs[Parameter::Frequency].ramp.at(span.now);
        let env2_gain: f64 = note.source_levels[RouteSource::Env2 as usize].at(span.now);
        Self {
            key_ratio: voice.pitch.hz(reference_octaves(shared), shared.at) / frequency.exp2(),
            envelopes: [env1.into(), note.envelope_levels(matrix, span.now)[1] * env2_gain],
            voice_lfos: signals.sources.voice_lfos.each_ref().map(|wave| wave.at(0)),
            recording: voice.resynth.progress(shared).filter(|_| shared.hears_resynth()),
            travels: PerParameter::from_fn(|it: Parameter| travel(it).clamp(0.0, 1.0) as f32),
        }
    }

    /// Where the voice has a parameter's knob. Frequency's includes all that moves the pitch.
    pub fn travel(&self, parameter: Parameter) -> f32 {
        self.travels[parameter]
    }
}

/// The least and greatest travel to which routes and the LFO can take a knob that is at `travel`.
pub fn travel_range(
    parameter: Parameter,
    travel: f64,
    settings: &Settings,
    routing: &Routing,
) -> [f64; 2] {
    [-1.0, 1.0].map(|way: f64| {
        let routed = |target: Parameter| routing.total_reach(target)[usize::from(way > 0.0)];
        let signal = |other: Parameter| match other {
            Parameter::Pitch => routed(other) * other.scale().span(),
            _ => other.of(settings),
        };
        let routed: f64 = (travel + routed(parameter)).clamp(0.0, 1.0);
        with_built_ins(parameter, routed, signal, way as f32, way.max(0.0) as f32)
    })
}

/// Adds to a knob's travel what the modules do to it without a route.
fn with_built_ins(
    parameter: Parameter,
    travel: f64,
    signal: impl Fn(Parameter) -> f64,
    lfo: f32,
    env1: f32,
) -> f64 {
    let span: f64 = parameter.scale().span();
    match parameter {
        Parameter::Frequency => {
            travel
                + (signal(Parameter::Pitch) + vibrato_octaves(signal(Parameter::Vibrato), lfo))
                    / span
        }
        Parameter::Level => {
            let gain: f32 = tremolo_gain(signal(Parameter::Tremolo) as f32, lfo);
            travel + 20.0 * f64::from(gain).log10() / span
        }
        Parameter::Width | Parameter::Position => {
            travel + morph_offset(signal(Parameter::LfoMorph), lfo) / span
        }
        Parameter::Harmonics => travel * open_share(signal(Parameter::EnvHarmonics), env1),
        _ => travel,
    }
}
