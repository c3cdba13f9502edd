//! Single notes and polyphony: timing, envelope, velocity, pan, phase and stealing.

use crate::rig::*;

/// A wave that stays at 1, so that the output is the envelope.
pub fn constant(s: &mut Settings) {
    (s.waveform, s.frequency) = (Waveform::Square, 0.01);
}

#[test]
fn a_note_starts_on_its_sample_at_its_phase() {
    let mut rig = Rig::bare(|s| s.phase = 0.25);
    rig.wait(77).on(69).wait(1000);
    assert!(
        error(&rig.left, |n| if n < 77 {
            0.0
        } else {
            sine(0.25 + 440.0 / RATE * (n - 77) as f64)
        }) < 1e-7
    );
    assert_eq!(rig.left, rig.right);
}

#[test]
fn frequency_tunes_every_key() {
    Rig::new(|s| s.frequency = 432.0).on(60).assert_pitch(key_hz(60) * 432.0 / 440.0);
}

#[test]
fn a_change_on_a_notes_first_sample_belongs_to_it_in_either_order() {
    let edit: Edit = |s| {
        (s.frequency, s.level, s.waveform, s.attack, s.phase, s.unison) =
            (100.0, -6.0, Waveform::Saw, 0.0, 0.1, 2)
    };
    assert_eq!(
        Rig::new(|_| {}).wait(10).on(60).set(edit).play(2000),
        Rig::new(edit).on(60).play(2000)
    );
}

#[test]
fn each_stage_of_the_envelope_takes_its_time() {
    let mut rig = Rig::new(constant);
    rig.set(|s| (s.attack, s.decay, s.sustain, s.release) = (0.01, 0.1, 0.25, 0.2));
    rig.on(69).wait(10_000).off(69).wait(10_000);
    let expected = |n: usize| match n as f64 {
        n if n < 480.0 => n / 480.0,
        n if n < 10_000.0 => 0.25 + 0.75 * (1.0 - (n - 480.0) / 4800.0).max(0.0).powi(3),
        n => 0.25 * (1.0 - (n - 10_000.0) / 9600.0).max(0.0).powi(3),
    };
    assert!(error(&rig.left, expected) < 3e-7);
    assert_eq!((peak(&rig.left[19_600..]), rig.engine.voices()), (0.0, 0));
}

#[test]
fn a_release_starts_from_wherever_the_attack_was() {
    let mut rig = Rig::new(constant);
    let release = rig.set(|s| s.attack = 1.0).on(69).wait(12_000).off(69).play(2400);
    assert!(error(&release, |n| 0.25 * (1.0 - n as f64 / 2400.0).powi(3)) < 1e-7);
}

#[test]
fn shortening_a_stage_shortens_what_is_left_of_it() {
    let mut rig = Rig::new(|s| s.release = 20.0);
    rig.on(69).wait(1000).off(69).wait(1000).set(|s| s.release = 0.1);
    assert!(peak(&rig.play(4800)[2000..]) > 0.1);
    assert_eq!(peak(&rig.play(100)), 0.0);
}

#[test]
fn velocity_sets_loudness_as_far_as_it_is_allowed() {
    for (amount, expected) in [(1.0, 0.25), (0.5, 0.625), (0.0, 1.0)] {
        let samples =
            Rig::new(|s| s.velocity = amount).send(Event::NoteOn(Note::key(69), 0.25)).settled();
        assert_near(level(&samples, 440.0), expected, 1e-6);
    }
}

#[test]
fn a_new_note_starts_from_its_own_velocity() {
    for mode in [Mode::Poly, Mode::Mono, Mode::Legato] {
        for gap in [2300, 5000] {
            let mut rig = Rig::bare(constant);
            rig.set(|s| (s.mode, s.voices) = (mode, 1)).on(69).wait(1000).off(69).wait(gap);
            assert!(
                error(&rig.send(Event::NoteOn(Note::key(69), 0.1)).play(1000), |_| 0.1) < 1e-4,
                "{mode:?}"
            );
        }
    }
}

#[test]
fn pan_turns_down_the_far_side_and_mono_ignores_it() {
    for (pan, left, right) in [(-1.0, 1.0, 0.0), (0.5, 0.75, 1.0), (1.0, 0.0, 1.0)] {
        let mut rig = Rig::bare(|s| s.pan = pan);
        rig.on(69).wait(8192);
        assert_near(level(&rig.left, 440.0), left, 1e-6);
        assert_near(level(&rig.right, 440.0), right, 1e-6);
    }
    let mono = |pan: f64| {
        Rig::with(Engine::new(RATE, Layout::Mono), |s| (s.pan, s.spread, s.unison) = (pan, pan, 3))
            .on(69)
            .play(999)
    };
    assert_eq!(mono(1.0), mono(0.0));
}

#[test]
fn all_256_voices_sound_at_once() {
    let mut rig = Rig::bare(constant);
    rig.set(|s| s.voices = 256);
    for index in 0..=255 {
        rig.on_channel(index / 128, index % 128);
    }
    assert_eq!(rig.play(1000), [256.0; 1000]);
    assert_eq!(rig.on_channel(2, 0).wait(1000).play(10), [256.0; 10]);
}

#[test]
fn stealing_takes_released_voices_then_pedalled_ones_then_the_oldest() {
    let mut rig = Rig::new(|s| (s.voices, s.release) = (3, 20.0));
    rig.on(60).on(62).on(64).wait(500).off(64).cc(0, 64, 127).off(62).wait(500);
    assert_eq!(rig.on(70).keys(), [60, 62, 70]);
    assert_eq!(rig.on(72).keys(), [60, 70, 72]);
    assert_eq!(rig.on(74).keys(), [70, 72, 74]);
    assert_eq!(rig.ended(), [64, 62, 60].map(Note::key));
}

#[test]
fn silence_is_exact_zeros() {
    let mut rig =
        Rig::new(|s| (s.waveform, s.tremolo, s.unipolar) = (Waveform::PinkNoise, 0.5, true));
    assert_eq!(rig.play(1000), [0.0; 1000]);
    assert_eq!(rig.on(60).wait(1000).off(60).wait(2400).play(1000), [0.0; 1000]);
    assert_eq!(rig.set(|s| s.level = f64::NEG_INFINITY).on(60).play(1000), [0.0; 1000]);
}

#[test]
fn transpose_and_tune_move_the_whole_voice() {
    for mode in [Mode::Poly, Mode::Mono, Mode::Drone] {
        for (transpose, tune) in [(-12.0, 0.0), (7.0, -100.0), (48.0, 33.0)] {
            let mut rig = Rig::new(|s| (s.mode, s.transpose, s.tune) = (mode, transpose, tune));
            let hz = 440.0 * (transpose / 12.0 + tune / 1200.0).exp2();
            rig.on(69).assert_pitch(hz);
            rig.set(|s| (s.sine2_mix, s.sine2_ratio) = (1.0, 1.5)).assert_pitch(1.5 * hz);
        }
    }
}

#[test]
fn in_mono_a_detached_note_sounds_as_it_does_alone() {
    let rig = || {
        Rig::new(|s| {
            (s.mode, s.release, s.env2_attack, s.env2_release) = (Mode::Mono, 1.0, 2.0, 5.0);
            s.routes[0] = Route::new(RouteSource::Key, RouteTarget::Pitch, -0.5);
            s.routes[1] = Route::new(RouteSource::Env2, RouteTarget::Pitch, 0.1);
        })
    };
    let crossings =
        |samples: &[f32]| samples.windows(2).filter(|x| (x[0] < 0.0) != (x[1] < 0.0)).count();
    let alone = rig().on(96).play(1920);
    let after = rig().on(24).wait(96_000).off(24).wait(480).on(96).play(1920);
    assert!(
        crossings(&alone).abs_diff(crossings(&after)) <= 1,
        "{} {}",
        crossings(&alone),
        crossings(&after)
    );
}

#[test]
fn in_mono_the_key_source_glides_with_the_pitch() {
    // 60 semitones of keys are 1 of the source, and an Amount of 1 is 48 semitones.
    for mode in [Mode::Mono, Mode::Legato] {
        let mut routed = Rig::bare(|s| {
            (s.mode, s.glide) = (mode, 0.2);
            s.routes[0] = Route::new(RouteSource::Key, RouteTarget::Pitch, 0.625);
        });
        let mut wider = Rig::bare(|s| (s.mode, s.glide) = (mode, 0.2));
        let heard = routed.on(60).wait(4800).on(72).play(12_000);
        assert!(difference(&heard, &wider.on(60).wait(4800).on(78).play(12_000)) < 1e-3);
    }
}
