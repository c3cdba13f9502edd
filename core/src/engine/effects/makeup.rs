//! Make-up gain, which keeps a distorted sound as loud as it came in.
//!
//! No fixed gain can do that, since a curve lifts a quiet sound by all of its drive and a loud one by
//! none. The powers before and after are averaged alike, so their ratio is right from a note's first cycle.

use super::slot::Stereo;
use crate::dsp::{Block, DelayLine, OVERSAMPLER_DELAY};
use crate::engine::modulation::ramp::{Moment, Span};

/// In seconds: each of the two poles that average a power.
const AVERAGING_SECONDS: f64 = 0.03;

/// The gain is 1 for powers far below this, so that silence never divides by 0.
const FLOOR: f64 = 1e-14;

const GREATEST_GAIN: f64 = 4.0;

#[derive(Debug)]
pub(super) struct Makeup {
    /// The input's power, which waits here for the oversampled output.
    line: DelayLine,
    block: Block,
    /// Each pole's average of the input's power and the output's.
    averages: [[f64; 2]; 2],
}

impl Default for Makeup {
    fn default() -> Self {
        Self {
            line: DelayLine::new(OVERSAMPLER_DELAY),
            block: Block::default(),
            averages: [[FLOOR; 2]; 2],
        }
    }
}

impl Makeup {
    pub fn hear_input(&mut self, span: Span, [left, right]: &Stereo) {
        let powers: &mut [f32] = &mut self.block[..span.run.samples()];
        for (n, power) in powers.iter_mut().enumerate() {
            *power = left[n] * left[n] + right[n] * right[n];
        }
        self.line.write(powers);
    }

    /// Scales the same run, once it has been distorted.
    pub fn apply(&mut self, span: Span, at: Moment, [left, right]: &mut Stereo) {
        let samples: usize = span.run.samples();
        let pace: f64 = at.inverse_sample_rate / AVERAGING_SECONDS;
        let [mut first, mut second] = self.averages;
        let inputs: &[f32] = self.line.past(samples + OVERSAMPLER_DELAY, samples);
        for ((left, right), &input) in left.iter_mut().zip(right.iter_mut()).zip(inputs) {
            let powers: [f32; 2] = [input, *left * *left + *right * *right];
            first = [0, 1]
                .map(|it: usize| first[it] + pace * (f64::from(powers[it]) + FLOOR - first[it]));
            second = [0, 1].map(|it: usize| second[it] + pace * (first[it] - second[it]));
            let gain = (second[0] / second[1]).sqrt().min(GREATEST_GAIN) as f32;
            (*left, *right) = (*left * gain, *right * gain);
        }
        self.averages = [first, second];
    }

    pub fn clear(&mut self) {
        self.line.clear();
        self.averages = [[FLOOR; 2]; 2];
    }
}
