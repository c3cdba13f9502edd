//! An instance's sound, which host, window and audio thread share.
//!
//! A parameter is held as its travel, in an atomic. The framework only describes the parameters:
//! its own copies drop changes under modulation, and post a task for each one.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use atomic_float::AtomicF32;

use super::parameters::kind::Kind;
use super::parameters::list::Id;
use super::parameters::values::Values;
use super::store::Store;
use crate::engine::Settings;

pub struct LiveParams {
    travels: [AtomicF32; Id::COUNT],
    /// A CLAP host's modulation, which is heard but not saved.
    offsets: [AtomicF32; Id::COUNT],
    revision: AtomicU32,
    pub store: Store,
}

impl Default for LiveParams {
    fn default() -> Self {
        Self {
            travels: Id::ALL.map(|id| id.kind.travel(id.default).into()),
            offsets: Id::ALL.map(|_| AtomicF32::default()),
            revision: AtomicU32::default(),
            store: Store::default(),
        }
    }
}

impl LiveParams {
    /// Where a parameter is set, without the host's modulation.
    pub fn travel(&self, id: Id) -> f32 {
        self.travels[id as usize].load(Relaxed)
    }

    /// What the host's modulation adds to that.
    pub fn offset(&self, id: Id) -> f32 {
        self.offsets[id as usize].load(Relaxed)
    }

    /// How much of that offset is heard, given that the sum stops at the ends of the travel.
    pub fn heard_offset(&self, id: Id) -> f32 {
        let travel: f32 = self.travel(id);
        self.offset(id).clamp(-travel, 1.0 - travel)
    }

    pub fn values(&self) -> Values {
        Values::from_fn(|id| id.kind.value(self.travel(id)))
    }

    /// Whether a tuning master is to be followed.
    pub fn follows_master(&self) -> bool {
        self.travel(Id::MtsEsp) > 0.0
    }

    /// Changes whenever a parameter may have.
    pub fn revision(&self) -> u32 {
        self.revision.load(Acquire)
    }

    /// A travel out of range is clamped, and one that is not a finite number is ignored.
    pub fn set(&self, id: Id, travel: f64) {
        self.set_together([(id, travel)]);
    }

    /// Sets several parameters as one revision.
    pub fn set_together(&self, travels: impl IntoIterator<Item = (Id, f64)>) {
        for (id, travel) in travels.into_iter().filter(|(_, travel)| travel.is_finite()) {
            let travel = match id.kind {
                Kind::Continuous(..) => travel.clamp(0.0, 1.0) as f32,
                stepped => stepped.travel(stepped.value(travel as f32)),
            };
            self.travels[id as usize].store(travel, Relaxed);
        }
        self.revision.fetch_add(1, Release);
    }

    pub fn modulate(&self, id: Id, offset: f64) {
        if offset.is_finite() {
            self.offsets[id as usize].store(offset.clamp(-1.0, 1.0) as f32, Relaxed);
            self.revision.fetch_add(1, Release);
        }
    }
}

/// The settings as they are heard, with the host's modulation. Only those that have moved
/// are converted again.
pub struct Follower {
    revision: Option<u32>,
    travels: [f32; Id::COUNT],
    pub settings: Settings,
}

impl Default for Follower {
    fn default() -> Self {
        Self { revision: None, travels: [f32::NAN; Id::COUNT], settings: Settings::default() }
    }
}

impl Follower {
    /// Whether anything has changed since the last call.
    pub fn update(&mut self, params: &LiveParams) -> bool {
        let revision = params.revision();
        if self.revision.replace(revision) == Some(revision) {
            return false;
        }
        let mut changed = false;
        for (id, last) in Id::ALL.into_iter().zip(&mut self.travels) {
            let travel = params.travel(id) + params.offset(id);
            if std::mem::replace(last, travel) != travel {
                id.apply(id.kind.value(travel), &mut self.settings);
                changed = true;
            }
        }
        changed
    }
}
