//! The pitch module: a voice's key, bend, vibrato and routes, as a rate for each sample.
//!
//! A moving pitch is a steady rate times a [`Curve`], which is costly to trace. Voices whose own
//! part of the pitch stands still all follow one curve.

use super::shared::{Frame, Shared};
use super::unison::UnisonCopy;
use crate::dsp::{Curve, Pitch, Signal};
use crate::engine::api::tuning::A4_HZ;
use crate::engine::modulation::ramp::{Moment, Ramp, Span};
use crate::engine::parameters::{Parameter, ParameterSet};

/// The parameters that move the pitch.
pub(crate) const PITCH_PARAMETERS: ParameterSet = {
    use Parameter::*;
    ParameterSet::of(&[Pitch, Frequency, Transpose, Tune, Vibrato, WheelVibrato])
};

/// Those of them that simply add to Frequency, each with the octaves that its unit is worth.
pub(crate) const PITCH_OFFSETS: [(Parameter, f64); 3] =
    [(Parameter::Pitch, 1.0), (Parameter::Transpose, 1.0 / 12.0), (Parameter::Tune, 1.0 / 1200.0)];

/// The same for what Osc 2 adds to the voice's pitch.
pub(crate) const OSC2_OFFSETS: [(Parameter, f64); 2] =
    [(Parameter::Osc2Transpose, 1.0 / 12.0), (Parameter::Osc2Fine, 1.0 / 1200.0)];

/// In seconds: a sounding voice never changes key faster, or the corner in its wave would click.
const SHORTEST_GLIDE: f64 = 0.002;

#[derive(Clone, Debug)]
pub(crate) struct VoicePitch {
    /// Octaves from 440 Hz to the key, and from there to the bent pitch.
    pub key: Ramp,
    pub bend: Ramp,
    /// The sample at which Glide last set `key` off.
    pub glide_start: Option<u64>,
    /// The MIDI channel whose mod wheel adds vibrato.
    pub channel: u8,
    /// A synced drone's rate, which overrides all else.
    pub synced_rate: Option<f64>,
    /// The octaves at which key and bend last stood still, and the same as a ratio.
    resting: (f64, f64),
}

/// An exponent for each sample, and its curve.
#[derive(Debug, Default)]
pub(crate) struct Contour {
    octaves: Signal<f64>,
    curve: Curve,
}

#[derive(Debug, Default)]
pub(crate) struct PitchBuffers {
    /// Frequency, vibrato and the routes to pitch, in octaves from 1 Hz.
    shared: Contour,
    /// The mod wheel that `shared` has been traced with in this run, if it has been.
    shared_wheel: Option<Ramp>,
    own: Contour,
    vibrato: Signal<f64>,
}

impl PitchBuffers {
    pub fn begin_run(&mut self) {
        self.shared_wheel = None;
    }
}

/// One run of a voice's pitch.
#[derive(Clone, Copy)]
pub(crate) struct Tuned<'a> {
    /// What the contour's curve is multiplied by, to give cycles per sample.
    rate: f64,
    contour: &'a Contour,
    /// The voice's key and bend, unless they are part of the contour.
    resting_octaves: f64,
    /// A synced drone's copies are not detuned.
    is_synced: bool,
}

impl VoicePitch {
    pub fn new(key_octaves: f64) -> Self {
        let (key, bend) = (Ramp::new(key_octaves), Ramp::ZERO);
        Self { key, bend, glide_start: None, channel: 0, synced_rate: None, resting: (0.0, 1.0) }
    }

    /// Slides to another key's pitch over `seconds`. `at` is abrupt if the voice has yet to sound.
    pub fn glide(&mut self, octaves: f64, seconds: f64, at: Moment) {
        let shortest: f64 = if at.smoothing == 0 { 0.0 } else { SHORTEST_GLIDE };
        self.key.ramp_to(octaves, at.now, at.samples(seconds.max(shortest)));
    }

    /// The ratio of key and bend to 440 Hz, if they stand still.
    #[inline(always)]
    pub fn resting_ratio(&mut self, now: u64) -> Option<f64> {
        let octaves: f64 = self.key.settled(now)? + self.bend.settled(now)?;
        if octaves != self.resting.0 {
            self.resting = (octaves, octaves.exp2());
        }
        self.synced_rate.is_none().then_some(self.resting.1)
    }

    /// The pitch in Hz before vibrato and routes, with Frequency at this many octaves from 1 Hz.
    pub fn hz(&self, frequency_octaves: f64, at: Moment) -> f64 {
        let octaves: f64 = self.key.at(at.now) + self.bend.at(at.now) + frequency_octaves;
        self.synced_rate.map_or_else(|| octaves.exp2(), |rate: f64| rate * at.sample_rate)
    }

    #[inline(always)]
    pub fn render<'a>(&mut self, frame: Frame, buffers: &'a mut PitchBuffers) -> Tuned<'a> {
        let PitchBuffers { shared, shared_wheel, own, vibrato } = buffers;
        let wheel: &Ramp = &frame.shared.wheels[usize::from(self.channel % 16)];
        let per_sample: f64 = frame.shared.at.inverse_sample_rate;
        match self.resting_ratio(frame.span.now) {
            Some(ratio) if !frame.signals.own.meets(PITCH_PARAMETERS) => {
                if shared_wheel.as_ref() != Some(wheel) {
                    *shared_wheel = Some(*wheel);
                    shared.trace(frame, wheel, None, vibrato);
                }
                Tuned {
                    rate: ratio * per_sample,
                    contour: shared,
                    resting_octaves: self.resting.0,
                    is_synced: false,
                }
            }
            _ => {
                own.trace(frame, wheel, Some(self), vibrato);
                let is_synced: bool = self.synced_rate.is_some();
                Tuned {
                    rate: self.synced_rate.unwrap_or(per_sample),
                    contour: own,
                    resting_octaves: 0.0,
                    is_synced,
                }
            }
        }
    }
}

impl Contour {
    /// Adds up all that moves the pitch. A voice's key and bend are included if it is given.
    #[inline(never)]
    fn trace(
        &mut self,
        frame: Frame,
        wheel: &Ramp,
        voice: Option<&VoicePitch>,
        vibrato: &mut Signal<f64>,
    ) {
        let (Frame { span, signals, .. }, Self { octaves, curve }) = (frame, self);
        if voice.is_some_and(|voice: &VoicePitch| voice.synced_rate.is_some()) {
            octaves.hold(0.0);
            return curve.trace(span.run, octaves);
        }
        octaves.copy(span.run, &signals[Parameter::Frequency]);
        for part in voice.into_iter().flat_map(|voice: &VoicePitch| [&voice.key, &voice.bend]) {
            part.apply(span, octaves, |octaves: f64, part: f64| octaves + part);
        }
        for (parameter, unit) in PITCH_OFFSETS {
            if signals[parameter].steady() != Some(0.0) {
                octaves.join(span.run, &signals[parameter], move |sum: f64, term: f64| {
                    sum + term * unit
                });
            }
        }
        wheel.write(span, vibrato);
        if vibrato.steady() != Some(0.0) {
            vibrato.scale(span.run, &signals[Parameter::WheelVibrato]);
        }
        vibrato.add(span.run, &signals[Parameter::Vibrato]);
        if vibrato.steady() != Some(0.0) {
            vibrato.join(span.run, &signals.sources.lfo, vibrato_octaves);
            octaves.add(span.run, vibrato);
        }
        curve.trace(span.run, octaves);
    }
}

/// The octaves from 1 Hz to key 69, as the knobs of Frequency, Transpose and Tune stand now.
pub(crate) fn reference_octaves(shared: &Shared) -> f64 {
    let knob = |parameter: Parameter| shared.matrix.knobs[parameter].ramp.at(shared.at.now);
    let offsets = PITCH_OFFSETS.map(|(parameter, unit): (Parameter, f64)| knob(parameter) * unit);
    knob(Parameter::Frequency) + offsets.iter().sum::<f64>()
}

/// What a vibrato of this depth adds to the pitch, at this level of the LFO.
#[inline(always)]
pub(crate) fn vibrato_octaves(semitones: f64, lfo: f32) -> f64 {
    semitones * (1.0 / 12.0) * f64::from(lfo)
}

impl<'a> Tuned<'a> {
    #[inline(always)]
    pub fn of_voice(self) -> Pitch<'a> {
        Pitch::along(self.rate, &self.contour.curve)
    }

    /// The pitch with Osc 2's Transpose and Fine. `room` is used while those move.
    pub fn of_osc2(self, Frame { span, signals, .. }: Frame, room: &'a mut Contour) -> Self {
        room.octaves.hold(0.0);
        for (parameter, unit) in OSC2_OFFSETS {
            room.octaves
                .join(span.run, &signals[parameter], move |sum: f64, term: f64| sum + term * unit);
        }
        self.shifted(span, room)
    }

    /// What Detune's knob multiplies one unison copy's pitch by, if that stands still.
    #[inline(always)]
    pub fn resting_ratio_of(self, span: Span, copy: &UnisonCopy) -> Option<f64> {
        if self.is_synced { Some(1.0) } else { copy.octaves.settled(span.now).map(|_| copy.ratio) }
    }

    /// The pitch of one unison copy. `detune` is the signal in cents, if that is modulated.
    #[inline(always)]
    pub fn of_copy<'b>(
        self,
        span: Span,
        copy: &UnisonCopy,
        detune: Option<&Signal<f64>>,
        room: &'b mut Contour,
    ) -> Pitch<'b>
    where
        'a: 'b,
    {
        match detune {
            _ if self.is_synced => return self.of_voice(),
            None if copy.octaves.settled(span.now).is_some() => {
                return Pitch::along(self.rate * copy.ratio, &self.contour.curve);
            }
            None => copy.octaves.write(span, &mut room.octaves),
            Some(cents) => {
                copy.detune_share.write(span, &mut room.octaves);
                if room.octaves.steady() != Some(0.0) {
                    room.octaves
                        .join(span.run, cents, |share: f64, cents: f64| share * cents / 1200.0);
                }
            }
        }
        self.shifted(span, room).of_voice()
    }

    /// The pitch plus the octaves that have been written in `room`.
    #[inline(never)]
    fn shifted(self, span: Span, room: &'a mut Contour) -> Self {
        if let Some(octaves) = room.octaves.steady() {
            return Self { rate: self.rate * octaves.exp2(), ..self };
        }
        room.octaves.add(span.run, &self.contour.octaves);
        room.curve.trace(span.run, &room.octaves);
        Self { contour: room, ..self }
    }

    /// The voice's pitch in octaves from 440 Hz, as the sum of a number and a signal.
    pub fn octaves(self, shared: &Shared) -> (f64, &'a Signal<f64>) {
        let fixed: f64 = match self.is_synced {
            true => (self.rate.abs() * shared.at.sample_rate).log2(),
            false => self.resting_octaves,
        };
        ((fixed - A4_HZ.log2()).max(-64.0), &self.contour.octaves)
    }
}
