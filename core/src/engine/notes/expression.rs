//! One note's velocity and expression, and the gesture that they and its channel come to.

use super::channels::{Channel, Channels, Controllers, MpeDimensions};
use super::open_notes::Strike;
use crate::engine::api::event::Expression;
use crate::engine::api::route::RouteSource;
use crate::engine::api::settings::Layout;
use crate::engine::modulation::note::Offsets;
use crate::engine::parameters::Parameter;
use crate::engine::parameters::scale::within;
use crate::engine::voice::chain::Gesture;
use crate::engine::voice::pan::balance;
use crate::engine::voice::shared::Shared;

/// The parameters that Brightness moves by itself, by up to their whole travel either way.
pub(crate) const BRIGHTENED: [Parameter; 2] = [Parameter::Harmonics, Parameter::Position];

/// A key as the Key source gives it.
pub(crate) fn key_level(key: u8) -> f32 {
    ((f64::from(key) - 60.0) / 60.0) as f32
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct NoteExpression {
    pub strike: Strike,
    pub channel: u8,
    /// The note's MPE member channel, as that was while the key was last down.
    pub member: MpeDimensions,
    /// The note's value of the Random source.
    pub random: f32,
    /// A host's modulation of this note alone.
    pub offsets: Offsets,
    velocity: f64,
    volume: f64,
    tuning_semitones: f64,
    pan: f64,
    pub pressure: f64,
    /// Brightness, from -1 to 1.
    pub slide: f64,
}

impl NoteExpression {
    pub fn new(strike: Strike, channel: u8, velocity: f64) -> Self {
        let velocity: f64 = within(velocity, 0.0, 1.0);
        Self { strike, channel, velocity, volume: 1.0, ..Self::default() }
    }

    pub fn express(&mut self, expression: Expression, value: f64) {
        match expression {
            Expression::Tuning => self.tuning_semitones = within(value, -120.0, 120.0),
            Expression::Volume => self.volume = within(value, 0.0, 4.0),
            Expression::Pan => self.pan = within(value, -1.0, 1.0),
            Expression::Pressure => self.pressure = within(value, 0.0, 1.0),
            Expression::Brightness => self.slide = within(2.0 * value - 1.0, -1.0, 1.0),
            _ => {}
        }
    }

    /// Adds to a parameter's position, by no more than its whole travel.
    pub fn modulate(&mut self, parameter: Parameter, offset: f64) {
        let span: f64 = parameter.scale().span();
        self.offsets.set(parameter, within(offset, -span, span));
    }

    /// `key` is the note's, unless this is the drone. `routed` gives what routes added to a
    /// parameter's position as the note started.
    pub fn gesture(
        &self,
        key: Option<u8>,
        routed: impl Fn(Parameter) -> f64,
        channels: &Channels,
        shared: &Shared,
    ) -> Gesture {
        let settings = &shared.settings;
        let value = |it: Parameter| {
            shared.matrix.knobs[it].value_with(routed(it) + self.offsets.amounts[it])
        };
        // Outside an MPE zone, a channel is its own master.
        let zone: Option<u8> = channels.zones.master_of(self.channel);
        let master_number: u8 = zone.unwrap_or(self.channel);
        let (master, own) = (channels.get(master_number), channels.get(self.channel));
        let is_member: bool = master_number != self.channel;
        let member: MpeDimensions = if is_member { self.member } else { MpeDimensions::default() };
        let channel: MpeDimensions = master.controllers.dimensions;

        let mut semitones: f64 = self.tuning_semitones;
        semitones += channel.bend * channels.bend_range(master_number, settings) + master.tuning();
        if is_member {
            semitones += member.bend * channels.bend_range(self.channel, settings) + own.tuning();
        }

        // Routes always hear a channel's pressure and slide. Only in a zone do they act by themselves.
        let pressure: f64 = self.pressure.max(member.pressure).max(channel.pressure);
        let slide: f64 = self.slide + member.slide + channel.slide;
        let (direct_pressure, direct_slide) =
            if zone.is_some() { (pressure, slide) } else { (self.pressure, self.slide) };
        let mut offsets: Offsets = self.offsets;
        for parameter in BRIGHTENED.into_iter().filter(|_| direct_slide != 0.0) {
            let brightness: f64 =
                direct_slide * value(Parameter::BrightnessDepth) * parameter.scale().span();
            offsets.set(parameter, offsets.amounts[parameter] + brightness);
        }

        let controller = |read: fn(&Controllers) -> u8, pick: fn(u8, u8) -> u8| {
            f64::from(pick(read(&own.controllers), read(&master.controllers))) / 127.0
        };
        let level = |source: RouteSource| match source {
            RouteSource::Env2 => self.velocity_gain(value(Parameter::Env2Velocity)),
            RouteSource::Velocity => key.map_or(0.0, |_| self.velocity),
            RouteSource::Key => key.map_or(0.0, key_level).into(),
            RouteSource::Pressure => pressure,
            RouteSource::Brightness => slide.clamp(-1.0, 1.0),
            RouteSource::Wheel => channels.wheel(self.channel),
            RouteSource::Breath => controller(|it: &Controllers| it.breath, u8::max),
            RouteSource::Expression => controller(|it: &Controllers| it.expression, u8::min),
            RouteSource::Random => self.random.into(),
            // The rest are waves, which the note does not scale.
            _ => 1.0,
        };

        let mixer: Option<&Channel> = settings.channel_mix.then_some(master);
        let gain: f64 = self.velocity_gain(value(Parameter::Velocity))
            * self.volume
            * (1.0 + direct_pressure)
            * mixer.map_or(1.0, Channel::gain);
        let (pan, channel_pan) = (balance(self.pan), mixer.map_or([1.0; 2], Channel::pan));
        let side_gain = |side: usize| match shared.layout {
            Layout::Mono => 1.0,
            Layout::Stereo => pan[side] * channel_pan[side],
        };
        Gesture {
            channel: self.channel,
            // Anything quieter is inaudible, and might bring on slow subnormal arithmetic.
            gain: if gain < 1e-12 { 0.0 } else { gain },
            side_gains: [0, 1].map(side_gain),
            bend_octaves: semitones / 12.0,
            is_unipolar: key.is_none() && settings.unipolar,
            source_levels: RouteSource::ALL.map(|source: RouteSource| level(source) as f32),
            offsets,
        }
    }

    /// The gain that velocity gives, at this sensitivity.
    fn velocity_gain(&self, sensitivity: f64) -> f64 {
        1.0 - sensitivity * (1.0 - self.velocity)
    }
}
