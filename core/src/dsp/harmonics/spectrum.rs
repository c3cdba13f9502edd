//! One cycle of a wave, as the amplitudes of its harmonics.

use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;

use super::bands::MAX_HARMONICS;

/// The wave `dc + Σ sines[k-1]·sin(kθ) + cosines[k-1]·cos(kθ)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    dc: f32,
    sines: Box<[f32]>,
    /// As long as `sines`, or empty to save the work of summing zeros.
    cosines: Box<[f32]>,
}

impl Spectrum {
    /// A wave of sines that all start at phase 0, with these peak amplitudes, fundamental first.
    /// Those past [`MAX_HARMONICS`] are dropped.
    pub fn from_sines(amplitudes: impl IntoIterator<Item = f32>) -> Self {
        let sines = amplitudes.into_iter().take(MAX_HARMONICS).collect();
        Self { dc: 0.0, sines, cosines: Box::default() }
    }

    /// The spectra of consecutive cycles of `cycle_len` samples each. Samples left over, and
    /// harmonics at the cycle's own Nyquist frequency or past [`MAX_HARMONICS`], are dropped.
    pub fn from_cycles(samples: &[f32], cycle_len: usize) -> Vec<Self> {
        let cycle_len = cycle_len.max(1);
        let fft = RealFftPlanner::<f64>::new().plan_fft_forward(cycle_len);
        let (mut time, mut bins) = (fft.make_input_vec(), fft.make_output_vec());
        let harmonics = ((cycle_len - 1) / 2).min(MAX_HARMONICS);
        let scale = 2.0 / cycle_len as f64;
        let analyse = |cycle: &[f32]| {
            time.iter_mut().zip(cycle).for_each(|(wide, &sample)| *wide = sample.into());
            fft.process(&mut time, &mut bins).ok()?;
            let partials = || bins.iter().skip(1).take(harmonics);
            Some(Self {
                dc: (bins[0].re * scale / 2.0) as f32,
                sines: partials().map(|bin| (-bin.im * scale) as f32).collect(),
                cosines: partials().map(|bin| (bin.re * scale) as f32).collect(),
            })
        };
        samples.chunks_exact(cycle_len).filter_map(analyse).collect()
    }

    /// Rises from 0 to 1 at half a cycle, and from -1 back to 0.
    pub fn saw() -> Self {
        Self::series(|k| if k % 2 == 1 { 2.0 } else { -2.0 } / (PI * k as f64))
    }

    /// 1 for half a cycle, then -1.
    pub fn square() -> Self {
        Self::series(|k| if k % 2 == 1 { 4.0 } else { 0.0 } / (PI * k as f64))
    }

    /// Peaks where the sine does.
    pub fn triangle() -> Self {
        Self::series(|k| [0.0, 8.0, 0.0, -8.0][k % 4] / (PI * k as f64).powi(2))
    }

    pub(crate) fn parabola() -> Self {
        let cosines = Self::series(|k| (k as f64).powi(-2)).sines;
        Self { dc: 0.0, sines: vec![0.0; cosines.len()].into(), cosines }
    }

    fn series(amplitude: impl Fn(usize) -> f64) -> Self {
        Self::from_sines((1..).map(|k| amplitude(k) as f32))
    }

    /// How many harmonics it has.
    pub fn harmonics(&self) -> usize {
        self.sines.len()
    }

    /// The peak amplitude of each harmonic, fundamental first.
    pub fn amplitudes(&self) -> impl Iterator<Item = f64> {
        self.partials().map(|(sine, cosine)| (sine * sine + cosine * cosine).sqrt())
    }

    /// Each harmonic's sine and cosine.
    pub(crate) fn partials(&self) -> impl Iterator<Item = (f64, f64)> {
        let cosines = self.cosines.iter().chain(std::iter::repeat(&0.0));
        self.sines.iter().zip(cosines).map(|(&sine, &cosine)| (sine.into(), cosine.into()))
    }

    /// A harmonic's amplitude, and its phase in cycles. The fundamental's index is 0.
    #[inline]
    pub(crate) fn polar(&self, index: usize) -> (f32, f64) {
        let sine = self.sines.get(index).copied().unwrap_or(0.0);
        match self.cosines.get(index) {
            Some(&cosine) => (sine.hypot(cosine), f64::from(cosine).atan2(sine.into()) / TAU),
            None => (sine, 0.0),
        }
    }

    pub(crate) fn dc(&self) -> f32 {
        self.dc
    }

    #[inline(always)]
    pub(crate) fn sines(&self) -> &[f32] {
        &self.sines
    }

    #[inline(always)]
    pub(crate) fn cosines(&self) -> &[f32] {
        &self.cosines
    }
}
