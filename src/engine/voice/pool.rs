//! The voices that are sounding, in memory that is set aside once.

use super::state::{Hold, Voice};
use crate::engine::input::event::Note;
use crate::engine::modulation::ramp::Moment;
use crate::engine::settings::{MAX_UNISON, MAX_VOICES, Settings};

/// Room for every voice, and for more to fade out behind them.
const CAPACITY: usize = MAX_VOICES + 64;

/// How many notes can end between two renders and still be reported.
const REPORTS: usize = 10_240;

#[derive(Debug)]
pub(crate) struct Pool {
    pub voices: Vec<Voice>,
    /// Notes whose end has yet to be reported.
    pub ended: Vec<Note>,
    /// No voice falls silent before this sample, unless one is changed.
    pub next_end: u64,
    serial: u64,
}

impl Pool {
    pub fn new() -> Self {
        Self {
            voices: Vec::with_capacity(CAPACITY),
            ended: Vec::with_capacity(REPORTS),
            next_end: 0,
            serial: 0,
        }
    }

    pub fn reset(&mut self) {
        self.voices.clear();
        self.serial = 0;
    }

    /// Ends every voice at once.
    pub fn end_all(&mut self) {
        (0..self.voices.len()).rev().for_each(|index: usize| self.remove(index));
    }

    pub fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    /// Takes in a voice, for which one that has been cut off may have to go at once.
    pub fn add(&mut self, voice: Voice, settings: &Settings) {
        while self.voices.len() >= CAPACITY && self.remove_faintest(Hold::Key) {}
        self.voices.push(voice);
        self.shed(settings);
        self.next_end = 0;
    }

    /// Whether there are more oscillators than the settings allow, and as many again fading out.
    pub fn is_too_full_for(&self, settings: &Settings) -> bool {
        let most = 2 * settings.oscillator_room();
        self.voices.len() * MAX_UNISON > most
            && self.voices.iter().map(|voice| voice.copies).sum::<usize>() > most
    }

    /// Ends voices that are fading out, while it is too full.
    pub fn shed(&mut self, settings: &Settings) {
        while self.is_too_full_for(settings) && self.remove_faintest(Hold::Fading) {}
    }

    /// Of those that are held no more firmly than this, the one nearest the end of its fade.
    fn remove_faintest(&mut self, hold: Hold) -> bool {
        let order = |&index: &usize| (self.voices[index].hold, self.voices[index].fade.end());
        let faintest = (0..self.voices.len()).min_by_key(order);
        faintest
            .filter(|&index| self.voices[index].hold <= hold)
            .map(|index| self.remove(index))
            .is_some()
    }

    /// Cuts off all but `limit` voices: released ones first, then those that only the pedal holds,
    /// and the oldest of each kind. But of the keys that are down, one that `next` repeats is first.
    pub fn limit(&mut self, limit: usize, next: Option<Note>, at: Moment) {
        let key = |note: Option<Note>| note.map(|note| (note.channel, note.key));
        let order = |voice: &&mut Voice| {
            let repeated =
                voice.hold == Hold::Key && next.is_some() && key(voice.note) == key(next);
            (voice.hold, !repeated, voice.serial)
        };
        for _ in limit..self.playing().count() {
            if let Some(voice) = self.playing().min_by_key(order) {
                voice.cut(at);
            }
        }
    }

    /// The voices that have not been cut off.
    pub fn playing(&mut self) -> impl Iterator<Item = &mut Voice> {
        self.voices.iter_mut().filter(|voice| voice.hold != Hold::Fading)
    }

    pub fn end(&mut self, note: Note) {
        if self.ended.len() < REPORTS {
            self.ended.push(note);
        }
    }

    /// Lets go of the voices that have fallen silent.
    pub fn free_finished(&mut self, now: u64) {
        self.next_end = u64::MAX;
        for index in (0..self.voices.len()).rev() {
            match self.voices[index].end() {
                end if end <= now => self.remove(index),
                end => self.next_end = self.next_end.min(end),
            }
        }
    }

    fn remove(&mut self, index: usize) {
        if let Some(note) = self.voices.swap_remove(index).note {
            self.end(note);
        }
    }
}
