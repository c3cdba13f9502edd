//! The built-in LFO.

use crate::custom::wave;
use crate::drone::plain;
use crate::movement::summed;
use crate::notes::constant;
use crate::rig::*;

/// A note whose output is the LFO, from 0 to 1.
pub fn tremolo(edit: impl FnOnce(&mut Settings)) -> Rig {
    let mut rig = Rig::bare(constant);
    rig.set(|s| s.tremolo = 1.0).set(edit).on(0);
    rig
}

#[test]
fn tremolo_follows_each_shape() {
    let shapes = [
        (LfoShape::Sine, Waveform::Sine),
        (LfoShape::Triangle, Waveform::Triangle),
        (LfoShape::Saw, Waveform::Saw),
        (LfoShape::Square, Waveform::Square),
    ];
    for (shape, waveform) in shapes {
        let samples =
            tremolo(|s| (s.lfo_shape, s.lfo_rate, s.tremolo) = (shape, 4.0, 0.5)).play(30_000);
        // Edges take 5 ms.
        let smooth = matches!(shape, LfoShape::Sine | LfoShape::Triangle);
        for (n, &sample) in samples.iter().enumerate().filter(|(n, _)| smooth || n % 6000 > 250) {
            assert_near(
                sample.into(),
                0.75 + 0.25 * plain(waveform, 0.5, 4.0 / RATE * n as f64),
                1e-6,
            );
        }
    }
}

#[test]
fn random_holds_a_new_level_for_each_cycle() {
    let samples = tremolo(|s| (s.lfo_shape, s.lfo_rate) = (LfoShape::Random, 50.0)).play(960 * 300);
    let levels: Vec<f32> = samples.chunks(960).map(|cycle| cycle[900]).collect();
    assert!(
        samples.chunks(960).all(|cycle| cycle[250..].iter().all(|&sample| sample == cycle[900]))
    );
    assert!(levels.windows(2).all(|pair| pair[0] != pair[1]));
    assert_near(mean(&levels), 0.5, 0.05);
    assert_near(rms(&levels), (1.0f64 / 3.0).sqrt(), 0.05);
}

#[test]
fn the_wheel_adds_half_a_semitone_of_vibrato() {
    let samples = Rig::bare(|s| s.vibrato = 0.25).cc(0, 1, 127).on(69).play(20_000);
    let expected = summed(|n| 440.0 * 2f64.powf(0.75 / 12.0 * sine(5.0 * n / RATE)));
    assert_figure("the wheel's vibrato", db(error(&samples, expected)), -120.0);
}

#[test]
fn it_runs_on_through_silence_and_is_shared_by_all_voices() {
    let mut rig = Rig::bare(constant);
    rig.set(|s| s.tremolo = 1.0).wait(3000).on(0).wait(1000).on(1).wait(1000);
    let voices = |n: usize| f64::from(n >= 3000) + f64::from(n >= 4000);
    assert!(error(&rig.left, |n| voices(n) * (1.0 + sine(5.0 / RATE * n as f64)) / 2.0) < 1e-6);
}

#[test]
fn morph_moves_position_and_width_sample_by_sample() {
    let lfo = |n: usize| sine(5.0 / RATE * n as f64);
    let cycles = |n: usize| 440.0 / RATE * n as f64;
    for algorithm in CLEAN {
        let mut rig = Rig::bare(|s| {
            (s.waveform, s.algorithm, s.position, s.lfo_morph) =
                (Waveform::Custom, algorithm, 0.5, 1.0)
        });
        rig.engine.set_wave(wave(&[&[0.0], &[1.0]]));
        assert!(error(&rig.on(69).play(20_000), |n| (0.5 + 0.5 * lfo(n)) * sine(cycles(n))) < 1e-6);

        let mut rig = Rig::bare(|s| {
            (s.waveform, s.algorithm, s.harmonics, s.lfo_morph) =
                (Waveform::Square, algorithm, 1.0, 0.5)
        });
        let pulse = |n: usize| {
            ideal(Waveform::Saw, 1)
                * (sine(cycles(n)) - sine(1.0 + cycles(n) - 0.5 - 0.25 * lfo(n)))
        };
        assert!(error(&rig.on(69).play(20_000), pulse) < 1e-6);
    }
}
