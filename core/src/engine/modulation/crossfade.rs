//! The passage from one choice to the next, for what cannot move by degrees.
//!
//! A change that arrives during a crossfade waits for its end, so there are never more than two
//! choices to render and none is ever cut off.

use super::ramp::{Moment, Ramp, Span};
use crate::dsp::{Signal, Sound};

pub(crate) trait Choice: Clone {
    fn sounds_like(&self, other: &Self) -> bool;
}

impl Choice for Sound {
    fn sounds_like(&self, other: &Self) -> bool {
        Sound::sounds_like(self, other)
    }
}

/// A choice from a plain list.
impl<T: Copy + Eq> Choice for T {
    fn sounds_like(&self, other: &Self) -> bool {
        self == other
    }
}

#[derive(Debug)]
pub(crate) struct Crossfade<T> {
    /// The choice to cross to, as soon as no other crossfade is under way.
    pub wanted: T,
    current: T,
    outgoing: Option<T>,
    /// How many times the current choice has changed.
    changes: u32,
    progress: Ramp,
    /// The current and outgoing choices' shares of this run.
    shares: [Signal; 2],
}

impl<T: Choice> Crossfade<T> {
    pub fn new(wanted: T) -> Self {
        let (progress, shares) = (Ramp::new(1.0), Default::default());
        Self { current: wanted.clone(), wanted, outgoing: None, changes: 0, progress, shares }
    }

    /// Sets off towards the wanted choice, if it is free to. Returns the sample at which the present
    /// crossfade ends.
    #[inline]
    pub fn follow(&mut self, at: Moment) -> u64 {
        if self.outgoing.is_none() && self.wanted.sounds_like(&self.current) {
            self.current.clone_from(&self.wanted);
        } else if at.now >= self.progress.end() || at.smoothing == 0 {
            self.start(at);
        }
        self.progress.end()
    }

    fn start(&mut self, at: Moment) {
        let changed = !self.wanted.sounds_like(&self.current);
        self.changes = self.changes.wrapping_add(changed.into());
        self.progress = Ramp::between(0.0, 1.0, at.now, if changed { at.smoothing } else { 0 });
        self.outgoing = (at.now < self.progress.end()).then(|| self.current.clone());
        self.current.clone_from(&self.wanted);
    }

    pub fn prepare(&mut self, span: Span) {
        if self.outgoing.is_some() {
            let [incoming, outgoing] = &mut self.shares;
            self.progress.write(span, incoming);
            outgoing.set(span.run, incoming, |share| 1.0 - share);
        }
    }

    pub fn current(&self) -> &T {
        &self.current
    }

    pub fn changes(&self) -> u32 {
        self.changes
    }

    /// The current and outgoing choices with their shares, while there are two.
    pub fn both(&self) -> Option<[(&T, &Signal); 2]> {
        let outgoing = self.outgoing.as_ref()?;
        Some([(&self.current, &self.shares[0]), (outgoing, &self.shares[1])])
    }

    /// The choices that are heard now, or will be.
    pub fn choices(&self) -> impl Iterator<Item = &T> {
        let current = (!self.current.sounds_like(&self.wanted)).then_some(&self.current);
        [&self.wanted].into_iter().chain(current).chain(&self.outgoing)
    }

    /// Whether this is true of a choice that sounds.
    pub fn any(&self, is: impl Fn(&T) -> bool) -> bool {
        is(&self.current) || self.outgoing.as_ref().is_some_and(is)
    }
}
