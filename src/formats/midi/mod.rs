//! Standard MIDI Files, as engine events at times in seconds.

mod conductor;
mod controllers;
mod cue;
mod length;
mod pairing;
mod smf;

use anyhow::{Context, Result};

use self::conductor::Conductor;
use self::controllers::Controllers;
pub use self::cue::Cue;
use self::smf::{Message, Smf};
use crate::engine::internal::cc;
use crate::engine::{Event, Expression, Note};

/// The controllers that mix a channel, with General MIDI's values at power-on.
const MIXER: [(u8, u8); 3] = [(cc::VOLUME, 100), (cc::PAN, 64), (cc::EXPRESSION, 127)];

#[derive(Debug)]
pub struct Song {
    /// In order of time, starting with the transport. Each note has an id of its own.
    pub cues: Vec<(f64, Cue)>,
    /// When the last note is let go by its key and the pedals, or the song's end if one never is.
    pub last_release: f64,
    /// Whether it moves any channel's volume, pan or expression from where General MIDI starts it.
    pub mixes_channels: bool,
}

/// `mpe` is the MPE switch, under which the first channel can end the notes of the others.
pub fn parse(bytes: &[u8], mpe: bool) -> Result<Song> {
    let Smf { division, messages } = smf::parse(bytes)?;
    let mut conductor = Conductor::new(division);
    let mut cues = vec![(0.0, Cue::Follow(conductor.transport()))];
    for (tick, message) in messages {
        conductor.advance(tick);
        let cue = match message {
            Message::Channel(bytes) => event(bytes).map(Cue::Play),
            other => conductor.heed(other)?.map(Cue::Follow),
        };
        cues.extend(cue.map(|cue: Cue| (conductor.seconds, cue)));
    }
    let cues = pairing::pair(cues, Controllers::new(mpe));
    let last_release = length::last_release(&cues, Controllers::new(mpe), conductor.seconds)
        .context("it has no notes")?;
    let mixes_channels = cues.iter().any(|&(_, cue): &(f64, Cue)| mixes(cue));
    Ok(Song { cues, last_release, mixes_channels })
}

fn mixes(cue: Cue) -> bool {
    let Cue::Play(Event::Control { controller, value, .. }) = cue else { return false };
    MIXER.iter().any(|&(number, usual): &(u8, u8)| controller == number && value != usual)
}

/// A channel message's status and data bytes as the engine takes them.
pub fn event([status, first, second]: [u8; 3]) -> Option<Event> {
    let (channel, first, second) = (status & 0x0f, first & 0x7f, second & 0x7f);
    let (note, amount) = (Note { id: None, channel, key: first }, f64::from(second) / 127.0);
    Some(match status >> 4 {
        0x9 if second > 0 => Event::NoteOn(note, amount),
        0x8 | 0x9 => Event::NoteOff(note.into()),
        0xa => Event::Express(note.into(), Expression::Pressure, amount),
        0xb => Event::Control { channel, controller: first, value: second },
        0xd => Event::Pressure { channel, value: first },
        0xe => Event::Bend { channel, value: u16::from(second) << 7 | u16::from(first) },
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_song_mixes_its_channels_once_it_leaves_the_power_on_values() {
        let mixes = |[controller, value]: [u8; 2]| {
            let header = b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x08";
            let track = [0, 0x90, 60, 100, 9, 0xb3, controller, value];
            parse(&[&header[..], &track].concat(), false).unwrap().mixes_channels
        };
        assert_eq!([[7, 100], [10, 64], [11, 127], [1, 5]].map(mixes), [false; 4]);
        assert_eq!([[7, 127], [10, 0], [11, 100]].map(mixes), [true; 3]);
    }
}
