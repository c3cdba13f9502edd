//! Bend, MPE, note expressions and note ids.

use crate::custom::wave;
use crate::rig::*;

fn semitones(hz: f64, semitones: f64) -> f64 {
    hz * (semitones / 12.0).exp2()
}

#[test]
fn bend_reaches_its_range_either_way_and_returns_in_tune() {
    let mut rig = Rig::new(|s| s.bend_range = 7.0);
    rig.on(69).bend(0, 16_383).assert_pitch(semitones(440.0, 7.0));
    rig.bend(0, 0).assert_pitch(semitones(440.0, -7.0));
    rig.set(|s| s.bend_range = 48.0).bend(0, 4096).assert_pitch(110.0);
    rig.bend(0, 8192).bend(1, 0).assert_pitch(440.0);
}

#[test]
fn a_pitch_pushed_past_nyquist_fades_out_and_does_not_fold_back() {
    for algorithm in ALGORITHMS {
        for waveform in [Waveform::Sine, Waveform::Custom] {
            let mut rig = Rig::new(|s| {
                (s.algorithm, s.waveform, s.frequency, s.bend_range) =
                    (algorithm, waveform, 20_000.0, 12.0)
            });
            assert_eq!(peak(&rig.on(69).wait(1000).bend(0, 16_383).settled()), 0.0);
            assert_near(level(&rig.bend(0, 8192).settled(), 20_000.0), 1.0, 1e-6);
            let samples = rig.set(|s| s.vibrato = 5.0).wait(1000).play(65_536);
            // Its lowest true pitch is 15 kHz. What is folded would be there too, but never silent.
            assert!(samples.windows(1000).any(|part| peak(part) == 0.0));
            assert_figure(
                "below a folded vibrato",
                db(Analyser::new(65_536, RATE).spectrum(&samples).between(20.0, 10_000.0)),
                -80.0,
            );
            assert!(peak(&rig.left) < 1.000_001);
        }
    }
}

#[test]
fn under_mpe_each_note_bends_alone_and_the_master_bends_all() {
    let mut rig = Rig::new(|s| s.mpe = true);
    assert_eq!(rig.bend(1, 8192 - 2048).on_channel(1, 72).on_channel(2, 67).keys(), [60, 67]);
    assert_eq!(rig.bend(0, 16_383).keys(), [62, 69]);
    // RPN 0 on any member sets the range of all of them.
    assert_eq!(rig.cc(5, 101, 0).cc(5, 100, 0).cc(5, 6, 12).cc(5, 38, 0).keys(), [69, 71]);
    assert_eq!(rig.cc(5, 99, 0).cc(5, 6, 24).keys(), [69, 71]);
    assert_eq!(rig.set(|s| s.mpe = false).bend(1, 0).keys(), [67, 70]);
}

#[test]
fn a_released_note_does_not_follow_the_next_note_on_its_channel() {
    let mut rig = Rig::new(|s| (s.mpe, s.release) = (true, 20.0));
    rig.on_channel(1, 60).bend(1, 8192 - 1024).wait(100).off(60);
    assert_eq!(rig.bend(1, 8192).on_channel(1, 72).keys(), [54, 72]);
}

#[test]
fn mpe_pressure_sets_the_loudness_of_its_note() {
    for (mpe, expected) in [(true, 2.0), (false, 1.0)] {
        let samples = Rig::new(|s| s.mpe = mpe)
            .on_channel(1, 69)
            .on_channel(2, 81)
            .send(Event::Pressure { channel: 1, value: 127 })
            .settled();
        assert_near(level(&samples, 440.0), expected, 1e-6);
        assert_near(level(&samples, 880.0), 1.0, 1e-6);
    }
}

#[test]
fn slide_and_brightness_move_harmonics_and_position() {
    let slides: [fn(&mut Rig, bool) -> &mut Rig; 2] = [
        |rig, up| rig.cc(1, 74, if up { 127 } else { 0 }),
        |rig, up| rig.express(57, Expression::Brightness, f64::from(up)),
    ];
    for slide in slides {
        let mut rig = Rig::new(|s| (s.mpe, s.waveform, s.harmonics) = (true, Waveform::Saw, 4.0));
        assert_near(level(&slide(rig.on_channel(1, 57), false).settled(), 440.0), 0.0, 1e-6);
        assert_near(
            level(&slide(&mut rig, true).settled(), 220.0 * 49.0),
            ideal(Waveform::Saw, 49),
            1e-6,
        );
        rig.set(|s| s.waveform = Waveform::Custom).engine.set_wave(wave(&[&[1.0], &[0.25]]));
        assert_near(level(&rig.settled(), 220.0), 0.25, 1e-6);
    }
}

#[test]
fn expressions_shape_only_their_own_note_from_its_first_sample() {
    let mut rig = Rig::bare(|_| {});
    rig.on(57)
        .on(93)
        .express(57, Expression::Tuning, 12.0)
        .express(57, Expression::Volume, 0.5)
        .express(57, Expression::Pan, -1.0)
        .wait(2000);
    let tone = |hz: f64, n: usize| sine(hz / RATE * n as f64);
    assert!(error(&rig.left, |n| 0.5 * tone(440.0, n) + tone(1760.0, n)) < 3e-7);
    assert!(error(&rig.right, |n| tone(1760.0, n)) < 3e-7);
}

#[test]
fn modulating_a_voice_sounds_like_setting_the_parameter() {
    let base: Edit = |s| (s.level, s.harmonics) = (-20.0, 16.0);
    let cases: [(Waveform, Expression, f64, Edit); 7] = [
        (Waveform::Sine, Expression::Frequency, -1.0, |s| s.frequency = 220.0),
        (Waveform::Sine, Expression::Frequency, 20.0, |s| s.frequency = 20_000.0),
        (Waveform::Sine, Expression::Level, 14.0, |s| s.level = -6.0),
        (Waveform::Sine, Expression::Level, 90.0, |s| s.level = 0.0),
        (Waveform::Saw, Expression::Harmonics, -2.0, |s| s.harmonics = 4.0),
        (Waveform::Square, Expression::Width, -0.25, |s| s.width = 0.25),
        (Waveform::Custom, Expression::Position, 0.5, |s| s.position = 0.5),
    ];
    for (waveform, expression, value, edit) in cases {
        let [mut modulated, mut set] = [(); 2].map(|()| Rig::new(base));
        for rig in [&mut modulated, &mut set] {
            rig.set(|s| s.waveform = waveform).engine.set_wave(wave(&[&[1.0], &[0.0, 1.0]]));
        }
        let heard = modulated.on(57).express(57, expression, value).play(2000);
        assert!(difference(&heard, &set.set(edit).on(57).play(2000)) < 1e-6, "{expression:?}");
    }
}

#[test]
fn ids_tell_two_notes_of_one_key_apart_and_wildcards_reach_many() {
    let note = |id: i32, channel: u8, key: u8| Note { id: Some(id), channel, key };
    let mut rig = Rig::new(|_| {});
    for (note, velocity) in [
        (note(1, 0, 69), 0.5),
        (note(2, 0, 69), 0.25),
        (note(3, 1, 60), 1.0),
        (note(4, 1, 64), 1.0),
    ] {
        rig.send(Event::NoteOn(note, velocity));
    }
    assert_near(
        level(
            &rig.send(Event::NoteOff(Notes { id: Some(1), ..Notes::default() })).settled(),
            440.0,
        ),
        0.25,
        1e-6,
    );
    assert_eq!(
        rig.send(Event::NoteOff(Notes { id: Some(9), ..Notes::default() })).keys(),
        [60, 64, 69]
    );
    assert_eq!(rig.send(Event::Choke(Notes { channel: Some(1), ..Notes::default() })).keys(), [69]);
    assert!(rig.send(Event::NoteOff(Notes::default())).keys().is_empty());
    let mut ended: Vec<i32> = rig.ended().iter().filter_map(|note| note.id).collect();
    ended[1..3].sort_unstable();
    assert_eq!(ended, [1, 3, 4, 2]);
}
