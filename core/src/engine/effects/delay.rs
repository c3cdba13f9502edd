//! The delay: a line for each side, with a low-pass in the loop.

use super::limiter::Limiter;
use super::moving_filter::MovingFilter;
use super::read_head::{Piece, ReadHead, within_reach};
use super::slot::{Effect, EffectFrame, Stereo, crossfade};
use crate::dsp::{Block, DelayLine, MAX_RUN, Prototype, REACH, Signal};
use crate::engine::api::settings::Settings;
use crate::engine::modulation::ramp::{Moment, Ramp};
use crate::engine::parameters::{Parameter, Routing};

pub(super) const LONGEST_SECONDS: f64 = 4.0;

/// In Hz: the Tone at which the low-pass is out.
const OPEN_HZ: f64 = 20_000.0;

/// A held note could build up to a hundred times its level in the loop. So what the lines take is
/// limited, from this many times the limiter's usual threshold: about +1 dBFS.
const HEADROOM: f32 = 1.25;

#[derive(Debug)]
pub(super) struct Delay {
    lines: [DelayLine; 2],
    head: ReadHead,
    tone: MovingFilter,
    limiter: Limiter,
    ping_pong: Ramp,
    /// One run of Ping Pong and of Feedback.
    crossing: Block,
    feedback: Block,
    control: Signal,
    echoes: Stereo,
    /// In seconds: the longest delay that is being read.
    memory: f64,
}

impl Delay {
    pub fn new(sample_rate: f64) -> Self {
        let lines = [0; 2].map(|_| DelayLine::new((LONGEST_SECONDS * sample_rate).ceil() as usize));
        let (head, tone, limiter, ping_pong, crossing, feedback, control, echoes, memory) =
            Default::default();
        Self { lines, head, tone, limiter, ping_pong, crossing, feedback, control, echoes, memory }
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

    fn echo(&mut self, frame: EffectFrame, Piece { age, range }: Piece, sound: &mut Stereo) {
        let EffectFrame { span, shared, signals, .. } = frame;
        for (line, echoes) in self.lines.iter().zip(&mut self.echoes) {
            self.head.read(span.run, line, age, 0, &mut echoes[range.clone()]);
        }
        let low_pass = |[octaves, _]: [f64; 2]| {
            let hz: f64 = octaves.exp2();
            let lag: f64 = (1.0 - (hz / OPEN_HZ).powi(8)).max(0.0).sqrt();
            Prototype::gentle_low_pass(lag).at(hz * shared.at.inverse_sample_rate)
        };
        let tone: [&Signal<f64>; 2] = [signals.shared(Parameter::DelayTone), Signal::NONE];
        self.tone.filter(tone, low_pass, &mut self.echoes, range.clone());

        // The input becomes what the lines take next.
        let ([left, right], echoes) = (sound, &self.echoes);
        for n in range.start..range.end.min(MAX_RUN) {
            let back: [f32; 2] = [0, 1].map(|side: usize| echoes[side][n] * self.feedback[n]);
            let straight: [f32; 2] = [left[n] + back[0], right[n] + back[1]];
            let crossed: [f32; 2] = [0.5 * (left[n] + right[n]) + back[1], back[0]];
            [left[n], right[n]] = [0, 1]
                .map(|it: usize| straight[it] + (crossed[it] - straight[it]) * self.crossing[n]);
        }
        let at = Moment { now: age, ..shared.at };
        self.limiter.limit(at, HEADROOM, [&mut left[range.clone()], &mut right[range.clone()]]);
        self.lines[0].write(&left[range.clone()]);
        self.lines[1].write(&right[range]);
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
        self.ping_pong.write(span, &mut self.control);
        self.crossing.clone_from(self.control.samples_mut(span.run));
        self.control
            .set(span.run, frame.signals.shared(Parameter::DelayFeedback), |it: f64| it as f32);
        self.feedback.clone_from(self.control.samples_mut(span.run));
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
        sound.clone_from(&self.echoes);
    }

    fn mix(&self, frame: EffectFrame, dry: &mut Signal, wet: &mut Signal) {
        crossfade(frame.span, frame.signals.shared(Parameter::DelayMix), dry, wet);
    }

    fn memory(&self) -> f64 {
        self.memory
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
        (self.tone, self.limiter, self.memory) = Default::default();
    }
}
