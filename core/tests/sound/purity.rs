//! Held notes: distortion, spurs, brightness and pitch.

use std::f64::consts::PI;

use crate::rig::*;

/// Each sample rate, with a length that resolves the harmonics of the lowest key.
pub const RATES: [(f64, usize); 3] = [(44_100.0, 65_536), (48_000.0, 65_536), (96_000.0, 131_072)];

pub fn hold(rig: &mut Rig, key: u8, samples: usize) -> Vec<f32> {
    rig.engine.reset();
    (rig.left, rig.right) = (vec![], vec![]);
    rig.on(key).wait(1000).play(samples)
}

#[test]
fn a_sine_is_pure_and_in_tune_under_every_algorithm() {
    for algorithm in ALGORITHMS {
        let (mut worst, mut worst_spur, mut worst_cents) = (f64::MIN, f64::MIN, 0f64);
        for (rate, len) in RATES {
            let analyser = Analyser::new(len, rate);
            let mut rig = Rig::at(rate, |s| (s.algorithm, s.level) = (algorithm, -12.0));
            for key in sparse(5, [21, 36, 57, 69, 83, 108, 127]) {
                let (samples, hz) = (hold(&mut rig, key, len + 8192), key_hz(key));
                worst = worst.max(analyser.thd_n(&samples, hz));
                worst_spur = worst_spur.max(analyser.spectrum(&samples).worst_spur(hz));
                worst_cents = worst_cents.max(analyser.cents(&samples, hz).abs());
                assert_near(db(analyser.tone(&samples, hz).norm()), -12.0, 1e-5);
            }
        }
        assert_figure(&format!("THD+N of a sine by {algorithm:?}"), worst, -148.0);
        assert_figure(&format!("worst spur of a sine by {algorithm:?}"), worst_spur, -150.0);
        println!("pitch of a sine by {algorithm:?}: {worst_cents:.1e} cent");
        assert!(worst_cents < 0.005);
    }
}

#[test]
fn each_interpolation_has_the_distortion_that_theory_gives_it() {
    // Of a 1,024-sample table: a sawtooth of error, and a row of parabolas.
    let step = 2.0 * PI / 1024.0;
    for (interpolation, expected) in [
        (Interpolation::None, step / 12f64.sqrt()),
        (Interpolation::Linear, step * step / 720f64.sqrt()),
    ] {
        let mut rig =
            Rig::new(|s| (s.algorithm, s.interpolation) = (Algorithm::Wavetable, interpolation));
        let thd_n = Analyser::new(65_536, RATE).thd_n(&hold(&mut rig, 60, 65_536), key_hz(60));
        assert_near(thd_n, db(expected), 0.2);
    }
}

/// The worst spur and the worst error in brightness, both in dB, over the piano's keys.
fn survey(
    edit: impl Fn(&mut Settings),
    keys: impl Iterator<Item = u8> + Clone,
    expected: impl Fn(usize) -> f64,
) -> (f64, f64) {
    let (mut spur, mut brightness) = (f64::MIN, 0f64);
    for (rate, len) in RATES {
        let (analyser, mut rig) = (Analyser::new(len, rate), Rig::at(rate, &edit));
        for key in sparse(keys.clone().count() + 1, keys.clone()) {
            let (spectrum, hz) = (analyser.spectrum(&hold(&mut rig, key, len)), key_hz(key));
            spur = spur.max(spectrum.worst_spur(hz));
            for k in (1..=(18_000.0 / hz) as usize).filter(|&k| expected(k).abs() > 1e-9) {
                brightness =
                    brightness.max(db(spectrum.at(k as f64 * hz) / expected(k).abs()).abs());
            }
        }
    }
    (spur, brightness)
}

fn check_classic(waveform: Waveform, width: f64, step: usize) {
    let pulse = |k: usize| 4.0 / (PI * k as f64) * (PI * k as f64 * width).sin();
    let expected =
        |k: usize| if waveform == Waveform::Square { pulse(k) } else { ideal(waveform, k) };
    for algorithm in CLEAN {
        let step = if algorithm == Algorithm::Auto { 29 } else { step };
        let (spur, brightness) = survey(
            |s| (s.waveform, s.algorithm, s.width) = (waveform, algorithm, width),
            (21..=108).step_by(step),
            expected,
        );
        assert_figure(
            &format!("worst spur of {waveform:?} (width {width}) by {algorithm:?}"),
            spur,
            if width == 0.5 { -150.0 } else { -120.0 },
        );
        println!("  its brightness: {brightness:.4} dB");
        assert!(brightness < 0.1, "{waveform:?} by {algorithm:?} is off by {brightness} dB");
    }
}

#[test]
fn a_saw_is_clean_and_bright_on_every_key() {
    check_classic(Waveform::Saw, 0.5, 1);
}

#[test]
fn a_triangle_is_clean_and_bright_on_every_key() {
    check_classic(Waveform::Triangle, 0.5, 1);
}

#[test]
fn a_square_is_clean_and_bright_on_every_key() {
    check_classic(Waveform::Square, 0.5, 1);
}

#[test]
fn pulses_are_clean_and_bright_down_to_the_narrowest() {
    check_classic(Waveform::Square, 0.25, 3);
    check_classic(Waveform::Square, 0.01, 3);
}

#[test]
fn coarse_interpolation_is_no_duller_or_brighter() {
    for interpolation in [Interpolation::None, Interpolation::Linear] {
        let edit = |s: &mut Settings| {
            (s.waveform, s.algorithm, s.interpolation) =
                (Waveform::Saw, Algorithm::Wavetable, interpolation)
        };
        // Spurs this tall must be told from the harmonics beside them. That takes a long window,
        // and not an A, whose spurs fall exactly on its harmonics.
        let (analyser, mut rig) = (Analyser::new(1 << 20, RATE), Rig::new(edit));
        let mut brightness = 0f64;
        for key in sparse(6, (22..=108).step_by(17)) {
            let (spectrum, hz) = (analyser.spectrum(&hold(&mut rig, key, 1 << 20)), key_hz(key));
            for k in 1..=(18_000.0 / hz) as usize {
                let level = spectrum.at(k as f64 * hz) / ideal(Waveform::Saw, k).abs();
                brightness = brightness.max(db(level).abs());
            }
        }
        println!("brightness under {interpolation:?}: {brightness:.4} dB");
        assert!(brightness < 0.1, "{interpolation:?} is off by {brightness} dB");
    }
}

#[test]
fn every_wave_is_in_tune_and_in_phase_with_the_sine_under_every_algorithm() {
    let analyser = Analyser::new(65_536, RATE);
    for waveform in [Waveform::Sine, Waveform::Triangle, Waveform::Saw, Waveform::Square] {
        for algorithm in ALGORITHMS {
            let samples = Rig::bare(|s| (s.waveform, s.algorithm) = (waveform, algorithm))
                .on(48)
                .play(98_304);
            let tone = analyser.tone(&samples, key_hz(48));
            assert_near(tone.re, ideal(waveform, 1), 1e-3);
            assert_near(tone.im, 0.0, 1e-3);
            assert_near(analyser.cents(&samples, key_hz(48)), 0.0, 0.005);
        }
    }
}

#[test]
fn goertzel_and_wavetable_cancel_each_other() {
    for (waveform, key) in
        [(Waveform::Saw, 21), (Waveform::Saw, 66), (Waveform::Square, 90), (Waveform::Triangle, 40)]
    {
        let [a, b] = [Algorithm::Goertzel, Algorithm::Wavetable].map(|algorithm| {
            Rig::new(|s| (s.waveform, s.algorithm, s.vibrato) = (waveform, algorithm, 3.0))
                .on(key)
                .play(20_000)
        });
        assert_figure("Goertzel less Wavetable", db(difference(&a, &b)), -90.0);
    }
}

#[test]
fn a_pulse_has_no_dc_at_audio_rates() {
    for algorithm in ALGORITHMS {
        let mut rig =
            Rig::bare(|s| (s.waveform, s.algorithm, s.width) = (Waveform::Square, algorithm, 0.2));
        assert_near(mean(&rig.on(69).play(48_000)), 0.0, 2e-3);
    }
}

#[test]
fn harmonics_is_the_highest_harmonic_and_a_fraction_fades_the_next() {
    let analyser = Analyser::new(65_536, RATE);
    let saw = |algorithm, harmonics| {
        let spectrum = analyser.spectrum(
            &Rig::bare(|s| {
                (s.waveform, s.algorithm, s.harmonics) = (Waveform::Saw, algorithm, harmonics)
            })
            .on(45)
            .play(65_536),
        );
        move |k: usize| spectrum.at(110.0 * k as f64) / ideal(Waveform::Saw, k).abs()
    };
    for (algorithm, highest) in [
        (Algorithm::Goertzel, 1),
        (Algorithm::Goertzel, 100),
        (Algorithm::Wavetable, 1),
        (Algorithm::Auto, 13),
    ] {
        let heard = saw(algorithm, highest as f64 + 0.25);
        for (k, share) in [(highest, 1.0), (highest + 1, 0.25), (highest + 2, 0.0)] {
            assert_near(heard(k), share, 1e-4);
        }
    }
    // Tables round it, by less than a third of an octave.
    let heard = saw(Algorithm::Wavetable, 100.0);
    assert!(heard(80) > 0.999 && heard(125) < 1e-4);
    assert!(saw(Algorithm::Direct, 1.0)(20) > 0.99);
}

#[test]
fn the_sample_rate_changes_nothing_that_is_heard() {
    let render = |rate: f64| {
        let mut rig = Rig::at(rate, |s| {
            (s.waveform, s.harmonics, s.attack, s.decay, s.sustain, s.tremolo) =
                (Waveform::Saw, 8.0, 0.05, 0.1, 0.4, 0.5);
        });
        let ms = |ms: f64| (rate * ms / 1000.0) as usize;
        rig.on(57).wait(ms(200.0)).set(|s| s.level = -6.0).wait(ms(100.0)).off(57).wait(ms(100.0));
        // The instants that all these rates have in common.
        rig.left.into_iter().step_by(rate as usize / 100).collect::<Vec<f32>>()
    };
    let reference = render(48_000.0);
    assert!(peak(&reference) > 0.5);
    for rate in [8_000.0, 44_100.0, 96_000.0, 192_000.0, 384_000.0] {
        assert_figure(
            &format!("{rate} Hz against 48 kHz"),
            db(difference(&render(rate), &reference)),
            -110.0,
        );
    }
}

#[test]
fn nothing_folds_back_at_a_low_sample_rate() {
    for algorithm in CLEAN {
        let samples = Rig::at(8000.0, |s| (s.waveform, s.algorithm) = (Waveform::Saw, algorithm))
            .on(61)
            .wait(100)
            .play(65_536);
        assert_figure(
            "worst spur at 8 kHz",
            Analyser::new(65_536, 8000.0).spectrum(&samples).worst_spur(key_hz(61)),
            -120.0,
        );
    }
}

#[test]
fn a_tone_at_or_above_nyquist_is_silent() {
    for algorithm in ALGORITHMS {
        for (waveform, hz) in
            [(Waveform::Sine, 16_000.0), (Waveform::Saw, 16_001.0), (Waveform::Custom, 20_000.0)]
        {
            let mut rig = Rig::at(32_000.0, |s| {
                (s.waveform, s.algorithm, s.frequency, s.phase) = (waveform, algorithm, hz, 0.25)
            });
            assert_eq!(peak(&rig.on(69).play(2000)), 0.0, "{waveform:?} by {algorithm:?}");
        }
    }
}
