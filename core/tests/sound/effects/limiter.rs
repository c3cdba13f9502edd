use super::*;

#[test]
fn a_steady_sine_6_db_over_is_not_distorted() {
    for rate in EVERY_RATE {
        let mut rig =
            Rig::at(rate, |s| (s.effects.limiter, s.restrike) = (true, Restrike::Overlap));
        let played = rig.on(57).on_channel(1, 57).wait(rate as usize / 10).play(65_536);
        assert_near(db(peak(&played)), -0.11, 0.01);
        assert_figure(
            "THD+N of the limiter",
            Analyser::new(65_536, rate).thd_n(&played, 220.0),
            -80.0,
        );
    }
}

#[test]
fn no_sample_passes_the_ceiling_from_the_first_on() {
    let mut random = fastrand::Rng::with_seed(5);
    for waveform in Waveform::ALL {
        let mut rig = Rig::bare(|s| {
            all_on(s);
            (s.waveform, s.unison, s.effects.drive.amount, s.effects.eq.high) =
                (waveform, 3, 0.0, 18.0);
        });
        for _ in 0..12 {
            (0..random.u8(1..7)).for_each(|_| _ = rig.on(random.u8(24..100)));
            rig.wait(random.usize(1..2000))
                .send(Event::NoteOff(Notes::default()))
                .wait(random.usize(1..4000));
        }
        let top = db(peak(&rig.left).max(peak(&rig.right)));
        assert!((-0.2..=-0.1).contains(&top), "{waveform:?} peaks at {top}");
    }
}

#[test]
fn below_its_threshold_it_changes_nothing_and_it_lets_go() {
    let [plain, limited] = [false, true].map(|limiter| {
        let mut rig = Rig::new(|s| (s.level, s.effects.limiter) = (-1.01, limiter));
        rig.on(57).wait(9000).on(64).wait(9000).off(64).wait(20_000);
        rig.left
    });
    assert_eq!(plain[..9000], limited[..9000]);
    assert!(peak(&plain) > 1.7 && peak(&limited) < 0.99);
    assert_eq!(plain[30_000..], limited[30_000..]);
}
