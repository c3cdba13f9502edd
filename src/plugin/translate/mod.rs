//! Each format's events as cues, and the engine's reports as its events.

pub mod clap;
pub mod controllers;
pub mod lanes;
pub mod standalone;
pub mod vst3;

use crate::engine::{Event, Note, Notes};

/// The notes with this id, channel and key. Both formats write -1 for any.
fn notes(id: i32, channel: i16, key: i16) -> Option<Notes> {
    let number = |raw: i16| if raw == -1 { Some(None) } else { u8::try_from(raw).ok().map(Some) };
    Some(Notes { id: (id != -1).then_some(id), channel: number(channel)?, key: number(key)? })
}

fn note_on(Notes { id, channel, key }: Notes, velocity: f64) -> Option<Event> {
    Some(Event::NoteOn(Note { id, channel: channel.unwrap_or(0), key: key? }, velocity))
}

/// Quarter notes in a bar.
fn beats_per_bar(numerator: i32, denominator: i32) -> f64 {
    4.0 * f64::from(numerator) / f64::from(denominator)
}
