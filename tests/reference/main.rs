//! Release 2's 90 presets still sound as they did, to -100 dB, however they are played.
//!
//! The sound itself would take hundreds of megabytes, so the fixture has a fingerprint of each
//! render: its level, and its correlation with four fixed noises. A change in the sound moves each
//! correlation by about the change's own level, whatever its spectrum and wherever it lies.
//!
//! The fixture was written by this program at commit 5d3031e, with `SINEWRIGHT_WRITE_REFERENCE`
//! naming a folder. Never write it again from a later commit.

mod performances;

use std::collections::HashMap;

use performances::{PERFORMANCES, Stage};

const PRESETS: &str = include_str!("../fixtures/format-2/factory.txt");
const FINGERPRINTS: &str = "tests/fixtures/format-2/fingerprints.txt";

fn fingerprint(samples: &[f32]) -> [f64; 5] {
    let (mut sums, mut noise) = ([0.0; 5], 1u64);
    for sample in samples.iter().copied().map(f64::from) {
        noise =
            noise.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        sums[0] += sample * sample;
        (1..5).for_each(|index| {
            sums[index] += if noise >> (64 - index) & 1 == 1 { sample } else { -sample }
        });
    }
    sums[0] = sums[0].sqrt();
    sums.map(|sum| sum / (samples.len() as f64).sqrt())
}

/// These meet a click of release 2, and so differ for the moments in which it is now softened. The
/// first has a random pan in every performance. In the rest, FM leaves 0 while Sine 2 is above 2 kHz.
const SOFTENED: [(&str, &str); 4] = [
    ("Computer Talk", ""),
    ("Glockenspiel", "expression"),
    ("Music Box", "controllers"),
    ("Music Box", "expression"),
];

fn check(sample_rate: f64) {
    let folder = std::env::var("SINEWRIGHT_WRITE_REFERENCE").ok();
    let text = std::fs::read_to_string(FINGERPRINTS).unwrap_or_default().replace('\r', "");
    let expected: HashMap<&str, &str> =
        text.lines().filter_map(|line| line.split_once(": ")).collect();
    let (mut lines, mut misses, mut worst) = (vec![], vec![], f64::NEG_INFINITY);
    for preset in PRESETS.split("---\n").filter(|preset| !preset.is_empty()) {
        let (name, settings, wave) = sinewright::harness::sound(preset).unwrap();
        for (performance, perform) in PERFORMANCES {
            let mut stage = Stage::new(sample_rate, settings, wave.clone());
            perform(&mut stage);
            let (title, samples) =
                (format!("{name}, {performance}, {sample_rate}"), stage.tape.concat());
            let heard = fingerprint(&samples);
            lines.push(format!("{title}: {}\n", heard.map(|it| format!("{it:.7e}")).join(" ")));
            if let Some(folder) = &folder {
                let bytes: Vec<u8> =
                    samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
                std::fs::write(format!("{folder}/{title}.f32"), bytes).unwrap();
                continue;
            }
            let was: Vec<f64> =
                expected[&*title].split(' ').map(|it| it.parse().unwrap()).collect();
            let power: f64 = (1..5).map(|index| (heard[index] - was[index]).powi(2) / 4.0).sum();
            let change = 20.0 * (power.sqrt() / was[0].max(1e-30)).log10();
            let is_corrected =
                SOFTENED.iter().any(|it| it.0 == name && performance.starts_with(it.1));
            worst = if is_corrected { worst } else { worst.max(change) };
            if change.is_nan() || change > if is_corrected { -15.0 } else { -100.0 } {
                misses.push(format!("{title}: {change:.1} dB"));
            }
        }
    }
    folder.inspect(|folder| {
        std::fs::write(format!("{folder}/{sample_rate}.txt"), lines.concat()).unwrap()
    });
    println!("the furthest from release 2 at {sample_rate} Hz: {worst:.1} dB");
    assert_eq!(lines.len(), 90 * PERFORMANCES.len());
    assert!(misses.is_empty(), "{} renders differ:\n{}", misses.len(), misses.join("\n"));
}

#[test]
fn at_44_1_khz() {
    check(44_100.0);
}

#[test]
fn at_96_khz() {
    check(96_000.0);
}
