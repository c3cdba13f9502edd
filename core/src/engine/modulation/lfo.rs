//! The one LFO that all voices share: an ordinary oscillator, followed by a slew limit.
//!
//! The limit is too high to touch a sine or a triangle. It takes the click out of the other shapes'
//! edges, out of a change of shape, and out of a jump in song position.

use super::clock::{Clock, SyncedPhase};
use super::ramp::{Moment, Ramp, Span};
use super::slew::limit_slew;
use crate::dsp::{
    self, Algorithm, Block, Controls, Curve, Oscillator, Phase, Pitch, Signal, Timbre, Waveform,
    Workspace,
};
use crate::engine::api::settings::{LfoShape, Settings};

/// The steepest slope, per second, unless a sine at the same rate is steeper: -1 to 1 in 5 ms.
const SLEW: f64 = 400.0;

#[derive(Debug)]
pub(crate) struct Lfo {
    oscillator: Oscillator,
    /// Roughly how many cycles the LFO has made, by which Random counts its steps.
    cycles: f64,
    /// The last sample of the last run, if the LFO was heard then.
    pub last_output: Option<f32>,
    /// Whether the phase has jumped since the last run, and the offset that hides such a jump.
    has_moved: bool,
    jump_offset: Ramp,
    timbre: Timbre,
    controls: Controls,
    curve: Curve,
    wave: Block,
}

impl Lfo {
    pub fn new() -> Self {
        Self {
            oscillator: Oscillator::default(),
            cycles: 0.0,
            last_output: None,
            has_moved: false,
            jump_offset: Ramp::default(),
            timbre: Timbre::new(Waveform::Sine, Algorithm::Goertzel),
            controls: Controls::default(),
            curve: Curve::default(),
            wave: Block::default(),
        }
    }

    pub fn reset(&mut self) {
        (self.oscillator, self.cycles, self.last_output) = (Oscillator::default(), 0.0, None);
        (self.has_moved, self.jump_offset) = Default::default();
    }

    /// Jumps to where the LFO stands after this many cycles. Whoever hears it is led there smoothly.
    pub fn move_to(&mut self, cycles: f64) {
        (self.oscillator.phase, self.cycles) = (Phase::from_cycles(cycles), cycles);
        self.has_moved = true;
    }

    /// Moves through one run, at a rate in octaves from 1 Hz unless the LFO is synced. That
    /// rate's limit in Hz sets the slew. Given a workspace it writes the run's samples, and otherwise it only keeps time.
    pub fn render(
        &mut self,
        (span, at): (Span, Moment),
        (rate_octaves, fastest_hz): (&Signal<f64>, f64),
        settings: &Settings,
        clock: &Clock,
        workspace: Option<&mut Workspace>,
    ) -> Option<&Block> {
        let (run, has_moved) = (span.run, std::mem::take(&mut self.has_moved));
        (self.timbre.waveform, self.timbre.algorithm) = match settings.lfo_shape {
            LfoShape::Sine => (Waveform::Sine, Algorithm::Goertzel),
            LfoShape::Triangle => (Waveform::Triangle, Algorithm::Direct),
            LfoShape::Square => (Waveform::Square, Algorithm::Direct),
            LfoShape::Saw | LfoShape::Random => (Waveform::Saw, Algorithm::Direct),
        };
        let pitch = if let Some(period) = settings.lfo_sync {
            let SyncedPhase { cycles, rate } = clock.synced_phase(period, at);
            (self.oscillator.phase, self.cycles) = (Phase::from_cycles(cycles), cycles);
            Pitch::steady(rate)
        } else {
            self.curve.trace(run, rate_octaves);
            Pitch::along(at.sample_rate.recip(), &self.curve)
        };
        let covered = pitch.cycles(run);
        let rate = covered / run.samples() as f64;

        if let Some(workspace) = workspace {
            self.wave.clear(run);
            let mut oscillator = self.oscillator;
            if settings.lfo_shape == LfoShape::Random {
                // Half a cycle on, the saw drops just where a new step begins.
                oscillator.phase = oscillator.phase + Phase::from_cycles(0.5);
            }
            oscillator.add(run, &self.timbre, pitch, &self.controls, workspace, &mut self.wave);
            if settings.lfo_shape == LfoShape::Random {
                for (n, saw) in self.wave.iter_mut().take(run.samples()).enumerate() {
                    let step =
                        (self.cycles + n as f64 * rate - f64::from(*saw + 1.0) / 2.0).round();
                    *saw = dsp::random(step as i64 as u32);
                }
            }
            let fastest_hz =
                if settings.lfo_sync.is_some() { rate * at.sample_rate } else { fastest_hz };
            let slew = (SLEW.max(7.0 * fastest_hz) / at.sample_rate) as f32;
            let wave = &mut self.wave[..run.padded()];
            let (wave, overhang) = wave.split_at_mut(run.samples());
            if let Some(last) = self.last_output.filter(|_| has_moved) {
                self.jump_offset =
                    Ramp::between((last - wave[0]).into(), 0.0, at.now, at.smoothing);
            }
            if self.jump_offset.settled(at.now).is_none() {
                for (now, value) in (at.now..).zip(wave.iter_mut()) {
                    *value = (*value + self.jump_offset.at(now) as f32).clamp(-1.0, 1.0);
                }
            }
            let last = limit_slew(wave, self.last_output.unwrap_or(wave[0]), slew, |_| slew);
            overhang.fill(last);
            self.last_output = Some(last);
        } else {
            (self.last_output, self.jump_offset) = Default::default();
        }
        self.oscillator.advance(run, pitch);
        self.cycles += covered;
        self.last_output.map(|_| &self.wave)
    }
}
