//! The Custom waveform: frames of spectra.

use std::sync::Arc;

use sinewright_core::dsp::{MAX_HARMONICS, Spectrum, Wave};

use crate::purity::{RATES, hold};
use crate::rig::*;

pub fn wave(frames: &[&[f32]]) -> Arc<Wave> {
    Arc::new(Wave::new(
        frames.iter().map(|frame| Spectrum::from_sines(frame.iter().copied())).collect(),
    ))
}

fn custom(wave: &Arc<Wave>, edit: impl FnOnce(&mut Settings)) -> Rig {
    let mut rig = Rig::bare(|s| s.waveform = Waveform::Custom);
    rig.set(edit).engine.set_wave(wave.clone());
    rig
}

#[test]
fn it_is_a_sine_until_a_wave_is_brought() {
    for algorithm in ALGORITHMS {
        let samples = Rig::bare(|s| (s.waveform, s.algorithm) = (Waveform::Custom, algorithm))
            .on(60)
            .play(65_536);
        assert!(error(&samples, |n| sine(key_hz(60) / RATE * n as f64)) < 1e-6);
        assert_figure(
            "THD+N of the default Custom",
            Analyser::new(65_536, RATE).thd_n(&samples, key_hz(60)),
            -140.0,
        );
    }
}

#[test]
fn frames_of_noise_are_clean_and_bright_on_every_key() {
    // The hardest case for tables: the top harmonics are as tall as any, and memory is short.
    let mut random = fastrand::Rng::with_seed(5);
    let frames = Spectrum::from_cycles(
        &(0..17 * 2048).map(|_| random.f32() - 0.5).collect::<Vec<_>>(),
        2048,
    );
    let amplitudes: Vec<f64> = frames[0].amplitudes().collect();
    let wave = Arc::new(Wave::new(frames));
    for (algorithm, step) in [(Algorithm::Wavetable, 1), (Algorithm::Goertzel, 12)] {
        let mut worst = f64::MIN;
        for (rate, len) in RATES {
            let [analyser, finer] = [len, 4 * len].map(|len| Analyser::new(len, rate));
            let mut rig =
                Rig::at(rate, |s| (s.waveform, s.algorithm) = (Waveform::Custom, algorithm));
            rig.engine.set_wave(wave.clone());
            for key in sparse(31, [0, 9, 17, 20].into_iter().chain(21..=108).step_by(step)) {
                // The window must tell the harmonics of the lowest keys apart.
                let (analyser, len) = if key < 21 { (&finer, 4 * len) } else { (&analyser, len) };
                let (spectrum, hz) = (analyser.spectrum(&hold(&mut rig, key, len)), key_hz(key));
                worst = worst.max(spectrum.worst_spur(hz));
                for k in 1..=((18_000.0 / hz) as usize).min(amplitudes.len()) {
                    assert_near(db(spectrum.at(k as f64 * hz) / amplitudes[k - 1]), 0.0, 0.1);
                }
            }
        }
        assert_figure(&format!("worst spur of Custom by {algorithm:?}"), worst, -100.0);
    }
}

#[test]
fn the_longest_table_is_clean_to_its_end() {
    // With every harmonic at one height, the wave is sharpest where its table wraps.
    let height = 1.0 / MAX_HARMONICS as f64;
    let wave = Arc::new(Wave::new(vec![Spectrum::from_sines([height as f32; MAX_HARMONICS])]));
    let mut rig = custom(&wave, |s| s.algorithm = Algorithm::Wavetable);
    let (len, hz) = (4 * 65_536, key_hz(0));
    let spectrum = Analyser::new(len, RATE).spectrum(&hold(&mut rig, 0, len));
    for k in [1.0, 1000.0, 2000.0] {
        assert_near(db(spectrum.at(k * hz) / height), 0.0, 0.1);
    }
    assert_figure("worst spur of the longest table", spectrum.worst_spur(hz), -100.0);
}

#[test]
fn a_cycle_keeps_its_levels_and_phases_and_has_dc_only_as_an_lfo() {
    let shape = |x: f64| 0.5 * sine(x + 0.1) + 0.2 * sine(7.0 * x + 0.8);
    let cycle: Vec<f32> = (0..600).map(|n| (0.25 + shape(f64::from(n) / 600.0)) as f32).collect();
    let wave = Arc::new(Wave::new(Spectrum::from_cycles(&cycle, 600)));
    for algorithm in ALGORITHMS {
        for (hz, dc) in [(220.0, 0.0), (5.0, 0.25)] {
            let samples =
                custom(&wave, |s| (s.algorithm, s.frequency) = (algorithm, hz)).on(69).play(10_000);
            assert!(
                error(&samples, |n| dc + shape(hz / RATE * n as f64)) < 1e-6,
                "{algorithm:?} at {hz} Hz"
            );
        }
    }
}

#[test]
fn position_morphs_through_the_frames_sample_by_sample() {
    // Frame `i` is harmonic `i + 1` alone.
    let frames = (0..40).map(|i| Spectrum::from_sines((0..=i).map(|k| f32::from(k == i))));
    let wave = Arc::new(Wave::new(frames.collect()));
    for algorithm in ALGORITHMS {
        let mut rig = custom(&wave, |s| (s.algorithm, s.position) = (algorithm, 0.1));
        rig.on(45).wait(100).set(|s| s.position = 0.95).wait(2000);
        let expected = |n: usize| {
            let place = 39.0 * (0.1 + 0.85 * ((n as f64 - 100.0) / 960.0).clamp(0.0, 1.0));
            let harmonic = |k: f64| sine(k * 110.0 / RATE * n as f64);
            (1.0 - place.fract()) * harmonic(place.floor() + 1.0)
                + place.fract() * harmonic(place.floor() + 2.0)
        };
        assert_figure("a morph", db(error(&rig.left, expected)), -85.0);
    }
}

#[test]
fn a_new_wave_crossfades_in_under_a_held_note() {
    let mut rig = custom(&wave(&[&[1.0]]), |_| {});
    rig.on(57).wait(1000).engine.set_wave(wave(&[&[-0.5]]));
    rig.wait(300).engine.set_wave(wave(&[&[0.0, 0.25]]));
    assert_near(level(&rig.settled(), 440.0), 0.25, 1e-6);
    assert_figure("the click of a new wave", click(&rig.left, 1.0), -50.0);
}

#[test]
fn empty_waves_are_silent() {
    for algorithm in ALGORITHMS {
        for wave in [wave(&[]), wave(&[&[]]), wave(&[&[0.0; 100]])] {
            assert_eq!(peak(&custom(&wave, |s| s.algorithm = algorithm).on(60).play(1000)), 0.0);
        }
    }
}
