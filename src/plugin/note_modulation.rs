//! A CLAP host's modulation of single notes.
//!
//! CLAP gives a note an offset that already includes the offset for all voices, while the engine
//! adds a note's expression to settings that have that offset too. So each note's offset is kept,
//! and the engine is given the difference, again whenever the offset for all voices changes.

use crate::engine::{Engine, Notes};
use crate::patch::{Id, LiveParams};

/// Past this many pairs of a note and a parameter, the oldest pair stops following the offset for
/// all voices.
const CAPACITY: usize = 512;

struct Entry {
    note_id: i32,
    parameter: Id,
    offset: f64,
    /// The part of the offset for all voices that was heard when the engine was last told.
    shared_offset: f32,
}

impl Entry {
    fn tell(&self, engine: &mut Engine) {
        let difference: f64 = self.offset - f64::from(self.shared_offset);
        if let Some(parameter) = self.parameter.per_voice() {
            let note = Notes { id: Some(self.note_id), ..Notes::default() };
            engine.modulate(note, parameter, difference);
        }
    }
}

pub struct NoteModulation(Vec<Entry>);

impl NoteModulation {
    pub fn new() -> Self {
        Self(Vec::with_capacity(CAPACITY))
    }

    pub fn set(
        &mut self,
        note_id: i32,
        parameter: Id,
        offset: f64,
        params: &LiveParams,
        engine: &mut Engine,
    ) {
        if offset.is_nan() {
            return;
        }
        self.0.retain(|entry: &Entry| (entry.note_id, entry.parameter) != (note_id, parameter));
        if self.0.len() == CAPACITY {
            self.0.remove(0);
        }
        let shared_offset: f32 = params.heard_offset(parameter);
        let entry = Entry { note_id, parameter, offset, shared_offset };
        entry.tell(engine);
        self.0.push(entry);
    }

    /// Call this after any parameter, or its offset for all voices, has changed.
    pub fn follow(&mut self, params: &LiveParams, engine: &mut Engine) {
        for entry in &mut self.0 {
            let shared_offset: f32 = params.heard_offset(entry.parameter);
            if std::mem::replace(&mut entry.shared_offset, shared_offset) != shared_offset {
                entry.tell(engine);
            }
        }
    }

    /// Forgets a note that has ended, or whose id a new note has taken.
    pub fn forget(&mut self, note_id: Option<i32>) {
        self.0.retain(|entry: &Entry| Some(entry.note_id) != note_id);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
