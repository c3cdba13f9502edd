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

#[test]
fn the_layer_has_its_colours_slope_and_level_and_nothing_above_24_khz() {
    for rate in sparse(3, [44_100.0, 48_000.0, 96_000.0, 192_000.0]) {
        for (colour, slope, level) in [
            (NoiseColour::White, 0.0, (19_000.0 / 24_000.0 / 3.0f64).sqrt()),
            (NoiseColour::Pink, -1.0, 0.2),
            (NoiseColour::Brown, -2.0, 0.2),
        ] {
            let mut rig = Rig::at(rate, |s| {
                (s.osc1_level, s.noise_level, s.noise_colour) = (0.0, 0.5, colour)
            });
            let (analyser, played) =
                (Analyser::new(32_768, rate), rig.on(60).wait(9000).play(32_768 * 16));
            let spectra: Vec<_> =
                played.windows(32_768).step_by(8192).map(|it| analyser.spectrum(it)).collect();
            let band = |low: f64, high: f64| {
                (spectra.iter().map(|it| it.between(low, high).powi(2)).sum::<f64>()
                    / spectra.len() as f64
                    / 2.0)
                    .sqrt()
            };
            assert_near(db(band(20.0, 19_000.0) / (0.5 * level)), 0.0, 1.0);
            for low in [250.0, 4000.0, 8000.0] {
                let expected = 10.0 * (1.0 + slope) * (low / 1000f64).log10();
                assert_near(db(band(low, 2.0 * low) / band(1000.0, 2000.0)), expected, 0.6);
            }
            if rate > 48_000.0 {
                assert_figure(
                    &format!("{colour:?} above 24 kHz at {rate}"),
                    db(band(24_000.0, rate) / band(20.0, rate)),
                    -95.0,
                );
            }
        }
    }
}

#[test]
fn the_layer_goes_through_the_filter_and_the_envelope_and_differs_from_note_to_note() {
    let mut rig = Rig::new(|s| {
        (s.osc1_level, s.noise_level, s.filter, s.cutoff) = (0.0, 1.0, FilterType::Low24, 500.0)
    });
    let [one, two] = [60, 72].map(|key| rig.on(key).wait(2000).play(65_536));
    let spectrum = Analyser::new(65_536, RATE).spectrum(&one);
    assert!(spectrum.between(4000.0, 8000.0) < 1e-3 * spectrum.between(100.0, 500.0));
    assert_near(db(rms(&two) / rms(&one)), 3.0, 0.6);
    assert_eq!(peak(&rig.off(60).off(72).settled()), 0.0);
    assert_portable("the noise layer", |rig| {
        rig.set(|s| s.noise_level = 0.5)
            .on(60)
            .wait(700)
            .set(|s| s.noise_colour = NoiseColour::Brown)
            .wait(1500);
        rig.set(|s| (s.noise_colour, s.noise_level) = (NoiseColour::Pink, 0.0))
            .wait(1000)
            .set(|s| s.noise_level = 1.0)
            .wait(900);
    });
}
