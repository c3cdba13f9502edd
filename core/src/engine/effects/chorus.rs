//! The chorus: three copies of the sound, each at a delay that swings.
//!
//! One copy stays in its place. The other two are added to one side and taken from the other. They
//! make the width, and vanish in mono, where they would otherwise comb the sound.

use std::f32::consts::FRAC_1_SQRT_2;
use std::f64::consts::TAU;

use super::slot::{Effect, EffectFrame, Stereo};
use crate::dsp::{Block, DelayLine, MAX_RUN, REACH, Sample, Signal, sine};
use crate::engine::api::settings::Settings;
use crate::engine::modulation::slew::Lag;
use crate::engine::parameters::{Parameter, Routing};

/// In seconds: each copy's mean delay. The first is the one that stays in its place.
const DELAYS: [f64; 3] = [0.0042, 0.011, 0.017];

/// In seconds: how far a delay swings either way, at full Depth and a slow Rate.
const WIDEST_SWING: f64 = 0.004;

/// At a fast Rate the swing narrows, so that the pitch never moves by more than this share.
const WIDEST_DETUNING: f64 = 0.012;

/// In seconds: the swing follows its knobs this slowly, since any change of delay bends the pitch.
const SWING_LAG: f64 = 0.05;

/// In seconds.
const LONGEST: f64 = DELAYS[2] + WIDEST_SWING;

#[derive(Debug)]
pub(super) struct Chorus {
    lines: [DelayLine; 2],
    cycles: f64,
    swing_lag: Lag,
    hz: Signal<f64>,
    swing: Signal<f64>,
    phases: Block<f64>,
    delays: Signal<f64>,
    wide: Stereo,
}

impl Chorus {
    pub fn new(sample_rate: f64) -> Self {
        let lines = [0; 2].map(|_| DelayLine::new((LONGEST * sample_rate) as usize + 2 * REACH));
        let (cycles, swing_lag, hz, swing, phases, delays, wide) = Default::default();
        Self { lines, cycles, swing_lag, hz, swing, phases, delays, wide }
    }
}

impl Effect for Chorus {
    fn is_on(&self, settings: &Settings, routing: &Routing) -> bool {
        settings.uses(Parameter::ChorusMix, routing)
    }

    fn render(&mut self, frame: EffectFrame, age: u64, sound: &mut Stereo) {
        let EffectFrame { span, shared, signals, .. } = frame;
        let Self { lines, cycles, swing_lag, hz, swing, phases, delays, wide } = self;
        let (run, samples, at) = (span.run, span.run.samples(), shared.at);
        hz.set_exp2(run, signals.shared(Parameter::ChorusRate));
        swing.copy(run, signals.shared(Parameter::ChorusDepth));
        swing.join(run, hz, |depth: f64, hz: f64| {
            depth / (WIDEST_SWING.powi(-2) + (TAU * hz / WIDEST_DETUNING).powi(2)).sqrt()
        });
        swing_lag.apply(span, at.abrupt_if(age == 0), SWING_LAG, swing);
        let mut turned: f64 = *cycles;
        for (n, phase) in phases[..samples].iter_mut().enumerate() {
            turned += hz.at(n) * at.inverse_sample_rate;
            *phase = turned;
        }
        *cycles = turned.fract();

        lines.iter_mut().zip(&*sound).for_each(|(line, side)| line.write(&side[..samples]));
        let scale: f64 = at.sample_rate.min((lines[0].longest() - 2 * REACH) as f64 / LONGEST);
        let mut read = |copy: usize, lines: &[DelayLine], outs: &mut [Block]| {
            let phases: &Block<f64> = phases;
            delays.copy(run, swing);
            delays.vary(run, move |n: usize, swing: f64| {
                let seconds: f64 = DELAYS[copy] + swing * sine(phases[n] + copy as f64 / 3.0);
                seconds * scale + (REACH + samples) as f64 - f64::from_index(n)
            });
            let delays: &Block<f64> = delays.samples_mut(run);
            for (line, out) in lines.iter().zip(outs) {
                line.read_between(run, |n: usize| delays[n % MAX_RUN], &mut out[..samples]);
            }
        };
        read(0, lines, sound);
        read(1, &lines[..1], &mut wide[..1]);
        read(2, &lines[1..], &mut wide[1..]);
        let [left, right] = sound;
        for n in 0..samples {
            let width: f32 = 0.5 * (wide[0][n] - wide[1][n]);
            (left[n], right[n]) =
                (FRAC_1_SQRT_2 * left[n] + width, FRAC_1_SQRT_2 * right[n] - width);
        }
    }

    /// At equal power, since the copies drift against the dry sound.
    fn mix(
        &self,
        EffectFrame { span, signals, .. }: EffectFrame,
        dry: &mut Signal,
        wet: &mut Signal,
    ) {
        let mix: &Signal<f64> = signals.shared(Parameter::ChorusMix);
        // The wet share starts as Mix does, and the dry share ends with a finite slope.
        let length = |mix: f64| (mix * mix + (1.0 - mix * mix).powi(2)).sqrt();
        wet.set(span.run, mix, move |mix: f64| (mix / length(mix)) as f32);
        dry.set(span.run, mix, move |mix: f64| ((1.0 - mix * mix) / length(mix)) as f32);
    }

    fn memory(&self) -> f64 {
        LONGEST
    }

    fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.cycles = 0.0;
    }
}
