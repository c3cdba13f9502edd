//! White and pink noise.

use crate::rig::*;

/// The RMS of each octave from 125 Hz up, over 20 seconds.
fn octaves(waveform: Waveform, rate: f64) -> Vec<f64> {
    let samples =
        Rig::at(rate, |s| (s.waveform, s.mode) = (waveform, Mode::Drone)).play(20 * rate as usize);
    let analyser = Analyser::new(16_384, rate);
    let spectra: Vec<Spectrum> =
        samples.windows(16_384).step_by(2048).map(|part| analyser.spectrum(part)).collect();
    let power = |low: f64| {
        spectra.iter().map(|s| s.between(low, 2.0 * low).powi(2) / 2.0).sum::<f64>()
            / spectra.len() as f64
    };
    (0..7).map(|octave| power(150.0 * f64::from(1 << octave)).sqrt()).collect()
}

#[test]
fn white_has_the_same_power_in_each_hertz_at_every_rate() {
    for rate in [44_100.0, 96_000.0] {
        for (octave, rms) in octaves(Waveform::WhiteNoise, rate).into_iter().enumerate() {
            let share = 150.0 * f64::from(1 << octave) / 24_000.0;
            assert_near(db(rms), db((share / 3.0).sqrt()), 0.3);
        }
    }
}

#[test]
fn pink_has_the_same_power_in_each_octave_at_every_rate() {
    for rate in [44_100.0, 96_000.0] {
        for rms in octaves(Waveform::PinkNoise, rate) {
            assert_near(db(rms), db(0.2 / 1000f64.log2().sqrt()), 0.3);
        }
    }
}

#[test]
fn noise_ignores_pitch_and_algorithm_and_starts_again_on_reset() {
    for waveform in [Waveform::WhiteNoise, Waveform::PinkNoise] {
        let mut rig = Rig::new(|s| s.waveform = waveform);
        let first = rig.on(30).play(5000);
        assert!(rms(&first) > 0.1 && peak(&first) <= 1.0);
        for algorithm in ALGORITHMS {
            rig.engine.reset();
            assert_eq!(
                rig.set(|s| (s.algorithm, s.frequency) = (algorithm, 20_000.0)).on(127).play(5000),
                first
            );
        }
    }
}

#[test]
fn each_voice_and_each_copy_has_its_own_noise() {
    let one = rms(&Rig::bare(|s| s.waveform = Waveform::WhiteNoise).on(60).play(100_000));
    let four = rms(&Rig::bare(|s| s.waveform = Waveform::WhiteNoise)
        .on(60)
        .on(61)
        .on(62)
        .on(63)
        .play(100_000));
    assert_near(four / one, 2.0, 0.02);

    let mut wide = Rig::bare(|s| (s.waveform, s.unison) = (Waveform::WhiteNoise, 2));
    wide.on(60).wait(100_000);
    let products: Vec<f32> =
        wide.left.iter().zip(&wide.right).map(|(left, right)| left * right).collect();
    assert_near(mean(&products) / (one * one), 0.0, 0.02);
}
