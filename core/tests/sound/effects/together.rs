use super::*;
use Parameter as P;

#[rustfmt::skip]
const PARAMETERS: [P; 19] = [
    P::Drive, P::DriveMix, P::EqLow, P::EqMid, P::EqHigh, P::EqMidFrequency, P::ChorusMix, P::ChorusRate,
    P::ChorusDepth, P::DelayMix, P::DelayTime, P::DelayFeedback, P::DelayTone, P::ReverbMix, P::ReverbDecay,
    P::ReverbSize, P::ReverbDamping, P::ReverbPredelay, P::ReverbLowCut,
];

/// Against the loudest that the tone gets. `is_held` is false for a change during the tail.
fn click_of(setup: impl Fn(&mut Settings), is_held: bool, change: impl Fn(&mut Rig)) -> f64 {
    let mut rig = Rig::new(|s| _ = (s.level = -12.0, s.attack = 0.02, setup(s)));
    rig.on(57).wait(9055);
    if !is_held {
        rig.off(57).wait(2500);
    }
    change(&mut rig);
    rig.wait(8000);
    let tone = peak(&rig.left).max(peak(&rig.right));
    click(&rig.left[7000..], tone).max(click(&rig.right[7000..], tone))
}

/// Turns on the effect that has this parameter.
fn with_its_effect(parameter: P, s: &mut Settings) {
    let place = |it: P| PARAMETERS.iter().position(|&other| other == it).unwrap();
    let switches = [P::Drive, P::EqMid, P::ChorusMix, P::DelayMix, P::ReverbMix];
    let switch = switches
        .into_iter()
        .rfind(|&it| place(it) <= place(parameter).max(3 * usize::from(parameter == P::EqLow)));
    switch.unwrap().assign(s, if switch == Some(P::Drive) { 9.0 } else { 0.8 });
    s.effects.delay.time = 0.05;
    if parameter == P::EqMidFrequency {
        s.effects.eq.mid = 18.0;
    }
}

#[test]
fn no_parameter_or_square_lfo_clicks_under_a_note_or_in_a_tail() {
    let mut worst = f64::MIN;
    for parameter in sparse(4, PARAMETERS) {
        // Much more Drive than this has harmonics of its own above 5 kHz.
        let top = if parameter == P::Drive { 0.5 } else { 1.0 };
        for (from, to, is_held) in
            [(0.0, top, true), (top, 0.0, true), (0.45, 0.0, false), (0.45, top, false)]
        {
            let turn = |s: &mut Settings, travel: f64| {
                parameter.assign(s, parameter.scale().value_at(travel))
            };
            let setup = |s: &mut Settings| _ = (with_its_effect(parameter, s), turn(s, from));
            let click = click_of(setup, is_held, |rig| _ = rig.set(|s| turn(s, to)));
            let square = |s: &mut Settings| {
                (s.lfo_shape, s.lfo_rate) = (LfoShape::Square, 23.0);
                s.free_routes[0] = FreeRoute::new(RouteSource::Lfo, parameter, (to - from) / 2.0);
            };
            let click = click.max(click_of(setup, is_held, |rig| _ = rig.set(square)));
            assert!(click <= -50.0, "{parameter:?} from {from} to {to} clicks at {click:.1} dB");
            worst = worst.max(click);
        }
    }
    assert_figure("click of an effect's parameter", worst, -50.0);
}

#[test]
fn no_switch_route_or_new_sound_clicks() {
    let edits: [Edit; 7] = [
        |s| s.effects.drive.shape = DriveShape::Fold,
        |s| s.effects.delay.ping_pong = true,
        |s| s.effects.delay.sync = Some(Period::Beats(0.25)),
        |s| s.effects.limiter = false,
        |s| s.effects = Effects::default(),
        |s| {
            (s.macros[0], s.free_routes[0]) =
                (1.0, FreeRoute::new(RouteSource::Macro1, P::ReverbMix, 1.0))
        },
        |s| {
            (s.lfo_shape, s.lfo_rate) = (LfoShape::Square, 23.0);
            s.free_routes[0] = FreeRoute::new(RouteSource::Lfo, P::DelayMix, 1.0);
        },
    ];
    for (index, edit) in edits.into_iter().enumerate() {
        for is_held in [true, false] {
            let click = click_of(all_on, is_held, |rig| _ = rig.set(edit));
            assert_figure(&format!("click of effects edit {index}"), click, -50.0);
        }
    }
    assert_figure(
        "click of all effects coming on",
        click_of(|_| {}, true, |rig| _ = rig.set(all_on)),
        -50.0,
    );
    assert_figure(
        "click of All Sound Off",
        click_of(all_on, true, |rig| _ = rig.cc(0, 120, 0)),
        -50.0,
    );
}

#[test]
fn tails_ring_on_for_as_long_as_is_said_and_end_in_exact_silence() {
    let edits: [Edit; 4] = [
        all_on,
        |s| {
            (s.effects.reverb.mix, s.effects.reverb.decay, s.effects.reverb.damping) =
                (1.0, 1.0, 1.0)
        },
        |s| (s.effects.delay.mix, s.effects.delay.feedback, s.effects.delay.time) = (1.0, 0.1, 0.7),
        |s| {
            (s.effects.delay.mix, s.effects.delay.feedback, s.effects.delay.time) =
                (0.5, 0.99, 0.001)
        },
    ];
    for edit in edits {
        let mut rig = Rig::new(|s| _ = (s.level = -6.0, edit(s)));
        rig.on(45).wait(2000).off(45).wait(2400);
        let samples = (rig.settings.tail_seconds(&Transport::default()) * RATE) as usize;
        assert_eq!(rig.engine.voices(), 0);
        assert!(peak(&rig.play(samples)[samples / 4..]) > 1e-4);
        assert!(peak(&rig.play(samples + 24_000)) < 5e-5);
        assert_eq!(peak(&rig.play(48_000)), 0.0);
    }
    assert_eq!(
        Rig::new(|s| s.effects.limiter = true).settings.tail_seconds(&Transport::default()),
        0.0
    );
}

#[test]
fn panic_all_sound_off_and_reset_leave_nothing_behind() {
    let stops: [fn(&mut Rig); 3] = [
        |rig| _ = rig.send(Event::Choke(Notes::default())).wait(480),
        |rig| _ = rig.cc(0, 120, 0).wait(480),
        |rig| rig.engine.reset(),
    ];
    let long = |s: &mut Settings| {
        _ = (all_on(s), s.effects.reverb.decay = 30.0, s.effects.delay.feedback = 0.99)
    };
    let fresh = Rig::new(long).on(60).play(9000);
    for stop in stops {
        let mut rig = Rig::new(long);
        stop(rig.on(50).wait(30_000));
        assert_eq!(peak(&rig.play(20_000)), 0.0);
        assert!(difference(&rig.on(60).play(9000), &fresh) < 1e-6);
    }
}

#[test]
fn a_control_signal_is_left_alone() {
    let [plain, with_effects] = [|_: &mut Settings| {}, all_on].map(|edit: Edit| {
        Rig::new(|s| _ = (edit(s), s.mode = Mode::Drone, s.unipolar = true, s.frequency = 3.0))
            .play(20_000)
    });
    assert!(peak(&plain) > 0.999 && plain == with_effects);
}

#[test]
fn the_mono_layout_is_the_sum_of_the_two_sides() {
    let edit = |s: &mut Settings| _ = (all_on(s), s.effects.delay.ping_pong = true);
    let (mut mono, mut stereo) = (Rig::with(Engine::new(RATE, Layout::Mono), edit), Rig::new(edit));
    let mut played = [0.0; 9000];
    mono.on(60).engine.render(&mut [&mut played], |_, _| {});
    stereo.on(60).wait(9000);
    assert!(difference(&stereo.left, &stereo.right) > 0.1);
    assert!(error(&played, |n| f64::from(stereo.left[n] + stereo.right[n]) / 2.0) < 1e-6);
}

#[test]
fn they_sound_the_same_in_any_blocks() {
    assert_portable("the effects", |rig| {
        rig.set(|s| {
            all_on(s);
            (s.waveform, s.effects.reverb.decay, s.effects.delay.time) =
                (Waveform::Saw, 0.2, 0.001);
            s.free_routes[0] = FreeRoute::new(RouteSource::Lfo, P::ReverbSize, 0.01);
        });
        rig.on(50)
            .on(57)
            .wait(3001)
            .set(|s| PARAMETERS.iter().for_each(|it| it.assign(s, it.scale().value_at(0.3))));
        rig.wait(3001)
            .send(Event::NoteOff(Notes::default()))
            .wait(3001)
            .cc(0, 120, 0)
            .wait(100)
            .on(70);
        rig.set(|s| s.effects.reverb.decay = 0.2).wait(2001).off(70).wait(60_000).on(62).wait(3000);
    });
}

#[test]
fn no_settings_or_automation_run_away() {
    let mut random = fastrand::Rng::with_seed(8);
    for rate in sparse(3, [1000.0, 8000.0, 44_100.0, 192_000.0, 1_536_000.0]) {
        let mut rig = Rig::new(|s| s.waveform = Waveform::Saw);
        rig.engine.set_sample_rate(rate);
        for _ in 0..60 {
            rig.set(|s| {
                for parameter in PARAMETERS {
                    let travel = [0.0, 1.0, random.f64()][random.usize(..3)];
                    parameter.assign(s, parameter.scale().value_at(travel));
                }
                (s.lfo_rate, s.effects.delay.ping_pong) = (100.0 * random.f64(), random.bool());
                s.free_routes[random.usize(..4)] = FreeRoute::new(
                    RouteSource::Lfo,
                    PARAMETERS[random.usize(..19)],
                    random.f64().powi(3),
                );
            });
            let key = random.u8(20..60);
            // Three bands of the EQ can add 36 dB where they overlap.
            let played =
                rig.on(key).wait(random.usize(..1500)).off(key).play(random.usize(1..1500));
            assert!(
                played.iter().all(|it| it.abs() < 200.0),
                "at {rate}: {:?}",
                rig.settings.effects
            );
        }
    }
    let mut rig = Rig::new(|s| {
        (s.effects.delay.mix, s.effects.delay.feedback, s.effects.delay.time) = (1.0, 0.99, 0.05)
    });
    assert_figure("build-up of a held note in the delay", db(peak(&rig.on(57).play(200_000))), 2.0);
}
