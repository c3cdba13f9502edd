//! Changes made while a 220 Hz sine plays.

use crate::rig::*;

/// The worst click, in either ear, of a change made at four places in the cycle.
fn worst_click(setup: impl Fn(&mut Settings), change: impl Fn(&mut Rig)) -> f64 {
    let at = |delay: usize| {
        let mut rig = Rig::new(&setup);
        rig.on(57).wait(delay);
        change(&mut rig);
        rig.wait(4000);
        click(&rig.left[600..], 1.0).max(click(&rig.right[600..], 1.0))
    };
    [2000, 2027, 2055, 2136].map(at).into_iter().fold(f64::MIN, f64::max)
}

#[test]
fn no_parameter_clicks() {
    let edits: &[Edit] = &[
        |s| s.frequency = 2000.0,
        |s| s.frequency = 0.01,
        |s| s.level = f64::NEG_INFINITY,
        |s| s.waveform = Waveform::Custom,
        |s| (s.waveform, s.harmonics) = (Waveform::Square, 1.0),
        |s| s.algorithm = Algorithm::Direct,
        |s| s.algorithm = Algorithm::Wavetable,
        |s| s.algorithm = Algorithm::Goertzel,
        |s| s.mode = Mode::Mono,
        |s| (s.mode, s.attack, s.phase) = (Mode::Drone, 0.0, 0.25),
        |s| s.phase = 0.5,
        |s| s.sustain = 0.0,
        |s| (s.sustain, s.decay) = (0.0, 0.0),
        |s| s.unison = 16,
        |s| (s.unison, s.detune, s.spread) = (2, 100.0, 0.0),
        |s| s.pan = -1.0,
        |s| s.mpe = true,
        |s| s.vibrato = 24.0,
        |s| (s.tremolo, s.lfo_shape, s.lfo_rate) = (1.0, LfoShape::Square, 30.0),
        |s| (s.tremolo, s.lfo_shape, s.lfo_rate) = (1.0, LfoShape::Random, 50.0),
        |s| (s.tremolo, s.lfo_shape, s.lfo_sync) = (1.0, LfoShape::Saw, Some(Period::Beats(0.125))),
        |s| (s.sine2_ratio, s.sine2_mix) = (3.0, 1.0),
        |s| (s.sine2_offset, s.sine2_mix) = (-900.0, 0.5),
        |s| s.fm = 4.0,
        |s| s.ring = 1.0,
        |s| s.filter = FilterType::High24,
        |s| (s.filter, s.resonance, s.cutoff) = (FilterType::Band, 1.0, 220.0),
        |s| s.routes[0] = Route::new(RouteSource::Velocity, RouteTarget::Level, -0.2),
        |s| s.routes[0] = Route::new(RouteSource::Velocity, RouteTarget::Pan, 0.5),
        |s| s.routes[0] = Route::new(RouteSource::Lfo, RouteTarget::Pitch, 0.25),
    ];
    for algorithm in ALGORITHMS {
        let mut worst = f64::MIN;
        for (index, edit) in sparse(5, edits.iter().enumerate()) {
            let click = worst_click(
                |s| (s.algorithm, s.harmonics) = (algorithm, 1.0),
                |rig| _ = rig.set(edit),
            );
            // Direct's square is all edges.
            if (algorithm, index) != (Algorithm::Direct, 4) {
                assert!(click <= -50.0, "edit {index} under {algorithm:?} clicks at {click:.1} dB");
                worst = worst.max(click);
            }
        }
        assert_figure(&format!("click of a parameter by {algorithm:?}"), worst, -50.0);
    }
}

#[test]
fn no_change_to_a_part_that_is_in_use_clicks() {
    use FilterType::*;
    let cases: &[(Edit, Edit)] = &[
        (|_| {}, |s| s.stretch = 1.0),
        (|s| s.stretch = -0.5, |s| s.stretch = 1.0),
        (|s| s.stretch = 0.3, |s| s.stretch = 0.0),
        (|_| {}, |s| s.damping = 200.0),
        (|s| s.damping = 200.0, |s| s.damping = 0.0),
        (|_| {}, |s| s.fm = 1.0),
        (|s| s.fm = 1.0, |s| s.fm = 0.0),
        (|s| s.fm = 0.5, |s| s.sine2_ratio = 2.0),
        (|s| s.ring = 0.5, |s| (s.ring, s.sine2_offset) = (0.0, 500.0)),
        (|s| s.filter = Low24, |s| s.cutoff = 20.0),
        (|s| (s.filter, s.cutoff) = (High12, 20_000.0), |s| s.cutoff = 20.0),
        (|s| s.filter = Low12, |s| (s.resonance, s.key_track) = (1.0, 1.0)),
        (|s| s.filter = Low12, |s| s.unison = 3),
        (|s| (s.filter, s.unison) = (Low12, 3), |s| s.unison = 1),
        (
            |s| s.routes[0] = Route::new(RouteSource::Velocity, RouteTarget::Pan, 0.5),
            |s| s.routes[0].target = RouteTarget::Pitch,
        ),
        (
            |s| s.routes[0] = Route::new(RouteSource::Velocity, RouteTarget::Pan, 0.5),
            |s| (s.pan, s.routes[0].source) = (-1.0, RouteSource::Off),
        ),
    ];
    // Two partials, so that Stretch and Damping have one to move.
    let duet = |s: &mut Settings| (s.waveform, s.harmonics) = (Waveform::Saw, 2.0);
    for (index, (setup, edit)) in cases.iter().enumerate() {
        let click = worst_click(|s| _ = (duet(s), setup(s)), |rig| _ = rig.set(edit));
        assert_figure(&format!("click of change {index}"), click, -50.0);
    }
    let types = [Off, Low12, Low24, Band, High12, High24, Notch];
    for (index, from) in types.into_iter().enumerate() {
        let click = worst_click(
            |s| (s.filter, s.cutoff, s.resonance) = (from, 400.0, 0.7),
            |rig| {
                _ = rig
                    .set(|s| s.filter = types[(index + 1) % 7])
                    .wait(300)
                    .set(|s| s.filter = types[(index + 4) % 7])
            },
        );
        assert_figure(&format!("click of leaving {from:?}"), click, -50.0);
    }
}

#[test]
fn no_drone_parameter_clicks() {
    let edits: &[Edit] = &[
        |s| s.phase = 0.5,
        |s| s.unipolar = true,
        |s| s.sync = Some(Period::Beats(1.0)),
        |s| s.with_transport = true,
        |s| (s.mode, s.release) = (Mode::Poly, 0.0),
    ];
    for (index, edit) in edits.iter().enumerate() {
        let click =
            worst_click(|s| (s.mode, s.frequency) = (Mode::Drone, 220.0), |rig| _ = rig.set(edit));
        assert_figure(&format!("click of drone edit {index}"), click, -50.0);
    }
}

#[test]
fn changes_that_come_faster_than_a_crossfade_do_not_click() {
    let restless = |rig: &mut Rig| {
        for step in 0..40 {
            let (waveform, phase) = (
                [Waveform::Square, Waveform::Sine, Waveform::Saw][step % 3],
                step as f64 * 0.37 % 1.0,
            );
            rig.set(|s| (s.waveform, s.phase, s.unison) = (waveform, phase, 1 + step % 3))
                .wait(130);
        }
    };
    let click =
        worst_click(|s| (s.mode, s.frequency, s.harmonics) = (Mode::Drone, 220.0, 1.0), restless);
    assert_figure("click of restless changes", click, -50.0);
}

#[test]
fn no_way_of_playing_clicks() {
    fn mono(s: &mut Settings, source: RouteSource) {
        (s.mode, s.routes[0]) = (Mode::Mono, Route::new(source, RouteTarget::Fm, 0.1));
    }
    type Gesture = fn(&mut Rig) -> &mut Rig;
    let cases: &[(&str, Edit, Gesture)] = &[
        ("a new note", |_| {}, |rig| rig.on(60)),
        ("a release", |_| {}, |rig| rig.off(57)),
        ("a steal", |s| s.voices = 1, |rig| rig.on(60)),
        ("a choke", |_| {}, |rig| rig.send(Event::Choke(Notes::default()))),
        ("all sound off", |_| {}, |rig| rig.cc(0, 120, 0)),
        ("a bend", |s| s.bend_range = 24.0, |rig| rig.bend(0, 16_383)),
        ("the wheel", |_| {}, |rig| rig.cc(0, 1, 127)),
        ("pressure", |_| {}, |rig| rig.express(57, Expression::Pressure, 1.0)),
        ("a note's pan", |_| {}, |rig| rig.express(57, Expression::Pan, 1.0)),
        ("Mono's next key", |s| s.mode = Mode::Mono, |rig| rig.on(69).wait(1000).off(69)),
        (
            "a soft key in Mono",
            |s| s.mode = Mode::Mono,
            |rig| rig.send(Event::NoteOn(Note::key(60), 0.1)),
        ),
        ("Legato's next key", |s| s.mode = Mode::Legato, |rig| rig.on(69)),
        ("Env 2 on FM in Mono", |s| mono(s, RouteSource::Env2), |rig| rig.wait(20_000).on(57)),
        (
            "Env 1 on FM at a louder key",
            |s| mono(s, RouteSource::Env1),
            |rig| rig.send(Event::NoteOn(Note::key(57), 0.2)).wait(2000).on(57),
        ),
        (
            "Damping in Mono",
            |s| {
                (s.mode, s.waveform, s.harmonics, s.damping) =
                    (Mode::Mono, Waveform::Triangle, 5.0, 100.0)
            },
            |rig| rig.wait(48_000).on(57),
        ),
        ("Mono in release", |s| s.mode = Mode::Mono, |rig| rig.off(57).wait(500).on(60)),
        ("a shorter attack", |s| s.attack = 1.0, |rig| rig.set(|s| s.attack = 0.0)),
        (
            "a shorter release",
            |s| s.release = 5.0,
            |rig| rig.off(57).wait(100).set(|s| s.release = 0.0),
        ),
    ];
    for (name, setup, gesture) in cases {
        assert_figure(
            &format!("click of {name}"),
            worst_click(setup, |rig| _ = gesture(rig)),
            -50.0,
        );
    }
}

#[test]
fn no_part_of_the_whole_voice_clicks() {
    fn soft_osc2(s: &mut Settings) {
        (s.osc1_level, s.osc2.level, s.osc2.harmonics) = (0.0, 1.0, 3.0);
    }
    let cases: &[(Edit, Edit)] = &[
        (|_| {}, |s| s.osc1_level = 0.0),
        (|s| s.osc1_level = 0.0, |s| s.osc1_level = 1.0),
        (|s| s.osc2.harmonics = 3.0, |s| s.osc2.level = 1.0),
        (soft_osc2, |s| s.osc2.level = 0.0),
        (soft_osc2, |s| s.osc2.waveform = Waveform::Square),
        (soft_osc2, |s| (s.osc2.transpose, s.osc2.fine) = (-36.0, 100.0)),
        (soft_osc2, |s| (s.osc2.unison, s.osc2.phase, s.random_phase) = (16, 0.5, 1.0)),
        (soft_osc2, |s| s.osc2.hard_sync = 48.0),
        (|s| _ = (soft_osc2(s), s.osc2.hard_sync = 20.0), |s| s.osc2.hard_sync = 0.0),
        (|s| _ = (soft_osc2(s), s.osc2.waveform = Waveform::Sine), |s| s.osc2.hard_sync = 7.0),
        (|s| s.unison = 5, |s| s.spread_mode = SpreadMode::Sides),
        (|s| s.filter = FilterType::Low12, |s| s.filter_drive = 0.01),
        (|s| s.filter = FilterType::Notch, |s| s.filter_drive = 12.0),
        (|s| (s.filter, s.filter_drive) = (FilterType::Notch, 12.0), |s| s.filter_drive = 0.0),
        (|s| s.filter_drive = 12.0, |s| s.filter = FilterType::High12),
        (
            |s| (s.filter, s.filter_drive) = (FilterType::Notch, 12.0),
            |s| s.filter = FilterType::Off,
        ),
        (|s| (s.filter, s.filter_drive) = (FilterType::Notch, 12.0), |s| s.unison = 2),
        (|s| _ = (soft_osc2(s), s.mode = Mode::Drone, s.frequency = 220.0), |s| s.osc2.phase = 0.5),
    ];
    for (index, (setup, edit)) in cases.iter().enumerate() {
        assert_figure(
            &format!("click of voice edit {index}"),
            worst_click(setup, |rig| _ = rig.set(edit)),
            -50.0,
        );
    }
}

#[test]
fn no_step_of_a_source_clicks_in_a_gain() {
    use Parameter::*;
    let mut worst = f64::MIN;
    for (target, amount, level) in sparse(
        4,
        [
            (Level, 1.0, 0.0),
            (Level, -1.0, 0.0),
            (Level, -1.0, -24.0),
            (Level, -0.2, 0.0),
            (Level, 1.0, -97.0),
            (Pan, 1.0, 0.0),
            (Pan, 0.5, 0.0),
            (Osc1Level, -1.0, 0.0),
            (Osc2Level, 1.0, 0.0),
        ],
    ) {
        type Step = (RouteSource, Edit, fn(&mut Rig) -> &mut Rig);
        let steps: [Step; 7] = [
            (RouteSource::Lfo, |s| (s.lfo_shape, s.lfo_rate) = (LfoShape::Square, 23.0), |rig| rig),
            (RouteSource::Lfo, |s| (s.lfo_shape, s.lfo_rate) = (LfoShape::Saw, 23.0), |rig| rig),
            (
                RouteSource::Lfo2,
                |s| (s.lfo2.shape, s.lfo2.rate) = (VoiceLfoShape::Square, 23.0),
                |rig| rig,
            ),
            (
                RouteSource::Lfo3,
                |s| (s.lfo3.shape, s.lfo3.rate) = (VoiceLfoShape::Steps, 50.0),
                |rig| rig,
            ),
            (RouteSource::Breath, |_| {}, |rig| rig.cc(0, 2, 127).wait(2000).cc(0, 2, 0)),
            (
                RouteSource::Macro1,
                |_| {},
                |rig| rig.set(|s| s.macros[0] = 1.0).wait(2000).set(|s| s.macros[0] = 0.0),
            ),
            (RouteSource::Velocity, |_| {}, |rig| rig.set(|s| s.free_routes[0].amount = 0.0)),
        ];
        for (source, setup, step) in steps {
            for delay in [2000, 2055] {
                let mut rig = Rig::new(|s| {
                    (s.level, s.osc2.waveform, s.osc1_level) =
                        (level, Waveform::Sine, f64::from(target != Osc2Level));
                    s.free_routes[0] = FreeRoute::new(source, target, amount);
                    setup(s);
                });
                step(rig.on(57).wait(delay)).wait(5000);
                let tone = peak(&rig.left).max(peak(&rig.right));
                let click = click(&rig.left[600..], tone).max(click(&rig.right[600..], tone));
                assert!(
                    click <= -50.0,
                    "{source:?} to {target:?} by {amount} clicks at {click:.1} dB"
                );
                worst = worst.max(click);
            }
        }
    }
    assert_figure("click of a stepping route", worst, -50.0);
}

#[test]
fn a_square_lfo_still_gates_the_level_shut() {
    let mut rig = Rig::new(|s| {
        (s.lfo_shape, s.lfo_rate, s.routes[0]) =
            (LfoShape::Square, 10.0, Route::new(RouteSource::Lfo, RouteTarget::Level, 1.0))
    });
    let played = rig.on(69).play(9600);
    assert!(peak(&played[3000..4700]) == 0.0 && peak(&played[5400..5600]) > 0.999);
}

#[test]
fn fm_leaves_and_reaches_0_on_a_saw_without_a_pop() {
    let mut worst = f64::MIN;
    for (waveform, ratio, harmonics) in sparse(
        3,
        [
            (Waveform::Saw, 32.0, 8.0),
            (Waveform::Square, 32.0, 8.0),
            (Waveform::Saw, 48.0, 4.0),
            (Waveform::Saw, 22.0, 16.0),
        ],
    ) {
        // Ratios past 32 come from the offset. A trace of FM keeps the sidebands themselves under the limit.
        for trace in [2e-5, 2e-4] {
            let saw = |s: &mut Settings| {
                (s.waveform, s.harmonics, s.sine2_ratio, s.sine2_offset) =
                    (waveform, harmonics, 0.0, 220.0 * ratio)
            };
            let routed = |s: &mut Settings, source| {
                s.routes[0] = Route::new(source, RouteTarget::Fm, trace / 16.0)
            };
            let clicks = [
                worst_click(saw, |rig| _ = rig.set(|s| s.fm = trace)),
                worst_click(|s| _ = (saw(s), s.fm = trace), |rig| _ = rig.set(|s| s.fm = 0.0)),
                worst_click(
                    |s| _ = (saw(s), routed(s, RouteSource::Wheel), s.wheel_vibrato = 0.0),
                    |rig| {
                        rig.cc(0, 1, 127).wait(4000).cc(0, 1, 0);
                    },
                ),
                worst_click(
                    |s| _ = (saw(s), routed(s, RouteSource::Lfo), s.lfo_rate = 9.0),
                    |_| {},
                ),
            ];
            assert!(
                clicks.iter().all(|&click| click <= -50.0),
                "{waveform:?} at {ratio}, {trace}: {clicks:?}"
            );
            worst = clicks.into_iter().fold(worst, f64::max);
        }
    }
    assert_figure("click of FM at 0", worst, -50.0);
}

#[test]
fn a_random_lfo_on_pan_does_not_click_at_any_amount() {
    for amount in [0.3, 0.45, 1.0] {
        let mut rig = Rig::new(|s| {
            (s.lfo_shape, s.lfo_rate) = (LfoShape::Random, 20.0);
            s.routes[0] = Route::new(RouteSource::Lfo, RouteTarget::Pan, amount);
        });
        rig.on(57).wait(96_000);
        let click = click(&rig.left[600..], peak(&rig.left));
        assert_figure(&format!("click of a random pan by {amount}"), click, -50.0);
    }
}
