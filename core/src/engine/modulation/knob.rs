//! One parameter as it is set: its smoothed value, and its signal once modulation is added.
//!
//! A *signal* is what a module reads. It is the parameter's value, except that a logarithmic scale
//! gives the value's base-2 logarithm, and Level gives a gain.

use super::ramp::{Moment, Ramp, Span};
use crate::dsp::{Sample, Signal};
use crate::engine::parameters::scale::{OCTAVES_PER_DECIBEL, SILENCE_DB, Scale, gain_of};
use crate::engine::parameters::{Parameter, Smoothing};

/// The gains between which a routed Level fades to silence: -97 and -96 dB.
const FADE_TO_SILENCE: [f64; 2] = [1.412_537_544_622_754_4e-5, 1.584_893_192_461_113_5e-5];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Knob {
    scale: Scale,
    /// The scale's, worked out once.
    pub ends: [f64; 2],
    pub span: f64,
    /// Whether `ramp` moves the signal itself. Otherwise it moves the position.
    smooths_signal: bool,
    /// Whether a note's own ramp stands in for `ramp`. Otherwise the note's is added to it.
    pub is_smoothed_by_notes: bool,
    is_smoothed: bool,
    pub value: f64,
    /// Whether a route is on that moves this parameter.
    is_routed: bool,
    pub ramp: Ramp,
}

impl Knob {
    pub fn new(parameter: Parameter, value: f64) -> Self {
        let (scale, smoothing) = (parameter.scale(), parameter.row().smoothing);
        let mut knob = Self {
            scale,
            ends: scale.ends(),
            span: scale.span(),
            smooths_signal: matches!(smoothing, Smoothing::Signal | Smoothing::NoteSignal),
            is_smoothed_by_notes: matches!(
                smoothing,
                Smoothing::NoteTravel | Smoothing::NoteSignal
            ),
            is_smoothed: smoothing != Smoothing::None,
            value,
            is_routed: false,
            ramp: Ramp::default(),
        };
        knob.ramp = Ramp::new(knob.destination(0.0));
        knob
    }

    /// Returns whether anything has changed.
    pub fn set(&mut self, value: f64, is_routed: bool, at: Moment) -> bool {
        let changed: bool = (self.value, self.is_routed) != (value, is_routed);
        if changed {
            (self.value, self.is_routed) = (value, is_routed);
            self.ramp.smooth_to(self.destination(0.0), at.abrupt_if(!self.is_smoothed));
        }
        changed
    }

    /// Where a ramp must go for the knob plus a note's offset to its position.
    ///
    /// Without routes the sum is clamped here, so that the move takes the whole smoothing time. A
    /// route may bring the sum back into range, so with one the clamp waits for [`write`].
    ///
    /// [`write`]: Self::write
    pub fn destination(&self, offset: f64) -> f64 {
        let sum: f64 = self.scale.position_of(self.value) + offset;
        let is_plain: bool = offset == 0.0 && !self.is_routed;
        let position = if is_plain || self.is_routed { sum } else { self.clamp(sum) };
        match self.scale {
            _ if !self.smooths_signal => position,
            Scale::Level if is_plain => gain_of(self.value),
            Scale::Level if position <= SILENCE_DB && !self.is_routed => 0.0,
            Scale::Level => gain_of(position),
            _ => self.value,
        }
    }

    /// The value at the knob's setting plus an offset to its position.
    pub fn value_with(&self, offset: f64) -> f64 {
        if offset == 0.0 {
            return self.value;
        }
        self.scale.value_at((self.scale.travel_of(self.value) + offset / self.span).unit())
    }

    /// The signal at one sample, given the knob's own ramp and an offset, of a linear parameter.
    pub fn linear_at(&self, now: u64, offset: f64) -> f64 {
        debug_assert!(matches!(self.scale, Scale::Linear(..)));
        self.clamp(self.ramp.at(now) + offset)
    }

    /// The knob's position on its way to its setting. Level's is simply that of its setting.
    pub fn position_at(&self, now: u64) -> f64 {
        match self.scale {
            Scale::Level => self.scale.position_of(self.value),
            _ if self.smooths_signal => self.scale.position_of(self.ramp.at(now).max(0.0)),
            _ => self.ramp.at(now),
        }
    }

    /// Where a signal of this parameter lies on the knob.
    pub fn travel_of(&self, signal: f64) -> f64 {
        self.scale.travel_of(match self.scale {
            Scale::Log(..) => signal.exp2(),
            Scale::Level => 20.0 * signal.log10(),
            _ => signal,
        })
    }

    /// Writes one run of the signal. `ramp` is the knob's own or a note's, and `offsets` is all else
    /// that is added to the position, which is overwritten.
    pub fn write(
        &self,
        span: Span,
        ramp: &Ramp,
        offsets: Option<&mut Signal<f64>>,
        signal: &mut Signal<f64>,
    ) {
        let ([lowest, highest], run) = (self.ends, span.run);
        let clamp = move |position: f64| position.max(lowest).min(highest);
        match offsets {
            None if self.smooths_signal => return ramp.write(span, signal),
            None => ramp.write(span, signal),
            Some(decibels) if matches!(self.scale, Scale::Level) => {
                let [silent, whole] = FADE_TO_SILENCE;
                decibels.map(run, |decibels: f64| decibels * OCTAVES_PER_DECIBEL);
                signal.set_exp2(run, decibels);
                return ramp.apply(span, signal, move |factor: f64, gain: f64| {
                    let gain: f64 = (gain * factor).min(1.0);
                    gain * ((gain - silent) * (whole - silent).recip() - 1e-9).unit()
                });
            }
            Some(offsets) if self.smooths_signal => {
                ramp.write(span, signal);
                signal.join(run, offsets, move |value: f64, offset: f64| {
                    clamp(value.sqrt().sqrt() + offset)
                });
            }
            Some(offsets) => match ramp.settled(span.now) {
                Some(position) => {
                    signal.set(run, offsets, move |offset: f64| clamp(position + offset))
                }
                None => {
                    ramp.write(span, signal);
                    signal.join(run, offsets, move |position: f64, offset: f64| {
                        clamp(position + offset)
                    });
                }
            },
        }
        match self.scale {
            Scale::Fine(..) => signal.map(run, |root: f64| root * root * root),
            Scale::Steep(_) => signal.map(run, |root: f64| (root * root) * (root * root)),
            _ => {}
        }
    }

    fn clamp(&self, position: f64) -> f64 {
        position.clamp(self.ends[0], self.ends[1])
    }
}
