//! MPE's two zones. The lower has channel 1 as its master and members from 2 up; the upper has
//! channel 16, and members from 15 down.

use std::ops::RangeInclusive;

use crate::engine::api::event::Note;

const LOWER_MASTER: u8 = 0;
const UPPER_MASTER: u8 = 15;

/// How many member channels each zone has. A zone with none is off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Zones {
    lower: u8,
    upper: u8,
}

impl Zones {
    pub fn from_switch(on: bool) -> Self {
        Self { lower: if on { 15 } else { 0 }, upper: 0 }
    }

    /// With this master's zone resized, and the other shrunk to make room. `None` for any channel
    /// that cannot be a master.
    pub fn with(self, master: u8, members: u8) -> Option<Self> {
        let members = members.min(15);
        let fit =
            |other: u8| if members == 0 { other } else { other.min(14u8.saturating_sub(members)) };
        match master {
            LOWER_MASTER => Some(Self { lower: members, upper: fit(self.upper) }),
            UPPER_MASTER => Some(Self { lower: fit(self.lower), upper: members }),
            _ => None,
        }
    }

    /// The master of the zone that a channel is in, which may be the channel itself.
    pub fn master_of(self, channel: u8) -> Option<u8> {
        if self.lower > 0 && channel <= self.lower {
            Some(LOWER_MASTER)
        } else {
            (self.upper > 0 && channel >= UPPER_MASTER - self.upper).then_some(UPPER_MASTER)
        }
    }

    pub fn is_member(self, channel: u8) -> bool {
        self.master_of(channel).is_some_and(|master| master != channel)
    }

    /// The channel's whole zone, or the channel alone.
    pub fn around(self, channel: u8) -> RangeInclusive<u8> {
        match self.master_of(channel) {
            Some(LOWER_MASTER) => LOWER_MASTER..=self.lower,
            Some(_) => UPPER_MASTER - self.upper..=UPPER_MASTER,
            None => channel..=channel,
        }
    }

    /// The keys of those notes that are in the channel's zone, a bit each.
    pub fn keys_around(self, channel: u8, notes: impl Iterator<Item = Note>) -> u128 {
        let notes = notes.filter(|note| self.around(channel).contains(&note.channel));
        notes.fold(0, |keys, note| keys | 1 << note.key)
    }

    /// The channels that a message on this one is for.
    pub fn addressed_by(self, channel: u8) -> RangeInclusive<u8> {
        if self.is_member(channel) { channel..=channel } else { self.around(channel) }
    }
}
