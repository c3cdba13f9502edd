//! Each kernel, on each instruction set that this processor has, against plain `f64` maths.

use std::sync::Arc;

use sinewright_core::dsp::*;

use crate::rig::{
    ALGORITHMS, Engine, Layout, RATE, Rig, difference, error, ideal, key_hz, peak, sine,
};

/// Renders runs of awkward lengths from a phase of 0.3, and returns the samples with their phases.
fn render(
    isa: Isa,
    timbre: &Timbre,
    controls: &Controls,
    hz: f64,
    moving: bool,
) -> (Vec<f32>, Vec<f64>) {
    let (mut oscillator, mut workspace) =
        (Oscillator::new(Phase::from_cycles(0.3), 0), Workspace::new(RATE));
    let (mut samples, mut phases, mut phase) = (vec![], vec![], 0.3);
    for len in [256, 1, 15, 16, 17, 255, 33, 256] {
        let (run, start) = (Run::new(isa, len), samples.len());
        let octaves = |n: usize| if moving { 0.1 * sine((start + n) as f64 / 300.0) } else { 0.0 };
        let (mut signal, mut curve, mut out) =
            (Signal::new(0.0), Curve::default(), Block::default());
        if moving {
            signal.fill(run, octaves);
        }
        curve.trace(run, &signal);
        let pitch = Pitch::along(hz / RATE, &curve);
        oscillator.add(run, timbre, pitch, controls, &mut workspace, &mut out);
        oscillator.advance(run, pitch);
        samples.extend_from_slice(&out[..len]);
        for n in 0..len {
            phases.push(phase);
            phase += hz / RATE * octaves(n).exp2();
        }
    }
    (samples, phases)
}

fn check(
    timbre: &Timbre,
    controls: &Controls,
    hz: f64,
    tolerance: f64,
    expected: impl Fn(f64) -> f64,
) {
    for isa in Isa::supported() {
        for moving in [false, true] {
            let (samples, phases) = render(isa, timbre, controls, hz, moving);
            let error = error(&samples, |n| expected(phases[n]));
            let Timbre { waveform, algorithm, .. } = timbre;
            assert!(
                error < tolerance,
                "{waveform:?} by {algorithm:?} at {hz} Hz on {isa:?}, moving {moving}: {error}"
            );
        }
    }
}

#[test]
fn sines_match() {
    for algorithm in ALGORITHMS {
        for hz in [0.01, 20.0, 997.0, 1500.0, 21_000.0] {
            check(&Timbre::new(Waveform::Sine, algorithm), &Controls::default(), hz, 3e-7, sine);
        }
    }
}

#[test]
fn band_limited_waves_match_their_series() {
    let controls = Controls { harmonics: Signal::new(256.0), ..Controls::default() };
    let series = |waveform: Waveform, x: f64| {
        (1..=256).map(|k| ideal(waveform, k) * sine(k as f64 * x)).sum::<f64>()
    };
    for (algorithm, tolerance) in [(Algorithm::Goertzel, 1e-6), (Algorithm::Wavetable, 1e-5)] {
        for waveform in [Waveform::Triangle, Waveform::Saw, Waveform::Square] {
            check(&Timbre::new(waveform, algorithm), &controls, 61.0, tolerance, |x| {
                series(waveform, x)
            });
        }
        let narrow = Controls { width: Signal::new(0.125), ..controls.clone() };
        let pulse = |x: f64| series(Waveform::Saw, x + 0.375) - series(Waveform::Saw, x + 0.5);
        check(&Timbre::new(Waveform::Square, algorithm), &narrow, 61.0, tolerance, pulse);
    }
}

#[test]
fn a_custom_wave_matches_its_cycle() {
    let shape = |x: f64| 0.6 * sine(x + 0.2) + 0.3 * sine(30.0 * x + 0.7);
    let cycle: Vec<f32> = (0..128).map(|n| shape(f64::from(n) / 128.0) as f32).collect();
    let custom = Arc::new(Wave::new(Spectrum::from_cycles(&cycle, 128)));
    for algorithm in ALGORITHMS {
        let timbre = Timbre { custom: custom.clone(), ..Timbre::new(Waveform::Custom, algorithm) };
        check(&timbre, &Controls::default(), 203.0, 1e-6, shape);
    }
}

#[test]
fn plain_shapes_match() {
    let saw = |x: f64| 2.0 * (x + 0.5).fract() - 1.0;
    let direct = |waveform: Waveform| Timbre::new(waveform, Algorithm::Direct);
    let controls = Controls::default();
    check(&direct(Waveform::Saw), &controls, 997.0, 1e-7, saw);
    check(&direct(Waveform::Triangle), &controls, 997.0, 1e-7, |x| 2.0 * saw(x + 0.25).abs() - 1.0);
    check(&direct(Waveform::Square), &controls, 997.0, 1e-7, |x| sine(x).signum());
}

#[test]
fn the_whole_engine_sounds_the_same_on_each() {
    for waveform in [Waveform::Saw, Waveform::WhiteNoise, Waveform::PinkNoise] {
        let render = |isa: Isa| {
            let engine = Engine::with_isa(RATE, Layout::Stereo, isa);
            Rig::with(engine, |s| {
                (s.waveform, s.unison, s.sustain, s.vibrato) = (waveform, 3, 0.5, 1.0)
            })
            .on(70)
            .play(5000)
        };
        let widest = render(Isa::detect());
        assert!(peak(&widest) > 0.3);
        for isa in Isa::supported() {
            assert!(difference(&render(isa), &widest) < 2e-5, "{waveform:?} on {isa:?}");
        }
    }
}

#[test]
fn a_chord_of_steady_sines_is_their_sum_on_each() {
    // Every count of tones that is left over from a vector of eight.
    for (isa, count) in Isa::supported().into_iter().flat_map(|isa| (9..=16).map(move |n| (isa, n)))
    {
        let mut rig = Rig::with(Engine::with_isa(RATE, Layout::Mono, isa), |s| {
            (s.level, s.attack) = (0.0, 0.0)
        });
        let keys = (0..count).map(|index| 5 + 8 * index);
        keys.clone().for_each(|key| _ = rig.on(key));
        let played = [rig.play(250), rig.play(3), rig.play(700)].concat();
        let sum = |n: usize| keys.clone().map(|key| sine(key_hz(key) * n as f64 / RATE)).sum();
        assert!(error(&played, sum) < 1e-6, "{count} on {isa:?}");
    }
}
