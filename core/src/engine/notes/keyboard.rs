//! From keys and pedal to voices, in Poly, Mono and Legato.
//!
//! A note that has not ended is in exactly one place: in a voice, or, in Mono and Legato, on the
//! note stack: the keys that are down, but whose voice a later key has taken.

use super::expression::{NoteExpression, key_level};
use super::open_notes::Strike;
use super::played::{Context, Hold, PlayedNote};
use super::pool::Pool;
use super::restrike;
use crate::engine::api::event::{Note, Notes};
use crate::engine::api::settings::{Mode, Restrike};
use crate::engine::modulation::ramp::Moment;
use crate::engine::voice::chain::Key;

const MAX_STACKED: usize = 256;

/// Keys that are struck within this time of the first are one chord.
const CHORD_SECONDS: f64 = 0.015;

/// Notes that start together. They glide from the same pitch, and never from each other.
#[derive(Clone, Copy, Debug, Default)]
struct Chord {
    /// The sample from which a key starts the next chord.
    end: u64,
    /// The key that they glide from, if they do.
    origin: Option<Key>,
}

/// A note, as it waits on the stack or is handed to a voice.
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
    /// The last key, which the next one glides from.
    last_key: Option<Key>,
    chord: Chord,
}

impl Keyboard {
    pub fn new() -> Self {
        Self { stack: Vec::with_capacity(MAX_STACKED), last_key: None, chord: Chord::default() }
    }

    /// Ends the notes on the stack, and forgets the pitch to glide from.
    pub fn reset(&mut self, pool: &mut Pool) {
        self.forget(Notes::default(), pool);
        (self.last_key, self.chord) = Default::default();
    }

    /// Keeps the first note of a take from gliding, unless a note is held into the take.
    pub fn forget_last_key(&mut self, pool: &mut Pool) {
        if !pool.playing().any(|it: &mut PlayedNote| it.hold >= Hold::Pedal && !it.has_died()) {
            (self.last_key, self.chord) = Default::default();
        }
    }

    pub fn note_on(
        &mut self,
        note: Note,
        expression: NoteExpression,
        pool: &mut Pool,
        cx: Context,
    ) {
        let (settings, at) = (&cx.shared.settings, cx.shared.at);
        let Some(octaves) = cx.channels.octaves(note) else { return pool.end(note) };
        let key = Key { octaves, level: key_level(note.key) };
        if at.now >= self.chord.end {
            let is_tied: bool = pool.playing().any(|it: &mut PlayedNote| it.hold >= Hold::Pedal);
            let origin = self.last_key.filter(|_| settings.mode != Mode::Legato || is_tied);
            self.chord = Chord { end: at.now + at.samples(CHORD_SECONDS), origin };
        }
        let press = Press { note, expression, serial: pool.next_serial() };
        let is_poly: bool = settings.mode == Mode::Poly;
        if !is_poly && self.take_over(press, self.chord.origin.is_some(), pool, cx) {
            return;
        }

        let serials: [u64; 2] = [press.serial, pool.seed(press.serial)];
        let mut played = PlayedNote::new(Some(note), expression, octaves, serials, cx);
        if let Some(origin) = self.chord.origin {
            // In Poly a note has its own key's level from the start, though its pitch glides.
            let level: f32 = if is_poly { key.level } else { origin.level };
            played.voice.move_to(Key { level, ..origin }, false, cx.shared);
            played.voice.move_to(key, true, cx.shared);
        }
        self.last_key = Some(key);
        if is_poly {
            if settings.restrike == Restrike::Join {
                restrike::join(&mut played, note, pool, cx.shared);
            }
            pool.playing()
                .filter(|older: &&mut PlayedNote| {
                    older.hold == Hold::Pedal && could_cancel(note, older, cx)
                })
                .for_each(|older: &mut PlayedNote| older.release(cx.shared));
            pool.limit(settings.voices - 1, Some(note), at);
            pool.free_finished(at.now);
        }
        pool.add(played);
    }

    /// Lifts the keys of these strikes, which are in order.
    pub fn note_off(&mut self, strikes: &[Strike], pool: &mut Pool, cx: Context) {
        let ends = |expression: &NoteExpression| strikes.binary_search(&expression.strike).is_ok();
        for press in self.stack.extract_if(.., |press: &mut Press| ends(&press.expression)) {
            pool.end(press.note);
        }
        let mut was_sounding = false;
        for played in pool.playing().filter(|it| it.hold == Hold::Key && ends(&it.expression)) {
            (played.hold, was_sounding) = (Hold::Pedal, true);
        }
        if was_sounding
            && let Some(press) = self.stack.pop()
            && !self.take_over(press, true, pool, cx)
        {
            pool.end(press.note);
        }
        release_unsustained(pool, cx);
        // A repeat may have come before the note-off of the note that it replaces.
        for index in 0..pool.notes.len() {
            let older: &PlayedNote = &pool.notes[index];
            if older.hold == Hold::Pedal
                && ends(&older.expression)
                && pool.notes.iter().any(|newer: &PlayedNote| replaces(newer, older, cx))
            {
                pool.notes[index].release(cx.shared);
            }
        }
    }

    pub fn choke(&mut self, notes: Notes, pool: &mut Pool, at: Moment) {
        self.forget(notes, pool);
        matching(pool, notes).for_each(|played: &mut PlayedNote| played.cut(at));
    }

    /// Changes the expression of some notes, and returns whether any of them has a voice.
    pub fn express(
        &mut self,
        notes: Notes,
        pool: &mut Pool,
        change: impl Fn(&mut NoteExpression),
    ) -> bool {
        for press in self.stack.iter_mut().filter(|press: &&mut Press| notes.contain(press.note)) {
            change(&mut press.expression);
        }
        let (mut modulated_per_note, mut has_voice) = (pool.modulated_per_note, false);
        for played in matching(pool, notes) {
            change(&mut played.expression);
            (modulated_per_note, has_voice) =
                (modulated_per_note | played.expression.offsets.touched, true);
        }
        pool.modulated_per_note = modulated_per_note;
        has_voice
    }

    /// Keeps what the new mode can play of what is sounding, and fades the rest.
    pub fn change_mode(&mut self, pool: &mut Pool, cx: Context) {
        let at: Moment = cx.shared.at;
        pool.playing().filter(|it| it.is_drone).for_each(|drone: &mut PlayedNote| drone.cut(at));
        match cx.shared.settings.mode {
            Mode::Poly => self.forget(Notes::default(), pool),
            Mode::Drone => self.choke(Notes::default(), pool, at),
            Mode::Mono | Mode::Legato => {
                let kept = pool.playing().map(|it: &mut PlayedNote| (it.hold, it.serial)).max();
                for played in pool.playing().filter(|it| Some((it.hold, it.serial)) != kept) {
                    if played.hold == Hold::Key && self.stack.len() < MAX_STACKED {
                        let PlayedNote { expression, serial, .. } = *played;
                        self.stack.extend(played.note.take().map(|note: Note| Press {
                            note,
                            expression,
                            serial,
                        }));
                    }
                    played.cut(at);
                }
                self.stack.sort_unstable_by_key(|press: &Press| press.serial);
            }
        }
    }

    /// The keys that are down but not sounding.
    pub fn stacked(&self) -> impl Iterator<Item = Note> {
        self.stack.iter().map(|press| press.note)
    }

    /// Gives the one voice of Mono or Legato to a key. Fails if that voice is not sounding.
    fn take_over(&mut self, press: Press, glides: bool, pool: &mut Pool, cx: Context) -> bool {
        let Some(played) = pool.playing().next() else { return false };
        let PlayedNote { hold, expression, serial, .. } = *played;
        let previous: Option<Note> = played.note.replace(press.note);
        (played.hold, played.expression, played.serial) =
            (Hold::Key, press.expression, press.serial);

        let octaves: f64 =
            cx.channels.octaves(press.note).unwrap_or(played.voice.pitch.key.target());
        let key = Key { octaves, level: key_level(press.note.key) };
        played.voice.move_to(key, glides, cx.shared);
        played.steer(cx);
        // A voice that has died has nothing to tie a note to.
        let is_tied: bool = hold != Hold::Released && !played.has_died();
        if cx.shared.settings.mode == Mode::Mono || !is_tied {
            played.voice.retrigger(is_tied, cx.shared);
        }
        self.last_key = Some(key);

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
pub(crate) fn release_unsustained(pool: &mut Pool, cx: Context) {
    for played in pool.notes.iter_mut().filter(|it: &&mut PlayedNote| it.hold == Hold::Pedal) {
        if !cx.channels.sustains(played.expression.channel, played.note.map(|note: Note| note.key))
        {
            played.release(cx.shared);
        }
    }
}

/// Under a pedal, a key that is struck again takes over from its older voice, which could cancel it.
fn replaces(newer: &PlayedNote, older: &PlayedNote, cx: Context) -> bool {
    let is_held: bool = newer.hold >= Hold::Pedal && newer.serial > older.serial;
    is_held && newer.note.is_some_and(|note: Note| could_cancel(note, older, cx))
}

/// Whether two notes of one key are not joined. All of a zone's channels are one keyboard.
fn could_cancel(note: Note, other: &PlayedNote, cx: Context) -> bool {
    let is_joined: bool =
        cx.shared.settings.restrike == Restrike::Join && other.has_key_and_channel_of(note);
    !is_joined
        && other.note.is_some_and(|other: Note| other.key == note.key)
        && cx.channels.zones.around(note.channel).contains(&other.expression.channel)
}

fn matching(pool: &mut Pool, notes: Notes) -> impl Iterator<Item = &mut PlayedNote> {
    pool.playing().filter(move |it| it.note.is_some_and(|note: Note| notes.contain(note)))
}
