use super::*;

#[test]
fn a_sine_gets_nothing_further_than_3_percent_away() {
    let mut worst = f64::MIN;
    for (rate, hz) in
        RATES.into_iter().flat_map(|rate| [1000.0, 4000.0, 10_000.0].map(|hz| (rate, hz)))
    {
        for (speed, depth) in sparse(3, [(0.5, 0.5), (0.05, 1.0), (2.0, 1.0), (hz / 1000.0, 1.0)]) {
            let mut rig = Rig::at(rate, |s| {
                let chorus = &mut s.effects.chorus;
                (s.frequency, chorus.mix, chorus.rate, chorus.depth) = (hz, 1.0, speed, depth);
            });
            let spectrum =
                Analyser::new(131_072, rate).spectrum(&rig.on(69).wait(9000).play(131_072));
            let stray =
                spectrum.between(20.0, 0.97 * hz).hypot(spectrum.between(1.03 * hz, 20_000.0));
            worst = worst.max(db(stray / spectrum.between(0.97 * hz, 1.03 * hz)));
        }
    }
    assert_figure("stray energy of the chorus", worst, -100.0);
}

#[test]
fn it_is_wide_and_has_no_holes_in_mono() {
    let (mut deepest, mut narrowest) = (0f64, 0f64);
    for mix in [0.3, 0.5, 1.0] {
        for key in sparse(4, (24..100).step_by(3)) {
            let mut rig = Rig::new(|s| (s.effects.chorus.mix, s.effects.chorus.rate) = (mix, 1.0));
            rig.on(key).wait(2000).wait(48_000);
            let part = |sign: f32| {
                let pairs = rig.left.iter().zip(&rig.right).skip(2000);
                rms(&Vec::from_iter(pairs.map(|(left, right)| (left + sign * right) / 2.0)))
                    * 2f64.sqrt()
            };
            deepest = deepest.min(db(part(1.0)));
            if key > 60 && mix == 1.0 {
                narrowest = narrowest.min(db(part(-1.0)));
            }
        }
    }
    assert_figure("deepest dip of the chorus in mono", -deepest, 7.0);
    assert_figure("faintest side of the chorus", -narrowest, 9.0);
}

#[test]
fn rate_and_depth_are_the_same_at_every_sample_rate() {
    for rate in EVERY_RATE {
        let mut rig = Rig::with(Engine::new(rate, Layout::Mono), |s| {
            let chorus = &mut s.effects.chorus;
            (s.frequency, chorus.mix, chorus.rate, chorus.depth) = (1000.0, 1.0, 10.0, 0.25);
        });
        let played = rig.on(69).wait(9000).play(2 * rate as usize);
        let analyser = Analyser::new(played.len(), rate);
        // A swing of 0.3 % at 10 Hz is an index of 0.3, and J1(0.3) / J0(0.3) is 0.1517.
        let [carrier, sideband] = [1000.0, 1010.0].map(|hz| analyser.tone(&played, hz).norm());
        assert_near(sideband / carrier, 0.1517, 0.001);
    }
}
