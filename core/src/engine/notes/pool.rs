//! The notes that have voices, in memory that is set aside once.

use super::played::{Hold, PlayedNote};
use crate::dsp::{FreeBanks, Synthesiser};
use crate::engine::api::event::Note;
use crate::engine::api::settings::MAX_VOICES;
use crate::engine::modulation::ramp::Moment;
use crate::engine::parameters::ParameterSet;
use crate::engine::voice::shared::Osc;

/// Room for every voice, and for more to fade out behind them.
const CAPACITY: usize = MAX_VOICES + 64;

/// How many notes can end between two renders and still be reported.
const REPORTS: usize = 10_240;

#[derive(Debug)]
pub(crate) struct Pool {
    pub notes: Vec<PlayedNote>,
    /// Notes whose end has yet to be reported.
    pub ended: Vec<Note>,
    /// No voice falls silent before this sample. Whoever changes a voice sets it to 0.
    pub next_end: u64,
    /// The parameters that a host modulates for single notes.
    pub modulated_per_note: ParameterSet,
    banks: FreeBanks,
    serial: u64,
    /// The serial after which the present take began. Noise is seeded by the count since then.
    first_serial: u64,
}

impl Pool {
    pub fn new() -> Self {
        Self {
            notes: Vec::with_capacity(CAPACITY),
            ended: Vec::with_capacity(REPORTS),
            next_end: 0,
            modulated_per_note: ParameterSet::default(),
            banks: FreeBanks::new(),
            serial: 0,
            first_serial: 0,
        }
    }

    /// Ends every note at once.
    pub fn reset(&mut self) {
        (0..self.notes.len()).rev().for_each(|index: usize| self.remove(index));
        (self.next_end, self.modulated_per_note, self.serial, self.first_serial) =
            Default::default();
    }

    pub fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    pub fn restart_seeds(&mut self) {
        self.first_serial = self.serial;
    }

    /// The seed of the noise of the note with this serial.
    pub fn seed(&self, serial: u64) -> u64 {
        serial.wrapping_sub(self.first_serial)
    }

    /// Takes in a note. If the pool is full, the voice nearest the end of its fade has to go at once.
    pub fn add(&mut self, note: PlayedNote) {
        if self.notes.len() == CAPACITY {
            let order = |&index: &usize| (self.notes[index].hold, self.notes[index].voice.end());
            self.remove((0..CAPACITY).min_by_key(order).unwrap_or(0));
        }
        self.notes.push(note);
        self.next_end = 0;
    }

    /// Cuts off all but `limit` voices. `next` is the note that needs the room, if one does.
    pub fn limit(&mut self, limit: usize, next: Option<Note>, at: Moment) {
        for _ in limit..self.playing().count() {
            if let Some(victim) =
                self.playing().min_by_key(|it: &&mut PlayedNote| steal_order(it, next))
            {
                victim.cut(at);
            }
        }
    }

    /// The notes that have not been cut off.
    pub fn playing(&mut self) -> impl Iterator<Item = &mut PlayedNote> {
        self.notes.iter_mut().filter(|it: &&mut PlayedNote| it.hold != Hold::Fading)
    }

    /// The note that was struck last, of those that have not been cut off.
    pub fn newest(&mut self) -> Option<&mut PlayedNote> {
        self.playing().max_by_key(|it: &&mut PlayedNote| (it.voice.modulation.struck, it.serial))
    }

    /// Whether no voice has sounded yet, so that a change to what they share cannot click.
    pub fn is_unheard(&self, now: u64) -> bool {
        self.notes.iter().all(|it: &PlayedNote| it.voice.is_new(now))
    }

    /// Has a note's end reported.
    pub fn end(&mut self, note: Note) {
        if self.ended.len() < REPORTS {
            self.ended.push(note);
        }
    }

    /// Lets go of the voices that have fallen silent.
    pub fn free_finished(&mut self, now: u64) {
        if now < self.next_end {
            return;
        }
        (self.next_end, self.modulated_per_note) = (u64::MAX, ParameterSet::default());
        for index in (0..self.notes.len()).rev() {
            let PlayedNote { voice, expression, .. } = &self.notes[index];
            if voice.end() <= now {
                self.remove(index);
            } else {
                self.next_end = self.next_end.min(voice.end());
                self.modulated_per_note |= expression.offsets.touched;
            }
        }
    }

    /// Gives each voice the banks of partials that Stretch needs, or takes them all back.
    pub fn share_out_banks(
        &mut self,
        synthesiser: &mut Synthesiser,
        needs_banks: impl Fn(&PlayedNote) -> bool,
    ) {
        for note in &mut self.notes {
            if needs_banks(note) {
                note.voice.oscillators[Osc::One].take_banks(&mut self.banks, synthesiser);
            } else if !self.banks.are_all_free() {
                note.voice.oscillators[Osc::One].give_back_banks(&mut self.banks);
            }
        }
    }

    pub fn holds_banks(&self) -> bool {
        !self.banks.are_all_free()
    }

    fn remove(&mut self, index: usize) {
        self.notes[index].voice.oscillators[Osc::One].give_back_banks(&mut self.banks);
        if let Some(note) = self.notes.swap_remove(index).note {
            self.end(note);
        }
    }
}

/// The least is stolen first. Silent notes go before any that can be heard. Then go released notes,
/// then those that only a pedal holds, and the oldest of each kind. But of the keys that are down,
/// the one that `next` repeats goes first.
pub(crate) fn steal_order(played: &PlayedNote, next: Option<Note>) -> impl Ord + use<> {
    let is_repeated: bool = played.hold == Hold::Key
        && next.is_some_and(|next: Note| played.has_key_and_channel_of(next));
    (!played.is_silent(), played.hold, !is_repeated, played.serial)
}
