//! Time and ramps. Time is a count of samples since the last reset.
//!
//! Whatever moves is a function of that count, not a state that is stepped. So nothing needs
//! visiting while it is not heard, and the way a host cuts its blocks cannot change the sound.

use crate::dsp::{Run, Sample, Signal};

/// The time that a control takes to reach a new value.
pub const SMOOTHING_SECONDS: f64 = 0.020;

/// The time to cut a voice off, or to cross to another phase. A swing from -1 to 1 in this time
/// stays 54 dB down above 5 kHz.
pub(crate) const CUT_SECONDS: f64 = 0.010;

/// A moment at which something changes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment {
    pub now: u64,
    pub sample_rate: f64,
    pub inverse_sample_rate: f64,
    /// Samples over which to smooth the change: none if nothing is sounding that could click.
    pub smoothing: u64,
}

impl Moment {
    pub fn new(now: u64, sample_rate: f64) -> Self {
        let smoothing = (SMOOTHING_SECONDS * sample_rate + 0.5) as u64;
        Self { now, sample_rate, inverse_sample_rate: sample_rate.recip(), smoothing }
    }

    /// The same moment, for changes that need no smoothing if `unheard`.
    pub fn abrupt_if(self, unheard: bool) -> Self {
        if unheard { Self { smoothing: 0, ..self } } else { self }
    }

    pub fn samples(self, seconds: f64) -> u64 {
        (seconds * self.sample_rate + 0.5) as u64
    }

    /// The samples from one tick to the next: 256 at 48 kHz, so that ticks seldom cut a block.
    pub fn tick_samples(self) -> u64 {
        self.samples(256.0 / 48_000.0).max(1)
    }

    /// The same moment, for a change that must be over in this many ticks.
    pub fn within_ticks(self, ticks: u64) -> Self {
        Self { smoothing: self.smoothing.min(ticks * self.tick_samples()), ..self }
    }

    /// The samples that it takes to cut a voice off.
    pub fn fade_out_samples(self) -> u64 {
        self.samples(CUT_SECONDS)
    }
}

/// A run, and when it starts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub run: Run,
    pub now: u64,
}

impl Span {
    pub fn end(self) -> u64 {
        self.now + self.run.samples() as u64
    }
}

/// A value that moves in a straight line for a while, and stands still before and after.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ramp {
    target: f64,
    /// From the target back to the start.
    distance: f64,
    inverse_length: f64,
    end: u64,
}

impl Ramp {
    pub const ZERO: Self = Self::new(0.0);
    pub const ONE: Self = Self::new(1.0);

    pub const fn new(value: f64) -> Self {
        Self { target: value, distance: 0.0, inverse_length: 0.0, end: 0 }
    }

    pub fn between(from: f64, target: f64, start: u64, samples: u64) -> Self {
        // A ramp of no length is still `from` until its start.
        let inverse_length = 1.0 / samples.max(1) as f64;
        Self { target, distance: from - target, inverse_length, end: start + samples }
    }

    /// Sets off for `target` from wherever the ramp stands now.
    pub fn ramp_to(&mut self, target: f64, now: u64, samples: u64) {
        *self = Self::between(self.at(now), target, now, samples);
    }

    /// Smooths its way to `target`, unless it is on its way there already.
    #[inline]
    pub fn smooth_to(&mut self, target: f64, at: Moment) {
        if at.smoothing == 0 {
            *self = Self::new(target);
        } else if target != self.target {
            self.ramp_to(target, at.now, at.smoothing);
        }
    }

    pub fn target(&self) -> f64 {
        self.target
    }

    /// Where the ramp set off from.
    pub fn origin(&self) -> f64 {
        self.target + self.distance
    }

    /// The first sample at which the ramp has arrived.
    pub fn end(&self) -> u64 {
        self.end
    }

    /// The ramp's value, if it has arrived.
    #[inline]
    pub fn settled(&self, now: u64) -> Option<f64> {
        (now >= self.end).then_some(self.target)
    }

    pub fn at(&self, now: u64) -> f64 {
        self.target
            + self.distance * (self.end.saturating_sub(now) as f64 * self.inverse_length).min(1.0)
    }

    /// The ramp's change per sample.
    pub fn slope(&self, now: u64) -> f64 {
        if now < self.end { -self.distance * self.inverse_length } else { 0.0 }
    }

    /// Replaces each value `x` of a signal by `f(x, y)`, where `y` is this ramp's value.
    #[inline(always)]
    pub fn apply<T: Sample>(&self, span: Span, signal: &mut Signal<T>, f: impl Fn(T, T) -> T) {
        let target = T::from_f64(self.target);
        if span.now >= self.end {
            return signal.map(span.run, move |x| f(x, target));
        }
        let [left, distance, inverse_length] =
            [(self.end - span.now) as f64, self.distance, self.inverse_length].map(T::from_f64);
        signal.vary(span.run, move |n, x| {
            f(x, target + distance * ((left - T::from_index(n)) * inverse_length).unit())
        });
    }

    /// Writes the ramp's value at each sample of the span.
    #[inline(always)]
    pub fn write<T: Sample>(&self, span: Span, signal: &mut Signal<T>) {
        signal.hold(T::default());
        self.apply(span, signal, |_, value| value);
    }
}
