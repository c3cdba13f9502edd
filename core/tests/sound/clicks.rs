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
