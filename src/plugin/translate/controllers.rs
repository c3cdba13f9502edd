//! VST3 has no MIDI input. Hosts send each channel's controllers, pressure and bend to hidden
//! parameters instead.

use crate::engine::Event;
use crate::engine::internal::cc;

/// Each channel has the 128 controllers, then pressure, then bend.
const PER_CHANNEL: usize = 130;
const PRESSURE: u8 = 128;
const BEND: u8 = 129;

/// The parameter number of the first channel's first controller. It is in users' songs.
const FIRST_NUMBER: u32 = (1 << 31) - HiddenController::COUNT as u32;

#[derive(Clone, Copy, Debug)]
pub struct HiddenController {
    channel: u8,
    controller: u8,
}

impl HiddenController {
    pub const COUNT: usize = 16 * PER_CHANNEL;

    pub fn new(channel: i16, controller: i16) -> Option<Self> {
        let (channel, controller) = (u8::try_from(channel).ok()?, u8::try_from(controller).ok()?);
        (channel < 16 && controller <= BEND).then_some(Self { channel, controller })
    }

    /// The one at this place in the list of all of them.
    pub fn at(index: usize) -> Option<Self> {
        let (channel, controller) = ((index / PER_CHANNEL) as u8, (index % PER_CHANNEL) as u8);
        (index < Self::COUNT).then_some(Self { channel, controller })
    }

    pub fn numbered(number: u32) -> Option<Self> {
        Self::at(number.checked_sub(FIRST_NUMBER)? as usize)
    }

    pub fn number(self) -> u32 {
        FIRST_NUMBER + u32::from(self.channel) * PER_CHANNEL as u32 + u32::from(self.controller)
    }

    /// Pedalboard takes half a minute to load the plugin unless each name starts with "MIDI CC ".
    pub fn name(self) -> String {
        let channel: u8 = self.channel + 1;
        match self.controller {
            PRESSURE => format!("MIDI CC Pressure Ch. {channel}"),
            BEND => format!("MIDI CC Bend Ch. {channel}"),
            number => format!("MIDI CC {number} Ch. {channel}"),
        }
    }

    /// Where the controller stands before it is moved, from 0 to 1. This is both its default and
    /// its value, since Ardour sends any controller whose value differs after it has loaded state.
    pub fn rest_value(self) -> f64 {
        let steps: u16 = match self.controller {
            BEND => 8192,
            cc::VOLUME => 100,
            cc::PAN | cc::SLIDE => 64,
            cc::EXPRESSION | cc::NRPN_FINE..=cc::RPN_COARSE => 127,
            _ => 0,
        };
        f64::from(steps) / self.highest_step()
    }

    /// A bend of 8192/16383 and one of ½, which some hosts send instead, are both the exact centre.
    pub fn event(self, value: f64) -> Option<Event> {
        let Self { channel, controller } = self;
        let steps: f64 = (value.clamp(0.0, 1.0) * self.highest_step()).round();
        (!value.is_nan()).then_some(match controller {
            BEND => Event::Bend { channel, value: steps as u16 },
            PRESSURE => Event::Pressure { channel, value: steps as u8 },
            _ => Event::Control { channel, controller, value: steps as u8 },
        })
    }

    fn highest_step(self) -> f64 {
        if self.controller == BEND { 16_383.0 } else { 127.0 }
    }
}
