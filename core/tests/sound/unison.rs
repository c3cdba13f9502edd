//! Spread Mode and Random Phase.

use crate::rig::*;

fn wide(s: &mut Settings, copies: usize) {
    (s.waveform, s.unison, s.detune, s.spread_mode, s.random_phase) =
        (Waveform::Saw, copies, 20.0, SpreadMode::Sides, 1.0);
}

#[test]
fn sides_with_random_phase_is_wide_and_balanced_from_4_copies_up() {
    let (mut narrowest, mut most_lopsided) = (0f64, 0f64);
    for copies in sparse(4, 4..=16) {
        let mut rig = Rig::new(|s| wide(s, copies));
        (48..72).for_each(|key| _ = rig.on(key).wait(24_000).off(key));
        let product: f64 = rig.left.iter().zip(&rig.right).map(|(l, r)| f64::from(l * r)).sum();
        let (left, right) = (rms(&rig.left), rms(&rig.right));
        narrowest = narrowest.max((product / rig.left.len() as f64 / (left * right)).abs());
        most_lopsided = most_lopsided.max(db(left / right).abs());
        assert_near(db(left.hypot(right) / (2.0f64 / 3.0).sqrt()), 0.0, 1.0);
    }
    println!("Sides: correlation {narrowest:.3}, balance {most_lopsided:.2} dB");
    assert!(narrowest < 0.25 && most_lopsided < 1.0);
}

#[test]
fn sides_puts_the_copies_left_and_right_in_turn_evenly_loud_as_far_out_as_spread() {
    let mut rig = Rig::new(|s| {
        (s.unison, s.detune, s.spread, s.spread_mode) = (5, 100.0, 0.5, SpreadMode::Sides)
    });
    rig.on(93).wait(2000).wait(32_768);
    for (copy, far_side) in [(-2.0, 1), (-1.0, 0), (0.0, 2), (1.0, 1), (2.0, 0)] {
        let levels = [&rig.left, &rig.right]
            .map(|side| level(&side[2000..], 1760.0 * (copy / 24.0f64).exp2()));
        assert_near(levels[0].hypot(levels[1]), (2.0f64 / 5.0).sqrt(), 1e-5);
        assert_near(levels[0] / levels[1], [0.75, 1.0 / 0.75, 1.0][far_side], 1e-5);
    }
}

#[test]
fn random_phase_starts_each_note_within_its_range_and_repeats_with_the_song() {
    let starts = |amount: f64, beats: f64| -> Vec<f64> {
        let mut rig = Rig::bare(|s| (s.random_phase, s.release) = (amount, 0.0));
        rig.engine.follow(&Transport { playing: true, beats: Some(beats), ..Transport::default() });
        let start = |_| {
            let first = f64::from(rig.on(60).play(250)[0]);
            rig.off(60).wait(250);
            first.asin() / std::f64::consts::TAU
        };
        (0..200).map(start).collect()
    };
    let all = starts(0.4, 0.0);
    let (least, most) =
        all.iter().fold((0f64, 0f64), |(least, most), &it| (least.min(it), most.max(it)));
    assert!((-0.2..-0.18).contains(&least) && (0.18..0.2).contains(&most), "{least} {most}");
    assert_eq!(all[48..52], starts(0.4, 1.0)[..4]);
    assert!(starts(0.0, 0.0).iter().all(|it| it.abs() < 1e-7));
}
