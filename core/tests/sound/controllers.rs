//! Registered parameters, MPE zones, the sostenuto pedal and Channel Mix.

use crate::rig::*;

const TOP: u16 = 16_383;

fn rpn(rig: &mut Rig, channel: u8, number: u8, [coarse, fine]: [u8; 2]) -> &mut Rig {
    for (controller, value) in
        [(101, 0), (100, number), (6, coarse), (38, fine), (101, 127), (100, 127)]
    {
        rig.cc(channel, controller, value);
    }
    rig
}

fn semitones(up: f64) -> f64 {
    440.0 * 2f64.powf(up / 12.0)
}

#[test]
fn bend_range_and_tuning_work_on_every_channel_and_only_there() {
    for channel in 0..16 {
        let (mut rig, other) = (Rig::new(|_| {}), (channel + 1) % 16);
        rpn(&mut rig, channel, 0, [12, 25]).bend(channel, TOP).on_channel(channel, 69);
        rig.assert_pitch(semitones(12.25));
        rpn(rpn(&mut rig, channel, 2, [67, 0]), channel, 1, [96, 64]);
        rig.assert_pitch(semitones(15.75 + 64.0 / 8192.0));
        // Reset All Controllers keeps them.
        rig.cc(channel, 121, 0).assert_pitch(semitones(3.5 + 64.0 / 8192.0));
        rig.off(69).bend(other, TOP).on_channel(other, 69).assert_pitch(semitones(2.0));
    }
}

#[test]
fn the_later_of_bend_range_and_rpn_0_wins() {
    let mut rig = Rig::new(|s| s.bend_range = 7.0);
    rpn(rig.on(69).bend(0, TOP), 0, 0, [12, 0]).set(|s| s.width = 0.3).assert_pitch(880.0);
    rig.set(|s| s.bend_range = 5.0).assert_pitch(semitones(5.0));
    rpn(&mut rig, 0, 0, [1, 0]).assert_pitch(semitones(1.0));
}

#[test]
fn data_entry_does_nothing_after_the_null_rpn_an_nrpn_or_a_reset() {
    for deselect in [&[(101, 127), (100, 127)][..], &[(99, 0), (98, 0)], &[(98, 0)], &[(121, 0)]] {
        let mut rig = Rig::new(|_| {});
        rig.cc(0, 101, 0).cc(0, 100, 2);
        deselect.iter().for_each(|&(controller, value)| _ = rig.cc(0, controller, value));
        rig.cc(0, 6, 70).on(69).assert_pitch(440.0);
    }
}

/// The key that 60 comes to on each channel, bent by a quarter, with both masters bent fully up.
fn bent_keys(rig: &mut Rig, channels: [u8; 4]) -> [u8; 4] {
    channels.map(|channel| {
        rig.bend(0, TOP).bend(15, TOP).bend(channel, 8192 - 2048).on_channel(channel, 60);
        let played = rig.settled();
        rig.off(60);
        (40..70).find(|&key| level(&played, key_hz(key)) > 0.999).unwrap()
    })
}

#[test]
fn rpn_6_sets_up_either_zone_whatever_the_switch_says() {
    // A member falls an octave and rises a tone with its master. Any other channel falls by 1.
    for mpe in [false, true] {
        let mut rig = Rig::new(|s| (s.mpe, s.bend_range) = (mpe, 4.0));
        rpn(rpn(&mut rig, 0, 6, [3, 0]), 15, 6, [2, 0]);
        assert_eq!(bent_keys(&mut rig, [3, 4, 12, 13]), [50, 59, 59, 50]);
        // The newer zone takes the channels that both want.
        rpn(rpn(&mut rig, 15, 6, [13, 0]), 9, 0, [24, 0]);
        assert_eq!(bent_keys(&mut rig, [1, 2, 3, 14]), [50, 56, 56, 56]);
        rpn(rpn(&mut rig, 15, 6, [0, 0]), 5, 6, [9, 0]);
        assert_eq!(bent_keys(&mut rig, [1, 2, 6, 14]), [50, 59, 59, 59]);
    }
}

#[test]
fn a_zone_keeps_its_pedal_and_its_all_notes_off_to_itself() {
    let mut rig = Rig::new(|_| {});
    rig.on_channel(1, 50).on_channel(8, 72);
    // A note on a channel that changes hands would never get its note-off.
    assert_eq!(rpn(rpn(&mut rig, 0, 6, [3, 0]), 15, 6, [3, 0]).keys(), [72]);
    rig.on_channel(2, 60).on_channel(13, 64).cc(15, 64, 127);
    assert_eq!(rig.off(60).off(64).keys(), [64, 72]);
    assert_eq!(rig.on_channel(2, 60).cc(15, 120, 0).keys(), [60, 72]);
    assert_eq!(rig.cc(0, 123, 0).keys(), [72]);
}

#[test]
fn sostenuto_holds_the_keys_that_were_down_and_no_later_ones() {
    let mut rig = Rig::new(|_| {});
    rig.on(69).on_channel(1, 50).cc(0, 66, 127).on(76).cc(0, 66, 100);
    assert_eq!(rig.off(69).off(76).off(50).keys(), [69]);
    assert_eq!(rig.on(69).wait(10).off(69).cc(0, 64, 127).cc(0, 64, 0).keys(), [69]);
    assert!(rig.cc(0, 66, 0).keys().is_empty());
    assert!(rig.on(60).cc(0, 66, 127).off(60).cc(0, 121, 0).keys().is_empty());
}

#[test]
fn reset_all_controllers_leaves_another_channels_wheel_up() {
    let after = |controller: u8, channel: u8| {
        Rig::new(|_| {}).cc(0, 1, 127).on(69).wait(100).cc(channel, controller, 0).settled()
    };
    assert!(level(&after(91, 5), 440.0) < 0.9);
    assert_near(difference(&after(121, 5), &after(91, 5)), 0.0, 1e-6);
    assert_near(level(&after(121, 0), 440.0), 1.0, 1e-6);
}

#[test]
fn channel_mix_follows_general_midis_curves_and_is_off_by_default() {
    let sides = |rig: &mut Rig, hz: f64| {
        let left = rig.settled();
        [&left[..], &rig.right[rig.right.len() - left.len()..]].map(|side| level(side, hz))
    };
    let mut rig = Rig::new(|_| {});
    rig.on(69).on_channel(1, 57).cc(0, 7, 64).cc(0, 10, 0);
    sides(&mut rig, 440.0).into_iter().for_each(|side| assert_near(side, 1.0, 1e-6));

    rig.set(|s| s.channel_mix = true);
    for (volume, pan, expression) in
        [(64, 0, 127), (127, 127, 32), (100, 64, 127), (90, 32, 70), (0, 64, 127)]
    {
        rig.cc(0, 7, volume).cc(0, 10, pan).cc(0, 11, expression);
        let loudness = gain(
            40.0 * (f64::from(volume) / 127.0).log10()
                + 40.0 * (f64::from(expression) / 127.0).log10(),
        );
        let angle = std::f64::consts::FRAC_PI_2 * f64::from(pan.max(1) - 1) / 126.0;
        let [left, right] = sides(&mut rig, 440.0);
        assert_near(left, loudness * angle.cos(), 1e-6);
        assert_near(right, loudness * angle.sin(), 1e-6);
    }
    assert_near(db(sides(&mut rig, 220.0)[0]), -4.152 - 3.010, 0.001);
}

#[test]
fn a_wheel_moves_only_the_notes_of_its_channel_or_zone_by_wheel_vibrato() {
    let swing = |mpe: bool, depth: f64, wheels: &[(u8, u8)]| {
        let mut rig = Rig::new(|s| {
            (s.mpe, s.wheel_vibrato, s.lfo_rate, s.lfo_shape) = (mpe, depth, 0.5, LfoShape::Square)
        });
        rig.on_channel(1, 69);
        wheels.iter().for_each(|&(channel, value)| _ = rig.cc(channel, 1, value));
        let samples = rig.settled();
        let rises: Vec<usize> =
            (1..samples.len()).filter(|&n| samples[n - 1] < 0.0 && samples[n] >= 0.0).collect();
        let hz = (rises.len() - 1) as f64 * RATE / (rises[rises.len() - 1] - rises[0]) as f64;
        1200.0 * (hz / 440.0).log2().abs()
    };
    assert_near(swing(false, 0.5, &[(2, 127)]), 0.0, 0.2);
    assert_near(swing(false, 0.5, &[(1, 127), (2, 0)]), 50.0, 0.2);
    assert_near(swing(false, 2.0, &[(1, 127)]), 200.0, 0.2);
    assert_near(swing(false, 0.0, &[(1, 127)]), 0.0, 0.2);
    assert_near(swing(true, 0.5, &[(0, 127)]), 50.0, 0.2);
    assert_near(swing(true, 0.5, &[(2, 127)]), 0.0, 0.2);
}

#[test]
fn brightness_depth_scales_what_a_slide_takes_from_harmonics() {
    // Harmonics spans 11 octaves, so a slide at 0 leaves 2048 / 2^(11 × depth) of them.
    for (depth, harmonics) in [(1.0, 1), (9.0 / 11.0, 4), (7.0 / 11.0, 16)] {
        let mut rig =
            Rig::new(|s| (s.mpe, s.waveform, s.brightness_depth) = (true, Waveform::Saw, depth));
        let samples = rig.cc(1, 74, 0).on_channel(1, 57).settled();
        let heard = |k: usize| level(&samples, 220.0 * k as f64);
        assert_near(heard(harmonics), ideal(Waveform::Saw, harmonics).abs(), 1e-4);
        assert_near(heard(harmonics + 1), 0.0, 1e-4);
    }
}
