//! Which note a note-off is for, when a key is struck again before it has come up.
//!
//! A note is open from its note-on to its note-off, even if its voice is stolen meanwhile.
//! Otherwise its note-off would end the next note of that key.

use crate::engine::api::event::{Note, Notes};

/// When more notes than this are open, the oldest is closed.
const CAPACITY: usize = 1024;

/// Counts note-ons.
pub(crate) type Strike = u64;

#[derive(Clone, Copy, Debug)]
struct OpenNote {
    note: Note,
    strike: Strike,
    started: u64,
    /// Its key has had a note-off, which went to an older note. There may never be another.
    surplus: bool,
}

#[derive(Debug)]
pub(crate) struct OpenNotes {
    /// Oldest first.
    open: Vec<OpenNote>,
    /// The strikes that the last call closed, in order.
    closed: Vec<Strike>,
    strikes: Strike,
}

impl OpenNotes {
    pub fn new() -> Self {
        Self {
            open: Vec::with_capacity(CAPACITY),
            closed: Vec::with_capacity(CAPACITY),
            strikes: 0,
        }
    }

    pub fn reset(&mut self) {
        self.open.clear();
        self.strikes = 0;
    }

    pub fn closed(&self) -> &[Strike] {
        &self.closed
    }

    pub fn open(&mut self, note: Note, now: u64) -> Strike {
        let oldest =
            self.open.first().filter(|_| self.open.len() == CAPACITY).map(|open| open.strike);
        self.close_where(|open| Some(open.strike) == oldest);
        self.strikes += 1;
        self.open.push(OpenNote { note, strike: self.strikes, started: now, surplus: false });
        self.strikes
    }

    /// A note-off. While the transport runs, one for a key is for the oldest of its notes. While it
    /// is stopped a player's hand has left the key, so it is for all but a repeat of this instant.
    /// An id narrows the choice, but not always to one note, since a host may use it again.
    pub fn close(&mut self, notes: Notes, running: bool, now: u64) {
        let has_id = |open: &OpenNote| notes.id.is_some() && notes.id == open.note.id;
        let by_id = self.open.iter().any(|open| has_id(open) && notes.contain(open.note));
        let matching = |open: &OpenNote| notes.contain(open.note) && (has_id(open) || !by_id);
        let oldest = self.open.iter().copied().find(matching);
        let Some(oldest) = oldest.filter(|_| notes.channel.is_some() && notes.key.is_some()) else {
            return self.close_where(matching);
        };
        self.close_where(|open| {
            let repeats = open.started == now && oldest.started < now;
            if running { open.strike == oldest.strike } else { matching(open) && !repeats }
        });
        self.open.iter_mut().filter(|open| matching(open)).for_each(|open| open.surplus = true);
    }

    pub fn close_all(&mut self, notes: Notes) {
        self.close_where(|open| notes.contain(open.note));
    }

    pub fn close_surplus(&mut self) {
        self.close_where(|open| open.surplus);
    }

    /// An open note of the same key and channel that was struck before `strike`, if there is one.
    pub fn earlier_strike(&self, note: Note, strike: Strike) -> Option<Strike> {
        let is_same =
            |open: &OpenNote| (open.note.channel, open.note.key) == (note.channel, note.key);
        let is_earlier = |open: &&OpenNote| open.strike < strike && !open.surplus && is_same(open);
        self.open.iter().rfind(is_earlier).map(|open: &OpenNote| open.strike)
    }

    pub fn notes(&self) -> impl Iterator<Item = Note> {
        self.open.iter().map(|open| open.note)
    }

    fn close_where(&mut self, ends: impl Fn(&OpenNote) -> bool) {
        self.closed.clear();
        self.closed.extend(self.open.extract_if(.., |open| ends(open)).map(|open| open.strike));
    }
}
