//! VST3's automation lanes, whose points are joined by straight lines.
//!
//! A gentle line is followed exactly. A steep line or a jump would click, so it is smoothed as a
//! knob's jump is.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::engine::internal::SMOOTHING_SECONDS;
use crate::patch::{Id, Kind};
use crate::plugin::cue::Cue;

/// In travel a second: the steepest line that is followed exactly. It is 42 octaves a second.
const STEEPEST: f64 = 2.0;

/// In samples: a line is cut into pieces no longer than this. The engine moves some parameters in
/// other units than travel, and pieces keep those on the line too.
const LONGEST_PIECE: i64 = 256;

/// In seconds: how late a host's echo of automation may come.
const ECHO_SECONDS: f64 = 0.25;

#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub sample: i32,
    pub value: f64,
}

/// One parameter's recent past. Times count samples from the start of the present block.
#[derive(Clone, Copy, Debug)]
pub struct Lane {
    /// The last sample on which the parameter moved.
    last_move: i64,
    /// The sample at which the engine will have smoothed the last jump.
    settles: i64,
}

impl Default for Lane {
    fn default() -> Self {
        Self { last_move: i64::MIN, settles: 0 }
    }
}

impl Lane {
    /// Goes on to the next block, after one of this length.
    pub fn pass(&mut self, samples: usize) {
        for time in [&mut self.last_move, &mut self.settles] {
            *time = time.saturating_sub(samples as i64);
        }
    }

    /// Gives `cue` what takes a parameter from one point to the next, with the sample of each cue.
    pub fn join(
        &mut self,
        id: Id,
        [from, to]: [Point; 2],
        sample_rate: f64,
        mut cue: impl FnMut(i32, Cue),
    ) {
        let [start, end] = [from.sample, to.sample].map(i64::from);
        let (samples, distance) = (end - start, to.value - from.value);
        if !matches!(id.kind, Kind::Continuous(..)) {
            return cue(to.sample, Cue::Set(id, to.value));
        }
        if to.value as f32 == from.value as f32 {
            return;
        }
        let smoothing = (SMOOTHING_SECONDS * sample_rate) as i64;
        // A host that sends only steps gives each one as a move of one sample after a rest.
        let is_jump: bool = samples == 0 || samples == 1 && self.last_move < start;
        let is_steep: bool = distance.abs() * sample_rate > STEEPEST * samples as f64;
        self.last_move = end;
        if is_jump {
            if is_steep {
                self.settles = end.saturating_add(smoothing);
            }
            return cue(to.sample, Cue::Set(id, to.value));
        }
        for piece_start in (start..end).step_by(LONGEST_PIECE as usize) {
            let piece_end: i64 = end.min(piece_start + LONGEST_PIECE);
            let value: f64 = to.value - distance * (end - piece_end) as f64 / samples as f64;
            // A piece is played from the sample after its start, so that it stays in this block.
            let first: i64 = piece_start + 1;
            if is_steep {
                self.settles = first.saturating_add(smoothing);
            }
            let length: i64 = (piece_end - piece_start).max(self.settles.saturating_sub(first));
            cue(first as i32, Cue::Ramp(id, value, length.min(u32::MAX.into()) as u32));
        }
    }
}

/// Which parameters a host is automating. A host repeats automation to the edit controller, late,
/// and that echo must not undo what the blocks have brought since. Other values that reach the
/// controller are a user's, and are heard.
pub struct Echoes {
    /// Samples processed so far.
    now: AtomicU64,
    /// For each parameter, the sample until which an echo may come.
    expected_until: [AtomicU64; Id::COUNT],
}

impl Default for Echoes {
    fn default() -> Self {
        Self { now: AtomicU64::default(), expected_until: Id::ALL.map(|_| AtomicU64::default()) }
    }
}

impl Echoes {
    /// Takes note that this block automates a parameter.
    pub fn expect(&self, id: Id, sample_rate: f64) {
        let until: u64 = self.now.load(Relaxed).saturating_add((ECHO_SECONDS * sample_rate) as u64);
        self.expected_until[id as usize].store(until, Relaxed);
    }

    pub fn pass(&self, samples: usize) {
        self.now.fetch_add(samples as u64, Relaxed);
    }

    /// For when processing stops.
    pub fn forget(&self) {
        self.expected_until.iter().for_each(|until: &AtomicU64| until.store(0, Relaxed));
    }

    pub fn are_expected(&self, id: Id) -> bool {
        self.now.load(Relaxed) < self.expected_until[id as usize].load(Relaxed)
    }
}
