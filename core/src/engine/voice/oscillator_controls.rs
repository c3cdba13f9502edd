//! One run of an oscillator's controls, from the signals of its parameters.

use super::damping::DampingLoss;
use super::shared::{Frame, HARMONIC_OCTAVES, Osc, Shared};
use crate::dsp::{Controls, Curve, Features, Modulators, Pitch, Signal, Sound};
use crate::engine::parameters::Parameter::{
    Damping, EnvHarmonics, Fm, LfoMorph, Ring, Sine2Mix, Sine2Offset, Sine2Ratio, Stretch,
};
use crate::engine::parameters::ParameterSet;
use crate::engine::parameters::scale::OCTAVES_PER_DECIBEL;

pub(crate) const SINE2_PARAMETERS: ParameterSet =
    ParameterSet::of(&[Sine2Ratio, Sine2Offset, Sine2Mix, Fm, Ring]);

/// The controls of one of the two oscillators, in which the voices take turns.
#[derive(Debug, Default)]
pub(crate) struct ShapeBuffers {
    pub controls: Controls,
    /// Whether `controls` holds this run's shape for voices that have none of their own.
    holds_shared_shape: bool,
    /// Whether the sounds of this run have harmonics.
    has_harmonics: bool,
    harmonic_octaves: Signal<f64>,
    scratch: Signal<f64>,
}

/// The controls that only Osc 1 has: Sine 2, Stretch and Damping.
#[derive(Debug, Default)]
pub(crate) struct ModulatorBuffers {
    pub modulators: Modulators,
    /// Those that any sound of this run is made for.
    pub features: Features,
    loss_rate: Curve,
}

impl ShapeBuffers {
    pub fn begin_run(&mut self, osc: Osc, shared: &Shared) {
        // Hard sync gives harmonics even to a sine.
        let has_harmonics =
            |sound: &Sound| osc == Osc::Two || sound.timbre.waveform.has_harmonics();
        (self.holds_shared_shape, self.has_harmonics) =
            (false, shared.oscillators[osc].sound.any(has_harmonics));
    }

    #[inline(always)]
    pub fn write(&mut self, osc: Osc, frame: Frame) {
        if self.has_harmonics {
            let is_shared: bool = !frame.signals.own.meets(osc.rows().shape)
                && (osc == Osc::Two || frame.signals[EnvHarmonics].steady() == Some(0.0));
            if !(is_shared && self.holds_shared_shape) {
                self.write_shape(osc, frame);
            }
            self.holds_shared_shape = is_shared;
        }
    }

    /// Writes the highest harmonic, the width and the position. LFO Morph and Env Harmonics are Osc 1's.
    #[inline(never)]
    fn write_shape(&mut self, osc: Osc, Frame { span, shared, signals }: Frame) {
        let (run, rows, Self { controls, harmonic_octaves, scratch, .. }) =
            (span.run, osc.rows(), self);
        scratch.copy(run, if osc == Osc::One { &signals[LfoMorph] } else { Signal::NONE });
        if scratch.steady() != Some(0.0) {
            scratch.join(run, &signals.sources.lfo, morph_offset);
        }
        for (control, parameter) in
            [(&mut controls.width, rows.width), (&mut controls.position, rows.position)]
        {
            let [least, most] = parameter.scale().ends().map(|end: f64| end as f32);
            control.set(run, &signals[parameter], |value: f64| value as f32);
            if scratch.steady() != Some(0.0) {
                control.join(run, scratch, move |value: f32, morph: f64| {
                    (value + morph as f32).max(least).min(most)
                });
            }
        }

        harmonic_octaves.copy(run, &signals[rows.harmonics]);
        if osc == Osc::One && signals[EnvHarmonics].steady() != Some(0.0) {
            scratch.copy(run, &signals[EnvHarmonics]);
            scratch.join(run, signals.sources.env1(), open_share);
            harmonic_octaves.scale(run, scratch);
        }
        if shared.partial_limit.settled(span.now) != Some(HARMONIC_OCTAVES) {
            shared.partial_limit.apply(span, harmonic_octaves, f64::min);
        }
        scratch.set_exp2(run, harmonic_octaves);
        controls.harmonics.set(run, scratch, |highest: f64| highest as f32);
    }
}

impl ModulatorBuffers {
    pub fn begin_run(&mut self, shared: &Shared) {
        let sound = &shared.oscillators[Osc::One].sound;
        self.features = sound.current().features;
        if let Some([_, (outgoing, _)]) = sound.both() {
            self.features = self.features | outgoing.features;
        }
    }

    /// Whether Sine 2, Stretch or Damping needs any work.
    #[inline(always)]
    pub fn are_needed(&self, Frame { shared, signals, .. }: Frame) -> bool {
        self.features.any() || (shared.matrix.in_use() | signals.own).meets(SINE2_PARAMETERS)
    }

    /// Writes the signals, and advances the voice's loss.
    #[inline(never)]
    pub fn write(&mut self, frame: Frame, damping: &mut DampingLoss) {
        let Frame { span, shared, signals } = frame;
        let (run, per_sample, modulators) =
            (span.run, shared.at.inverse_sample_rate, &mut self.modulators);
        modulators.ratio.copy(run, &signals[Sine2Ratio]);
        modulators.offset.set(run, &signals[Sine2Offset], move |hz: f64| hz * per_sample);
        modulators.index.copy(run, &signals[Fm]);
        modulators.mix.set(run, &signals[Sine2Mix], |share: f64| share as f32);
        modulators.ring.set(run, &signals[Ring], |share: f64| share as f32);
        if self.features.stretch {
            modulators.stretch.copy(run, &signals[Stretch]);
        }
        if self.features.damping {
            self.loss_rate
                .follow(run, |decibels: &mut Signal<f64>| decibels.copy(run, &signals[Damping]));
            let losing = Pitch::along(OCTAVES_PER_DECIBEL * per_sample, &self.loss_rate);
            modulators.linear_loss = damping.write(span, losing, &mut modulators.loss);
            modulators.loss_range = modulators.loss.range(run);
        }
    }
}

/// What LFO Morph adds to Width and Position, at this level of the LFO.
#[inline(always)]
pub(crate) fn morph_offset(depth: f64, lfo: f32) -> f64 {
    depth * f64::from(lfo) / 2.0
}

/// The share of Harmonics' octaves that Env Harmonics leaves open, at this level of Env 1.
#[inline(always)]
pub(crate) fn open_share(depth: f64, envelope: f32) -> f64 {
    1.0 - depth * (1.0 - f64::from(envelope))
}
