//! Stretch and Damping.

use std::f64::consts::{PI, TAU};

use crate::custom::wave;
use crate::rig::*;

const LEN: usize = 65_536;

fn ratio(n: usize, stretch: f64) -> f64 {
    (n as f64).powf(1.0 + stretch)
}

#[test]
fn stretched_partials_are_pure_and_whole() {
    let (mut spur, mut miss) = (f64::MIN, 0f64);
    for (turn, rate) in RATES.into_iter().enumerate() {
        let analyser = Analyser::new(LEN, rate);
        for key in sparse(5, [21 + turn as u8, 45, 70 + turn as u8, 108]) {
            for (stretch, waveform) in [
                (0.01, Waveform::Saw),
                (1.0, Waveform::Square),
                (-0.5, Waveform::Saw),
                (0.37, Waveform::Triangle),
            ] {
                let played =
                    Rig::at(rate, |s| (s.attack, s.waveform, s.stretch) = (0.0, waveform, stretch))
                        .on(key)
                        .play(LEN);
                let (spectrum, hz) =
                    (analyser.spectrum(&played), |n: usize| key_hz(key) * ratio(n, stretch));
                let sounding = || (1..=256).filter(|&n| ideal(waveform, n) != 0.0);
                spur = spur.max(spectrum.worst_spur_beside(sounding().map(hz)));
                for n in sounding().filter(|&n| hz(n) < 18_000.0 && hz(n + 1) - hz(n) > 26.0) {
                    miss = miss.max(db(spectrum.at(hz(n)) / ideal(waveform, n).abs()).abs());
                }
            }
        }
    }
    assert_figure("worst spur under Stretch", spur, -120.0);
    assert_level("worst partial's error", miss);
}

#[test]
fn each_partial_is_in_tune() {
    let played = Rig::bare(|s| (s.waveform, s.stretch) = (Waveform::Saw, 0.013)).on(48).play(LEN);
    for n in [1, 2, 7, 16] {
        assert_near(cents(&played, key_hz(48) * ratio(n, 0.013)), 0.0, 0.005);
    }
}

#[test]
fn stretch_damping_and_fm_follow_their_definitions() {
    for (stretch, damping, fm) in
        [(0.0, 80.0, 0.0), (0.2, 0.0, 0.0), (-0.3, 200.0, 0.0), (0.1, 30.0, 0.7), (0.0, 9.0, 0.7)]
    {
        for algorithm in CLEAN {
            let played = Rig::bare(|s| {
                (s.waveform, s.algorithm, s.harmonics, s.phase) =
                    (Waveform::Saw, algorithm, 12.0, 0.1);
                (s.stretch, s.damping, s.fm) = (stretch, damping, fm);
            })
            .on(57)
            .play(6000);
            let partial = |n: usize, t: f64| {
                let r = ratio(n, stretch);
                let cycles = n as f64 * 0.1 + r * (220.0 * t + fm / TAU * sine(220.0 * t));
                ideal(Waveform::Saw, n) * gain(-damping * (r - 1.0) * t) * sine(cycles)
            };
            let expected = |sample: usize| (1..=12).map(|n| partial(n, sample as f64 / RATE)).sum();
            assert_near(error(&played, expected), 0.0, 1e-6);
        }
    }
}

#[test]
fn damping_alone_keeps_every_harmonic() {
    let played = Rig::bare(|s| (s.waveform, s.damping) = (Waveform::Saw, 1e-4)).on(21).play(LEN);
    let spectrum = Analyser::new(LEN, RATE).spectrum(&played);
    assert_near(db(spectrum.at(27.5 * 650.0) / ideal(Waveform::Saw, 650).abs()), -0.044, 0.01);
    assert_figure("worst spur under Damping", spectrum.worst_spur(27.5), -120.0);
}

#[test]
fn width_and_position_still_set_the_partials() {
    for (stretch, damping) in [(0.25, 0.0), (0.0, 1e-6)] {
        let at = |played: &[f32], n: usize| level(played, 220.0 * ratio(n, stretch));
        let mut rig = Rig::bare(|s| {
            (s.waveform, s.width, s.stretch, s.damping) = (Waveform::Square, 0.2, stretch, damping)
        });
        let played = rig.on(57).settled();
        for n in 1..8 {
            assert_near(
                at(&played, n),
                (4.0 / PI / n as f64 * (PI * 0.2 * n as f64).sin()).abs(),
                1e-5,
            );
        }
        let cycles =
            (0..128).map(|n| sine(f64::from(n) / 64.0 * f64::from(2 + n / 64) + 0.2) as f32);
        let spectra = sinewright_core::dsp::Spectrum::from_cycles(&cycles.collect::<Vec<_>>(), 64);
        rig.engine.set_wave(sinewright_core::dsp::Wave::new(spectra).into());
        let played = rig.set(|s| (s.waveform, s.position) = (Waveform::Custom, 0.25)).settled();
        assert_near(at(&played, 2), 0.75, 1e-5);
        assert_near(at(&played, 3), 0.25, 1e-5);
    }
}

#[test]
fn a_moving_partial_is_the_sine_of_its_summed_frequency() {
    let mut rig = Rig::bare(|s| (s.waveform, s.stretch) = (Waveform::Custom, -0.5));
    rig.engine.set_wave(wave(&[&[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0]]));
    rig.on(57).wait(100).set(|s| s.stretch = 1.0).bend(0, 16_383).wait(2000);
    let mut cycles = 0.0;
    let error = error(&rig.left, |n| {
        let (now, moved) = (sine(cycles), ((n as f64 - 100.0) / 960.0).clamp(0.0, 1.0));
        let root = -0.5f64.cbrt() + moved * (1.0 + 0.5f64.cbrt());
        cycles += 220.0 * (moved / 6.0).exp2() * ratio(7, root.powi(3)) / RATE;
        now
    });
    assert_figure("a partial under moving Stretch", db(error), -120.0);
}

#[test]
fn a_partial_fades_at_the_top_and_does_not_come_back() {
    let mut rig = Rig::bare(|s| {
        (s.mode, s.waveform, s.stretch, s.frequency) = (Mode::Drone, Waveform::Custom, 1.0, 4000.0)
    });
    rig.engine.set_wave(wave(&[&[0.0, 1.0]]));
    rig.engine.sweep(8000.0, 1.0);
    let played = rig.play(48_000);
    let analyser = Analyser::new(4096, RATE);
    let below =
        played.chunks_exact(4096).map(|part| analyser.spectrum(part).between(20.0, 14_000.0));
    assert_figure("a partial on its way out", db(below.fold(0.0, f64::max)), -90.0);
    assert!(peak(&played[..1000]) > 0.99 && peak(&played[23_000..]) == 0.0);
}

#[test]
fn direct_and_the_sine_ignore_both() {
    for (waveform, algorithm) in
        [(Waveform::Saw, Algorithm::Direct), (Waveform::Sine, Algorithm::Auto)]
    {
        let play = |stretch, damping| {
            Rig::new(|s| {
                (s.waveform, s.algorithm, s.stretch, s.damping) =
                    (waveform, algorithm, stretch, damping)
            })
            .on(60)
            .play(2000)
        };
        assert_eq!(play(0.5, 100.0), play(0.0, 0.0));
    }
}

#[test]
fn mono_plucks_again_and_legato_does_not() {
    for (mode, second) in [(Mode::Mono, true), (Mode::Legato, false)] {
        let mut rig = Rig::bare(|s| (s.mode, s.waveform, s.damping) = (mode, Waveform::Saw, 100.0));
        let played = rig.on(57).wait(24_000).on(69).wait(200).play(2000);
        assert_eq!(level(&played, 880.0) > 0.2, second);
    }
}

#[test]
fn notes_that_steal_voices_are_stretched_while_those_fade() {
    let mut rig = Rig::bare(|s| (s.voices, s.waveform, s.stretch) = (128, Waveform::Custom, 0.5));
    rig.engine.set_wave(wave(&[&[0.0, 0.0, 0.0, 1.0]]));
    // The last 60 steal voices, which keep their banks while they fade. 600 samples are 22 cycles.
    (0..128).for_each(|_| _ = rig.on(57));
    rig.wait(2400);
    (0..60).for_each(|_| _ = rig.on(57));
    assert!(error(&rig.wait(600).play(3000), |n| 128.0 * sine(1760.0 * n as f64 / RATE)) < 1e-3);
}

#[test]
fn every_copy_of_many_notes_follows_stretch() {
    let mut rig = Rig::bare(|s| (s.unison, s.detune, s.waveform) = (16, 0.0, Waveform::Custom));
    rig.engine.set_wave(wave(&[&[0.0, 0.0, 0.0, 1.0]]));
    rig.set(|s| s.stretch = 0.5);
    for key in [40, 57] {
        (0..8).for_each(|_| _ = rig.on(key));
        rig.wait(2000);
    }
    let played = rig.set(|s| s.stretch = 1.0).settled();
    assert!(level(&played, 3520.0) > 1.0 && level(&played, 1760.0) < 1e-5);
    assert_figure("click of taking up a bank", click(&rig.left[2200..], peak(&rig.left)), -50.0);
}

#[test]
fn they_move_alike_in_any_blocks_and_on_any_processor() {
    for waveform in [Waveform::Saw, Waveform::Square] {
        assert_portable(&format!("the partials of {waveform:?}"), |rig| {
            rig.set(|s| (s.waveform, s.width, s.unison) = (waveform, 0.4, 2)).on(64).wait(300);
            rig.set(|s| s.damping = 20.0).wait(1100).set(|s| s.stretch = 0.4).wait(1200);
            rig.set(|s| (s.vibrato, s.fm, s.stretch, s.width) = (0.5, 0.2, -0.1, 0.3)).wait(1100);
            rig.express(64, Expression::Stretch, 0.3).set(|s| s.damping = 0.0).wait(1100);
        });
    }
}
