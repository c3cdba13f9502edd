//! The drone as a test tone, a control voltage and a MIDI controller.

use crate::rig::*;

pub fn drone(edit: impl FnOnce(&mut Settings)) -> Rig {
    let mut rig = Rig::bare(|s| s.mode = Mode::Drone);
    rig.set(edit);
    rig
}

pub fn plain(waveform: Waveform, width: f64, cycles: f64) -> f64 {
    match waveform {
        Waveform::Saw => 2.0 * (cycles + 0.5).fract() - 1.0,
        Waveform::Triangle => 1.0 - 4.0 * ((cycles + 0.25).fract() - 0.5).abs(),
        Waveform::Square if cycles.fract() < width => 1.0,
        Waveform::Square => -1.0,
        _ => sine(cycles),
    }
}

#[test]
fn it_sounds_without_notes_and_ignores_them() {
    let mut rig = drone(|s| (s.frequency, s.level) = (997.0, -20.0));
    rig.wait(100).on(60).wait(1000).off(60).cc(0, 123, 0).cc(0, 120, 0).wait(5000);
    assert!(error(&rig.left, |n| 0.1 * sine(997.0 / RATE * n as f64)) < 2e-8);
    assert_eq!(rig.ended(), [Note::key(60)]);
}

#[test]
fn slow_waves_are_their_plain_shapes_in_either_polarity() {
    for waveform in [Waveform::Sine, Waveform::Triangle, Waveform::Saw, Waveform::Square] {
        for algorithm in ALGORITHMS {
            for (hz, unipolar) in [(0.01, false), (1.37, true), (10.0, false)] {
                let mut rig = drone(|s| {
                    (s.waveform, s.algorithm, s.frequency, s.unipolar) =
                        (waveform, algorithm, hz, unipolar);
                    (s.width, s.phase, s.level) = (0.3, 0.123_45, db(0.5));
                });
                let shape = |n: usize| plain(waveform, 0.3, 0.123_45 + hz / RATE * n as f64);
                let expected =
                    |n: usize| if unipolar { 0.25 * (shape(n) + 1.0) } else { 0.5 * shape(n) };
                assert!(
                    error(&rig.play(48_000), expected) < 2e-7,
                    "{waveform:?} by {algorithm:?} at {hz} Hz"
                );
            }
        }
    }
}

#[test]
fn plain_shapes_blend_into_band_limited_ones_by_16_hz() {
    for (hz, share) in [(13.0, 0.5), (16.0, 1.0)] {
        let samples = drone(|s| {
            (s.waveform, s.frequency, s.harmonics, s.phase) = (Waveform::Saw, hz, 1.0, 0.000_1)
        })
        .play(10_000);
        let blend = |x: f64| {
            share * ideal(Waveform::Saw, 1) * sine(x) + (1.0 - share) * plain(Waveform::Saw, 0.5, x)
        };
        assert!(error(&samples, |n| blend(0.000_1 + hz / RATE * n as f64)) < 1e-6);
    }
}

#[test]
fn a_unipolar_drone_stays_between_0_and_level_whatever_width_and_unison_are() {
    let samples = drone(|s| {
        (s.waveform, s.algorithm, s.width, s.unison, s.unipolar) =
            (Waveform::Square, Algorithm::Direct, 0.1, 8, true);
    })
    .play(4800);
    assert!(samples.iter().all(|&sample| sample == 0.0 || sample == 1.0));
    assert_near(mean(&samples), 0.1, 0.002);
}

#[test]
fn turning_phase_moves_a_running_drone() {
    let mut rig = drone(|s| s.frequency = 100.0);
    rig.wait(1000).set(|s| s.phase = 0.25).wait(2000);
    assert!(error(&rig.left[1480..], |n| sine(0.25 + 100.0 / RATE * (n + 1480) as f64)) < 1e-7);
}

#[test]
fn with_transport_it_starts_at_its_phase_and_stops_by_its_release() {
    let mut rig = drone(|s| (s.with_transport, s.phase) = (true, 0.25));
    for _ in 0..2 {
        assert_eq!(peak(&rig.play(1000)), 0.0);
        rig.engine.follow(&Transport { playing: true, ..Transport::default() });
        assert!(error(&rig.play(1234), |n| sine(0.25 + 440.0 / RATE * n as f64)) < 1e-7);
        rig.engine.follow(&Transport::default());
        assert!(peak(&rig.play(2400)[1000..]) > 0.1);
    }
}

fn controls(rig: &Rig) -> Vec<(usize, u8)> {
    let value = |&(at, report): &(usize, Report)| match report {
        Report::Control { controller: 74, value } => (at, value),
        other => panic!("{other:?}"),
    };
    rig.reports.iter().map(value).collect()
}

#[test]
fn cc_out_sends_the_whole_shape_whatever_level_and_polarity_are() {
    for (level, unipolar) in [(0.0, false), (f64::NEG_INFINITY, true)] {
        let mut rig = drone(|s| {
            (s.cc_out, s.frequency, s.level, s.unipolar) = (Some(74), 1.0, level, unipolar)
        });
        let sent = controls(rig.wait(48_000));
        assert!(
            sent.iter().any(|&(_, value)| value == 0)
                && sent.iter().any(|&(_, value)| value == 127)
        );
        assert!(sent.windows(2).all(|pair| pair[0].1.abs_diff(pair[1].1) == 1));
        for (at, value) in sent {
            assert_near(value.into(), 63.5 * (1.0 + sine(at as f64 / RATE)), 0.501);
        }
    }
}

#[test]
fn cc_out_sends_only_changes_and_at_most_one_a_millisecond() {
    let sent = controls(
        drone(|s| {
            (s.cc_out, s.waveform, s.frequency, s.phase) = (Some(74), Waveform::Square, 2.0, 1e-5)
        })
        .wait(40_000),
    );
    assert_eq!(sent, [(0, 127), (12_000, 0), (24_000, 127), (36_000, 0)]);

    let mut fast =
        Rig::at(44_100.0, |s| (s.mode, s.cc_out, s.frequency) = (Mode::Drone, Some(74), 333.0));
    let sent = controls(fast.wait(44_100));
    assert!(
        sent.len() > 900
            && sent.windows(2).all(|pair| pair[1].0 - pair[0].0 >= 45 && pair[0].1 != pair[1].1)
    );

    assert_eq!(Rig::new(|s| s.cc_out = Some(74)).on(60).wait(1000).reports, []);
}
