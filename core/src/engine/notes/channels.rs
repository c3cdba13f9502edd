//! What the sixteen MIDI channels remember: controllers, pedals, registered parameters and zones.

use std::f64::consts::FRAC_PI_2;
use std::ops::RangeInclusive;

use super::cc;
use super::zones::Zones;
use crate::engine::api::event::Note;
use crate::engine::api::settings::Settings;
use crate::engine::api::tuning::Tuning;

/// In semitones, as MPE sets up a zone.
const MASTER_BEND_RANGE: f64 = 2.0;
const MEMBER_BEND_RANGE: f64 = 48.0;

/// Registered parameter numbers, coarse then fine.
mod rpn {
    pub const BEND_RANGE: [u8; 2] = [0, 0];
    pub const FINE_TUNING: [u8; 2] = [0, 1];
    pub const COARSE_TUNING: [u8; 2] = [0, 2];
    pub const MPE_ZONE: [u8; 2] = [0, 6];
    pub const NULL: [u8; 2] = [127, 127];
}

/// The three dimensions that MPE gives each note. All are 0 at rest.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MpeDimensions {
    /// -1 to 1.
    pub bend: f64,
    /// 0 to 1.
    pub pressure: f64,
    /// -1 to 1.
    pub slide: f64,
}

/// What Reset All Controllers returns to rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Controllers {
    pub dimensions: MpeDimensions,
    pub wheel: u8,
    pub breath: u8,
    pub expression: u8,
    sustain: bool,
    /// While the pedal is down, a bit for each key that was down when it went down.
    sostenuto: Option<u128>,
    rpn: [u8; 2],
}

impl Default for Controllers {
    fn default() -> Self {
        let dimensions = MpeDimensions::default();
        Self {
            dimensions,
            wheel: 0,
            breath: 0,
            expression: 127,
            sustain: false,
            sostenuto: None,
            rpn: rpn::NULL,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    pub controllers: Controllers,
    volume: u8,
    pan: u8,
    /// In semitones, if RPN 0 has set it since Bend Range last changed.
    bend_range: Option<f64>,
    /// In semitones, and in 14 bits centred on 8192.
    coarse_tuning: f64,
    fine_tuning: u16,
}

/// As General MIDI powers on.
impl Default for Channel {
    fn default() -> Self {
        let controllers = Controllers::default();
        Self {
            controllers,
            volume: 100,
            pan: 64,
            bend_range: None,
            coarse_tuning: 0.0,
            fine_tuning: 8192,
        }
    }
}

impl Channel {
    /// In semitones.
    pub fn tuning(&self) -> f64 {
        self.coarse_tuning + (f64::from(self.fine_tuning) - 8192.0) / 8192.0
    }

    /// Volume and Expression, each of which is `40·log10(value / 127)` dB.
    pub fn gain(&self) -> f64 {
        (f64::from(self.volume) * f64::from(self.controllers.expression) / (127.0 * 127.0)).powi(2)
    }

    /// Left and right, at equal power. Both 0 and 1 are hard left, so that 64 is the centre.
    pub fn pan(&self) -> [f64; 2] {
        let rightward = f64::from(self.pan.saturating_sub(1)) / 126.0;
        [1.0 - rightward, rightward].map(|share| (FRAC_PI_2 * share).sin())
    }
}

/// What must follow from a controller's change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// The engine has no use for the controller, or has only remembered it for later.
    Unheard,
    /// The notes must follow it.
    Heard,
    /// These channels, a bit each, have joined or left a zone. Their notes must end.
    Rezoned(u16),
}

/// All sixteen channels.
#[derive(Debug, Default)]
pub struct Channels {
    channels: [Channel; 16],
    tunings: [Tuning; 16],
    /// How the channels are grouped for MPE.
    pub zones: Zones,
}

impl Channels {
    /// The channels as they power on.
    pub fn new(settings: &Settings) -> Self {
        Self { zones: Zones::from_switch(settings.mpe), ..Self::default() }
    }

    /// Returns to how the channels power on, but keeps their tunings.
    pub(crate) fn reset(&mut self, settings: &Settings) {
        (self.channels, self.zones) = (Default::default(), Zones::from_switch(settings.mpe));
    }

    /// Gives a channel a tuning, and returns whether that is a change.
    pub(crate) fn retune(&mut self, channel: u8, tuning: &Tuning) -> bool {
        let own: &mut Tuning = &mut self.tunings[usize::from(channel % 16)];
        let is_new: bool = own != tuning;
        own.clone_from(tuning);
        is_new
    }

    /// The octaves from 440 Hz to a note, unless its key is silent on its channel.
    pub(crate) fn octaves(&self, note: Note) -> Option<f64> {
        self.tunings.get(usize::from(note.channel))?.octaves(note.key)
    }

    pub(crate) fn get(&self, channel: u8) -> &Channel {
        &self.channels[usize::from(channel % 16)]
    }

    /// From 0 to 1: the higher of a channel's own mod wheel and its zone's.
    pub(crate) fn wheel(&self, channel: u8) -> f64 {
        let master: u8 = self.zones.master_of(channel).unwrap_or(channel);
        f64::from(self.get(channel).controllers.wheel.max(self.get(master).controllers.wheel))
            / 127.0
    }

    /// Between a parameter and the RPN for the same thing, the later change wins.
    pub(crate) fn follow_settings(&mut self, old: &Settings, new: &Settings) {
        if new.mpe != old.mpe {
            let old = std::mem::replace(&mut self.zones, Zones::from_switch(new.mpe));
            for (number, channel) in (0..).zip(&mut self.channels) {
                channel
                    .bend_range
                    .take_if(|_| old.is_member(number) != self.zones.is_member(number));
            }
        }
        if new.bend_range != old.bend_range {
            for (number, channel) in (0..).zip(&mut self.channels) {
                channel.bend_range.take_if(|_| !self.zones.is_member(number));
            }
        }
    }

    /// In semitones.
    pub(crate) fn bend_range(&self, channel: u8, settings: &Settings) -> f64 {
        let usual =
            if self.zones.is_member(channel) { MEMBER_BEND_RANGE } else { settings.bend_range };
        self.get(channel).bend_range.unwrap_or(usual)
    }

    /// Whether a pedal holds this key. In a zone, any channel's does.
    pub fn sustains(&self, channel: u8, key: Option<u8>) -> bool {
        let holds = |pedals: &Controllers| {
            pedals.sustain
                || pedals.sostenuto.zip(key).is_some_and(|(keys, key)| keys >> key & 1 == 1)
        };
        self.zones.around(channel).any(|channel| holds(&self.get(channel).controllers))
    }

    pub(crate) fn bend(&mut self, channel: u8, value: u16) {
        self.get_mut(channel).controllers.dimensions.bend = centred(value, 8192);
    }

    pub(crate) fn press(&mut self, channel: u8, value: u8) {
        self.get_mut(channel).controllers.dimensions.pressure = f64::from(value.min(127)) / 127.0;
    }

    pub(crate) fn reset_controllers(&mut self, channels: RangeInclusive<u8>) {
        channels.for_each(|channel| self.get_mut(channel).controllers = Controllers::default());
    }

    /// Takes a control change. `keys_down` gives the keys of this channel or its zone, a bit each,
    /// for the sostenuto pedal.
    pub fn control(
        &mut self,
        number: u8,
        (controller, value): (u8, u8),
        settings: &Settings,
        keys_down: impl FnOnce() -> u128,
    ) -> Effect {
        let value: u8 = value.min(127);
        let channel = &mut self.channels[usize::from(number % 16)];
        let controllers = &mut channel.controllers;
        match controller {
            cc::MOD_WHEEL => controllers.wheel = value,
            cc::BREATH => controllers.breath = value,
            cc::VOLUME => channel.volume = value,
            cc::PAN => channel.pan = value,
            cc::EXPRESSION => controllers.expression = value,
            cc::SUSTAIN => controllers.sustain = value >= 64,
            cc::SOSTENUTO if value >= 64 => _ = controllers.sostenuto.get_or_insert_with(keys_down),
            cc::SOSTENUTO => controllers.sostenuto = None,
            cc::SLIDE => controllers.dimensions.slide = centred(value.into(), 64),
            cc::RPN_COARSE => controllers.rpn[0] = value,
            cc::RPN_FINE => controllers.rpn[1] = value,
            cc::NRPN_COARSE | cc::NRPN_FINE => controllers.rpn = rpn::NULL,
            cc::DATA_COARSE | cc::DATA_FINE => {
                return self.enter_data(number, controller, value, settings);
            }
            cc::RESET_CONTROLLERS => self.reset_controllers(self.zones.addressed_by(number)),
            _ => return Effect::Unheard,
        }
        if let cc::NRPN_FINE..=cc::RPN_COARSE = controller {
            Effect::Unheard
        } else {
            Effect::Heard
        }
    }

    /// A coarse value clears the fine one.
    fn enter_data(&mut self, number: u8, controller: u8, value: u8, settings: &Settings) -> Effect {
        let (coarse, range) = (controller == cc::DATA_COARSE, self.bend_range(number, settings));
        let channel = self.get_mut(number);
        match channel.controllers.rpn {
            rpn::BEND_RANGE => {
                let cents = f64::from(value.min(99)) / 100.0;
                self.set_bend_range(
                    number,
                    if coarse { value.into() } else { range.floor() + cents },
                );
            }
            rpn::FINE_TUNING if coarse => channel.fine_tuning = u16::from(value) << 7,
            rpn::FINE_TUNING => {
                channel.fine_tuning = channel.fine_tuning & !0x7f | u16::from(value)
            }
            rpn::COARSE_TUNING if coarse => channel.coarse_tuning = f64::from(value) - 64.0,
            rpn::MPE_ZONE if coarse => return self.set_up_zone(number, value),
            _ => return Effect::Unheard,
        }
        Effect::Heard
    }

    /// A zone's members share one range.
    fn set_bend_range(&mut self, number: u8, semitones: f64) {
        let zones = self.zones;
        let shares =
            |&other: &u8| other == number || zones.is_member(other) && zones.is_member(number);
        for channel in zones.around(number).filter(shares) {
            self.get_mut(channel).bend_range = Some(semitones);
        }
    }

    fn set_up_zone(&mut self, master: u8, members: u8) -> Effect {
        let old = self.zones;
        let Some(new) = old.with(master, members) else { return Effect::Unheard };
        self.zones = new;
        let mut moved = 0;
        for number in 0..16 {
            if old.master_of(number) != new.master_of(number) {
                let rpn = self.get(number).controllers.rpn;
                let channel = self.get_mut(number);
                (channel.controllers, channel.bend_range) =
                    (Controllers { rpn, ..Controllers::default() }, None);
                moved |= 1 << number;
            }
            if new.master_of(number) == Some(master) {
                self.get_mut(number).bend_range = (number == master).then_some(MASTER_BEND_RANGE);
            }
        }
        Effect::Rezoned(moved)
    }

    fn get_mut(&mut self, channel: u8) -> &mut Channel {
        &mut self.channels[usize::from(channel % 16)]
    }
}

/// A MIDI value as -1 to 1. There is one step fewer above the centre than below it, and the centre
/// must be exactly 0.
fn centred(value: u16, centre: u16) -> f64 {
    let offset = f64::from(value) - f64::from(centre);
    (offset / f64::from(centre - u16::from(offset > 0.0))).min(1.0)
}
