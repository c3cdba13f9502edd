//! The recordings that all voices play from.

use std::sync::Arc;

use crate::dsp::{LONGEST_HOP, Recording};

#[derive(Debug, Default)]
pub(crate) struct Recordings {
    zones: Option<Arc<[Recording]>>,
    /// Counts the times that they have been replaced, so that a sounding note can tell.
    pub loads: u32,
    /// The sample by which notes have faded from the recordings that came before these.
    pub faded_at: u64,
}

impl Recordings {
    pub fn zones(&self) -> &[Recording] {
        let all: &[Recording] = self.zones.as_deref().unwrap_or_default();
        &all[..all.len().min(Recording::MAX_ZONES)]
    }

    /// Returns whether they are others than before.
    pub fn replace(&mut self, zones: Arc<[Recording]>, now: u64) -> bool {
        let is_same = |old: &Arc<[Recording]>| Arc::ptr_eq(old, &zones);
        if self.zones.as_ref().is_some_and(is_same) || self.zones().is_empty() && zones.is_empty() {
            return false;
        }
        (self.zones, self.loads) = (Some(zones), self.loads.wrapping_add(1));
        self.faded_at = now + 2 * LONGEST_HOP as u64;
        true
    }

    /// Whether there is anything for a note to play, or to fade from.
    #[inline(always)]
    pub fn can_sound(&self, now: u64) -> bool {
        self.zones.as_ref().is_some_and(|zones| !zones.is_empty() || now < self.faded_at)
    }
}
