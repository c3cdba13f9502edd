//! The amplifier module: Level, velocity, Env 1 and pan, on a voice's way into the mix.

use super::bus::Bus;
use super::pan::{StereoGain, balance};
use super::shared::Frame;
use crate::dsp::{Block, Signal};
use crate::engine::api::settings::Layout;
use crate::engine::modulation::ramp::{Moment, Ramp};
use crate::engine::parameters::Parameter;

#[derive(Clone, Debug)]
pub(crate) struct VoiceAmplifier {
    /// The note's own part of its loudness: velocity, pressure, volume and Channel Mix.
    pub note_gain: Ramp,
    /// From 1 to 0 as the voice is cut off, or from 0 to 1 as a drone crosses to a new phase.
    pub fade: Ramp,
    /// The note's own pan, and its channel's.
    pub sides: StereoGain,
    /// 1 for a drone that lies between 0 and Level, and otherwise 0.
    pub unipolar: Ramp,
}

#[derive(Debug, Default)]
pub(crate) struct AmplifierBuffers {
    side_gain: Signal,
    unipolar: Signal,
}

impl Default for VoiceAmplifier {
    fn default() -> Self {
        Self {
            note_gain: Ramp::ZERO,
            fade: Ramp::ONE,
            sides: StereoGain::new(1.0),
            unipolar: Ramp::ZERO,
        }
    }
}

impl VoiceAmplifier {
    /// Takes a new note's gain at once if the envelope can make up for that, and returns the factor
    /// by which the envelope, now at `envelope`, must be rescaled.
    pub fn retrigger(&mut self, envelope: f64, at: Moment) -> f64 {
        let (present, wanted) = (self.note_gain.at(at.now), self.note_gain.target());
        let gain: f64 = wanted.max(envelope * present);
        self.note_gain = Ramp::new(gain);
        self.note_gain.smooth_to(wanted, at);
        if gain > 0.0 { present / gain } else { 0.0 }
    }

    /// The note's gain and fade together, if they stand still.
    #[inline(always)]
    pub fn settled_gain(&self, now: u64) -> Option<f64> {
        Some(self.note_gain.settled(now)? * self.fade.settled(now)?)
    }

    /// Whether all that the amplifier has to do is to multiply by the gain.
    #[inline(always)]
    pub fn only_scales(&self, now: u64) -> bool {
        self.sides.rest_at(1.0, now) && self.unipolar.settled(now) == Some(0.0)
    }

    /// Writes the voice's whole gain.
    #[inline(always)]
    pub fn write_gain(&self, Frame { span, signals, .. }: Frame, gain: &mut Signal) {
        let level: &Signal<f64> = &signals[Parameter::Level];
        if let Some(own) = self.settled_gain(span.now) {
            gain.set(span.run, level, move |level: f64| (level * own) as f32);
        } else {
            gain.set(span.run, level, |level: f64| level as f32);
            for factor in [&self.note_gain, &self.fade] {
                factor.apply(span, gain, |gain: f32, factor: f32| gain * factor);
            }
        }
        gain.scale(span.run, &signals.sources.loudness);
    }

    /// Adds a voice's one or two channels to the mix, times `gain`, and panned.
    pub fn render(
        &self,
        frame: Frame,
        channels: &mut [Block],
        gain: &Signal,
        buffers: &mut AmplifierBuffers,
        mix: &mut Bus,
    ) {
        let (Frame { span, shared, .. }, run) = (frame, frame.span.run);
        if self.unipolar.settled(span.now) != Some(0.0) {
            channels.iter_mut().for_each(|channel: &mut Block| self.raise(frame, channel, buffers));
        }
        let is_unpanned: bool = self.sides.rest_at(1.0, span.now) && !shared.pans_each_voice();
        if let ([channel], true) = (&*channels, is_unpanned) {
            return mix.centre(run).add(run, channel, gain);
        }
        for (side, out) in mix.sides(run).iter_mut().enumerate() {
            let channel: &Block = &channels[side.min(channels.len() - 1)];
            if is_unpanned {
                out.add(run, channel, gain);
                continue;
            }
            let side_gain: &mut Signal = &mut buffers.side_gain;
            side_gain.hold(1.0);
            if shared.pans_each_voice() {
                write_pan(frame, side, side_gain);
            }
            self.sides.0[side].apply(span, side_gain, |pan: f32, own: f32| pan * own);
            side_gain.scale(run, gain);
            out.add(run, channel, side_gain);
        }
    }

    /// Halves a wave and adds a half, as far as the voice is unipolar.
    fn raise(
        &self,
        Frame { span, .. }: Frame,
        channel: &mut Block,
        buffers: &mut AmplifierBuffers,
    ) {
        self.unipolar.write(span, &mut buffers.unipolar);
        for (n, sample) in channel.iter_mut().take(span.run.padded()).enumerate() {
            let offset: f32 = buffers.unipolar.at(n) / 2.0;
            *sample = *sample * (1.0 - offset) + offset;
        }
    }
}

/// Writes the gain that Pan gives the left side (0) or the right (1).
///
/// Pan's knob is smoothed as a pair of gains, while modulation adds to its travel. So the gain is
/// the knob's own, plus the change that modulation makes to it.
pub(crate) fn write_pan(Frame { span, shared, signals }: Frame, side: usize, gain: &mut Signal) {
    let is_modulated: bool = (shared.matrix.routed | signals.own).contains(Parameter::Pan);
    gain.hold(0.0);
    if is_modulated && shared.layout == Layout::Stereo {
        let law = move |pan: f64| balance(pan)[side % 2] as f32;
        gain.set(span.run, &signals[Parameter::Pan], law);
        let knob: &Ramp = &shared.matrix.knobs[Parameter::Pan].ramp;
        knob.apply(span, gain, move |gain: f32, pan: f32| gain - law(pan.into()));
    }
    shared.pan.0[side % 2].apply(span, gain, |change: f32, knob: f32| knob + change);
}

/// The gain of a tremolo of this depth, at this level of the LFO.
#[inline(always)]
pub(crate) fn tremolo_gain(depth: f32, lfo: f32) -> f32 {
    1.0 - depth * (1.0 - lfo) / 2.0
}
