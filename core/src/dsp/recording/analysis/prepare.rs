//! From any samples to those that are analysed: at one rate, from the onset, and with a peak of 1.

use std::f32::consts::FRAC_PI_2;
use std::f64::consts::TAU;

use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

use super::spectra::largest;
use crate::dsp::recording::error::RecordingError;
use crate::dsp::recording::timeline::{MAX_SECONDS, RATE, STRIDE};

/// In Hz.
const SAMPLE_RATES: std::ops::RangeInclusive<f64> = 1e3..=768e3;

/// A sound whose peak is under this, -120 dB, is silence.
const SILENCE: f32 = 1e-6;

/// What is 60 dB under the peak is the silence before an onset.
const QUIET: f32 = 1e-3;

/// So is a steady hiss that stays 28 dB under the peak, if the sound takes this many seconds to rise to
/// twice its level. A note that swells from nothing is quicker than that.
const LOUDEST_HISS: f32 = 0.04;
const SHORTEST_HISS: f64 = 0.15;

/// In seconds: the silence that may stay before the onset, and what is left of a longer one.
const LONGEST_LEAD: f64 = 0.01;
const LEAD: f64 = 0.002;

/// In seconds.
const SHORTEST: f64 = 0.005;

pub(super) fn prepare(samples: &[f32], sample_rate: f64) -> Result<Vec<f32>, RecordingError> {
    if !SAMPLE_RATES.contains(&sample_rate) {
        return Err(RecordingError::SampleRate);
    }
    let samples: &[f32] = &samples[..samples.len().min((MAX_SECONDS * sample_rate) as usize)];
    if !samples.iter().all(|sample: &f32| sample.is_finite()) {
        return Err(RecordingError::NotFinite);
    }
    if (samples.len() as f64) < SHORTEST * sample_rate {
        return Err(RecordingError::TooShort);
    }
    let offset: f64 = offset(samples, sample_rate);
    let peak: f64 =
        samples.iter().map(|&it: &f32| (f64::from(it) - offset).abs()).fold(0.0, f64::max);
    if peak < SILENCE.into() {
        return Err(RecordingError::Silent);
    }
    let sound: Vec<f32> =
        samples.iter().map(|&it: &f32| ((f64::from(it) - offset) / peak) as f32).collect();
    let mut sound: Vec<f32> = resample(&sound[onset(&sound, sample_rate)..], sample_rate);
    // All of it may have been above the frequencies that are kept.
    let peak: f32 = largest(&sound);
    if peak < QUIET {
        return Err(RecordingError::Silent);
    }
    sound.iter_mut().for_each(|sample: &mut f32| *sample /= peak);
    Ok(sound)
}

/// Fades out the last stride, and adds silence up to the last frame. Partials that had nothing to fit
/// there would be free to ring.
pub(super) fn close(sound: &mut Vec<f32>, length: usize) {
    let fading: usize = STRIDE.min(sound.len() / 8);
    for (n, sample) in sound.iter_mut().rev().take(fading).enumerate() {
        *sample *= (FRAC_PI_2 * n as f32 / fading as f32).sin().powi(2);
    }
    sound.resize(length, 0.0);
}

/// The level at which the sound rests. Its mean will not do, since a thump would leave a step under
/// the whole of its tail. This is the median of the means of short stretches, each under a window.
fn offset(samples: &[f32], sample_rate: f64) -> f64 {
    let length: usize = samples.len().min((0.1 * sample_rate) as usize);
    let window: Vec<f64> =
        (0..length).map(|n: usize| 1.0 - (TAU * n as f64 / length as f64).cos()).collect();
    let mean = |stretch: &[f32]| {
        stretch.iter().zip(&window).map(|(&x, y)| f64::from(x) * y).sum::<f64>() / length as f64
    };
    let mut means: Vec<f64> = samples.chunks_exact(length).map(mean).collect();
    means.sort_by(f64::total_cmp);
    means[means.len() / 2]
}

/// The first sample to keep.
fn onset(sound: &[f32], sample_rate: f64) -> usize {
    let lead: &[f32] = &sound[..sound.len().min((LONGEST_LEAD * sample_rate) as usize)];
    let rest: f32 = lead.iter().sum::<f32>() / lead.len() as f32;
    let hiss: f32 = lead.iter().fold(0.0, |most: f32, it: &f32| most.max((it - rest).abs()));
    if hiss > LOUDEST_HISS {
        return 0;
    }
    let is_loud = |sample: &f32| (sample - rest).abs() > QUIET.max(2.0 * hiss);
    let first: usize = sound.iter().position(is_loud).unwrap_or(0);
    let is_silence: bool = hiss <= QUIET || first as f64 > SHORTEST_HISS * sample_rate;
    if is_silence { first.saturating_sub((LEAD * sample_rate) as usize) } else { 0 }
}

/// By one FFT of the whole sound. Its length is whole fifths of a second, so any usual rate is exact.
fn resample(sound: &[f32], sample_rate: f64) -> Vec<f32> {
    if sample_rate == RATE {
        return sound.to_vec();
    }
    let seconds: f64 = sound.len() as f64 / sample_rate;
    let padded: f64 = (5.0 * seconds + 0.25).ceil() / 5.0;
    let [from, to] = [sample_rate, RATE].map(|rate: f64| (padded * rate).round() as usize);
    let mut planner = RealFftPlanner::<f32>::new();
    let (forward, inverse) = (planner.plan_fft_forward(from), planner.plan_fft_inverse(to));
    let (mut samples, mut bins) = (sound.to_vec(), forward.make_output_vec());
    samples.resize(from, 0.0);
    // The lengths are the FFTs' own, and both ends of the spectrum are real, so neither can fail.
    let _ = forward.process(&mut samples, &mut bins);
    let top: usize = from.min(to) / 2;
    bins.resize(to / 2 + 1, Complex32::ZERO);
    for (index, bin) in bins.iter_mut().enumerate() {
        // A fade over the top twentieth keeps the ringing short.
        *bin *= (20.0 * (1.0 - index as f32 / top as f32)).clamp(0.0, 1.0) / from as f32;
    }
    samples.resize(to, 0.0);
    let _ = inverse.process(&mut bins, &mut samples);
    samples.truncate(((seconds * RATE) as usize).max(1));
    samples
}
