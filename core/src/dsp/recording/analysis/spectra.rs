//! Short spectra of a sound, and their peaks.

use std::f32::consts::PI;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use crate::dsp::recording::timeline::RATE;

/// Takes spectra under a Hann window of one length.
pub(super) struct Spectra {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    samples: Vec<f32>,
    bins: Vec<Complex32>,
    scratch: Vec<Complex32>,
    powers: Vec<f32>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Peak {
    pub bin: usize,
    pub hz: f32,
    pub level: f32,
}

impl Spectra {
    pub fn new(length: usize) -> Self {
        let fft: Arc<dyn RealToComplex<f32>> = RealFftPlanner::new().plan_fft_forward(length);
        let hann = |n: usize| (PI * n as f32 / length as f32).sin().powi(2) * 4.0 / length as f32;
        Self {
            window: (0..length).map(hann).collect(),
            samples: fft.make_input_vec(),
            bins: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            powers: vec![0.0; length / 2 + 1],
            fft,
        }
    }

    /// The square of the amplitude in each bin, around one sample. The sound has silence on both sides.
    pub fn at(&mut self, sound: &[f32], centre: usize) -> &mut [f32] {
        let half: usize = self.window.len() / 2;
        let (skipped, first) = (half.saturating_sub(centre), centre.saturating_sub(half));
        self.samples.fill(0.0);
        let heard = sound.get(first..).unwrap_or_default().iter().zip(&self.window[skipped..]);
        for (out, (sample, window)) in self.samples[skipped..].iter_mut().zip(heard) {
            *out = sample * window;
        }
        // The buffers are the FFT's own, so this cannot fail.
        let _ = self.fft.process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch);
        for (power, bin) in self.powers.iter_mut().zip(&self.bins) {
            *power = bin.norm_sqr();
        }
        &mut self.powers
    }

    /// The mean over the whole sound of what `measure` makes of each bin's power.
    pub fn mean(&mut self, sound: &[f32], measure: impl Fn(f32) -> f32) -> Vec<f32> {
        let centres = (0..sound.len()).step_by(self.window.len() / 4);
        let (mut sums, share) = (vec![0.0; self.powers.len()], 1.0 / centres.len() as f32);
        for centre in centres {
            for (sum, &power) in sums.iter_mut().zip(&*self.at(sound, centre)) {
                *sum += share * measure(power);
            }
        }
        sums
    }
}

/// The width of a bin, in a spectrum that has this many from 0 Hz to Nyquist.
pub(super) fn bin_hz(bins: usize) -> f32 {
    (RATE / 2.0) as f32 / (bins - 1) as f32
}

/// The peaks of these amplitudes above `floor`, strongest first.
pub(super) fn peaks(levels: &[f32], floor: f32) -> Vec<Peak> {
    let peak = |(index, near): (usize, &[f32])| {
        (near[1] > floor && near[1] > near[0] && near[1] >= near[2]).then(|| {
            // This is exact for a steady sine under a Hann window.
            let offset: f32 = 2.0 * (near[2] - near[0]) / (near[0] + 2.0 * near[1] + near[2]);
            let hz: f32 = ((index + 1) as f32 + offset) * bin_hz(levels.len());
            Peak { bin: index + 1, hz, level: near[1] }
        })
    };
    let mut peaks: Vec<Peak> = levels.windows(3).enumerate().filter_map(peak).collect();
    peaks.sort_by(|a: &Peak, b: &Peak| b.level.total_cmp(&a.level));
    peaks
}

pub(super) fn largest(values: &[f32]) -> f32 {
    values.iter().fold(0.0, |most: f32, value: &f32| most.max(value.abs()))
}
