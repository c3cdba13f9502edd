//! The engine's one short cut: voices that are steady sines are started and played eight at a time.
//!
//! Working out a sine's starting state costs as much as playing the sine for a run, and a vector
//! can work out eight at once.

use super::chain::Voice;
use super::oscillator_controls::SINE2_PARAMETERS;
use super::pitch::PITCH_OFFSETS;
use super::shared::{Frame, Osc, SOURCE_LEVELS, SharedOscillator};
use crate::dsp::{HIGHEST_WHOLE_RATE, Pitch, Run, Tone, Tones};
use crate::engine::api::route::RouteSource;
use crate::engine::modulation::matrix::GLOBAL;
use crate::engine::parameters::{Parameter, ParameterSet};

/// A run in which any voice that stands still is one steady sine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SteadySine {
    /// The rate of key 69.
    reference_rate: f64,
    level: f64,
    sustain: f64,
}

impl SteadySine {
    /// `frame` has the signals that all voices share.
    pub fn find(Frame { span, shared, signals }: Frame) -> Option<Self> {
        let SharedOscillator { sound, unison } = &shared.oscillators[Osc::One];
        let ([copy], None) = (unison.copies(), sound.both()) else { return None };
        let steady = |parameter: Parameter| signals[parameter].steady();
        let is_one_sine: bool = sound.current().timbre.is_goertzel_sine()
            && copy.sides.rest_at(1.0, span.now)
            && copy.octaves.settled(span.now) == Some(0.0)
            && !shared
                .matrix
                .in_use()
                .meets(const { SINE2_PARAMETERS.with(ParameterSet::of(&SOURCE_LEVELS)) });
        let is_untouched: bool = !shared.is_filtered()
            && !shared.hears_resynth()
            && !shared.pans_each_voice()
            && shared.matrix.routed.without(GLOBAL).is_empty()
            && !RouteSource::VOICE_LFOS.iter().any(|&it| shared.matrix.listens_to(it))
            && !shared.has_wheel_vibrato()
            && steady(Parameter::Vibrato)? == 0.0;
        (is_one_sine && is_untouched).then_some(())?;
        let mut octaves: f64 = steady(Parameter::Frequency)?;
        for (parameter, unit) in PITCH_OFFSETS {
            octaves += steady(parameter)? * unit;
        }
        Some(Self {
            reference_rate: octaves.exp2() * shared.at.inverse_sample_rate,
            level: steady(Parameter::Level)?,
            sustain: steady(Parameter::Sustain)?,
        })
    }

    /// Adds a voice to `tones` and advances it, unless something about the voice moves.
    #[inline(always)]
    pub fn render(&self, run: Run, now: u64, voice: &mut Voice, tones: &mut Tones) -> Option<()> {
        (voice.modulation.own.is_empty() && voice.amplifier.only_scales(now)).then_some(())?;
        let envelope: f64 = voice.modulation.envelopes[0].settled(now, self.sustain)?;
        let sine: f64 = self.level * envelope * voice.amplifier.settled_gain(now)?;
        let rate: f64 = self.reference_rate * voice.pitch.resting_ratio(now)?;
        (rate <= HIGHEST_WHOLE_RATE.into()).then_some(())?;
        tones.add(
            run,
            Tone {
                start: voice.oscillators[Osc::One].phase().cycles(),
                rate,
                sine,
                ..Tone::default()
            },
        );
        voice.oscillators[Osc::One].copies[0].oscillator.advance(run, Pitch::steady(rate));
        Some(())
    }
}
