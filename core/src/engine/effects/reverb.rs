//! The reverb: Pre-delay, Low Cut and a row of all-passes, then a network of 16 delay lines.
//!
//! The network's mix loses nothing, so each line's loss alone sets Decay, exactly. The input is scaled
//! so that the tail of a steady noise is as loud as that noise, whatever Decay and Size are.

use std::f64::consts::{LN_10, TAU};

use super::moving_filter::MovingFilter;
use super::read_head::{Piece, ReadHead, STEP, within_reach};
use super::slot::{Effect, EffectFrame, Stereo, crossfade};
use crate::dsp::{
    Coefficients, DelayLine, Junction, LINES, Lanes, Prototype, REACH, Run, Signal, one_pole, sine,
};
use crate::engine::api::settings::Settings;
use crate::engine::parameters::{Parameter, Routing};

/// In milliseconds, at a Size of 50 %. Left feeds the first eight and right the rest. In order of
/// length, they reach the two outputs in phase and out of phase by turns, so the sides stay unrelated.
const LENGTHS: [f64; LINES] = [
    30.09, 35.10, 47.13, 52.13, 61.49, 69.46, 91.59, 111.28, 38.58, 33.12, 49.65, 42.12, 77.39,
    64.18, 99.38, 82.59,
];

/// In Hz: how fast each pair of lines turns. This is what keeps low notes from ringing.
const TURNING: [f64; LINES / 2] = [0.79, -1.33, 1.75, -0.91, 1.55, -1.93, 1.19, -1.07];

/// In Hz: how fast each line's length sways. This does the same for high notes.
const SWAYING: [f64; LINES] = [
    0.50, 0.86, 0.62, 1.06, 0.74, 0.94, 0.54, 0.98, 1.10, 0.66, 0.90, 0.58, 1.02, 0.70, 0.82, 0.78,
];

/// The most that swaying moves the pitch in one pass, which is 4 cents.
const DETUNING: f64 = 0.0024;

/// In seconds: the turning and swaying start this far along, so that they are not in step.
const HEAD_START: f64 = 25.0;

/// In milliseconds: each side's all-passes.
const DIFFUSERS: [[f64; 5]; 2] = [[1.63, 2.47, 3.83, 5.71, 8.29], [1.79, 2.71, 3.53, 6.13, 7.87]];
const DIFFUSION: f32 = 0.62;

const LONGEST_PREDELAY: f64 = 0.25;

/// At full Damping, 4 kHz dies this much faster again than the bass.
const MOST_DAMPING: f64 = 3.0;

/// The power that comes straight from the all-passes, against the lines' first echoes together.
const EARLY_POWER: f64 = 0.2;

#[derive(Debug)]
pub(super) struct Reverb {
    low_cut: MovingFilter,
    predelays: [DelayLine; 2],
    predelay_head: ReadHead,
    diffusers: [[DelayLine; 5]; 2],
    lines: [DelayLine; LINES],
    heads: [ReadHead; LINES],
    /// This step of every line: what they will take up to the present sample, and then what they give.
    step: [Lanes; STEP],
    junction: Junction,
    /// As this step began, and as it will end.
    coefficients: [Coefficients; 2],
    /// The Decay, Size and Damping that the coefficients are for, and the lengths that they give.
    controls: [f64; 3],
    lengths: [f64; LINES],
}

impl Reverb {
    pub fn new(sample_rate: f64) -> Self {
        let line = |seconds: f64| DelayLine::new((seconds * sample_rate) as usize + 2 * REACH);
        Self {
            low_cut: MovingFilter::default(),
            predelays: [LONGEST_PREDELAY; 2].map(line),
            predelay_head: ReadHead::default(),
            diffusers: DIFFUSERS.map(|side: [f64; 5]| side.map(|ms: f64| line(1e-3 * ms))),
            lines: lengths_at(1.0).map(|seconds: f64| line(seconds + 2.0 * sway_seconds(0))),
            heads: Default::default(),
            step: [[0.0; LINES]; STEP],
            junction: Junction::default(),
            coefficients: Default::default(),
            controls: [0.0; 3],
            lengths: [0.0; LINES],
        }
    }

    /// As a step begins at sample `n` of the run.
    fn follow_controls(
        &mut self,
        EffectFrame { shared, signals, .. }: EffectFrame,
        age: u64,
        n: usize,
    ) {
        use Parameter::{ReverbDamping, ReverbDecay, ReverbPredelay, ReverbSize};
        let (at, value) = (shared.at, |it: Parameter| signals.shared(it).at(n));
        self.coefficients[0] = self.coefficients[1];
        let controls: [f64; 3] = [ReverbDecay, ReverbSize, ReverbDamping].map(value);
        if std::mem::replace(&mut self.controls, controls) != controls || age == 0 {
            self.design(at.sample_rate);
        }
        let seconds: f64 = HEAD_START + (age + STEP as u64) as f64 * at.inverse_sample_rate;
        for (pair, hz) in TURNING.into_iter().enumerate() {
            let (cycles, turns) = (hz * seconds, &mut self.coefficients[1].turns);
            (turns[pair], turns[pair + LINES / 2]) =
                (sine(cycles + 0.25) as f32, sine(cycles) as f32);
        }
        if age == 0 {
            self.coefficients[0] = self.coefficients[1];
        }

        let predelay: f64 =
            within_reach(value(ReverbPredelay) * at.sample_rate, 0, &self.predelays[0]);
        self.predelay_head.follow(predelay, shared.routing.moves(ReverbPredelay), age, at);
        for (index, head) in self.heads.iter_mut().enumerate() {
            head.follow(self.lengths[index], shared.routing.moves(ReverbSize), age, at);
            let sway: f64 = sway_seconds(index) * (1.0 + sine(SWAYING[index] * seconds));
            head.sway_to(sway * at.sample_rate, age);
        }
    }

    /// Works out each line's length and loss.
    fn design(&mut self, sample_rate: f64) {
        let ([decay_octaves, size, damping], next) = (self.controls, &mut self.coefficients[1]);
        let mut kept: f64 = 0.0;
        for (index, seconds) in lengths_at(size).into_iter().enumerate() {
            let length: f64 = within_reach(seconds * sample_rate, STEP, &self.lines[index]).round();
            // The natural logarithm of the power that one pass loses at 1 kHz.
            let loss: f64 =
                6.0 * LN_10 * (length / sample_rate + sway_seconds(index)) / decay_octaves.exp2();
            let steepness =
                |hz: f64| MOST_DAMPING * damping * damping * loss * (hz / 4000.0).powi(2);
            let (power, [b0, b1, a1]) = ((-loss).exp(), one_pole(steepness(sample_rate)));
            let gain: f64 = (power * (1.0 + steepness(1000.0))).sqrt();
            for (lanes, term) in next.losses.iter_mut().zip([gain * b0, gain * b1, a1]) {
                lanes[index] = term as f32;
            }
            (self.lengths[index], kept) = (length, kept + power / LINES as f64);
        }
        let first_echoes: f64 = (1.0 - kept) / (1.0 + EARLY_POWER * (1.0 - kept));
        let powers: [f64; 2] = [first_echoes / (kept * LINES as f64), first_echoes * EARLY_POWER];
        next.gains = powers.map(|power: f64| power.sqrt() as f32);
    }

    /// Passes one side's piece through Pre-delay and the all-passes.
    fn diffuse(&mut self, frame: EffectFrame, age: u64, side: usize, samples: &mut [f32]) {
        self.predelays[side].write(samples);
        self.predelay_head.read(frame.span.run, &self.predelays[side], age, samples.len(), samples);
        for (line, ms) in self.diffusers[side].iter_mut().zip(DIFFUSERS[side]) {
            let length: usize =
                (frame.shared.at.samples(1e-3 * ms) as usize).clamp(1, line.longest());
            for part in samples.chunks_mut(length) {
                let inner: &mut [f32] = &mut [0.0; STEP][..part.len()];
                let past: &[f32] = line.past(length, part.len());
                for ((sample, inner), past) in part.iter_mut().zip(&mut *inner).zip(past) {
                    *inner = *sample + DIFFUSION * past;
                    *sample = past - DIFFUSION * *inner;
                }
                line.write(inner);
            }
        }
    }

    /// As a step begins: gives the lines the last step, and takes the next from them. They are all
    /// longer than a step, so this can be done ahead, however the step is then cut into pieces.
    fn circulate(&mut self, run: Run, age: u64) {
        let mut row: [f32; STEP] = [0.0; STEP];
        for (index, (head, line)) in self.heads.iter().zip(&mut self.lines).enumerate() {
            if age > 0 {
                row.iter_mut()
                    .zip(&self.step)
                    .for_each(|(sample, lanes)| *sample = lanes[index % LINES]);
                line.write(&row);
            }
            head.read_step(run, line, age, &mut row);
            self.step
                .iter_mut()
                .zip(&row)
                .for_each(|(lanes, sample)| lanes[index % LINES] = *sample);
        }
    }
}

impl Effect for Reverb {
    fn is_on(&self, settings: &Settings, routing: &Routing) -> bool {
        settings.uses(Parameter::ReverbMix, routing)
    }

    fn render(&mut self, frame: EffectFrame, age: u64, sound: &mut Stereo) {
        let EffectFrame { span, shared, signals, .. } = frame;
        let corner: &Signal<f64> = signals.shared(Parameter::ReverbLowCut);
        let high_pass = |[octaves, _]: [f64; 2]| {
            Prototype::HIGH_PASS.at(octaves.exp2() * shared.at.inverse_sample_rate)
        };
        self.low_cut.filter([corner, Signal::NONE], high_pass, sound, 0..span.run.samples());

        for piece in Piece::all(span.run, age) {
            if piece.begins_step() {
                self.follow_controls(frame, piece.age, piece.range.start);
                self.circulate(span.run, piece.age);
            }
            let mut sides = sound.each_mut().map(|side| &mut side[piece.range.clone()]);
            for (side, samples) in sides.iter_mut().enumerate() {
                self.diffuse(frame, piece.age, side, samples);
            }
            let first: usize = piece.age as usize % STEP;
            let progress = move |n: usize| (first + n) as i32 as f32 / STEP as f32;
            self.junction.scatter(
                span.run,
                &self.coefficients,
                progress,
                &mut self.step[first..],
                sides,
            );
        }
    }

    fn mix(&self, frame: EffectFrame, dry: &mut Signal, wet: &mut Signal) {
        crossfade(frame.span, frame.signals.shared(Parameter::ReverbMix), dry, wet);
    }

    /// Pre-delay at its longest, and then the longest line.
    fn memory(&self) -> f64 {
        LONGEST_PREDELAY + 0.25
    }

    fn clear(&mut self) {
        let Self { predelays, diffusers, lines, .. } = self;
        predelays
            .iter_mut()
            .chain(diffusers.as_flattened_mut())
            .chain(lines)
            .for_each(DelayLine::clear);
        (self.low_cut, self.junction) = Default::default();
    }
}

/// In seconds. Size moves the longest line by two octaves, but the shortest by only one, so that no
/// gap opens before the first echoes of a hall.
fn lengths_at(size: f64) -> [f64; LINES] {
    LENGTHS.map(|ms: f64| 1e-3 * ms * ((size - 0.5) * (ms + 50.0) / 80.0).exp2())
}

/// How far a line sways either way. The first sways furthest.
fn sway_seconds(index: usize) -> f64 {
    DETUNING / (TAU * SWAYING[index])
}

/// The Decay of the bass, against that at 1 kHz.
pub(super) fn bass_ratio(damping: f64) -> f64 {
    (1.0 - MOST_DAMPING * damping * damping / 16.0).recip()
}
