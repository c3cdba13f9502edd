//! Which frequencies get a partial.

use super::spectra::{Peak, Spectra, bin_hz, largest, peaks};
use crate::dsp::phase::carriers::MOST_PARTIALS;
use crate::dsp::recording::coding::{CENTRE_STEP, rounded};

/// In samples, or 186 ms, which parts the harmonics of a piano's lowest key.
const WINDOW: usize = 8192;
const SHORT_WINDOW: usize = 2048;

/// In Hz.
const RANGE: std::ops::Range<f32> = 15.0..20_500.0;

/// A line stands this many times, 8 dB, above the valleys within this many hertz on both sides.
const PROMINENCE: f32 = 2.5;
const VALLEY_HZ: f32 = 100.0;

/// As shares of the strongest amplitude: the faintest line, and the faintest sound that is missed.
const FAINTEST_LINE: f32 = 1e-4;
const FAINTEST_HEARD: f32 = 1e-3;

/// In Hz: how far a partial that fills a gap stays from the others, in the bass and above it.
const FILLING_HZ: [f32; 2] = [40.0, 100.0];

/// Above this many hertz the ear's bands widen, so that one bin matters less.
const CRITICAL_HZ: f32 = 700.0;

/// A lower figure gives a closer copy, but turns a breath into sines, which ring when it is frozen.
const LEAST_WORTH: f32 = 1.0;

/// A sound with less of its power around its lines than this has no pitch.
const LEAST_TONAL_SHARE: f32 = 0.4;

/// The mean amplitude in each bin, under a window that suits a sound of this length.
pub(super) fn mean_spectrum(sound: &[f32], length: usize) -> Vec<f32> {
    Spectra::new(length.next_power_of_two().clamp(512, WINDOW)).mean(sound, f32::sqrt)
}

/// How much of a mean spectrum is in narrow lines.
pub(super) fn sharpness(spectrum: &[f32]) -> f32 {
    spectrum.iter().sum::<f32>() / spectrum.iter().map(|it: &f32| it.sqrt()).sum::<f32>().powi(2)
}

/// The peaks that stand clear of the spectrum around them, strongest first.
pub(super) fn lines(spectrum: &[f32]) -> Vec<Peak> {
    let reach = (VALLEY_HZ / bin_hz(spectrum.len())).max(3.0) as usize;
    let stands_clear = |peak: &Peak| {
        let valley = |side: &mut dyn Iterator<Item = &f32>| {
            let lower = side.take(reach).take_while(|&&level: &&f32| level <= peak.level);
            lower.fold(peak.level, |least: f32, &level: &f32| least.min(level))
        };
        let below: f32 = valley(&mut spectrum[..peak.bin].iter().rev());
        peak.level > PROMINENCE * below.max(valley(&mut spectrum[peak.bin + 1..].iter()))
    };
    let mut lines: Vec<Peak> = peaks(spectrum, largest(spectrum) * FAINTEST_LINE);
    lines.retain(|peak: &Peak| RANGE.contains(&peak.hz) && stands_clear(peak));
    lines
}

/// In Hz: the centres of the strongest lines.
pub(super) fn of_lines(lines: &[Peak]) -> Vec<f32> {
    lines.iter().take(MOST_PARTIALS).map(|it: &Peak| rounded(it.hz, CENTRE_STEP)).collect()
}

/// The greatest amplitude in any short spectrum.
fn loudest(sound: &[f32]) -> f32 {
    let mut spectra = Spectra::new(SHORT_WINDOW);
    let centres = (0..sound.len()).step_by(SHORT_WINDOW / 2);
    centres.map(|centre: usize| largest(spectra.at(sound, centre))).fold(0.0, f32::max).sqrt()
}

/// Adds centres, clear of the others, wherever the partials still miss something that can be heard.
pub(super) fn fill_gaps(centres: &mut Vec<f32>, sound: &[f32], missed: &[f32]) {
    let floor: f32 = (loudest(sound) * FAINTEST_HEARD).powi(2);
    let heard: Vec<f32> =
        Spectra::new(SHORT_WINDOW).mean(missed, |power: f32| (power / floor).ln_1p());
    let width: f32 = bin_hz(heard.len());
    let spacing = |hz: f32| (0.5 * hz).clamp(FILLING_HZ[0], FILLING_HZ[1]);
    let worth = |bin: usize| {
        let near: &[f32] = &heard[bin.saturating_sub(2)..(bin + 3).min(heard.len())];
        near.iter().sum::<f32>() / (1.0 + bin as f32 * width / CRITICAL_HZ)
    };
    let mut bins: Vec<(usize, f32)> =
        (0..heard.len()).map(|bin: usize| (bin, worth(bin))).collect();
    bins.sort_by(|a, b| b.1.total_cmp(&a.1));
    for (bin, _) in bins.into_iter().take_while(|&(_, worth)| worth > LEAST_WORTH) {
        let hz: f32 = rounded(bin as f32 * width, CENTRE_STEP);
        let is_clear: bool = centres.iter().all(|other: &f32| (other - hz).abs() >= spacing(hz));
        if is_clear && RANGE.contains(&hz) && centres.len() < MOST_PARTIALS {
            centres.push(hz);
        }
    }
}

/// Whether much of the power lies around the strongest lines: within a quarter of a semitone or 30 Hz,
/// whichever is less, but at least two bins.
pub(super) fn is_tonal(lines: &[Peak], spectrum: &[f32]) -> bool {
    let width: f32 = bin_hz(spectrum.len());
    let is_near = |bin: usize| {
        lines.iter().take(24).any(|it: &Peak| {
            (bin as f32 * width - it.hz).abs() <= (0.015 * it.hz).min(30.0).max(2.0 * width)
        })
    };
    let powers = || spectrum.iter().map(|level: &f32| level * level).enumerate();
    let near: f32 = powers().filter(|&(bin, _)| is_near(bin)).map(|(_, power)| power).sum();
    near >= LEAST_TONAL_SHARE * powers().map(|(_, power)| power).sum::<f32>()
}
