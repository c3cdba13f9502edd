//! The reverb: Pre-delay, Low Cut and a row of all-passes, then a network of 16 delay lines.
//!
//! The network's mix loses nothing, so each line's loss alone sets Decay, exactly. The input is scaled
//! so that the tail of a steady noise is as loud as that noise, whatever Decay and Size are.

use std::f64::consts::LN_10;

use super::equaliser::MovingFilter;
use super::read_head::{Piece, ReadHead, STEP, within_reach};
use super::slot::{Effect, EffectFrame, Stereo, crossfade, for_each_pair};
use crate::dsp::{
    Coefficients, DelayLine, Junction, LINES, Lanes, Prototype, REACH, Signal, one_pole, sine,
};
use crate::engine::api::settings::Settings;
use crate::engine::parameters::{Parameter, Routing};

/// In milliseconds, at a Size of 50 %. Left feeds the first eight and right the rest.
const LENGTHS: [f64; LINES] = [
    23.11, 29.83, 32.47, 41.29, 45.61, 57.73, 62.89, 82.97, 25.37, 27.19, 35.53, 38.11, 49.07,
    53.41, 68.83, 75.19,
];

/// The octaves of length from the least Size to the greatest.
const SIZE_OCTAVES: f64 = 2.4;

/// In Hz: how fast each pair of lines turns.
const TURNING: [f64; LINES / 2] = [0.23, -0.41, 0.53, -0.29, 0.47, -0.59, 0.37, -0.31];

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
            lines: lengths_at(1.0).map(line),
            heads: Default::default(),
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
        let seconds: f64 = (age + STEP as u64) as f64 * at.inverse_sample_rate;
        for (pair, hz) in TURNING.into_iter().enumerate() {
            let (cycles, turns) = (hz * (seconds + 10.0), &mut self.coefficients[1].turns);
            (turns[pair], turns[pair + LINES / 2]) =
                (sine(cycles + 0.25) as f32, sine(cycles) as f32);
        }
        if age == 0 {
            self.coefficients[0] = self.coefficients[1];
        }

        let predelay: f64 =
            within_reach(value(ReverbPredelay) * at.sample_rate, 0, &self.predelays[0]);
        self.predelay_head.follow(predelay, shared.routing.moves(ReverbPredelay), age, at);
        for (head, length) in self.heads.iter_mut().zip(self.lengths) {
            head.follow(length, shared.routing.moves(ReverbSize), age, at);
        }
    }

    /// Works out each line's length and loss.
    fn design(&mut self, sample_rate: f64) {
        let ([decay_octaves, size, damping], next) = (self.controls, &mut self.coefficients[1]);
        let mut kept: f64 = 0.0;
        for (index, seconds) in lengths_at(size).into_iter().enumerate() {
            let length: f64 = within_reach(seconds * sample_rate, STEP, &self.lines[index]).round();
            // The natural logarithm of the power that one pass loses at 1 kHz.
            let loss: f64 = 6.0 * LN_10 * length / (sample_rate * decay_octaves.exp2());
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
        self.predelay_head.read_after(
            frame.span.run,
            &self.predelays[side],
            age,
            samples.len(),
            samples,
        );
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

    /// Passes a piece round the network.
    fn circulate(&mut self, frame: EffectFrame, age: u64, sides: [&mut [f32]; 2]) {
        let (run, count) = (frame.span.run, sides[0].len().min(STEP));
        let (mut row, mut columns): ([f32; STEP], [Lanes; STEP]) =
            ([0.0; STEP], [[0.0; LINES]; STEP]);
        let (row, columns) = (&mut row[..count], &mut columns[..count]);
        for (index, (head, line)) in self.heads.iter().zip(&self.lines).enumerate() {
            head.read(run, line, age, row);
            columns.iter_mut().zip(&*row).for_each(|(lanes, sample)| lanes[index] = *sample);
        }
        let first: usize = age as usize % STEP;
        let progress = move |n: usize| (first + n) as i32 as f32 / STEP as f32;
        self.junction.scatter(run, &self.coefficients, progress, columns, sides);
        for (index, line) in self.lines.iter_mut().enumerate() {
            row.iter_mut().zip(&*columns).for_each(|(sample, lanes)| *sample = lanes[index]);
            line.write(row);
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
        for_each_pair(span, sound, |n: usize, pair| {
            self.low_cut.step([corner.at(n), 0.0], high_pass, pair)
        });
        self.low_cut.flush();

        for piece in Piece::all(span.run, age) {
            if piece.begins_step() {
                self.follow_controls(frame, piece.age, piece.range.start);
            }
            let mut sides = sound.each_mut().map(|side| &mut side[piece.range.clone()]);
            for (side, samples) in sides.iter_mut().enumerate() {
                self.diffuse(frame, piece.age, side, samples);
            }
            self.circulate(frame, piece.age, sides);
        }
    }

    fn mix(&self, frame: EffectFrame, dry: &mut Signal, wet: &mut Signal) {
        crossfade(frame.span, frame.signals.shared(Parameter::ReverbMix), dry, wet);
    }

    /// Pre-delay at its longest, and then the longest line.
    fn memory(&self) -> f64 {
        LONGEST_PREDELAY + 0.2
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

/// In seconds.
fn lengths_at(size: f64) -> [f64; LINES] {
    let scale: f64 = 1e-3 * ((size - 0.5) * SIZE_OCTAVES).exp2();
    LENGTHS.map(|milliseconds: f64| milliseconds * scale)
}

/// The Decay of the bass, against that at 1 kHz.
pub(super) fn bass_ratio(damping: f64) -> f64 {
    (1.0 - MOST_DAMPING * damping * damping / 16.0).recip()
}
