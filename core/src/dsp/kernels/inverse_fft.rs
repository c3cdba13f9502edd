//! A real inverse FFT, as a complex one of half the length.
//!
//! `realfft` does the same, but its folding of the spectrum is not vectorised, and takes nearly twice
//! as long as the FFT itself.

use std::f64::consts::TAU;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::vector::simd::{Run, vectorised};

pub(crate) struct InverseFft {
    fft: AssertUnwindSafe<Arc<dyn Fft<f32>>>,
    /// The cosine and the sine of each bin's frequency.
    twiddles: [Box<[f32]>; 2],
    /// Each holds an even sample and the odd one after it.
    pairs: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl std::fmt::Debug for InverseFft {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "InverseFft({})", 2 * self.pairs.len())
    }
}

impl InverseFft {
    pub fn new(length: usize, planner: &mut FftPlanner<f32>) -> Self {
        let fft: Arc<dyn Fft<f32>> = planner.plan_fft_inverse(length / 2);
        let twiddles = [f64::cos, f64::sin].map(|part: fn(f64) -> f64| {
            (0..length / 2)
                .map(|bin: usize| part(TAU * bin as f64 / length as f64) as f32)
                .collect()
        });
        let [pairs, scratch] = [length / 2, fft.get_inplace_scratch_len()]
            .map(|count: usize| vec![Complex32::ZERO; count].into());
        Self { fft: AssertUnwindSafe(fft), twiddles, pairs, scratch }
    }

    /// Takes the real and imaginary parts of the bins from 0 Hz to Nyquist, and writes unscaled samples.
    pub fn transform(&mut self, run: Run, [real, imaginary]: [&[f32]; 2], samples: &mut [f32]) {
        let Self { fft, twiddles: [cosines, sines], pairs, scratch } = self;
        vectorised!(run, |_| fold(real, imaginary, cosines, sines, pairs));
        fft.process_with_scratch(pairs, scratch);
        vectorised!(run, |_| for (samples, pair) in
            samples.as_chunks_mut().0.iter_mut().zip(&*pairs)
        {
            *samples = [pair.re, pair.im];
        });
    }
}

/// As arguments, the slices are known not to overlap, so the compiler vectorises the loop.
#[inline(always)]
fn fold(real: &[f32], imaginary: &[f32], cosines: &[f32], sines: &[f32], pairs: &mut [Complex32]) {
    let half: usize = pairs.len();
    let rising = real[..half].iter().zip(&imaginary[..half]);
    let falling = real[1..=half].iter().rev().zip(imaginary[1..=half].iter().rev());
    let twiddles = cosines.iter().zip(sines);
    for (pair, (((x, y), (mirror_x, mirror_y)), (cosine, sine))) in
        pairs.iter_mut().zip(rising.zip(falling).zip(twiddles))
    {
        let (odd_x, odd_y) = (x - mirror_x, y + mirror_y);
        pair.re = x + mirror_x - (odd_x * sine + odd_y * cosine);
        pair.im = y - mirror_y + (odd_x * cosine - odd_y * sine);
    }
}
