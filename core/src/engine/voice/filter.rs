//! The filter module: each type as a cascade of sections, and the passage from one type to the next.

use std::f64::consts::{LOG2_10, SQRT_2};

use super::bus::Bus;
use super::drive::{DriveBuffers, VoiceDrive};
use super::pitch::Tuned;
use super::shared::Frame;
use crate::dsp::{Block, Cascade, CascadeBuffers, FilterState, Response, Signal};
use crate::engine::api::settings::FilterType;
use crate::engine::api::tuning::MIDDLE_C;
use crate::engine::parameters::Parameter;

/// In octaves of gain at the cutoff, over all of Resonance: from Butterworth's -3 dB to 24 dB.
const RESONANCE: f64 = 0.5 + 24.0 / 20.0 * LOG2_10;

/// One over Q for each section of a four-pole Butterworth filter: `2cos(π/8)` and `2cos(3π/8)`.
const FOUR_POLES: [f64; 2] = [1.847_759_065_022_573_5, 0.765_366_864_730_179_6];

/// For each of two sections, each side's state.
type States = [[FilterState; 2]; 2];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct VoiceFilter {
    drive: VoiceDrive,
    current: States,
    outgoing: States,
    /// How many times the type had changed, as of the last run.
    changes: u32,
    /// Whether the sides have ever differed. Until then only the left side's state is kept.
    is_stereo: bool,
}

#[derive(Debug, Default)]
pub(crate) struct FilterBuffers {
    drive: DriveBuffers,
    /// The cutoff, in octaves from 1 Hz, while Key Track moves it.
    tracked: Signal<f64>,
    /// The Resonance that `narrowing` is for, if that stands still.
    resonance: Option<f64>,
    /// The logarithm of `narrowing`.
    octaves: Signal<f64>,
    /// What Resonance multiplies the last section's damping by.
    narrowing: Signal<f64>,
    cascade: CascadeBuffers,
    /// A side on its way through the current type, while the outgoing one has the original.
    incoming: [Block; 2],
}

/// The octaves that Key Track adds to the cutoff, for a pitch in octaves from 440 Hz.
#[inline(always)]
pub fn tracked_octaves(pitch: f64, key_track: f64) -> f64 {
    key_track * (pitch - MIDDLE_C)
}

impl VoiceFilter {
    /// Filters a voice's bus in place, and returns its one or two channels.
    pub fn render<'a>(
        &mut self,
        frame: Frame,
        pitch: Tuned,
        buffers: &mut FilterBuffers,
        bus: &'a mut Bus,
    ) -> &'a mut [Block] {
        if bus.is_stereo() && !std::mem::replace(&mut self.is_stereo, true) {
            self.current.iter_mut().chain(&mut self.outgoing).for_each(|sides| sides[1] = sides[0]);
            self.drive.sides[1] = self.drive.sides[0];
        }
        if self.is_stereo {
            bus.sides(frame.span.run);
        }
        let channels: &mut [Block] = bus.channels(frame.span.run);
        if frame.shared.is_driven() {
            self.drive.render(frame, &mut buffers.drive, channels);
        }
        if frame.shared.is_filtered() {
            buffers.write_controls(frame, pitch);
            self.filter(frame, buffers, channels);
        }
        channels
    }

    /// A new type starts from silence with its input faded in, and the old one has its output
    /// faded out, so that neither has a step to ring with.
    fn filter(
        &mut self,
        Frame { span, shared, signals }: Frame,
        buffers: &mut FilterBuffers,
        sides: &mut [Block],
    ) {
        let (run, types, sample_rate_octaves) =
            (span.run, &shared.filter, shared.sample_rate_octaves);
        if std::mem::replace(&mut self.changes, types.changes()) != types.changes() {
            self.outgoing = std::mem::take(&mut self.current);
        }
        let FilterBuffers { tracked, narrowing, cascade, incoming, .. } = buffers;
        let is_tracked: bool = signals[Parameter::KeyTrack].steady() != Some(0.0);
        let cutoff: &Signal<f64> = if is_tracked { tracked } else { &signals[Parameter::Cutoff] };
        let mut filter = |kind: FilterType, states: &mut States, sides: &mut [Block]| {
            let (response, dampings) = design(kind);
            if !dampings.is_empty() {
                Cascade { response, cutoff, sample_rate_octaves, dampings, narrowing }
                    .apply(run, sides, states, cascade);
            }
        };
        let Some([(&current, entering), (&outgoing, leaving)]) = types.both() else {
            return filter(*types.current(), &mut self.current, sides);
        };
        let incoming = &mut incoming[..sides.len()];
        for (incoming, side) in incoming.iter_mut().zip(&*sides) {
            incoming.clear(run);
            incoming.add(run, side, entering);
        }
        filter(current, &mut self.current, incoming);
        filter(outgoing, &mut self.outgoing, sides);
        for (incoming, side) in incoming.iter_mut().zip(sides) {
            incoming.add(run, side, leaving);
            side.copy_from_slice(&incoming[..]);
        }
    }
}

impl FilterBuffers {
    fn write_controls(&mut self, frame: Frame, pitch: Tuned) {
        let (run, signals) = (frame.span.run, frame.signals);
        let (cutoff, key_track) = (&signals[Parameter::Cutoff], &signals[Parameter::KeyTrack]);
        if key_track.steady() != Some(0.0) {
            let (own, contour) = pitch.octaves(frame.shared);
            if let Some(share) = key_track.steady() {
                self.tracked.combine(run, contour, cutoff, move |contour: f64, cutoff: f64| {
                    cutoff + tracked_octaves(contour + own, share)
                });
            } else {
                self.tracked.combine(run, contour, key_track, move |contour: f64, share: f64| {
                    tracked_octaves(contour + own, share)
                });
                self.tracked.add(run, cutoff);
            }
        }
        let resonance: &Signal<f64> = &signals[Parameter::Resonance];
        if self.resonance.is_none() || self.resonance != resonance.steady() {
            self.octaves.set(run, resonance, |resonance: f64| -RESONANCE * resonance);
            self.narrowing.set_exp2(run, &self.octaves);
            self.resonance = resonance.steady();
        }
    }
}

impl FilterType {
    /// How many two-pole sections the type has.
    pub(crate) fn sections(self) -> usize {
        design(self).1.len()
    }

    /// The gain for a tone at `rate`, with the cutoff as a rate too.
    #[doc(hidden)]
    pub fn gain(self, cutoff: f64, resonance: f64, rate: f64) -> f64 {
        let (response, dampings) = design(self);
        let narrowings = std::iter::once((-RESONANCE * resonance).exp2()).chain([1.0]);
        let sections = dampings.iter().rev().zip(narrowings);
        sections.map(|(damping, by)| response.gain(cutoff, damping * by, rate)).product()
    }
}

/// A type's response, and the damping of each of its sections without resonance.
fn design(kind: FilterType) -> (Response, &'static [f64]) {
    match kind {
        FilterType::Off => (Response::LOW, &[]),
        FilterType::Low12 => (Response::LOW, &[SQRT_2]),
        FilterType::Low24 => (Response::LOW, &FOUR_POLES),
        FilterType::Band => (Response::BAND, &[SQRT_2]),
        FilterType::High12 => (Response::HIGH, &[SQRT_2]),
        FilterType::High24 => (Response::HIGH, &FOUR_POLES),
        FilterType::Notch => (Response::NOTCH, &[SQRT_2]),
    }
}
