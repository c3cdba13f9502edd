//! The bound on work: voices are stolen down to 8, then partials fade out, and nothing clicks.

use crate::rig::*;

pub fn chord(edit: impl FnOnce(&mut Settings), keys: std::ops::Range<u8>) -> Rig {
    let mut rig = Rig::new(|s| s.voices = 256);
    rig.set(edit);
    keys.for_each(|key| _ = rig.on(key));
    rig
}

fn stretched(s: &mut Settings) {
    (s.waveform, s.stretch, s.unison, s.attack) = (Waveform::Saw, 0.01, 16, 0.02);
}

#[test]
fn what_release_2_played_within_its_limits_is_played_whole() {
    let cases: [(Edit, std::ops::Range<u8>); 10] = [
        (|s| (s.waveform, s.unison, s.filter) = (Waveform::Saw, 16, FilterType::Low24), 20..84),
        (|s| (s.waveform, s.unison, s.width, s.vibrato) = (Waveform::Square, 8, 0.3, 0.5), 0..128),
        (|s| (s.unison, s.fm, s.sine2_ratio, s.vibrato) = (4, 2.0, 3.0, 0.3), 30..94),
        (|s| (s.waveform, s.algorithm) = (Waveform::Saw, Algorithm::Goertzel), 21..77),
        (|s| (s.algorithm, s.unison) = (Algorithm::Direct, 4), 20..100),
        (stretched, 21..29),
        (|s| (s.waveform, s.stretch, s.damping, s.unison) = (Waveform::Saw, 0.01, 1.0, 4), 10..31),
        (|s| (s.waveform, s.stretch, s.vibrato) = (Waveform::Saw, 0.01, 0.2), 0..36),
        (|s| (s.waveform, s.damping, s.unison) = (Waveform::Saw, 1.0, 2), 30..62),
        (
            |s| {
                (s.waveform, s.routes[0]) =
                    (Waveform::Saw, Route::new(RouteSource::Lfo, RouteTarget::Stretch, 0.1))
            },
            21..29,
        ),
    ];
    for (index, (edit, keys)) in cases.into_iter().enumerate() {
        let mut rig = chord(edit, keys.clone());
        let engine = &rig.wait(600).engine;
        assert_eq!(
            (engine.voices(), engine.is_at_its_bound()),
            (keys.len(), false),
            "case {index}"
        );
    }
}

#[test]
fn cheap_things_are_not_refused() {
    let mut rig = chord(|s| (s.waveform, s.unison) = (Waveform::Saw, 16), 48..60);
    for fm in [0.0, 0.01, 0.0] {
        assert_eq!(rig.set(|s| s.fm = fm).wait(2500).engine.voices(), 12);
    }
    let few_partials = |s: &mut Settings| _ = (stretched(s), s.harmonics = 8.0);
    assert_eq!(chord(few_partials, 40..64).wait(600).engine.voices(), 24);
    assert_eq!(chord(|s| s.unison = 16, 0..128).wait(600).engine.voices(), 128);
}

#[test]
fn the_oldest_voices_are_stolen_first_and_never_below_8_notes() {
    let mut rig = chord(stretched, 21..61);
    let voices = rig.wait(600).engine.voices();
    assert!((9..40).contains(&voices) && rig.engine.is_at_its_bound(), "{voices}");
    assert_eq!(rig.engine.keys_down(), ((1 << voices) - 1) << (61 - voices));
    assert!(!rig.send(Event::NoteOff(Notes::default())).wait(50_000).engine.is_at_its_bound());

    let mut rig = chord(|s| _ = (stretched(s), s.fm = 1.0, s.ring = 0.5, s.damping = 1.0), 0..30);
    assert_eq!(rig.wait(600).engine.keys_down(), 0xff << 22);
}

#[test]
fn with_8_notes_the_highest_partials_fade_out_and_later_come_back() {
    // Eight times the same note, so that its partials are known.
    let partial = |samples: &[f32], n: f64| level(samples, 55.0 * n.powf(1.01));
    let mut rig = Rig::new(|s| _ = (stretched(s), s.detune = 0.0, s.spread = 0.0, s.level = -30.0));
    (0..8).for_each(|channel| _ = rig.on_channel(channel, 33));
    let whole = rig.settled();
    let wobble = Route::new(RouteSource::Lfo, RouteTarget::Stretch, 1e-9);
    let thinned = rig.set(|s| s.routes[0] = wobble).settled();
    assert!(rig.engine.voices() == 8 && rig.engine.is_at_its_bound());
    assert_near(db(partial(&thinned, 10.0) / partial(&whole, 10.0)), 0.0, 0.01);
    assert!(partial(&thinned, 200.0) < 1e-4 * partial(&whole, 200.0));

    let back = rig.set(|s| s.routes[0].amount = 0.0).wait(13_000).settled();
    assert_near(db(partial(&back, 200.0) / partial(&whole, 200.0)), 0.0, 0.01);
    assert!(!rig.engine.is_at_its_bound());
}

#[test]
fn the_estimate_never_passes_its_allowance_and_blocks_of_any_size_sound_the_same() {
    let changes: [fn(&mut Rig) -> &mut Rig; 6] = [
        |rig| rig.bend(0, 9000),
        |rig| rig.set(|s| s.stretch = 0.02),
        |rig| rig.on(50).on(51),
        |rig| rig.set(|s| (s.ring, s.damping) = (0.5, 3.0)),
        |rig| rig.set(|s| (s.waveform, s.stretch) = (Waveform::Square, 0.0)),
        |rig| rig.express(51, Expression::Stretch, 0.1).off(51),
    ];
    let [long, short] = [256, 100].map(|block| {
        let mut rig = chord(|s| _ = (stretched(s), s.release = 0.01), 30..42);
        rig.block = block;
        for change in changes {
            change(rig.wait(1501));
            assert!(rig.engine.estimated_cost() < 0.365 * 1e9 / RATE);
        }
        rig.wait(2500);
        rig.left
    });
    assert_figure("block size at the bound", db(difference(&long, &short) / peak(&long)), -120.0);
}

/// Two partials, on low keys, so that all above 5 kHz is a click.
fn duets(edit: Edit, keys: std::ops::Range<u8>) -> Rig {
    let duet = |s: &mut Settings| {
        (s.waveform, s.harmonics, s.unison, s.attack) = (Waveform::Saw, 2.0, 16, 0.02);
        edit(s);
    };
    let mut rig = chord(duet, keys);
    rig.wait(2000);
    rig
}

fn assert_smooth(name: &str, rig: &mut Rig) {
    rig.wait(2500);
    assert_figure(name, click(&rig.left[1500..], peak(&rig.left)), -50.0);
}

#[test]
fn a_chord_that_steals_every_voice_does_not_click() {
    let mut rig = duets(|s| (s.stretch, s.ring) = (0.01, 0.5), 10..42);
    (42..60).for_each(|key| _ = rig.on(key));
    assert!(rig.engine.is_at_its_bound());
    assert_smooth("click of stealing at the bound", &mut rig);
}

#[test]
fn voices_that_a_heavier_sound_has_no_room_for_fade_out_before_it_comes() {
    let heavy = |s: &mut Settings| (s.stretch, s.ring) = (0.01, 1.0);
    let mut rig = duets(|_| {}, 10..54);
    assert_smooth("click of a lower bound", rig.set(heavy));
    assert!((8..=32).contains(&rig.engine.voices()));

    // The heavier sound does come, in blocks of any size, and though automation goes on.
    let [long, short] = [256, 50].map(|block| {
        let mut rig = duets(|s| s.sine2_offset = 3000.0, 10..54);
        rig.set(heavy).wait(200).set(|s| s.level = -3.0);
        (0..6400 / block).for_each(|_| _ = rig.play(block));
        rig.left.split_off(3700)
    });
    assert_figure("a postponed sound", db(difference(&long, &short) / peak(&long)), -120.0);
    assert!(level(&long, 3000.0 + key_hz(53) * 2.0) > 10.0 * level(&long, key_hz(52)));
}

#[test]
fn partials_that_the_bound_takes_away_do_not_click() {
    // All 256 partials of these keys lie under 3.5 kHz.
    let mut rig = chord(stretched, 0..8);
    rig.wait(2000).set(|s| s.routes[0] = Route::new(RouteSource::Lfo, RouteTarget::Stretch, 1e-6));
    assert!(rig.engine.is_at_its_bound());
    assert_smooth(
        "click of lost partials",
        rig.wait(3000).set(|s| s.routes[0].amount = 0.0).wait(11_000),
    );
    assert!(!rig.engine.is_at_its_bound());
}

#[test]
fn no_note_drops_out_while_a_heavy_sound_changes() {
    let mut rig = duets(|s| (s.damping, s.ring) = (0.01, 0.5), 40..48);
    assert_smooth("click of a heavy crossfade", rig.set(|s| s.waveform = Waveform::Square));
}

#[test]
fn one_notes_own_stretch_silences_no_other() {
    let [with, without] = [1e-6, 0.0].map(|stretch| {
        let mut rig = duets(|s| s.harmonics = 1.0, 30..60);
        rig.express(30, Expression::Stretch, stretch).play(2000)
    });
    assert!(difference(&with, &without) < 1e-4 * peak(&without));
}

#[test]
fn a_notes_own_modulation_ends_with_the_note() {
    for expression in [Expression::Stretch, Expression::Damping, Expression::Fm] {
        // Another note is held throughout, so the engine never falls silent.
        let [after, never] = [0.2, 0.0].map(|travel| {
            let mut rig = Rig::new(|s| (s.waveform, s.sine2_ratio) = (Waveform::Saw, 20.0));
            rig.on(21).on(60).express(60, expression, travel).wait(1000).off(60).wait(4000);
            (rig.play(4000), rig.engine.estimated_cost())
        });
        assert!(difference(&after.0, &never.0) < 1e-6 && after.1 == never.1, "{expression:?}");
    }
}

#[test]
fn voices_that_have_decayed_to_silence_cost_nothing() {
    let pluck = |s: &mut Settings| {
        (s.waveform, s.filter, s.sustain) = (Waveform::Saw, FilterType::Low24, 0.0)
    };
    let mut rig = chord(pluck, 40..80);
    assert!(rig.wait(5000).engine.estimated_cost() > 40.0);
    assert_eq!((rig.wait(5000).engine.estimated_cost(), rig.engine.voices()), (0.0, 40));
    assert_eq!(peak(&rig.play(1000)), 0.0);
}

#[test]
fn low_stretched_notes_keep_their_treble_at_96_khz_when_the_wheel_moves() {
    let mut rig =
        Rig::at(96_000.0, |s| (s.waveform, s.stretch, s.unison) = (Waveform::Saw, 0.01, 7));
    (24..32).for_each(|key| _ = rig.on(key));
    let analyser = Analyser::new(8192, 96_000.0);
    let treble = |samples: &[f32]| db(analyser.spectrum(samples).between(9000.0, 12_000.0));
    let before = treble(&rig.wait(1000).play(8192));
    let after = treble(&rig.cc(0, 1, 1).wait(2000).play(8192));
    assert!(rig.engine.voices() == 8 && !rig.engine.is_at_its_bound());
    assert_near(after, before, 4.0);
}

#[test]
fn a_sound_that_changes_faster_than_it_crossfades_has_a_sixth_of_the_room() {
    let voices_after_changes = |changes: usize, gap: usize| {
        let mut rig = duets(|s| (s.stretch, s.waveform) = (0.01, Waveform::Triangle), 30..50);
        for waveform in [Waveform::Saw, Waveform::Square].into_iter().cycle().take(changes) {
            rig.wait(gap).set(|s| s.waveform = waveform);
        }
        assert_smooth("click of a restless sound", &mut rig);
        let (cost, voices) = (rig.engine.estimated_cost(), rig.engine.voices());
        rig.wait(12_000);
        (50..62).for_each(|key| _ = rig.on(key));
        (cost * RATE / 1e9, voices, rig.wait(600).engine.voices())
    };
    for calm in [voices_after_changes(8, 1000), voices_after_changes(6, 100)] {
        assert!(calm.0 > 0.2 && calm.1 == 20, "{calm:?}");
    }
    let restless = voices_after_changes(8, 500);
    assert!(restless.0 <= 0.0601 && restless.1 == 8 && restless.2 == 20, "{restless:?}");
}

#[test]
fn a_quick_turn_of_unison_steals_no_note() {
    let mut rig = duets(|s| s.stretch = 0.01, 30..50);
    (1..16).rev().chain(2..=16).for_each(|count| _ = rig.set(|s| s.unison = count).wait(200));
    assert_eq!(rig.wait(600).engine.voices(), 20);
}
