//! CLAP's events, and its framing of state.

use std::io::{Read, Write};

use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, clap_beattime};

use super::{beats_per_bar, note_on, notes};
use crate::engine::{Event, Expression, Transport};
use crate::patch::{Id, LiveParams, state};
use crate::plugin::cue::Cue;
use crate::plugin::parameters::{clap_span, numbered};

pub fn note(event: &clap_event_note) -> Option<Event> {
    let notes = notes(event.note_id, event.channel, event.key)?;
    match event.header.type_ {
        CLAP_EVENT_NOTE_ON => note_on(notes, event.velocity),
        CLAP_EVENT_NOTE_OFF => Some(Event::NoteOff(notes)),
        CLAP_EVENT_NOTE_CHOKE => Some(Event::Choke(notes)),
        _ => None,
    }
}

pub fn expression(event: &clap_event_note_expression) -> Option<Event> {
    let (expression, value): (Expression, f64) = match event.expression_id {
        CLAP_NOTE_EXPRESSION_TUNING => (Expression::Tuning, event.value),
        CLAP_NOTE_EXPRESSION_VOLUME => (Expression::Volume, event.value),
        CLAP_NOTE_EXPRESSION_PAN => (Expression::Pan, 2.0 * event.value - 1.0),
        CLAP_NOTE_EXPRESSION_PRESSURE => (Expression::Pressure, event.value),
        CLAP_NOTE_EXPRESSION_BRIGHTNESS => (Expression::Brightness, event.value),
        _ => return None,
    };
    Some(Event::Express(notes(event.note_id, event.channel, event.key)?, expression, value))
}

pub fn value(event: &clap_event_param_value) -> Option<Cue> {
    let id: Id = numbered(event.param_id)?;
    Some(Cue::Set(id, event.value / clap_span(id)))
}

pub fn modulation(event: &clap_event_param_mod) -> Option<Cue> {
    let id: Id = numbered(event.param_id)?;
    match event.note_id {
        -1 => Some(Cue::Modulate(id, event.amount / clap_span(id))),
        note_id => id.per_voice().map(|_| Cue::ModulateNote(note_id, id, event.amount)),
    }
}

pub fn transport(song: Option<&clap_event_transport>) -> Transport {
    let Some(song) = song else { return Transport::default() };
    let has = |flag: clap_transport_flags| song.flags & flag != 0;
    let beats = |time: clap_beattime| time as f64 / CLAP_BEATTIME_FACTOR as f64;
    Transport {
        playing: has(CLAP_TRANSPORT_IS_PLAYING),
        tempo: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(song.tempo),
        beats: has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then(|| beats(song.song_pos_beats)),
        beats_per_bar: has(CLAP_TRANSPORT_HAS_TIME_SIGNATURE)
            .then(|| beats_per_bar(song.tsig_num.into(), song.tsig_denom.into())),
        bar_start: Some(beats(song.bar_start)),
        bar_number: Some(song.bar_number),
    }
}

/// State is its length in eight bytes, then its JSON.
pub fn save(params: &LiveParams, stream: &mut impl Write) -> Option<()> {
    let json = state::save(params).ok()?;
    stream.write_all(&(json.len() as u64).to_le_bytes()).ok()?;
    stream.write_all(&json).ok()
}

pub fn load(params: &LiveParams, stream: &mut impl Read) -> Option<()> {
    let (mut length, mut json) = ([0; 8], Vec::new());
    stream.read_exact(&mut length).ok()?;
    let length = Some(u64::from_le_bytes(length)).filter(|&length| length <= state::MAX_BYTES)?;
    stream.take(length).read_to_end(&mut json).ok()?;
    state::load(params, &json).then_some(())
}
