//! From keys and pedal to voices, in Poly, Mono and Legato.
//!
//! A note that has not ended is in exactly one place: in a voice, or, in Mono and Legato, on the
//! note stack: the keys that are down, but whose voice a later key has taken.

use super::event::{Expression, Note, Notes};
use super::expression::NoteExpression;
use super::open_notes::Strike;
use crate::engine::settings::Mode;
use crate::engine::voice::context::Context;
use crate::engine::voice::pool::Pool;
use crate::engine::voice::state::{Hold, Voice};

const MAX_STACKED: usize = 256;

/// In seconds: keys that are struck within this time of the first are one chord.
const CHORD: f64 = 0.015;

/// Notes that start together. They glide from the same pitch, and never from each other.
#[derive(Clone, Copy, Debug, Default)]
struct Chord {
    /// The sample from which a key starts the next.
    end: u64,
    /// The pitch that they glide from, if they do.
    origin: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
struct Press {
    note: Note,
    expression: NoteExpression,
    serial: u64,
}

#[derive(Debug)]
pub(crate) struct Keyboard {
    /// Oldest first.
    stack: Vec<Press>,
    /// The last key's pitch, in octaves from 440 Hz, which the next one glides from.
    last_pitch: Option<f64>,
    chord: Chord,
}

impl Keyboard {
    pub fn new() -> Self {
        Self { stack: Vec::with_capacity(MAX_STACKED), last_pitch: None, chord: Chord::default() }
    }

    pub fn reset(&mut self) {
        self.stack.clear();
        (self.last_pitch, self.chord) = Default::default();
    }

    pub fn note_on(
        &mut self,
        note: Note,
        expression: NoteExpression,
        pool: &mut Pool,
        cx: &Context,
    ) {
        let mode = cx.settings.mode;
        let Some(pitch) = cx.octaves(note) else { return pool.end(note) };
        if cx.at.now >= self.chord.end {
            let glides =
                mode != Mode::Legato || pool.playing().any(|voice| voice.hold >= Hold::Pedal);
            let origin = self.last_pitch.filter(|_| glides);
            self.chord = Chord { end: cx.at.now + cx.at.samples(CHORD), origin };
        }
        let press = Press { note, expression, serial: pool.next_serial() };
        if mode == Mode::Poly {
            pool.playing()
                .filter(|voice| voice.hold == Hold::Pedal && is_same_key(note, voice, cx))
                .for_each(|voice| voice.release(cx));
            pool.limit(cx.settings.voices - 1, Some(note), cx.at);
            pool.free_finished(cx.at.now);
        } else if self.take_over(press, self.chord.origin.is_some(), pool, cx) {
            return;
        }

        let mut voice = Voice::new(Some(note), expression, pitch, press.serial, cx);
        if let Some(origin) = self.chord.origin {
            voice.glide(origin, 0.0, cx.at);
            voice.glide(pitch, cx.settings.glide, cx.at);
        }
        self.last_pitch = Some(pitch);
        pool.add(voice, cx.settings);
    }

    /// `strikes` are in order.
    pub fn note_off(&mut self, strikes: &[Strike], pool: &mut Pool, cx: &Context) {
        let ends = |expression: &NoteExpression| strikes.binary_search(&expression.strike).is_ok();
        self.stack
            .extract_if(.., |press| ends(&press.expression))
            .for_each(|press| pool.end(press.note));
        let mut lifted = false;
        for voice in
            pool.playing().filter(|voice| voice.hold == Hold::Key && ends(&voice.expression))
        {
            (voice.hold, lifted) = (Hold::Pedal, true);
        }
        if lifted
            && let Some(press) = self.stack.pop()
            && !self.take_over(press, true, pool, cx)
        {
            pool.end(press.note);
        }
        release_unsustained(pool, cx);
        // A repeat may have come before the note-off of the note that it replaces.
        for index in 0..pool.voices.len() {
            let voice = &pool.voices[index];
            if voice.hold == Hold::Pedal
                && ends(&voice.expression)
                && pool.voices.iter().any(|newer| replaces(newer, voice, cx))
            {
                pool.voices[index].release(cx);
            }
        }
    }

    pub fn choke(&mut self, notes: Notes, pool: &mut Pool, cx: &Context) {
        self.forget(notes, pool);
        matching(pool, notes).for_each(|voice| voice.cut(cx.at));
    }

    pub fn express(
        &mut self,
        notes: Notes,
        kind: Expression,
        value: f64,
        pool: &mut Pool,
        cx: &Context,
    ) {
        for press in self.stack.iter_mut().filter(|press| notes.contain(press.note)) {
            press.expression.express(kind, value);
        }
        for voice in matching(pool, notes) {
            voice.expression.express(kind, value);
            voice.retarget(cx);
        }
    }

    /// Keeps what the new mode can play of what is sounding, and fades the rest.
    pub fn change_mode(&mut self, pool: &mut Pool, cx: &Context) {
        pool.voices.iter_mut().filter(|voice| voice.is_drone).for_each(|voice| voice.cut(cx.at));
        match cx.settings.mode {
            Mode::Poly => self.forget(Notes::default(), pool),
            Mode::Drone => self.choke(Notes::default(), pool, cx),
            Mode::Mono | Mode::Legato => {
                let kept = pool.playing().map(|voice| (voice.hold, voice.serial)).max();
                for voice in pool.playing().filter(|voice| Some((voice.hold, voice.serial)) != kept)
                {
                    if voice.hold == Hold::Key && self.stack.len() < MAX_STACKED {
                        let Voice { expression, serial, .. } = *voice;
                        self.stack.extend(voice.note.take().map(|note| Press {
                            note,
                            expression,
                            serial,
                        }));
                    }
                    voice.cut(cx.at);
                }
                self.stack.sort_unstable_by_key(|press| press.serial);
            }
        }
    }

    /// The keys that are down but not sounding.
    pub fn stacked(&self) -> impl Iterator<Item = Note> {
        self.stack.iter().map(|press| press.note)
    }

    /// Gives the one voice of Mono or Legato to a key. Fails if that voice is not sounding.
    fn take_over(&mut self, press: Press, glides: bool, pool: &mut Pool, cx: &Context) -> bool {
        let Some(voice) = pool.playing().next() else { return false };
        let (hold, expression, serial) = (voice.hold, voice.expression, voice.serial);
        let previous = voice.note.replace(press.note);
        (voice.hold, voice.expression, voice.serial) = (Hold::Key, press.expression, press.serial);

        let (mono, tied) = (cx.settings.mode == Mode::Mono, hold != Hold::Released);
        let pitch = cx.octaves(press.note).unwrap_or(voice.key.target());
        voice.glide(pitch, if glides { cx.settings.glide } else { 0.0 }, cx.at);
        voice.retarget(cx);
        if mono || !tied {
            voice.retrigger(cx);
        }
        self.last_pitch = Some(pitch);

        match previous {
            Some(note) if hold == Hold::Key => {
                if self.stack.len() == MAX_STACKED {
                    pool.end(self.stack.remove(0).note);
                }
                self.stack.push(Press { note, expression, serial });
            }
            Some(note) => pool.end(note),
            None => {}
        }
        true
    }

    /// Ends notes on the stack.
    fn forget(&mut self, notes: Notes, pool: &mut Pool) {
        for press in self.stack.extract_if(.., |press| notes.contain(press.note)) {
            pool.end(press.note);
        }
    }
}

/// Releases the voices whose keys are up and that no pedal holds.
pub(crate) fn release_unsustained(pool: &mut Pool, cx: &Context) {
    for voice in pool.voices.iter_mut().filter(|voice| voice.hold == Hold::Pedal) {
        if !cx.channels.sustains(voice.expression.channel, voice.note.map(|note| note.key)) {
            voice.release(cx);
        }
    }
}

/// Under a pedal, a key that is struck again takes over from its older voice, which could cancel it.
fn replaces(newer: &Voice, older: &Voice, cx: &Context) -> bool {
    let held = newer.hold >= Hold::Pedal && newer.serial > older.serial;
    held && newer.note.is_some_and(|note| is_same_key(note, older, cx))
}

/// All of a zone's channels are one keyboard.
fn is_same_key(note: Note, voice: &Voice, cx: &Context) -> bool {
    voice.note.is_some_and(|other| other.key == note.key)
        && cx.channels.zones.around(note.channel).contains(&voice.expression.channel)
}

fn matching(pool: &mut Pool, notes: Notes) -> impl Iterator<Item = &mut Voice> {
    pool.playing().filter(move |voice| voice.note.is_some_and(|note| notes.contain(note)))
}
