use super::*;

fn echoes(rate: f64, edit: impl FnOnce(&mut Delay)) -> Rig {
    impulse(rate, |s| {
        let delay = &mut s.effects.delay;
        (delay.mix, delay.time, delay.feedback, delay.tone) = (1.0, 0.01, 0.5, 20_000.0);
        edit(delay)
    })
}

fn loud(samples: &[f32]) -> Vec<(usize, f32)> {
    let rounded = samples.iter().map(|sample| (sample * 1e4).round() / 1e4);
    rounded.enumerate().filter(|(_, sample)| *sample != 0.0).collect()
}

#[test]
fn echoes_come_on_time_and_fall_by_feedback() {
    for rate in EVERY_RATE {
        for time in [0.001, 0.375, 4.0] {
            let gap = (time * rate).round() as usize;
            let played = echoes(rate, |it| (it.time, it.mix) = (time, 0.4)).play(2 * gap + 9);
            assert_eq!(loud(&played), [(0, 0.6), (gap, 0.4), (2 * gap, 0.2)], "{time} s at {rate}");
        }
    }
}

#[test]
fn ping_pong_goes_left_and_right_in_turn() {
    let mut rig = echoes(RATE, |it| it.ping_pong = true);
    rig.wait(2000);
    assert_eq!(loud(&rig.left), [(480, 1.0), (1440, 0.25)]);
    assert_eq!(loud(&rig.right), [(960, 0.5), (1920, 0.125)]);
}

#[test]
fn each_echo_passes_tone_once_more() {
    for rate in EVERY_RATE {
        let gap = rate as usize / 100;
        let played = echoes(rate, |it| (it.tone, it.feedback) = (3000.0, 0.9)).play(4 * gap);
        for (hz, echo) in [(3000.0, 1), (3000.0, 3), (300.0, 2), (12_000.0, 1)] {
            let each = -10.0 * (1.0 + (hz / 3000f64).powi(2)).log10();
            let expected = each * echo as f64 + db(0.9) * (echo - 1) as f64;
            assert_near(db(response(&played[echo * gap..][..gap], hz, rate)), expected, 0.2);
        }
    }
}

#[test]
fn sync_follows_the_tempo_and_the_bar_up_to_4_seconds() {
    for (period, tempo, seconds) in [
        (Period::Beats(0.75), 100.0, 0.45),
        (Period::Bars(1.0), 180.0, 1.0),
        (Period::Bars(8.0), 60.0, 4.0),
    ] {
        let mut rig = echoes(RATE, |it| it.sync = Some(period));
        rig.engine.follow(&Transport {
            tempo: Some(tempo),
            beats_per_bar: Some(3.0),
            ..Transport::default()
        });
        let gap = (seconds * RATE).round() as usize;
        assert_eq!(loud(&rig.play(gap + 9)), [(gap, 1.0)]);
    }
}

#[test]
fn a_new_tempo_does_not_click_and_is_then_exact() {
    for tempo in [120.3, 97.0, 480.0] {
        let mut rig = Rig::new(|s| {
            let delay = &mut s.effects.delay;
            (delay.mix, delay.feedback, delay.tone, delay.sync) =
                (1.0, 0.0, 20_000.0, Some(Period::Beats(0.25)));
        });
        rig.on(57)
            .wait(20_000)
            .engine
            .follow(&Transport { tempo: Some(tempo), ..Transport::default() });
        let (played, gap) = (rig.play(6000), (15.0 / tempo * RATE).round());
        assert_figure("click of a new tempo", click(&rig.left[12_000..], 1.0), -50.0);
        assert!(
            error(&played[3000..], |n| sine(220.0 * (n as f64 + 23_000.0 - gap) / RATE)) < 1e-5
        );
    }
}

#[test]
fn a_slow_route_to_its_time_bends_the_pitch_as_tape_would() {
    let mut rig = Rig::new(|s| {
        (s.effects.delay.mix, s.effects.delay.time, s.effects.delay.feedback) = (1.0, 0.02, 0.0);
        (s.lfo_rate, s.free_routes[0]) =
            (1.0, FreeRoute::new(RouteSource::Lfo, Parameter::DelayTime, 0.01));
    });
    let played = rig.on(81).wait(24_000).play(48_000);
    // The delay shortens fastest as the LFO falls through 0, by 0.02 s · 0.01 · ln 4000 · 2π each second.
    let expected = 1200.0 * (1.0 + 0.02 * 0.01 * 4000f64.ln() * std::f64::consts::TAU).log2();
    assert_near(cents(&played[..4096], 880.0 * 1.01) + 1200.0 * 1.01f64.log2(), expected, 1.5);
    assert!(played.chunks(480).all(|part| (peak(part) - 0.994).abs() < 0.005));
}
