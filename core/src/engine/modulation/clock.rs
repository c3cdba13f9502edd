//! The song position at any sample: it follows the host, and runs on alone when the host stops.

use super::ramp::{Moment, Ramp};
use crate::engine::api::event::Transport;
use crate::engine::api::period::Period;

/// In quarter notes: a host's position is taken as ours if it is this close.
const ROUNDING_BEATS: f64 = 1e-8;

/// In seconds: a difference up to this is the host's coarse ticks or a tempo ramp, and is caught up
/// smoothly. A larger one is a loop or a seek.
const GREATEST_DRIFT_SECONDS: f64 = 0.004;

/// Where a synced wave should be.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SyncedPhase {
    /// The cycles since the song's start.
    pub cycles: f64,
    /// Cycles per sample.
    pub rate: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub playing: bool,
    /// Whether the host has said where the song stands since it started to play.
    has_position: bool,
    tempo: f64,
    /// The song position at the sample `anchored`.
    beats: f64,
    anchored: u64,
    /// In quarter notes: how far the clock is still ahead of the host's position.
    drift: Ramp,
    beats_per_bar: f64,
    /// Where the first bar would have begun, had the time signature always been this one.
    first_bar: f64,
}

impl Default for Clock {
    fn default() -> Self {
        let drift = Ramp::default();
        Self {
            playing: false,
            has_position: false,
            tempo: 120.0,
            beats: 0.0,
            anchored: 0,
            drift,
            beats_per_bar: 4.0,
            first_bar: 0.0,
        }
    }
}

impl Clock {
    /// Back at the start, with the same tempo and time signature.
    pub fn reset(&mut self) {
        *self = Self { tempo: self.tempo, beats_per_bar: self.beats_per_bar, ..Self::default() };
    }

    /// Returns whether the song has started to play, or has jumped to another place.
    pub fn follow(&mut self, host: &Transport, at: Moment) -> bool {
        let plausible = |beats: &f64| beats.abs() < 1e9;
        if let Some(tempo) =
            host.tempo.filter(|tempo| (1.0..=10_000.0).contains(tempo) && *tempo != self.tempo)
        {
            (self.beats, self.anchored, self.tempo) = (self.expected(at), at.now, tempo);
        }
        let metre = host.beats_per_bar.filter(|beats| (0.01..=1024.0).contains(beats));
        let mut new_bars = metre.is_some_and(|beats| beats != self.beats_per_bar);
        self.beats_per_bar = metre.unwrap_or(self.beats_per_bar);
        let started = !std::mem::replace(&mut self.playing, host.playing);

        let Some(beats) = host.beats.filter(|beats| host.playing && plausible(beats)) else {
            if started && host.playing {
                self.has_position = false;
            }
            return started && host.playing;
        };
        let mut jumped = false;
        self.has_position = true;
        let expected = self.expected(at);
        if started || (beats - expected).abs() > ROUNDING_BEATS {
            let drift = expected + self.drift.at(at.now) - beats;
            jumped = started || drift.abs() > GREATEST_DRIFT_SECONDS * self.tempo / 60.0;
            self.drift = Ramp::between(drift, 0.0, at.now, if jumped { 0 } else { at.smoothing });
            (self.beats, self.anchored) = (beats, at.now);
            new_bars |= jumped;
        }
        // The first bar is found again only then, so that a host's rounding of later bars does not move the wave.
        if new_bars {
            let start = host.bar_start.filter(plausible).unwrap_or(0.0);
            let counted = host.bar_number.filter(|&bars| bars > 0).map(f64::from);
            let bars = counted.unwrap_or((start / self.beats_per_bar).round());
            self.first_bar = start - bars * self.beats_per_bar;
        }
        jumped
    }

    /// The sample at which the clock's speed next changes by itself.
    pub fn deadline(&self) -> u64 {
        self.drift.end()
    }

    pub fn synced_phase(&self, period: Period, at: Moment) -> SyncedPhase {
        let (origin, length) = match period {
            Period::Bars(bars) => (self.first_bar, bars * self.beats_per_bar),
            Period::Beats(beats) => (0.0, beats),
        };
        SyncedPhase {
            cycles: (self.expected(at) + self.drift.at(at.now) - origin) / length,
            rate: (self.beats_per_sample(at) + self.drift.slope(at.now)) / length,
        }
    }

    /// How long a period is at the present tempo.
    pub fn seconds_in(&self, period: Period) -> f64 {
        let beats: f64 = match period {
            Period::Bars(bars) => bars * self.beats_per_bar,
            Period::Beats(beats) => beats,
        };
        beats * 60.0 / self.tempo
    }

    fn beats_per_sample(&self, at: Moment) -> f64 {
        self.tempo / 60.0 / at.sample_rate
    }

    /// The time since the song's start, had the tempo always been this one.
    pub fn seconds(&self, at: Moment) -> f64 {
        if self.has_position { self.expected(at) * 60.0 / self.tempo } else { 0.0 }
    }

    /// The song position, without what is still to be caught up.
    pub fn expected(&self, at: Moment) -> f64 {
        self.beats + (at.now - self.anchored) as f64 * self.beats_per_sample(at)
    }
}
