//! Modulation routes: a route must sound like moving its target's knob by as much.

use crate::custom::wave;
use crate::rig::*;
use {RouteSource as S, RouteTarget as T};

pub const SOURCES: [S; 11] = [
    S::Env1,
    S::Env2,
    S::Lfo,
    S::Velocity,
    S::Key,
    S::Pressure,
    S::Brightness,
    S::Wheel,
    S::Breath,
    S::Expression,
    S::Random,
];

/// Adds travel to a setting.
type Add = fn(&mut Settings, f64);

pub const TARGETS: [(T, Add); 16] = [
    (T::Pitch, |s, by| s.frequency *= (4.0 * by).exp2()),
    (T::Level, |s, by| s.level += 97.0 * by),
    (T::Pan, |s, by| s.pan += 2.0 * by),
    (T::Harmonics, |s, by| s.harmonics *= 2048f64.powf(by)),
    (T::Width, |s, by| s.width += 0.98 * by),
    (T::Position, |s, by| s.position += by),
    (T::Stretch, |s, by| s.stretch = (s.stretch.cbrt() + (1.0 + 0.5f64.cbrt()) * by).powi(3)),
    (T::Damping, |s, by| s.damping = 200.0 * ((s.damping / 200.0).cbrt() + by).powi(3)),
    (T::Sine2Mix, |s, by| s.sine2_mix += by),
    (T::Fm, |s, by| s.fm += 16.0 * by),
    (T::Ring, |s, by| s.ring += by),
    (T::Cutoff, |s, by| s.cutoff *= 1000f64.powf(by)),
    (T::Resonance, |s, by| s.resonance += by),
    (T::Vibrato, |s, by| s.vibrato = 24.0 * ((s.vibrato / 24.0).powf(0.25) + by).powi(4)),
    (T::Attack, |s, by| s.attack = 10.0 * ((s.attack / 10.0).powf(0.25) + by).powi(4)),
    (T::Decay, |s, by| s.decay = 10.0 * ((s.decay / 10.0).powf(0.25) + by).powi(4)),
];

/// A sound in which every target is heard, and every source stands still away from 0.
fn everything(source: S, target: T, edit: impl FnOnce(&mut Settings)) -> Vec<f32> {
    let mut rig = Rig::new(|s| {
        s.waveform = if target == T::Width { Waveform::Square } else { Waveform::Custom };
        (s.level, s.pan, s.harmonics, s.position, s.vibrato) = (-20.0, 0.1, 4.0, 0.5, 0.3);
        (s.stretch, s.damping, s.sine2_mix, s.fm, s.ring) = (0.02, 20.0, 0.3, 2.0, 0.3);
        (s.filter, s.cutoff, s.resonance, s.sine2_ratio) = (FilterType::Low12, 1500.0, 0.4, 0.7);
        (s.attack, s.decay, s.sustain) = (0.01, 0.02, 0.5);
        if source == S::Env1 {
            (s.attack, s.decay) = (0.0, 0.0);
        }
        (s.env2_decay, s.env2_sustain, s.env2_velocity) = (0.0, 0.8, 0.5);
        (s.lfo_shape, s.lfo_rate) = (LfoShape::Square, 0.1);
    });
    rig.engine.set_wave(wave(&[&[0.5, 0.2, 0.1, 0.1, 0.1], &[0.1, 0.4, 0.3, 0.0, 0.2]]));
    rig.set(edit).cc(3, 1, 127).cc(3, 2, 100).cc(3, 11, 50).cc(3, 74, 32);
    rig.send(Event::Pressure { channel: 3, value: 90 });
    rig.send(Event::NoteOn(Note { id: None, channel: 3, key: 48 }, 0.5)).wait(1500);
    [rig.left, rig.right].concat()
}

/// The values of Random for some notes, read from their pitch.
fn draws(rig: &mut Rig, count: usize) -> Vec<f64> {
    rig.set(|s| {
        (s.attack, s.release) = (0.0, 0.0);
        s.routes[0] = Route::new(S::Random, T::Pitch, 0.25);
    });
    let draw = |_| {
        let second = f64::from(rig.on_channel(3, 48).play(250)[1]);
        rig.off(48).wait(250);
        (second.asin() / std::f64::consts::TAU * RATE / key_hz(48)).log2()
    };
    (0..count).map(draw).collect()
}

#[test]
fn every_source_moves_every_target() {
    let random = draws(&mut Rig::new(|_| {}), 1)[0];
    let values =
        [0.5, 0.6, 1.0, 0.5, -0.2, 90.0 / 127.0, -0.5, 1.0, 100.0 / 127.0, 50.0 / 127.0, random];
    for (source, value) in SOURCES.into_iter().zip(values) {
        for (target, add) in TARGETS {
            // An envelope is at 0 as a note starts.
            let idle = matches!((source, target), (S::Env1 | S::Env2, T::Attack | T::Decay));
            let routed =
                everything(source, target, |s| s.routes[4] = Route::new(source, target, 0.1));
            let moved =
                everything(source, target, |s| add(s, if idle { 0.0 } else { 0.1 * value }));
            let change = difference(&moved, &everything(source, target, |_| {}));
            assert!(idle || change > 1e-5, "{source:?} to {target:?} does nothing");
            assert!(
                difference(&routed, &moved) <= 1e-3 * change + 1e-7,
                "{source:?} to {target:?}"
            );
        }
    }
}

#[test]
fn routes_add_to_each_other_and_to_a_notes_modulation_before_they_are_clamped() {
    let mut rig = Rig::bare(|s| {
        (s.sine2_ratio, s.sine2_mix) = (2.0, 0.5);
        s.routes[0] = Route::new(S::Velocity, T::Sine2Mix, 0.9);
        s.routes[1] = Route::new(S::Expression, T::Sine2Mix, -0.5);
        s.routes[5] = Route::new(S::Velocity, T::Sine2Mix, 0.2);
    });
    assert_near(level(&rig.on(69).settled(), 880.0), 1.0, 1e-6);
    assert_near(level(&rig.express(69, Expression::Sine2Mix, -0.4).settled(), 880.0), 0.7, 1e-6);
}

#[test]
fn a_route_brings_back_what_a_notes_modulation_takes_past_the_end() {
    let cases = [
        (T::Level, Expression::Level, 97.0),
        (T::Harmonics, Expression::Harmonics, 11.0),
        (T::Width, Expression::Width, 0.98),
        (T::Position, Expression::Position, 1.0),
    ];
    for (target, expression, whole) in cases {
        for travel in [-0.9, 0.9] {
            let [both, neither] = [travel, 0.0].map(|travel| {
                let mut rig = Rig::bare(|s| {
                    s.waveform =
                        if target == T::Width { Waveform::Square } else { Waveform::Custom };
                    (s.level, s.harmonics, s.position) = (-20.0, 3.0, 0.5);
                    s.routes[0] = Route::new(S::Velocity, target, -travel);
                });
                rig.engine.set_wave(wave(&[&[0.5, 0.2, 0.1, 0.1], &[0.1, 0.4, 0.3, 0.2]]));
                rig.on(57).express(57, expression, travel * whole).play(1000)
            });
            assert!(difference(&both, &neither) < 1e-6, "{target:?} by {travel}");
        }
    }
}

#[test]
fn a_route_lifts_level_from_silence_and_brings_pan_back_from_one_side() {
    let mut rig = Rig::bare(|s| {
        (s.level, s.pan) = (f64::NEG_INFINITY, -1.0);
        s.routes[0] = Route::new(S::Breath, T::Level, 1.0);
        s.routes[1] = Route::new(S::Breath, T::Pan, 1.0);
    });
    assert_eq!(peak(&rig.on(69).settled()), 0.0);
    assert_eq!(peak(&rig.cc(0, 2, 127).settled()), 0.0);
    assert_near(peak(&rig.right), 1.0, 1e-4);
    rig.set(|s| s.level = 0.0).wait(2000);
    assert_near(peak(&rig.right), 1.0, 1e-4);
}

#[test]
fn env_2_has_its_own_stages() {
    let mut rig = Rig::bare(|s| {
        (s.waveform, s.frequency, s.release) = (Waveform::Square, 0.01, 20.0);
        (s.sine2_ratio, s.env2_attack, s.env2_decay, s.env2_sustain, s.env2_release) =
            (0.0, 0.01, 0.02, 0.25, 0.03);
        s.routes[0] = Route::new(S::Env2, T::Sine2Mix, 1.0);
    });
    rig.on(69).wait(2000).off(69).wait(2000);
    let falling = |n: f64, start: f64, len: f64| (1.0 - (n - start) / len).clamp(0.0, 1.0).powi(3);
    let env2 = |n: f64| match n {
        ..480.0 => n / 480.0,
        ..2000.0 => 0.25 + 0.75 * falling(n, 480.0, 960.0),
        _ => 0.25 * falling(n, 2000.0, 1440.0),
    };
    assert!(
        error(&rig.left, |n| (1.0 - env2(n as f64)) * falling(n as f64, 2000.0, 960_000.0)) < 1e-6
    );
}

#[test]
fn pressure_is_the_keys_or_its_channels_with_or_without_mpe() {
    for mpe in [false, true] {
        let mut rig =
            Rig::new(|s| (s.mpe, s.routes[0]) = (mpe, Route::new(S::Pressure, T::Pitch, 0.25)));
        rig.on_channel(1, 50).on_channel(2, 55).on_channel(2, 57).wait(100);
        assert_eq!(rig.send(Event::Pressure { channel: 1, value: 127 }).keys(), [55, 57, 62]);
        assert_eq!(rig.express(57, Expression::Pressure, 1.0).keys(), [55, 62, 69]);
    }
}

#[test]
fn attack_is_read_as_a_note_starts() {
    let play = |later: u8| {
        let mut rig = Rig::new(|s| s.routes[0] = Route::new(S::Breath, T::Attack, 0.2));
        rig.cc(0, 2, 127).on(69).wait(100).cc(0, 2, later).play(9000)
    };
    assert!(peak(&play(0)[..1000]) < 0.2 && difference(&play(0), &play(127)) < 1e-6);
}

#[test]
fn in_mono_attack_is_read_from_the_new_note() {
    let mut rig = Rig::new(|s| {
        (s.mode, s.attack, s.velocity, s.routes[0]) =
            (Mode::Mono, 1.0, 0.0, Route::new(S::Velocity, T::Attack, -0.5))
    });
    rig.send(Event::NoteOn(Note::key(60), 0.0)).wait(1000);
    assert!(peak(&rig.left) < 0.03 && peak(&rig.on(69).play(300)) > 0.99);
}

#[test]
fn env_1_stays_in_its_range_when_a_softer_key_retriggers_it() {
    let mut rig = Rig::bare(|s| {
        (s.mode, s.decay, s.sustain, s.routes[0]) =
            (Mode::Mono, 0.002, 0.5, Route::new(S::Env1, T::Pitch, -0.25))
    });
    let played = rig.on(57).wait(1000).send(Event::NoteOn(Note::key(57), 0.1)).play(2000);
    // At 220 Hz or less, no sample is further than this from the last.
    assert!(
        peak(&played) > 0.1
            && played[200..].windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.015)
    );
}

#[test]
fn a_route_to_level_never_passes_the_top_however_loudness_moves() {
    for mode in [Mode::Poly, Mode::Mono] {
        for (from, to) in [(-12.0, -60.0), (-60.0, -12.0)] {
            let mut rig = Rig::new(|s| {
                (s.mode, s.level, s.attack, s.routes[0]) =
                    (mode, from, 0.0, Route::new(S::Expression, T::Level, 0.5))
            });
            rig.on(69)
                .wait(1000)
                .set(|s| s.level = to)
                .wait(10)
                .express(69, Expression::Volume, 0.9)
                .wait(470);
            rig.express(69, Expression::Volume, 0.8).set(|s| s.level = from).wait(900);
            if mode == Mode::Mono {
                rig.set(|s| s.level = to).wait(5).on(70);
            }
            assert!(peak(&rig.wait(2000).left) < 1.001, "{mode:?} from {from}");
        }
    }
}

#[test]
fn a_route_from_before_a_reset_fades_in_again() {
    let route = Route::new(S::Env1, T::Level, -0.2);
    let mut used = Rig::new(|s| s.routes[0] = route);
    used.on(69).wait(5000).set(|s| s.routes[0].amount = 0.0).wait(2000).engine.reset();
    let [used, fresh] = [used, Rig::new(|_| {})]
        .map(|mut rig| rig.on(69).wait(500).set(|s| s.routes[0] = route).play(2000));
    assert_eq!(used, fresh);
}

#[test]
fn random_differs_by_note_and_is_the_same_wherever_the_song_is_started() {
    let from = |beats: f64, count: usize| {
        let mut rig = Rig::new(|_| {});
        rig.engine.follow(&Transport { playing: true, beats: Some(beats), ..Transport::default() });
        draws(&mut rig, count)
    };
    let all = from(0.0, 200);
    assert_eq!(all[48..52], from(1.0, 4));
    let (mean, power) =
        (all.iter().sum::<f64>() / 200.0, all.iter().map(|x| x * x).sum::<f64>() / 200.0);
    assert!(mean.abs() < 0.12 && (power - 1.0 / 3.0).abs() < 0.06, "{mean} {power}");
}

#[test]
fn in_drone_the_sources_of_a_note_rest() {
    let plain = Rig::new(|s| s.mode = Mode::Drone).play(1000);
    for source in [S::Velocity, S::Key, S::Random, S::Pressure, S::Brightness] {
        let routed =
            Rig::new(|s| (s.mode, s.routes[0]) = (Mode::Drone, Route::new(source, T::Pitch, 1.0)))
                .play(1000);
        assert!(difference(&routed, &plain) < 1e-6, "{source:?}");
    }
}

#[test]
fn they_move_alike_in_any_blocks_and_on_any_processor() {
    for (index, (target, _)) in TARGETS.into_iter().enumerate() {
        assert_portable(&format!("routes to {target:?}"), |rig| {
            rig.set(|s| {
                (s.waveform, s.harmonics, s.level, s.sustain) = (Waveform::Square, 12.0, -6.0, 0.5);
                (s.filter, s.env2_decay, s.lfo_rate) = (FilterType::Low12, 0.03, 30.0);
                s.routes[0] = Route::new(S::Env2, target, 0.1);
            });
            rig.on(60)
                .wait(400)
                .set(|s| s.routes[1] = Route::new(S::Lfo, target, 0.05))
                .wait(700)
                .on(67);
            rig.set(|s| s.routes[0] = Route::new(S::Wheel, TARGETS[(index + 1) % 16].0, 0.1));
            rig.cc(0, 1, 99).wait(1100).set(|s| s.routes = Default::default()).off(60).wait(1100);
        });
    }
}
