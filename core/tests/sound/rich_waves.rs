//! Unison copies of waves with many partials, as their pitch moves. These are the sounds that shared
//! tables and grids play, and here each is set against the plain sum of its sines.

use sinewright_core::dsp::{Spectrum, Wave};

use crate::rig::*;

const COPIES: usize = 5;
const DETUNE_CENTS: f64 = 30.0;
const SAMPLES: usize = 12_000;

/// The pitch rises by this many octaves, which takes partials through their fade at the top.
const RISE: f64 = 0.3;

/// The last harmonic of each band above the 16th.
const BAND_TOPS: [usize; 16] =
    [19, 23, 27, 32, 38, 45, 54, 64, 76, 91, 108, 128, 152, 181, 215, 256];

#[derive(Clone, Copy, Debug)]
struct Case {
    waveform: Waveform,
    stretch: f64,
    damping: f64,
    key: u8,
    rate: f64,
    block: usize,
}

const SAW: Case =
    Case { waveform: Waveform::Saw, stretch: 0.0, damping: 0.0, key: 48, rate: RATE, block: 256 };

/// The amplitude of a harmonic, and its phase in cycles. Custom's harmonics are not in line.
fn harmonic(waveform: Waveform, n: usize) -> (f64, f64) {
    match waveform {
        Waveform::Custom => {
            (if n < 256 { 0.5 / n as f64 } else { 0.0 }, (n * n % 11) as f64 / 11.0)
        }
        _ => (ideal(waveform, n), 0.0),
    }
}

impl Case {
    fn play(self, isa: Isa) -> Vec<f32> {
        let mut rig = Rig::with(Engine::with_isa(self.rate, Layout::Stereo, isa), |s| {
            (s.waveform, s.stretch, s.damping) = (self.waveform, self.stretch, self.damping);
            (s.unison, s.detune, s.spread, s.attack) = (COPIES, DETUNE_CENTS, 0.0, 0.0);
        });
        if self.waveform == Waveform::Custom {
            let partial = |n, at: f64| {
                let (amplitude, phase) = harmonic(self.waveform, n);
                amplitude * sine(n as f64 * at + phase)
            };
            let cycle = (0..512)
                .map(|at| (1..256).map(|n| partial(n, f64::from(at) / 512.0)).sum::<f64>() as f32);
            rig.engine
                .set_wave(Wave::new(Spectrum::from_cycles(&Vec::from_iter(cycle), 512)).into());
        }
        rig.block = self.block;
        rig.on(self.key).engine.sweep(440.0 * RISE.exp2(), SAMPLES as f64 / self.rate);
        rig.play(SAMPLES)
    }

    /// The worst error of some of the samples, in dB against the peak.
    fn error(self, played: &[f32]) -> f64 {
        let (mut cycles, mut worst) = (0.0, 0f64);
        for (sample, &heard) in played.iter().enumerate() {
            let hz = key_hz(self.key) * (RISE * sample as f64 / SAMPLES as f64).exp2();
            if sample % 13 == 0 {
                let copies =
                    (0..COPIES).map(|copy| self.copy(copy, hz, cycles, sample as f64 / self.rate));
                worst = worst
                    .max((f64::from(heard) - copies.sum::<f64>() / (COPIES as f64).sqrt()).abs());
            }
            cycles += hz / self.rate;
        }
        db(worst / peak(played))
    }

    fn copy(self, copy: usize, hz: f64, cycles: f64, seconds: f64) -> f64 {
        let detune =
            ((2.0 * copy as f64 / (COPIES - 1) as f64 - 1.0) * DETUNE_CENTS / 1200.0).exp2();
        let start = (copy * (copy + 1)) as f64 / (2 * COPIES) as f64;
        let partial = |n: usize| {
            let ratio = (n as f64).powf(1.0 + self.stretch);
            let top = BAND_TOPS.into_iter().find(|&top| top >= n && n > 16 && self.stretch == 0.0);
            let fade = (1.0 - top.map_or(ratio, |top| top as f64) * hz * detune / 22_050.0) / 0.029;
            let (amplitude, phase) = harmonic(self.waveform, n);
            let level = fade.clamp(0.0, 1.0) * gain(-self.damping * (ratio - 1.0) * seconds);
            amplitude * level * sine(n as f64 * start + ratio * detune * cycles + phase)
        };
        (1..=256).map(partial).sum()
    }
}

fn assert_exact(name: &str, cases: &[Case]) {
    let isas = Isa::supported();
    let errors = cases.iter().zip(isas.iter().rev().cycle()).map(|(case, &isa)| {
        let error = case.error(&case.play(isa));
        println!("{error:.1} dB for {case:?}");
        error
    });
    assert_figure(name, errors.fold(f64::MIN, f64::max), -120.0);
}

#[test]
fn plain_copies_fade_their_top_bands_as_they_rise() {
    let square = Case { waveform: Waveform::Square, key: 77, block: 32, ..SAW };
    assert_exact(
        "rising copies",
        &[Case { key: 60, ..SAW }, square, Case { key: 96, rate: 96_000.0, ..SAW }],
    );
}

#[test]
fn damped_copies_are_the_sum_of_their_dying_harmonics() {
    let damped = Case { damping: 2.0, ..SAW };
    let cases = [
        damped,
        Case { damping: 0.01, key: 60, block: 100, ..damped },
        Case { damping: 15.0, rate: 44_100.0, ..damped },
        Case { waveform: Waveform::Custom, key: 55, rate: 96_000.0, ..damped },
        Case { waveform: Waveform::Square, block: 32, ..damped },
    ];
    assert_exact("damped copies", &cases);
}

#[test]
fn stretched_copies_are_the_sum_of_their_moving_partials() {
    let stretched = Case { stretch: 0.01, ..SAW };
    let cases = [
        stretched,
        Case { rate: 44_100.0, key: 21, ..stretched },
        Case { stretch: -0.3, block: 32, ..stretched },
        Case { waveform: Waveform::Custom, stretch: 0.2, key: 30, block: 100, ..stretched },
        Case { damping: 2.0, rate: 96_000.0, ..stretched },
        Case { waveform: Waveform::Square, damping: 12.0, key: 36, ..stretched },
    ];
    assert_exact("moving stretched copies", &cases);
}

#[test]
fn a_damped_chord_is_the_sum_of_its_notes_whenever_each_was_struck() {
    let play = |notes: [bool; 3]| {
        let mut rig = Rig::bare(|s| (s.waveform, s.unison, s.damping) = (Waveform::Saw, 7, 4.0));
        for (sounds, (key, wait)) in notes.into_iter().zip([(50, 0), (57, 2560), (50, 6144)]) {
            if sounds {
                rig.on_channel(u8::from(wait > 3000), key);
            }
            rig.wait(wait);
        }
        rig.left
    };
    let [a, b, c] = [[true, false, false], [false, true, false], [false, false, true]].map(play);
    let miss = error(&play([true; 3]), |n| f64::from(a[n] + b[n] + c[n]));
    assert_figure("a damped chord against its notes", db(miss / peak(&a)), -120.0);
}

/// Many hosts have their audio threads flush subnormal numbers to zero.
#[cfg(target_arch = "x86_64")]
#[test]
#[allow(unsafe_code, reason = "the standard library cannot set that mode")]
fn a_wave_with_no_fundamental_dies_away_for_good_where_subnormals_are_flushed() {
    let mut rig =
        Rig::at(8000.0, |s| (s.waveform, s.damping, s.unison) = (Waveform::Custom, 200.0, 2));
    rig.engine.set_wave(crate::custom::wave(&[&[0.0, 1.0]]));
    let flushing: u32 = 0x9fc0;
    // SAFETY: this changes only how this test's thread rounds the smallest numbers.
    unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &flushing) };
    let played = rig.on(57).play(8000 * 35);
    assert!(peak(&played[..100]) > 0.5 && peak(&played[16_000..]) < 1e-9);
}
