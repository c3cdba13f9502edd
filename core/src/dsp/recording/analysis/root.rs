//! The pitch that a listener would name, from the lines of the mean spectrum.
//!
//! Most notes are a harmonic series, perhaps stretched as a stiff string's is. Where none fits, the
//! sound is taken for a bell, which is heard an octave under three partials at about 2:3:4, or else for
//! a bar or a drum, which is heard at its lowest strong partial.

use super::spectra::Peak;

/// How a recording's root was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RootOrigin {
    /// The sound has a clear pitch.
    Sound,
    /// The sound left a doubt, and the hint settled it.
    Hint,
    /// The sound left a doubt, as a bell's or a chord's does, and this is the likeliest root.
    Guess,
    /// The sound has no pitch, so the root is the hint, or else middle C.
    NoPitch,
}

/// Only the strongest lines count, and only the very strongest suggest fundamentals.
const MOST_LINES: usize = 24;
const SUGGESTING_LINES: usize = 8;
const HIGHEST_SUGGESTING_HARMONIC: u8 = 8;

/// In Hz.
const FUNDAMENTALS: std::ops::Range<f32> = 20.0..13_000.0;

/// The ear hears less of what is under this many hertz, such as the thump of a key.
const BASS_HZ: f32 = 100.0;

/// A string with a stiffness `B` has harmonic `n` at `n·√(1 + B·n²)` times its fundamental.
const STIFFNESSES: [f32; 4] = [0.0, 1e-4, 2.5e-4, 6e-4];

/// The scores above which a series is believed at all, and beyond doubt.
const BELIEVED: f32 = 0.33;
const CERTAIN: f32 = 0.45;

/// A series with this share of the best one's score is a rival to it.
const RIVAL: f32 = 0.75;

/// In semitones: how near a fundamental must be to a key to stand for it.
const NEAR: f64 = 0.6;

/// The share of the loudness that a bell's three partials have at least, and its lowest strike note.
const LEAST_BELL_WEIGHT: f32 = 0.3;
const LOWEST_BELL_HZ: f32 = 130.0;

/// The key that plays a sound with no pitch.
const MIDDLE_C: f64 = 60.0;

#[derive(Clone, Copy)]
struct Line {
    hz: f32,
    /// Its share of the loudness of all the lines.
    weight: f32,
}

#[derive(Clone, Copy)]
struct Series {
    hz: f32,
    /// From 0 to 1.
    score: f32,
}

/// The root as a key with its fraction. A sound with no pitch has no peaks.
/// `hint` is the key that something other than the sound names.
pub(super) fn find(peaks: &[Peak], hint: Option<u8>) -> (f64, RootOrigin) {
    let peaks: &[Peak] = &peaks[..peaks.len().min(MOST_LINES)];
    let (lines, hint): (Vec<Line>, Option<f64>) = (weigh(peaks), hint.map(f64::from));
    let mut all: Vec<Series> = suggestions(&lines)
        .flat_map(|hz: f32| STIFFNESSES.map(|stiffness: f32| fit(&lines, hz, stiffness)))
        .collect();
    all.sort_by(|a: &Series, b: &Series| b.score.total_cmp(&a.score));
    let Some(&best) = all.first() else {
        return (hint.unwrap_or(MIDDLE_C), RootOrigin::NoPitch);
    };

    let is_harmonic: bool = best.score >= BELIEVED;
    let heard: f64 =
        key_of(if is_harmonic { best.hz } else { bell(&lines).unwrap_or(lowest_strong(&lines)) });
    let is_certain: bool = best.score >= CERTAIN;
    let Some(hint) = hint.filter(|key: &f64| (key - heard).abs() > NEAR) else {
        return (
            heard,
            if is_certain || hint.is_some() { RootOrigin::Sound } else { RootOrigin::Guess },
        );
    };
    let rivals = all.iter().take_while(|it: &&Series| it.score >= RIVAL * best.score);
    match rivals.map(|it: &Series| key_of(it.hz)).find(|key: &f64| (key - hint).abs() <= NEAR) {
        Some(key) => (key, RootOrigin::Hint),
        None if is_certain => (heard, RootOrigin::Sound),
        None => (hint, RootOrigin::Hint),
    }
}

fn key_of(hz: f32) -> f64 {
    69.0 + 12.0 * (f64::from(hz) / 440.0).log2()
}

/// Loudness grows as amplitude to the power of 0.6.
fn weigh(peaks: &[Peak]) -> Vec<Line> {
    let loudness = |peak: &Peak| (peak.level * peak.hz / peak.hz.hypot(BASS_HZ)).powf(0.6);
    let total: f32 = peaks.iter().map(loudness).sum();
    let mut lines: Vec<Line> =
        peaks.iter().map(|it: &Peak| Line { hz: it.hz, weight: loudness(it) / total }).collect();
    lines.sort_by(|a: &Line, b: &Line| b.weight.total_cmp(&a.weight));
    lines
}

fn suggestions(lines: &[Line]) -> impl Iterator<Item = f32> {
    let under = |line: &Line| {
        let hz: f32 = line.hz;
        (1..=HIGHEST_SUGGESTING_HARMONIC).map(move |number: u8| hz / f32::from(number))
    };
    lines.iter().take(SUGGESTING_LINES).flat_map(under).filter(|hz: &f32| FUNDAMENTALS.contains(hz))
}

/// The series near this fundamental. It scores by the loudness of the lines that it explains, and
/// loses by the low harmonics that it lacks, or else any low enough fundamental would win.
fn fit(lines: &[Line], mut hz: f32, stiffness: f32) -> Series {
    let mut found: [f32; 64] = [0.0; 64];
    for _ in 0..3 {
        let (mut sum, mut total) = (0.0, f32::MIN_POSITIVE);
        found.fill(0.0);
        for line in lines {
            let ratio: f32 = line.hz / hz;
            let exact: f32 = ratio / (1.0 + stiffness * ratio * ratio).sqrt();
            let number: f32 = exact.round().max(1.0);
            let tolerance: f32 = (0.01 + 0.015 * number).min(0.12);
            let weight: f32 = line.weight * (-((exact - number) / tolerance).powi(2)).exp();
            if let Some(found) = found.get_mut(number as usize - 1) {
                *found = found.max(weight);
                (sum, total) = (sum + weight / number * exact / number, total + weight / number);
            }
        }
        hz *= if sum > 0.0 { sum / total } else { 1.0 };
    }
    let harmonics = || (1u8..).map(f32::from).zip(found);
    let explained: f32 = harmonics().map(|(number, weight)| weight * number.powf(-0.1)).sum();
    let total: f32 = found.iter().sum::<f32>().max(f32::MIN_POSITIVE);
    let centre: f32 = harmonics().map(|(number, weight)| weight * number).sum::<f32>() / total;
    let enough: f32 = 0.1 * found.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let lack = |(number, weight): (f32, f32)| {
        (centre + 1.0 - number).clamp(0.0, 1.0) * (1.0 - weight / enough).max(0.0)
    };
    let lacking: f32 = harmonics().map(lack).sum::<f32>() / centre.max(1.0);
    Series { hz, score: explained * (1.0 - 0.8 * lacking) }
}

/// A bell's strike note. A kettledrum has much the same ratios, but lower than any usual bell.
fn bell(lines: &[Line]) -> Option<f32> {
    let weight_near = |hz: f32| {
        let near = lines.iter().filter(|it: &&Line| (it.hz / hz - 1.0).abs() < 0.04);
        near.fold(0.0, |most: f32, it: &Line| most.max(it.weight))
    };
    let triple = |nominal: &Line| {
        let weights: [f32; 3] = [1.0, 1.48, 2.02].map(|ratio: f32| weight_near(ratio * nominal.hz));
        let weight: f32 = weights.iter().sum();
        let is_whole: bool = weights.iter().all(|&it: &f32| it > 0.1 * weight);
        (is_whole && weight > LEAST_BELL_WEIGHT && nominal.hz > 2.0 * LOWEST_BELL_HZ)
            .then_some((weight, nominal.hz / 2.0))
    };
    lines.iter().filter_map(triple).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, hz)| hz)
}

fn lowest_strong(lines: &[Line]) -> f32 {
    let strong = lines.iter().filter(|it: &&Line| it.weight > 0.45 * lines[0].weight);
    strong.fold(f32::INFINITY, |lowest: f32, it: &Line| lowest.min(it.hz))
}
