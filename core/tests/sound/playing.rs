//! Pedal, Mono and Legato, glide, unison and Env Harmonics.

use crate::movement::summed;
use crate::notes::constant;
use crate::rig::*;

const PEDAL: u8 = 64;

#[test]
fn lifting_the_pedal_releases_only_the_keys_that_are_up() {
    let mut rig = Rig::new(|_| {});
    assert_eq!(rig.on(60).on(64).on(67).cc(0, PEDAL, 127).off(60).off(67).keys(), [60, 64, 67]);
    assert_eq!(rig.on(67).cc(0, PEDAL, 63).keys(), [64, 67]);
}

#[test]
fn the_pedal_is_per_channel_and_zone_wide_under_mpe() {
    for (mpe, held) in [(false, &[60][..]), (true, &[60, 64])] {
        let mut rig = Rig::new(|s| s.mpe = mpe);
        assert_eq!(
            rig.on_channel(0, 60).on_channel(3, 64).cc(0, PEDAL, 127).off(60).off(64).keys(),
            held
        );
        assert!(rig.cc(0, PEDAL, 0).keys().is_empty());
    }
}

#[test]
fn a_key_struck_again_and_again_under_the_pedal_does_not_pile_up() {
    for mpe in [false, true] {
        let mut rig = Rig::new(|s| (s.voices, s.mpe) = (256, mpe));
        rig.cc(0, PEDAL, 127);
        for strike in 0..100 {
            rig.on_channel(if mpe { 1 + strike % 15 } else { 0 }, 69).wait(1500).off(69).wait(1500);
            assert_eq!(rig.engine.voices(), 1);
        }
        assert_near(level(&rig.settled(), 440.0), 1.0, 1e-6);
    }
}

#[test]
fn mono_plays_the_last_key_and_falls_back_to_one_that_is_held() {
    for mode in [Mode::Mono, Mode::Legato] {
        let mut rig = Rig::new(|s| s.mode = mode);
        assert_eq!(rig.on(60).on(72).on(55).on(64).keys(), [64]);
        assert_eq!(rig.off(55).keys(), [64]);
        assert_eq!(rig.off(64).keys(), [72]);
        assert_eq!(rig.off(72).keys(), [60]);
        assert!(rig.off(60).keys().is_empty());
        assert_eq!(rig.ended(), [55, 64, 72, 60].map(Note::key));
    }
}

#[test]
fn mono_never_falls_back_to_a_key_that_only_the_pedal_holds() {
    let mut rig = Rig::new(|s| s.mode = Mode::Mono);
    rig.cc(0, PEDAL, 127).on(55).on(60).off(60).wait(100).on(62).on(64).off(62);
    assert_eq!(rig.off(64).keys(), [55]);
    assert_eq!(rig.off(55).on(67).off(67).keys(), [67]);
    assert!(rig.cc(0, PEDAL, 0).keys().is_empty());
}

#[test]
fn mono_restarts_the_envelope_and_legato_does_not() {
    for (mode, expected) in [(Mode::Mono, 1.0), (Mode::Legato, 0.25)] {
        let mut rig = Rig::new(constant);
        rig.set(|s| (s.mode, s.sustain) = (mode, 0.25)).on(60).wait(20_000);
        assert_near(peak(&rig.on(64).play(5000)), expected, 1e-6);
    }
}

#[test]
fn a_glide_is_a_straight_line_in_pitch_that_takes_its_time() {
    let octave_up_from =
        |start: f64| summed(move |n| 220.0 * 2f64.powf(((n - start) / 4800.0).clamp(0.0, 1.0)));
    for mode in [Mode::Mono, Mode::Legato] {
        let mut rig = Rig::bare(|s| (s.mode, s.glide) = (mode, 0.1));
        rig.on(57).wait(1000).on(69).wait(10_000);
        assert_figure("a glide", db(error(&rig.left, octave_up_from(1000.0))), -120.0);
    }
    // Between detached notes, Poly and Mono glide and Legato does not.
    for (mode, start) in [(Mode::Poly, 0.0), (Mode::Mono, 0.0), (Mode::Legato, -4800.0)] {
        let samples = Rig::bare(|s| (s.mode, s.glide) = (mode, 0.1))
            .on(57)
            .wait(1000)
            .off(57)
            .wait(3000)
            .on(69)
            .play(10_000);
        assert_figure("a detached glide", db(error(&samples, octave_up_from(start))), -120.0);
    }
}

#[test]
fn changing_how_it_plays_with_keys_down_neither_clicks_nor_sticks() {
    let edits: &[Edit] = &[
        |s| s.mode = Mode::Poly,
        |s| s.mode = Mode::Mono,
        |s| s.mode = Mode::Legato,
        |s| s.mode = Mode::Drone,
        |s| s.voices = 1,
        |s| s.unison = 7,
        |s| s.unison = 1,
        |s| s.mpe = !s.mpe,
    ];
    for (first, second) in
        edits.iter().flat_map(|first| edits.iter().map(move |second| (first, second)))
    {
        let mut rig = Rig::new(|_| {});
        rig.set(first)
            .on(57)
            .on_channel(1, 52)
            .bend(1, 8500)
            .cc(0, PEDAL, 127)
            .wait(500)
            .on_channel(2, 48)
            .wait(500)
            .off(48)
            .wait(500);
        let tone = peak(&rig.left);
        rig.set(second).wait(1500);
        assert!(click(&rig.left[1200..], tone) <= -50.0);
        rig.off(57).off(52).cc(0, PEDAL, 0);
        if rig.settings.mode == Mode::Drone {
            rig.set(|s| s.mode = Mode::Poly);
        }
        assert_eq!(
            (peak(&rig.wait(2400).play(10)), rig.engine.voices(), rig.ended().len()),
            (0.0, 0, 3)
        );
    }
}

#[test]
fn a_chord_that_becomes_mono_keeps_its_last_key_and_remembers_the_rest() {
    let mut rig = Rig::new(|_| {});
    assert_eq!(rig.on(60).on(67).on(64).wait(100).set(|s| s.mode = Mode::Mono).keys(), [64]);
    assert_eq!(rig.engine.keys_down(), 1 << 60 | 1 << 64 | 1 << 67);
    assert_eq!(rig.off(64).keys(), [67]);
}

#[test]
fn channel_mode_messages_reach_their_channel() {
    let mut rig = Rig::new(|s| s.release = 0.05);
    rig.on_channel(0, 60)
        .on_channel(1, 64)
        .on_channel(2, 67)
        .cc(1, PEDAL, 127)
        .cc(2, PEDAL, 127)
        .wait(100);
    assert_eq!(rig.cc(0, 123, 0).cc(1, 123, 0).keys(), [64, 67]);
    assert_eq!(rig.cc(1, 121, 0).keys(), [67]);
    assert_eq!(peak(&rig.set(|s| s.release = 20.0).cc(2, 120, 0).wait(480).play(100)), 0.0);

    rig.on(69).bend(0, 0).cc(0, 1, 127).wait(100).cc(0, 121, 0);
    assert_figure("a reset note", Analyser::new(16_384, RATE).thd_n(&rig.settled(), 440.0), -140.0);
}

#[test]
fn unison_copies_are_detuned_evenly_and_spread_across_the_ears() {
    let mut rig = Rig::bare(|s| (s.unison, s.detune) = (3, 50.0));
    rig.on(93).wait(65_536);
    let analyser = Analyser::new(65_536, RATE);
    let copies = |side: &[f32]| {
        [-50.0, 0.0, 50.0]
            .map(|cents: f64| analyser.tone(side, 1760.0 * (cents / 1200.0).exp2()).norm())
    };
    let each = 0.5f64.sqrt();
    for (heard, expected) in [copies(&rig.left), copies(&rig.right)]
        .concat()
        .into_iter()
        .zip([each, each, 0.0, 0.0, each, each])
    {
        assert_near(heard, expected, 1e-5);
    }
}

#[test]
fn unison_keeps_its_loudness_and_does_not_thump() {
    for unison in 2..=16 {
        for (detune, spread) in [(15.0, 1.0), (15.0, 0.0), (0.0, 0.0)] {
            let mut rig = Rig::bare(|s| (s.unison, s.detune, s.spread) = (unison, detune, spread));
            rig.on(81).wait(96_000);
            let both =
                |len: usize| db(rms(&[&rig.left[..len], &rig.right[..len]].concat()) * 2f64.sqrt());
            assert_near(both(96_000), 0.0, 0.5);
            assert!(both(480) < 3.0, "{unison} copies start at {} dB", both(480));
        }
    }
}

#[test]
fn env_harmonics_closes_as_the_envelope_falls() {
    // At half level, fully applied, 64 harmonics come down to √64.
    for (amount, highest) in [(1.0, 8), (0.0, 64)] {
        let mut rig = Rig::new(|s| {
            (s.waveform, s.harmonics, s.sustain, s.decay, s.env_harmonics) =
                (Waveform::Saw, 64.0, 0.5, 0.5, amount)
        });
        assert!(
            level(&rig.on(57).wait(240).play(2048), 220.0 * 30.0)
                > 0.9 * ideal(Waveform::Saw, 30).abs() * 0.9
        );
        let held = rig.wait(24_000).settled();
        assert_near(
            level(&held, 220.0 * highest as f64),
            0.5 * ideal(Waveform::Saw, highest).abs(),
            1e-5,
        );
        assert_near(level(&held, 220.0 * (highest + 1) as f64), 0.0, 1e-5);
    }
}
