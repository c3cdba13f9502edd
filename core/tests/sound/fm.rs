//! Sine 2: mixed in, and as FM and Ring.

use std::f64::consts::{PI, TAU};

use realfft::num_complex::Complex;

use crate::custom::wave;
use crate::rig::*;

const LEN: usize = 65_536;

/// By its integral.
fn bessel(order: i32, x: f64) -> f64 {
    let angles = (0..200).map(|n| PI * (f64::from(n) + 0.5) / 200.0);
    angles.map(|t| (f64::from(order) * t - x * t.sin()).cos()).sum::<f64>() / 200.0
}

/// The lines of a sine under FM and Ring, as complex amplitudes of sines, with those below 0 Hz
/// turned up.
fn lines(hz: f64, spacing: f64, index: f64, ring: f64) -> Vec<(f64, Complex<f64>)> {
    let mut lines: Vec<(f64, Complex<f64>)> = vec![];
    for k in -40..=40 {
        let ringed = (bessel(k + 1, index) - bessel(k - 1, index)) / 2.0;
        let (hz, amplitude) = (
            hz + f64::from(k) * spacing,
            Complex::new((1.0 - ring) * bessel(k, index), ring * ringed),
        );
        let amplitude = if hz < 0.0 { -amplitude.conj() } else { amplitude };
        match lines.iter_mut().find(|line| (line.0 - hz.abs()).abs() < 1e-6) {
            Some(line) => line.1 += amplitude,
            None => lines.push((hz.abs(), amplitude)),
        }
    }
    lines
}

#[test]
fn a_sine_has_every_sideband_that_fits_and_nothing_else() {
    let (mut spur, mut miss) = (f64::MIN, 0f64);
    let cases = [
        (3.0, 5.0, 0.0),
        (1.0, 16.0, 0.0),
        (1.618, 2.0, 0.5),
        (32.0, 16.0, 0.0),
        (7.3, 0.0, 0.6),
        (2.5, 9.0, 1.0),
    ];
    for (turn, rate) in RATES.into_iter().enumerate() {
        let analyser = Analyser::new(LEN, rate);
        for key in (21..=108).step_by(3).skip(turn).step_by(3).chain([60, 84, 96, 108]) {
            for (index, (ratio, fm, ring)) in sparse(17, cases.into_iter().enumerate()) {
                let played = Rig::at(rate, |s| {
                    (s.attack, s.algorithm) = (0.0, CLEAN[index % 3]);
                    (s.sine2_ratio, s.fm, s.ring) = (ratio, fm, ring);
                })
                .on(key)
                .play(LEN);
                let (lines, spectrum) =
                    (lines(key_hz(key), ratio * key_hz(key), fm, ring), analyser.spectrum(&played));
                spur = spur.max(spectrum.worst_spur_beside(lines.iter().map(|line| line.0)));
                let alone =
                    |hz: f64| lines.iter().filter(|line| (line.0 - hz).abs() < 26.0).count() == 1;
                for (hz, amplitude) in &lines {
                    if (20.0..20_000.0).contains(hz) && amplitude.norm() > 1e-4 && alone(*hz) {
                        miss = miss.max(db(spectrum.at(*hz) / amplitude.norm()).abs());
                    }
                }
            }
        }
    }
    assert_figure("worst spur of a sine under FM and Ring", spur, -120.0);
    assert_level("worst sideband's error", miss);
}

#[test]
fn the_other_waves_do_not_alias() {
    let analyser = Analyser::new(LEN, RATE);
    let amplitudes: Vec<f32> = (0..200).map(|n| 0.1 / (1 + n % 7) as f32).collect();
    let mut worst = f64::MIN;
    for waveform in [Waveform::Triangle, Waveform::Saw, Waveform::Square, Waveform::Custom] {
        for (index, key) in sparse(9, [22, 37, 49, 61, 73, 85, 97, 107].into_iter().enumerate()) {
            for (ratio, fm, ring) in
                [(3.0, 5.0, 0.0), (1.0, 0.01, 0.0), (2.0, 1.0, 0.5), (17.0, 0.0, 0.7)]
            {
                let mut rig = Rig::bare(|s| {
                    (s.waveform, s.algorithm, s.width) = (waveform, CLEAN[index % 3], 0.3);
                    (s.sine2_ratio, s.fm, s.ring) = (ratio, fm, ring);
                });
                rig.engine.set_wave(wave(&[&amplitudes]));
                worst =
                    worst.max(analyser.spectrum(&rig.on(key).play(LEN)).worst_spur(key_hz(key)));
            }
        }
    }
    assert_figure("worst spur of other waves under FM and Ring", worst, -100.0);
}

#[test]
fn the_voice_is_the_designs_formula() {
    for algorithm in CLEAN {
        for waveform in [Waveform::Sine, Waveform::Saw, Waveform::Square] {
            let played = Rig::bare(|s| {
                (s.waveform, s.algorithm, s.harmonics, s.phase) = (waveform, algorithm, 8.0, 0.2);
                (s.sine2_ratio, s.sine2_offset, s.sine2_mix, s.fm, s.ring) =
                    (1.5, -400.0, 0.3, 1.25, 0.4);
            })
            .on(57)
            .play(3000);
            let expected = |n: usize| {
                let t = n as f64 / RATE;
                let (s, cycles) = (sine(-70.0 * t), 0.2 + 220.0 * t);
                let w: f64 = (1..=8)
                    .map(|k| ideal(waveform, k) * sine(k as f64 * (cycles + 1.25 * s / TAU)))
                    .sum();
                0.7 * w * (0.6 + 0.4 * s) + 0.3 * s
            };
            assert_near(error(&played, expected), 0.0, 1e-6);
        }
    }
}

#[test]
fn a_pulse_and_a_table_keep_their_fundamentals_phase_at_the_top() {
    let cycle: Vec<f32> = (0..64).map(|n| sine(f64::from(n) / 64.0 + 0.1) as f32).collect();
    let custom =
        sinewright_core::dsp::Wave::new(sinewright_core::dsp::Spectrum::from_cycles(&cycle, 64))
            .into();
    let edit = |s: &mut Settings| (s.sine2_ratio, s.fm, s.ring) = (3.0, 5.0, 0.5);
    let mut rig = Rig::bare(edit);
    rig.engine.set_wave(custom);
    let sine = |phase: f64| Rig::bare(edit).set(|s| s.phase = phase).on(96).play(2000);
    assert!(
        difference(&rig.set(|s| s.waveform = Waveform::Custom).on(96).play(2000), &sine(0.1))
            < 1e-6
    );
    let pulse =
        Rig::bare(edit).set(|s| (s.waveform, s.width) = (Waveform::Square, 0.25)).on(96).play(2000);
    let fundamental = sine(0.125);
    assert!(error(&pulse, |n| f64::from(fundamental[n]) * 4.0 / PI * (PI / 4.0).sin()) < 1e-6);
}

#[test]
fn under_direct_it_is_plain_and_aliases() {
    let played = Rig::bare(|s| (s.algorithm, s.sine2_ratio, s.fm) = (Algorithm::Direct, 3.0, 5.0))
        .on(96)
        .play(2000);
    let cycles = |n: usize| key_hz(96) * n as f64 / RATE;
    assert!(error(&played, |n| sine(cycles(n) + 5.0 / TAU * sine(3.0 * cycles(n)))) < 1e-6);
}

#[test]
fn noise_ignores_fm_but_is_ringed_and_mixed() {
    for waveform in [Waveform::WhiteNoise, Waveform::PinkNoise] {
        let noise = Rig::bare(|s| s.waveform = waveform).on(69).play(2000);
        let played = Rig::bare(|s| {
            (s.waveform, s.fm, s.ring, s.sine2_mix, s.stretch, s.damping) =
                (waveform, 9.0, 0.5, 0.5, 0.3, 50.0)
        })
        .on(69)
        .play(2000);
        let s = |n: usize| sine(440.0 * n as f64 / RATE);
        assert!(error(&played, |n| f64::from(noise[n]) * (1.0 + s(n)) / 4.0 + s(n) / 2.0) < 1e-6);
    }
}

#[test]
fn sine_2_is_silent_above_nyquist() {
    let mut rig = Rig::bare(|s| (s.sine2_ratio, s.sine2_mix) = (32.0, 1.0));
    assert_eq!(peak(&rig.on(84).play(2000)), 0.0);
}

#[test]
fn a_slow_drone_wobbles() {
    let played = Rig::bare(|s| {
        (s.mode, s.waveform, s.frequency) = (Mode::Drone, Waveform::Triangle, 4.0);
        (s.sine2_ratio, s.sine2_offset, s.fm) = (0.0, 0.75, 3.0);
    })
    .play(48_000);
    let cycles = |t: f64| 4.0 * t + 3.0 / TAU * sine(0.75 * t);
    assert!(error(&played, |n| sine(cycles(n as f64 / RATE)).asin() * 2.0 / PI) < 1e-6);
}

#[test]
fn a_synced_sine_2_keeps_to_the_song() {
    let mut rig = Rig::bare(|s| {
        (s.mode, s.sync, s.sine2_ratio, s.sine2_mix) =
            (Mode::Drone, Some(Period::Beats(1.0)), 1.5, 1.0)
    });
    // Each jump is a whole number of the carrier's cycles.
    for beats in [0.0, 3.25, 1.5] {
        rig.engine.follow(&Transport { playing: true, beats: Some(beats), ..Transport::default() });
        let played = rig.wait(1000).play(5000);
        assert!(error(&played, |n| sine(1.5 * (beats + (n + 1000) as f64 / 24_000.0))) < 1e-6);
    }
}

#[test]
fn each_copy_has_its_own_sine_2() {
    let mut rig = Rig::new(|s| {
        (s.unison, s.detune, s.spread, s.sine2_ratio, s.sine2_mix) = (2, 100.0, 1.0, 2.0, 1.0)
    });
    rig.on(69).assert_pitch(key_hz(80));
    assert_near(cents(&rig.right[2500..], key_hz(82)), 0.0, 0.005);
}

#[test]
fn unison_leaves_sine_2_at_its_level() {
    for (unison, ratio, offset) in [(2, 0.5, 0.0), (7, 0.0, 220.0), (16, 0.5, 0.0)] {
        let mut rig = Rig::bare(|s| {
            (s.unison, s.detune, s.spread, s.phase) = (unison, 0.0, 0.0, 0.3);
            (s.sine2_ratio, s.sine2_offset, s.sine2_mix) = (ratio, offset, 1.0);
        });
        assert_near(level(&rig.on(69).play(4000), 220.0), 1.0, 1e-5);
    }
}

#[test]
fn the_most_sidebands_that_can_be_asked_for_do_not_alias() {
    // Every line is an odd multiple of about 659 Hz.
    let mut rig = Rig::bare(|s| {
        (s.unison, s.detune, s.vibrato, s.sine2_ratio, s.fm) = (16, 0.0, 0.3, 4.0, 16.0);
    });
    (0..16).for_each(|_| _ = rig.on(76));
    let spectrum = Analyser::new(16_384, RATE).spectrum(&rig.wait(1000).play(16_384));
    let gaps = spectrum.between(20.0, 400.0).max(spectrum.between(900.0, 1700.0));
    assert_figure("the gaps past the bound", db(gaps / spectrum.between(20.0, 20_000.0)), -60.0);
}

/// Whatever folds back in a sweep has to fall while the sweep rises, and so crosses the gap below
/// the lowest line.
#[test]
fn a_sweep_neither_folds_back_nor_pops() {
    let analyser = Analyser::new(4096, RATE);
    for (waveform, ring) in [(Waveform::Sine, 0.0), (Waveform::Saw, 0.0), (Waveform::Saw, 0.5)] {
        let mut rig = Rig::bare(|s| {
            (s.mode, s.waveform, s.frequency) = (Mode::Drone, waveform, 1000.0);
            (s.sine2_ratio, s.fm, s.ring) = (2.0, 2.0, ring);
        });
        rig.engine.sweep(16_000.0, 4.0);
        let floors = rig
            .play(192_000)
            .chunks_exact(4096)
            .map(|part| analyser.spectrum(part).between(20.0, 700.0))
            .fold(0.0, f64::max);
        assert_figure("what a sweep leaves below its lowest line", db(floors), -90.0);
    }
}

#[test]
fn it_moves_alike_in_any_blocks_and_on_any_processor() {
    for (waveform, key) in
        [(Waveform::Sine, 50), (Waveform::Sine, 90), (Waveform::Saw, 55), (Waveform::Square, 80)]
    {
        assert_portable(&format!("FM of {waveform:?} {key}"), |rig| {
            rig.set(|s| (s.waveform, s.width, s.unison) = (waveform, 0.4, 2)).on(key).wait(300);
            rig.set(|s| s.sine2_ratio = 2.5).wait(1100).set(|s| s.fm = 3.0).wait(1500);
            rig.set(|s| (s.ring, s.sine2_offset, s.vibrato) = (0.5, -30.0, 0.5))
                .bend(0, 15_000)
                .wait(1300);
            rig.set(|s| (s.fm, s.sine2_mix) = (0.0, 0.5))
                .express(key, Expression::Fm, 0.1)
                .wait(1200);
        });
    }
}
