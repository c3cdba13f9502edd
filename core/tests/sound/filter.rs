//! The filter, against its analogue prototype.

use std::f64::consts::{PI, SQRT_2};

use realfft::num_complex::Complex;

use crate::rig::*;
use FilterType::*;

const TYPES: [FilterType; 6] = [Low12, Low24, Band, High12, High24, Notch];

/// Under the bilinear transform, pre-warped at the cutoff.
fn prototype(kind: FilterType, cutoff: f64, resonance: f64, hz: f64, rate: f64) -> f64 {
    let s = Complex::new(0.0, (PI * hz / rate).tan() / (PI * cutoff / rate).tan());
    let lift = gain(resonance * (24.0 + db(SQRT_2)));
    let poles = |damping: f64| s * s + damping * s + 1.0;
    let two = poles(SQRT_2 / lift);
    let four = poles(2.0 * (PI / 8.0).cos()) * poles(2.0 * (3.0 * PI / 8.0).cos() / lift);
    match kind {
        Low12 => 1.0 / two,
        Low24 => 1.0 / four,
        Band => SQRT_2 / lift * s / two,
        High12 => s * s / two,
        High24 => s.powi(4) / four,
        _ => (s * s + 1.0) / two,
    }
    .norm()
}

fn response(rate: f64, hz: f64, settle: f64, edit: impl FnOnce(&mut Settings)) -> f64 {
    let mut rig = Rig::at(rate, |s| (s.mode, s.frequency) = (Mode::Drone, hz));
    let len = (30.0 * rate / hz.min(rate / 2.0 - hz)) as usize;
    Analyser::new(len, rate)
        .tone(&rig.set(edit).wait((settle * rate) as usize).play(len), hz)
        .norm()
}

#[test]
fn it_matches_its_prototype_at_every_sample_rate() {
    let mut miss = 0f64;
    for (rate, cutoff) in [
        (8000.0, 20.0),
        (8000.0, 3500.0),
        (44_100.0, 20_000.0),
        (48_000.0, 1000.0),
        (96_000.0, 300.0),
        (384_000.0, 200.0),
    ] {
        for kind in TYPES {
            for resonance in [0.0, 0.5, 1.0] {
                for hz in sparse(13, [0.3, 0.98, 1.08].map(|ratio| ratio * cutoff)) {
                    let settle = 0.01 + 80.0 / f64::min(cutoff, rate / 2.0 - cutoff);
                    let measured = response(rate, hz, settle, |s| {
                        (s.filter, s.cutoff, s.resonance) = (kind, cutoff, resonance)
                    });
                    miss =
                        miss.max(db(measured / prototype(kind, cutoff, resonance, hz, rate)).abs());
                }
            }
        }
    }
    assert_level("filter's error", miss);
}

#[test]
fn the_gain_at_cutoff_is_as_stated() {
    for (kind, least, most) in [
        (Low12, -3.01, 24.0),
        (Low24, -3.01, 24.0),
        (High12, -3.01, 24.0),
        (High24, -3.01, 24.0),
        (Band, 0.0, 0.0),
    ] {
        for (resonance, expected) in [(0.0, least), (1.0, most)] {
            let measured =
                response(RATE, 2000.0, 0.1, |s| (s.filter, s.resonance) = (kind, resonance));
            assert_near(db(measured), expected, 0.01);
        }
    }
}

#[test]
fn it_adds_nothing() {
    let mut worst = f64::MIN;
    for rate in [44_100.0, 384_000.0] {
        let analyser = Analyser::new(if rate > 1e5 { 1 << 18 } else { 1 << 16 }, rate);
        for kind in TYPES {
            for (cutoff, resonance) in sparse(7, [(20.0, 0.0), (3000.0, 1.0)]) {
                let mut rig = Rig::at(rate, |s| {
                    (s.waveform, s.filter, s.cutoff, s.resonance) =
                        (Waveform::Saw, kind, cutoff, resonance)
                });
                let played = rig.on(41).wait(rate as usize / 2).play(1 << 18);
                worst = worst.max(analyser.spectrum(&played).worst_spur(key_hz(41)));
            }
        }
    }
    assert_figure("worst spur of the filter", worst, -120.0);
}

#[test]
fn key_track_follows_the_pitch_about_middle_c() {
    for (key, bend, track, cutoff) in
        [(60, 8192, 1.0, 500.0), (82, 16_383, 1.0, 2000.0), (36, 8192, 0.5, 250.0)]
    {
        let mut rig = Rig::new(|s| (s.filter, s.cutoff, s.key_track) = (High24, 500.0, track));
        let hz = key_hz(if bend > 8192 { key + 2 } else { key });
        let measured = level(&rig.bend(0, bend).on(key).wait(4000).settled(), hz);
        assert_near(db(measured / prototype(High24, cutoff, 0.0, hz, RATE)), 0.0, 0.01);
    }
}

/// The textbook filter, a sample at a time.
fn swept_low_pass(input: &[f32], cutoff: impl Fn(usize) -> f64) -> Vec<f64> {
    let (k, mut band, mut low) = (gain(-24.0), 0.0, 0.0);
    let step = |(n, &x): (usize, &f32)| {
        let g = (PI * cutoff(n) / RATE).tan();
        let high = (f64::from(x) - (g + k) * band - low) / (1.0 + g * (g + k));
        let middle = g * high + band;
        let out = g * middle + low;
        (band, low) = (g * high + middle, g * middle + out);
        out
    };
    input.iter().enumerate().map(step).collect()
}

#[test]
fn it_follows_the_fastest_sweeps_at_every_sample() {
    let dry = Rig::bare(|s| s.waveform = Waveform::Saw).on(45).play(9600);
    let play = |edit: Edit| {
        Rig::bare(|s| (s.waveform, s.filter, s.resonance) = (Waveform::Saw, Low12, 1.0))
            .set(edit)
            .on(45)
            .play(9600)
    };
    let by_envelope = play(|s| {
        (s.cutoff, s.env2_attack, s.env2_sustain) = (20.0, 0.005, 1.0);
        s.routes[0] = Route::new(RouteSource::Env2, RouteTarget::Cutoff, 1.0);
    });
    let by_lfo = play(|s| {
        (s.cutoff, s.lfo_rate) = (20.0 * 1000f64.sqrt(), 100.0);
        s.routes[0] = Route::new(RouteSource::Lfo, RouteTarget::Cutoff, 0.5);
    });
    let travels: [fn(f64) -> f64; 2] = [|n| (n / 240.0).min(1.0), |n| 0.5 + 0.5 * sine(n / 480.0)];
    for (played, travel) in [by_envelope, by_lfo].into_iter().zip(travels) {
        let expected = swept_low_pass(&dry, |n| 20.0 * 1000f64.powf(travel(n as f64)));
        assert_figure(
            "a swept filter",
            db(error(&played, |n| expected[n]) / peak(&played)),
            -100.0,
        );
    }
}

#[test]
fn spread_copies_are_filtered_on_their_own_sides() {
    let mut rig = Rig::new(|s| (s.unison, s.detune, s.filter, s.cutoff) = (2, 100.0, Low24, 300.0));
    rig.on(69).settled();
    for (side, own, other) in [(&rig.left, 68, 70), (&rig.right, 70, 68)] {
        assert_near(
            level(&side[2500..], key_hz(own)),
            prototype(Low24, 300.0, 0.0, key_hz(own), RATE),
            1e-5,
        );
        assert!(level(&side[2500..], key_hz(other)) < 1e-6);
    }
}

#[test]
fn a_stolen_voice_starts_clean() {
    let rig = || Rig::new(|s| (s.voices, s.filter, s.cutoff, s.resonance) = (1, Low24, 110.0, 1.0));
    assert_eq!(rig().on(45).wait(5120).on(60).play(3000)[600..], rig().on(60).play(3000)[600..]);
}

#[test]
fn a_tail_ends_in_zeros_without_subnormals() {
    let mut rig =
        Rig::new(|s| (s.filter, s.cutoff, s.sine2_ratio, s.sine2_mix) = (Low24, 9000.0, 1.0, 1.0));
    let tail = rig.on(100).wait(1000).set(|s| s.sine2_ratio = 32.0).play(5000);
    assert!(tail.iter().all(|sample| !sample.is_subnormal()) && peak(&tail[4000..]) == 0.0);
}

#[test]
fn it_moves_alike_in_any_blocks_and_on_any_processor() {
    assert_portable("the filter", |rig| {
        rig.set(|s| s.waveform = Waveform::Saw)
            .on(50)
            .wait(300)
            .set(|s| s.filter = Low24)
            .wait(500);
        rig.set(|s| (s.filter, s.resonance, s.unison) = (Band, 0.8, 3)).wait(1500).on(62);
        rig.set(|s| (s.cutoff, s.key_track, s.vibrato) = (300.0, 1.0, 1.0)).wait(1100);
        rig.express(50, Expression::Cutoff, 0.3).wait(700).set(|s| s.filter = Off).wait(1300);
    });
}
