//! The delay: a line for each side, with a low-pass in the loop.

use super::equaliser::MovingFilter;
use super::read_head::{Piece, ReadHead, STEP, within_reach};
use super::slot::{Effect, EffectFrame, Stereo, crossfade};
use crate::dsp::{DelayLine, Prototype, REACH, Signal};
use crate::engine::api::settings::Settings;
use crate::engine::modulation::ramp::Ramp;
use crate::engine::parameters::{Parameter, Routing};

pub(super) const LONGEST_SECONDS: f64 = 4.0;

/// In Hz: the Tone at which the low-pass is out.
const OPEN_HZ: f64 = 20_000.0;

/// A held note can build up to a hundred times its level in the loop. So what is fed back is
/// rounded off above this amplitude, and never passes one and a half times as much.
const LOUDEST_CLEAN: f32 = 1.0;

#[derive(Debug)]
pub(super) struct Delay {
    lines: [DelayLine; 2],
    head: ReadHead,
    tone: MovingFilter,
    ping_pong: Ramp,
    crossing: Signal,
    /// In seconds: the longest delay that is being read.
    memory: f64,
}

impl Delay {
    pub fn new(sample_rate: f64) -> Self {
        let lines = [0; 2].map(|_| DelayLine::new((LONGEST_SECONDS * sample_rate).ceil() as usize));
        let (head, tone, ping_pong, crossing, memory) = Default::default();
        Self { lines, head, tone, ping_pong, crossing, memory }
    }

    /// As a step begins at sample `n` of the run.
    fn move_head(&mut self, frame: EffectFrame, age: u64, n: usize) {
        let EffectFrame { shared, signals, clock, .. } = frame;
        let (seconds, is_routed) = match shared.settings.effects.delay.sync {
            Some(period) => (clock.seconds_in(period).min(LONGEST_SECONDS), false),
            None => (
                signals.shared(Parameter::DelayTime).at(n).exp2(),
                shared.routing.moves(Parameter::DelayTime),
            ),
        };
        let samples: f64 = within_reach(seconds * shared.at.sample_rate, 1, &self.lines[0]);
        self.head.follow(samples, is_routed, age, shared.at);
    }

    fn echo(
        &mut self,
        frame: EffectFrame,
        Piece { age, range }: Piece,
        [left, right]: &mut Stereo,
    ) {
        let EffectFrame { span, shared, signals, .. } = frame;
        let mut loops: [[f32; STEP]; 2] = [[0.0; STEP]; 2];
        for (line, samples) in self.lines.iter().zip(&mut loops) {
            self.head.read(span.run, line, age, &mut samples[..range.len()]);
        }
        let low_pass = |[octaves, _]: [f64; 2]| {
            let hz: f64 = octaves.exp2();
            let lag: f64 = (1.0 - (hz / OPEN_HZ).powi(8)).max(0.0).sqrt();
            Prototype::gentle_low_pass(lag).at(hz * shared.at.inverse_sample_rate)
        };
        let [tone, feedback] =
            [Parameter::DelayTone, Parameter::DelayFeedback].map(|it| signals.shared(it));
        for (index, n) in range.clone().enumerate() {
            let echo =
                self.tone.step([tone.at(n), 0.0], low_pass, [loops[0][index], loops[1][index]]);
            let back: [f32; 2] = echo.map(|it: f32| rounded_off(it) * feedback.at(n) as f32);
            let straight: [f32; 2] = [left[n] + back[0], right[n] + back[1]];
            let crossed: [f32; 2] = [0.5 * (left[n] + right[n]) + back[1], back[0]];
            for side in 0..2 {
                loops[side][index] =
                    straight[side] + (crossed[side] - straight[side]) * self.crossing.at(n);
            }
            [left[n], right[n]] = echo;
        }
        self.lines.iter_mut().zip(&loops).for_each(|(line, it)| line.write(&it[..range.len()]));
    }
}

impl Effect for Delay {
    fn is_on(&self, settings: &Settings, routing: &Routing) -> bool {
        settings.uses(Parameter::DelayMix, routing)
    }

    fn render(&mut self, frame: EffectFrame, age: u64, sound: &mut Stereo) {
        let EffectFrame { span, shared, .. } = frame;
        let is_crossed: bool = shared.settings.effects.delay.ping_pong;
        self.ping_pong.smooth_to(f64::from(is_crossed), shared.at.abrupt_if(age == 0));
        self.ping_pong.write(span, &mut self.crossing);
        for step in Piece::all(span.run, age) {
            if step.begins_step() {
                self.move_head(frame, step.age, step.range.start);
            }
            let [shortest, longest] = self.head.extremes(step.age);
            self.memory = (longest + REACH as f64) * shared.at.inverse_sample_rate;
            // A delay that is shorter than a step feeds on itself within the step.
            step.split((shortest as usize).saturating_sub(REACH))
                .for_each(|piece: Piece| self.echo(frame, piece, sound));
        }
        self.tone.flush();
    }

    fn mix(&self, frame: EffectFrame, dry: &mut Signal, wet: &mut Signal) {
        crossfade(frame.span, frame.signals.shared(Parameter::DelayMix), dry, wet);
    }

    fn memory(&self) -> f64 {
        self.memory
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
        (self.tone, self.memory) = Default::default();
    }
}

#[inline(always)]
fn rounded_off(sample: f32) -> f32 {
    let sample: f32 = sample.clamp(-2.0 * LOUDEST_CLEAN, 2.0 * LOUDEST_CLEAN);
    let excess: f32 = sample - sample.clamp(-LOUDEST_CLEAN, LOUDEST_CLEAN);
    sample - excess * excess.abs() * (0.5 / LOUDEST_CLEAN)
}
