//! A real inverse FFT, as a complex one of half the length.
//!
//! `realfft` does the same, but its folding of the spectrum is not vectorised, and takes nearly twice
//! as long as the FFT itself.

use std::f64::consts::TAU;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, LazyLock};

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::vector::simd::{Run, vectorised};

/// The lengths are the powers of two from the first of these to the second.
pub(crate) const SHORTEST_FFT: usize = 64;
pub(crate) const LONGEST_FFT: usize = 4096;

/// All that is constant for one length.
struct Plan {
    fft: AssertUnwindSafe<Arc<dyn Fft<f32>>>,
    /// The cosine and the sine of each bin's frequency.
    twiddles: [Box<[f32]>; 2],
}

/// Room for FFTs up to some length.
pub(crate) struct InverseFft {
    plans: &'static [Plan],
    /// Each holds an even sample and the odd one after it.
    pairs: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl std::fmt::Debug for InverseFft {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "InverseFft({})", 2 * self.pairs.len())
    }
}

impl Plan {
    fn new(length: usize, planner: &mut FftPlanner<f32>) -> Self {
        let twiddles = [f64::cos, f64::sin].map(|part: fn(f64) -> f64| {
            (0..length / 2)
                .map(|bin: usize| part(TAU * bin as f64 / length as f64) as f32)
                .collect()
        });
        Self { fft: AssertUnwindSafe(planner.plan_fft_inverse(length / 2)), twiddles }
    }
}

impl InverseFft {
    /// The first call in a process makes the plans.
    pub fn new(longest: usize) -> Self {
        static PLANS: LazyLock<Vec<Plan>> = LazyLock::new(|| {
            let mut planner = FftPlanner::<f32>::new();
            let powers = SHORTEST_FFT.ilog2()..=LONGEST_FFT.ilog2();
            powers.map(|power: u32| Plan::new(1 << power, &mut planner)).collect()
        });
        let plans: &[Plan] = &PLANS[..=(longest / SHORTEST_FFT).ilog2() as usize];
        let scratch = plans.iter().map(|plan: &Plan| plan.fft.get_inplace_scratch_len()).max();
        let [pairs, scratch] = [longest / 2, scratch.unwrap_or(0)]
            .map(|count: usize| vec![Complex32::ZERO; count].into());
        Self { plans, pairs, scratch }
    }

    /// Takes the real and imaginary parts of the bins from 0 Hz to Nyquist, and writes unscaled
    /// samples, whose number is the FFT's length.
    pub fn transform(&mut self, run: Run, [real, imaginary]: [&[f32]; 2], samples: &mut [f32]) {
        let Plan { fft, twiddles: [cosines, sines] } =
            &self.plans[(samples.len() / SHORTEST_FFT).ilog2() as usize];
        let pairs: &mut [Complex32] = &mut self.pairs[..samples.len() / 2];
        vectorised!(run, |_| fold(real, imaginary, cosines, sines, pairs));
        fft.process_with_scratch(pairs, &mut self.scratch);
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
