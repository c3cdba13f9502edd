//! The second oscillator, and the levels of both.

use crate::custom::wave;
use crate::rig::*;

/// Moves what Osc 1 plays to Osc 2.
fn handed_over(s: &mut Settings) {
    let o = &mut s.osc2;
    (o.level, o.waveform, o.harmonics, o.width, o.position) =
        (1.0, s.waveform, s.harmonics, s.width, s.position);
    (o.phase, o.unison, o.detune, o.spread, s.osc1_level) =
        (s.phase, s.unison, s.detune, s.spread, 0.0);
}

#[test]
fn it_plays_just_what_osc_1_plays() {
    let edits: [Edit; 6] = [
        |_| {},
        |s| (s.waveform, s.phase) = (Waveform::Saw, 0.3),
        |s| (s.waveform, s.width, s.harmonics) = (Waveform::Square, 0.2, 11.5),
        |s| (s.waveform, s.unison, s.detune, s.spread) = (Waveform::Triangle, 5, 40.0, 0.6),
        |s| (s.waveform, s.position, s.vibrato, s.glide) = (Waveform::Custom, 0.4, 1.0, 0.02),
        |s| {
            (s.waveform, s.filter, s.unison, s.spread_mode) =
                (Waveform::Saw, FilterType::Low24, 4, SpreadMode::Sides)
        },
    ];
    let table = wave(&[&[0.5, 0.2, 0.1], &[0.1, 0.4, 0.3]]);
    for (algorithm, (index, edit)) in ALGORITHMS
        .into_iter()
        .flat_map(|it| edits.into_iter().enumerate().map(move |edit| (it, edit)))
    {
        let [first, second] = [false, true].map(|is_osc2| {
            let mut rig = Rig::new(|s| _ = (edit(s), s.algorithm = algorithm));
            if is_osc2 {
                rig.set(handed_over).engine.set_osc2_wave(table.clone());
            } else {
                rig.engine.set_wave(table.clone());
            }
            rig.on(45).wait(900).on(76).wait(900).off(45).wait(700).on(45).wait(700);
            [rig.left, rig.right].concat()
        });
        assert!(
            peak(&first) > 0.3 && difference(&first, &second) < 1e-6,
            "{index} by {algorithm:?}"
        );
    }
}

#[test]
fn it_is_tuned_from_the_voices_pitch_and_levels_are_amplitudes() {
    let mut rig = Rig::new(|s| {
        (s.osc1_level, s.osc2.level, s.osc2.waveform) = (0.5, 0.25, Waveform::Sine);
        (s.transpose, s.osc2.transpose, s.osc2.fine) = (-12.0, 19.0, -30.0);
    });
    let (played, hz) = (rig.on(69).settled(), 220.0 * (18.7f64 / 12.0).exp2());
    assert_near(level(&played, 220.0), 0.5, 1e-6);
    assert_near(level(&played, hz), 0.25, 1e-6);
    assert_near(cents(&played, hz), 0.0, 0.005);
}

#[test]
fn its_saw_is_as_pure_as_osc_1s() {
    for rate in RATES {
        let (analyser, mut worst) = (Analyser::new(65_536, rate), f64::MIN);
        for key in sparse(4, (21..=108).step_by(7)) {
            let mut rig =
                Rig::at(rate, |s| (s.osc1_level, s.osc2.level, s.osc2.transpose) = (0.0, 1.0, 7.0));
            let played = rig.on(key - 7).wait(2000).play(65_536);
            worst = worst.max(analyser.spectrum(&played).worst_spur(key_hz(key)));
        }
        assert_figure(&format!("spur of Osc 2 at {rate}"), worst, -150.0);
    }
}

#[test]
fn sine_2_stretch_and_damping_are_osc_1s_alone() {
    let play = |edit: Edit| {
        Rig::new(|s| _ = (edit(s), s.osc1_level = 0.0, s.osc2.level = 1.0)).on(50).play(3000)
    };
    let rich: Edit = |s| {
        (s.waveform, s.sine2_mix, s.fm, s.ring, s.stretch, s.damping) =
            (Waveform::Saw, 0.5, 2.0, 0.5, 0.2, 50.0)
    };
    assert_eq!(play(rich), play(|_| {}));
}

#[test]
fn a_synced_drone_keeps_osc_2_to_the_song() {
    let from = |beats: f64| {
        let mut rig = Rig::bare(|s| {
            (s.mode, s.sync, s.osc1_level) = (Mode::Drone, Some(Period::Beats(1.0)), 0.0);
            (s.osc2.level, s.osc2.waveform, s.osc2.transpose) = (1.0, Waveform::Sine, 12.0);
        });
        rig.engine.follow(&Transport { playing: true, beats: Some(beats), ..Transport::default() });
        rig.play(3000)
    };
    assert!(error(&from(0.3), |n| sine(2.0 * (0.3 + n as f64 / 24_000.0))) < 1e-6);
}

#[test]
fn at_its_default_it_costs_nothing() {
    let cost = |edit: Edit| Rig::new(edit).on(60).wait(100).engine.estimated_cost();
    assert_eq!(
        cost(|s| (s.osc2.unison, s.osc2.hard_sync, s.filter_drive, s.lfo2.rate) =
            (16, 30.0, 20.0, 9.0)),
        cost(|_| {})
    );
    assert!(cost(|s| s.osc2.level = 0.1) > 1.5 * cost(|_| {}));
}

#[test]
fn it_sounds_alike_in_any_blocks_and_on_any_processor() {
    assert_portable("Osc 2", |rig| {
        rig.set(|s| (s.osc2.level, s.osc2.unison, s.level, s.random_phase) = (0.7, 3, -6.0, 1.0))
            .on(60)
            .wait(500);
        rig.set(|s| (s.osc2.transpose, s.osc1_level) = (7.0, 0.0))
            .wait(1100)
            .set(|s| s.osc2.level = 0.0)
            .on(64)
            .wait(1001);
        rig.set(|s| (s.osc2.level, s.osc1_level, s.osc2.waveform) = (1.0, 1.0, Waveform::Square))
            .wait(1200);
    });
}
