//! Hard sync, against the Fourier series of the ideal wave.

use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex;

use crate::rig::*;

const WAVEFORMS: [Waveform; 4] =
    [Waveform::Sine, Waveform::Triangle, Waveform::Saw, Waveform::Square];
const WIDTH: f64 = 0.37;

fn synced(rate: f64, waveform: Waveform, semitones: f64) -> Rig {
    Rig::at(rate, |s| {
        (s.osc1_level, s.attack, s.osc2.level, s.osc2.width) = (0.0, 0.0, 1.0, WIDTH);
        (s.osc2.waveform, s.osc2.hard_sync) = (waveform, semitones);
    })
}

/// The ideal wave at a place in the oscillator's cycle.
fn shape(waveform: Waveform, semitones: f64, place: f64) -> f64 {
    let phase = (place.fract() * (semitones / 12.0).exp2()).fract();
    match waveform {
        Waveform::Sine => (TAU * phase).sin(),
        Waveform::Triangle => (TAU * phase).sin().asin() * 4.0 / TAU,
        Waveform::Saw => 2.0 * (phase + 0.5).fract() - 1.0,
        _ => {
            if phase < WIDTH {
                1.0
            } else {
                -1.0
            }
        }
    }
}

/// Its harmonics, from a million points of one cycle. Each is real if it is a sine from phase 0.
fn series(waveform: Waveform, semitones: f64) -> Vec<Complex<f64>> {
    const POINTS: usize = 1 << 20;
    let fft = RealFftPlanner::new().plan_fft_forward(POINTS);
    let mut cycle: Vec<f64> =
        (0..POINTS).map(|n| shape(waveform, semitones, n as f64 / POINTS as f64)).collect();
    let mut bins = fft.make_output_vec();
    fft.process(&mut cycle, &mut bins).unwrap();
    bins[..1000].iter().map(|bin| bin * Complex::new(0.0, 2.0 / POINTS as f64)).collect()
}

#[test]
fn its_lines_are_the_ideal_waves() {
    let mut worst = 0f64;
    for (waveform, semitones) in
        sparse(5, WAVEFORMS.into_iter().flat_map(|it| [0.3, 12.0, 17.3, 46.9].map(|st| (it, st))))
    {
        let ideal = series(waveform, semitones);
        for (key, rate, algorithm) in [
            (28, 48_000.0, Algorithm::Auto),
            (60, 44_100.0, Algorithm::Goertzel),
            (96, 96_000.0, Algorithm::Wavetable),
        ] {
            let played = synced(rate, waveform, semitones)
                .set(|s| s.algorithm = algorithm)
                .on(key)
                .play(32_768);
            let (analyser, hz) = (Analyser::new(32_768, rate), key_hz(key));
            let spectrum = analyser.spectrum(&played);
            for k in
                (1..).take_while(|&k| k as f64 * hz < 16_000.0).filter(|&k| ideal[k].norm() > 2e-3)
            {
                worst = worst.max(db(spectrum.at(k as f64 * hz) / ideal[k].norm()).abs());
            }
            for (k, line) in ideal.iter().enumerate().take(4).skip(1) {
                let miss = (analyser.tone(&played, k as f64 * hz) - line).norm();
                assert!(
                    miss < 1e-4,
                    "{waveform:?} at {semitones} on {key}: harmonic {k} is off by {miss}"
                );
            }
        }
    }
    println!("lines of hard sync: {worst:.3} dB");
    assert!(worst <= 0.2);
}

#[test]
fn it_has_no_spurs_on_any_key() {
    let mut random = fastrand::Rng::with_seed(3);
    for waveform in WAVEFORMS {
        let mut worst = f64::MIN;
        for key in sparse(12, 21..=108) {
            let (rate, semitones) = (RATES[usize::from(key) % 3], 0.1 + 47.8 * random.f64());
            let played = synced(rate, waveform, semitones).on(key).play(65_536);
            worst =
                worst.max(Analyser::new(65_536, rate).spectrum(&played).worst_spur(key_hz(key)));
        }
        assert_figure(&format!("spur of a synced {waveform:?}"), worst, -120.0);
    }
}

/// With the sweep at a whole fraction of the pitch, every true line is a multiple of the sweep's
/// rate. Those that fold back fall between them.
#[test]
fn it_has_no_spurs_while_it_is_swept() {
    for waveform in WAVEFORMS {
        let mut worst = f64::MIN;
        for (key, rate) in sparse(
            4,
            [
                (21, 48_000.0),
                (33, 44_100.0),
                (48, 48_000.0),
                (72, 44_100.0),
                (84, 48_000.0),
                (96, 44_100.0),
                (108, 48_000.0),
            ],
        ) {
            let sweep_hz = key_hz(key) / (key_hz(key) / 3.5).round();
            let mut rig = synced(rate, waveform, 20.0);
            rig.set(|s| {
                (s.lfo2.rate, s.free_routes[0]) =
                    (sweep_hz, FreeRoute::new(RouteSource::Lfo2, Parameter::Osc2HardSync, 0.3))
            });
            let played = rig.on(key).wait(5000).play(1 << 19);
            worst = worst.max(Analyser::new(1 << 19, rate).spectrum(&played).worst_spur(sweep_hz));
        }
        assert_figure(&format!("spur of a swept {waveform:?}"), worst, -120.0);
    }
}

#[test]
fn direct_and_lfo_rates_play_the_plain_shape_and_custom_is_left_alone() {
    for waveform in WAVEFORMS {
        for (algorithm, hz) in [(Algorithm::Direct, 441.3), (Algorithm::Auto, 7.1)] {
            let mut rig = synced(RATE, waveform, 15.1);
            let played = rig
                .set(|s| {
                    (s.algorithm, s.frequency, s.mode, s.unipolar) =
                        (algorithm, hz, Mode::Drone, true)
                })
                .play(9000);
            let miss = error(&played, |n| 0.5 + 0.5 * shape(waveform, 15.1, n as f64 * hz / RATE));
            assert!(miss < 1e-5, "{waveform:?} by {algorithm:?}: {miss}");
        }
    }
    let [with, without] = [15.0, 0.0].map(|st| synced(RATE, Waveform::Custom, st).on(60).play(500));
    assert!(difference(&with, &without) < 1e-6);
}

#[test]
fn it_sounds_alike_in_any_blocks_and_on_any_processor() {
    for waveform in WAVEFORMS {
        assert_portable(&format!("a synced {waveform:?}"), |rig| {
            rig.set(|s| {
                (s.osc2.level, s.osc2.waveform, s.osc2.unison, s.vibrato) = (1.0, waveform, 2, 0.3)
            })
            .on(45)
            .wait(300);
            rig.set(|s| s.osc2.hard_sync = 25.0)
                .wait(1500)
                .set(|s| s.osc2.hard_sync = 0.0)
                .wait(4000);
        });
    }
}
