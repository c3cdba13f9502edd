//! Pitch in motion, and the host's block size.

use crate::rig::*;

/// The sine of the exactly summed frequency `hz(n)`.
pub fn summed(hz: impl Fn(f64) -> f64) -> impl FnMut(usize) -> f64 {
    let mut cycles = 0.0;
    move |n| {
        let sample = sine(cycles);
        cycles = (cycles + hz(n as f64) / RATE).fract();
        sample
    }
}

#[test]
fn a_sine_under_vibrato_follows_its_frequency_sample_by_sample() {
    for algorithm in ALGORITHMS {
        let mut worst = 0f64;
        for (depth, rate) in [(0.5, 5.0), (12.0, 6.3), (2.0, 100.0)] {
            let samples =
                Rig::bare(|s| (s.algorithm, s.vibrato, s.lfo_rate) = (algorithm, depth, rate))
                    .on(69)
                    .play(96_000);
            worst = worst.max(error(
                &samples,
                summed(|n| 440.0 * 2f64.powf(depth / 12.0 * sine(rate * n / RATE))),
            ));
        }
        assert_figure(&format!("a sine under vibrato by {algorithm:?}"), db(worst), -120.0);
    }
}

#[test]
fn a_swept_sine_follows_its_frequency_sample_by_sample() {
    for algorithm in ALGORITHMS {
        let mut rig =
            Rig::bare(|s| (s.algorithm, s.mode, s.frequency) = (algorithm, Mode::Drone, 20.0));
        rig.engine.sweep(20_000.0, 2.0);
        let error =
            error(&rig.play(100_000), summed(|n| 20.0 * 1000f64.powf((n / 96_000.0).min(1.0))));
        assert_figure(&format!("a swept sine by {algorithm:?}"), db(error), -120.0);
    }
}

#[test]
fn frequency_and_level_take_20_ms_to_arrive() {
    for algorithm in ALGORITHMS {
        let mut rig = Rig::bare(|s| s.algorithm = algorithm);
        rig.on(69).wait(333).set(|s| (s.frequency, s.level) = (1760.0, db(0.5))).wait(5000);
        let progress = |n: f64| ((n - 333.0) / 960.0).clamp(0.0, 1.0);
        let mut wave = summed(|n| 440.0 * 4f64.powf(progress(n)));
        let error = error(&rig.left, |n| wave(n) * (1.0 - 0.5 * progress(n as f64)));
        assert_figure(&format!("a jump in frequency by {algorithm:?}"), db(error), -120.0);
    }
}

#[test]
fn jumps_between_any_two_frequencies_never_overshoot_level() {
    let mut random = fastrand::Rng::with_seed(2);
    for algorithm in ALGORITHMS {
        let mut rig = Rig::bare(|s| (s.algorithm, s.mode) = (algorithm, Mode::Drone));
        for hz in [2000.0, 100.0, 20_000.0, 0.01, 20_000.0] {
            rig.set(|s| s.frequency = hz).wait(2000);
        }
        for _ in 0..1000 {
            rig.set(|s| s.frequency = 0.01 * 2e6f64.powf(random.f64())).wait(random.usize(1..2000));
        }
        // Two steps of an `f32`.
        assert_near(peak(&rig.left), 1.0, 2.4e-7);
    }
}

#[test]
fn a_hosts_automation_makes_a_clean_vibrato_at_any_block_size() {
    for block in [1, 32, 256, 1024, 4096] {
        let mut rig = Rig::new(|s| (s.mode, s.frequency) = (Mode::Drone, 1000.0));
        for start in (0..70_000).step_by(block) {
            rig.set(|s| {
                s.frequency = 1000.0 * 2f64.powf(0.25 / 12.0 * sine(5.0 * start as f64 / RATE))
            })
            .wait(block);
        }
        // A stepped frequency would leave sidebands at each multiple of the block rate.
        let spectrum = Analyser::new(65_536, RATE).spectrum(&rig.left[4000..]);
        let zipper = spectrum.between(20.0, 700.0).max(spectrum.between(1300.0, 20_000.0));
        assert_figure(&format!("zipper noise at blocks of {block}"), db(zipper), -75.0);
    }
}

#[test]
fn harmonics_fade_in_and_out_without_splatter_as_pitch_moves() {
    for algorithm in CLEAN {
        let mut rig = Rig::new(|s| {
            (s.waveform, s.algorithm, s.frequency, s.vibrato) =
                (Waveform::Saw, algorithm, 7300.0, 2.0)
        });
        // The third harmonic comes and goes ten times a second. Nothing belongs below the first.
        let spectrum = Analyser::new(65_536, RATE).spectrum(&rig.on(69).wait(1000).play(65_536));
        assert_figure("splatter under a moving saw", db(spectrum.between(20.0, 5000.0)), -100.0);
    }
}

/// A short piece that moves everything.
fn perform(rig: &mut Rig) {
    rig.on(24)
        .wait(701)
        .on(64)
        .bend(0, 12_000)
        .wait(1303)
        .set(|s| (s.frequency, s.width, s.position) = (300.0, 0.2, 0.8));
    rig.wait(517)
        .on(95)
        .set(|s| (s.vibrato, s.tremolo, s.lfo_morph, s.unison, s.glide) = (1.0, 0.3, 0.4, 3, 0.05))
        .wait(2999);
    rig.off(64)
        .set(|s| {
            (s.harmonics, s.env_harmonics, s.sustain, s.pan, s.lfo_rate) =
                (50.0, 0.5, 0.5, 0.4, 9.0)
        })
        .wait(1501)
        .on(50);
    rig.set(|s| (s.waveform, s.detune) = (Waveform::Triangle, 40.0))
        .wait(333)
        .set(|s| s.waveform = Waveform::Sine)
        .wait(2500);
    rig.set(|s| (s.vibrato, s.mode, s.sync) = (0.0, Mode::Drone, Some(Period::Beats(0.125))))
        .wait(200)
        .set(|s| s.phase = 0.3)
        .wait(9000);
}

#[test]
fn the_block_size_does_not_change_the_sound() {
    let wave = crate::custom::wave(&[&[1.0], &[0.3, 0.5, 0.0, 0.2], &[0.0, 0.0, 0.7]]);
    for algorithm in ALGORITHMS {
        let mut worst = 0f64;
        use Waveform::*;
        for waveform in sparse(6, [Sine, Triangle, Saw, Square, Custom, WhiteNoise, PinkNoise]) {
            let render = |block: usize| {
                let mut rig = Rig::new(|s| (s.waveform, s.algorithm) = (waveform, algorithm));
                rig.engine.set_wave(wave.clone());
                rig.block = block;
                perform(&mut rig);
                [rig.left, rig.right].concat()
            };
            let reference = render(256);
            for block in [1, 7, 32, 100, 8192] {
                worst = worst.max(difference(&render(block), &reference) / peak(&reference));
            }
        }
        assert_figure(&format!("block size by {algorithm:?}"), db(worst), -120.0);
    }
}

#[test]
fn a_linear_sweep_gains_the_same_hertz_at_every_sample() {
    let mut rig = Rig::bare(|s| (s.mode, s.frequency) = (Mode::Drone, 100.0));
    rig.engine.sweep_linear(9700.0, 0.2);
    let cycles = |n: f64| (100.0 * n + n * (n - 1.0) / 2.0) / RATE;
    assert_figure("linear sweep", db(error(&rig.play(9600), |n| sine(cycles(n as f64)))), -120.0);
    rig.assert_pitch(9700.0);
}
