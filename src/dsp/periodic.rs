//! What all periodic waves go through: the fade below Nyquist, and the choice of kernel.

use super::bands::{self, Gates};
use super::budget::{Budget, DIRECT_SINE};
use super::direct::{self, Shape};
use super::goertzel;
use super::layers::Layers;
use super::noise::Colouring;
use super::oscillator::Controls;
use super::phase::Phases;
use super::signal::{Sample, Signal};
use super::simd::{Block, Run};
use super::timbre::{Method, Timbre, Waveform};
use super::wave::Classics;
use super::wavetable::Places;

/// A tone fades out between this rate and Nyquist.
const HIGHEST_WHOLE_RATE: f32 = 0.495;

/// Waves are their plain shapes up to the first of these, and band-limited from the second.
const PLAIN_HZ: [f64; 2] = [10.0, 16.0];

/// Scratch space and constants for one sample rate. Any number of oscillators can take turns in it.
#[derive(Debug)]
pub struct Workspace {
    pub(super) colouring: Colouring,
    classics: &'static Classics,
    sample_rate: f64,
    budget: Budget,
    ceiling: f32,
    plain_rates: [f32; 2],
    places: Places,
    rate: Signal,
    audible: Signal,
    plain: Signal,
    layer: Signal,
    spare: [Signal; 3],
}

impl Workspace {
    /// The first call in a process builds the built-in tables: make it off the audio thread.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            colouring: Colouring::new(sample_rate),
            classics: Classics::shared(),
            sample_rate,
            budget: Budget::UNLIMITED,
            places: Places::default(),
            ceiling: bands::ceiling(sample_rate),
            plain_rates: PLAIN_HZ.map(|hz| (hz / sample_rate) as f32),
            rate: Signal::default(),
            audible: Signal::default(),
            plain: Signal::default(),
            layer: Signal::default(),
            spare: Default::default(),
        }
    }

    /// Bounds the work from here to the next call by what a run of this length may take.
    pub(crate) fn ration(&mut self, run: Run) {
        self.budget = Budget::new(run, self.sample_rate);
    }
}

/// Adds one run of a periodic wave to `out`. The budget may change `method` for a cheaper one.
#[inline]
pub(super) fn add(
    run: Run,
    timbre: &Timbre,
    method: &mut Method,
    phases: Phases,
    controls: &Controls,
    workspace: &mut Workspace,
    out: &mut Block,
) {
    let Workspace {
        classics,
        ceiling,
        plain_rates,
        rate,
        audible,
        plain,
        layer,
        spare,
        budget,
        places,
        ..
    } = workspace;
    let (slowest, fastest) = phases.pitch.range();
    let gain = if fastest <= HIGHEST_WHOLE_RATE {
        &controls.gain
    } else if slowest < 0.5 {
        phases.pitch.write(run, audible);
        audible
            .join(run, &controls.gain, |rate, gain| gain * fall(rate, [HIGHEST_WHOLE_RATE, 0.5]));
        audible
    } else {
        return;
    };

    if timbre.waveform == Waveform::Sine {
        if *method == Method::Direct && !budget.harmonics.spend(run, DIRECT_SINE) {
            *method = Method::Goertzel;
        }
        return match *method {
            Method::Goertzel => goertzel::sine(run, phases, gain, out),
            Method::Table(how) => classics.sine.fullest().read(run, phases, how, gain, places, out),
            Method::Direct => direct::sine(run, phases, gain, out),
        };
    }

    if slowest >= plain_rates[1] {
        plain.hold(0.0);
    } else if fastest <= plain_rates[0] {
        plain.hold(1.0);
    } else {
        phases.pitch.write(run, plain);
        let rates = *plain_rates;
        plain.map(run, move |rate| fall(rate, rates));
    }
    let gates = Gates::new(run, phases.pitch, rate, &controls.harmonics, *ceiling);
    let mut layers = Layers {
        run,
        method: *method,
        phases,
        gates,
        controls,
        gain,
        plain,
        budget,
        places,
        spare,
        out,
    };
    match timbre.waveform {
        Waveform::Triangle => layers.classic(Shape::Triangle, classics, layer),
        Waveform::Saw => layers.classic(Shape::Saw, classics, layer),
        Waveform::Square => layers.classic(Shape::Pulse(&controls.width), classics, layer),
        _ => layers.custom(&timbre.custom, layer),
    }
    *method = layers.method;
}

/// Falls from 1 to 0 as `rate` goes from `start` to `end`.
#[inline(always)]
fn fall(rate: f32, [start, end]: [f32; 2]) -> f32 {
    ((end - rate) / (end - start)).unit()
}
