use super::*;

const SHAPES: [DriveShape; 2] = [DriveShape::Soft, DriveShape::Fold];

fn driven(rate: f64, shape: DriveShape, amount: f64, edit: impl FnOnce(&mut Settings)) -> Rig {
    Rig::at(rate, |s| {
        (s.effects.drive.shape, s.effects.drive.amount) = (shape, amount);
        edit(s)
    })
}

#[test]
fn a_saw_has_no_spurs() {
    for shape in SHAPES {
        let mut worst = f64::MIN;
        for key in sparse(5, [24, 48, 60, 72, 84, 89, 92, 94, 95, 96]) {
            for rate in RATES {
                let mut rig = driven(rate, shape, 20.0, |s| s.waveform = Waveform::Saw);
                let played = rig.on(key).wait(9000).play(65_536);
                worst = worst
                    .max(Analyser::new(65_536, rate).spectrum(&played).worst_spur(key_hz(key)));
            }
        }
        assert_figure(&format!("spur of {shape:?} drive"), worst, -110.0);
    }
}

#[test]
fn its_tone_is_the_same_at_any_level_and_rate_and_mix_blends_it_in_phase() {
    for shape in SHAPES {
        let lines = |rate: f64, level: f64, mix: f64| {
            let mut rig =
                driven(rate, shape, 20.0, |s| (s.level, s.effects.drive.mix) = (level, mix));
            let spectrum =
                Analyser::new(32_768, rate).spectrum(&rig.on(93).wait(9000).play(32_768));
            [1760.0, 5280.0].map(|hz| spectrum.at(hz) / gain(level))
        };
        let [first, third] = lines(RATE, 0.0, 1.0);
        assert_figure(
            &format!("fundamental over third of {shape:?} drive"),
            db(first / third),
            14.0,
        );
        for (rate, level) in EVERY_RATE.into_iter().zip([-6.0, -90.0, -30.0, 0.0]) {
            assert_near(db(lines(rate, level, 1.0)[1] / third), 0.0, 0.1);
        }
        let half = lines(RATE, 0.0, 0.5);
        // The wet share of that blend is at the curve's own gain, which is within 2 dB of the input's.
        assert_near(db(half[1] / half[0]), db(third / (1.0 + first)), 1.0);
    }
}

#[test]
fn it_hardly_changes_loudness_and_leaves_no_dc() {
    let mut worst = 0f64;
    let sounds: [Edit; 5] = [
        |_| {},
        |s| (s.waveform, s.width) = (Waveform::Square, 0.25),
        |s| s.osc2.level = 1.0,
        |s| s.osc1_level = 0.2,
        |s| (s.waveform, s.filter, s.cutoff) = (Waveform::Saw, FilterType::Low24, 100.0),
    ];
    for sound in sounds {
        for (shape, amount) in
            SHAPES.into_iter().flat_map(|it| [0.1, 6.0, 12.0, 20.0, 28.0, 36.0].map(|db| (it, db)))
        {
            let [dry, wet] = [0.0, amount]
                .map(|amount| rms(&driven(RATE, shape, amount, sound).on(57).settled()));
            // A fold can land a pulse's flat parts on 0, and what is left is raised by 12 dB at most.
            let is_pulse = Rig::new(sound).settings.waveform == Waveform::Square;
            let least = if is_pulse && shape == DriveShape::Fold { -5.0 } else { 0.0 };
            worst = worst.max(db(wet / dry)).max(least - db(wet / dry));
        }
    }
    assert_figure("change of loudness by drive", worst, 1.0);
    let mut rig = driven(RATE, DriveShape::Soft, 30.0, |s| {
        (s.waveform, s.width, s.frequency) = (Waveform::Square, 0.1, 480.0)
    });
    assert_near(mean(&rig.on(69).wait(30_000).play(10_000)), 0.0, 1e-4);
}

#[test]
fn a_route_can_raise_level_from_silence() {
    let mut rig = driven(RATE, DriveShape::Soft, 20.0, |s| {
        s.level = f64::NEG_INFINITY;
        s.routes[0] = Route::new(RouteSource::Velocity, RouteTarget::Level, 1.0);
    });
    let usual = driven(RATE, DriveShape::Soft, 20.0, |_| {}).on(57).settled();
    assert!(difference(&rig.on(57).settled(), &usual) < 1e-4);
}

#[test]
fn a_note_starts_less_than_twice_as_loud_as_it_goes_on() {
    for (shape, level) in SHAPES.into_iter().flat_map(|it| [(it, 1.0), (it, 0.02)]) {
        let mut rig =
            driven(RATE, shape, 30.0, |s| (s.attack, s.osc1_level, s.phase) = (0.0, level, 0.25));
        let played = rig.on(57).play(9600);
        assert_figure("overshoot of a driven note", db(peak(&played) / peak(&played[4800..])), 6.0);
    }
}
