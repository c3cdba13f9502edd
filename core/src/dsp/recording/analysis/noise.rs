//! The noise that makes up for what the partials miss.

use super::spectra::{Spectra, bin_hz};
use crate::dsp::recording::timeline::{ATTACK, STRIDE, stride_of};
use crate::dsp::recording::tracks::{Frame, NOISE_BANDS, band_edge};

/// The power that a spectrum's bins add up to, for each unit of the sound's.
const BIN_POWER: f32 = 3.0;

/// Gives each band only the power that is both missed and missing: what the partials play in the wrong
/// phase needs no noise.
pub(super) fn measure(frames: &mut [Frame], sound: &[f32], missed: &[f32]) {
    let played: Vec<f32> =
        sound.iter().zip(missed).map(|(sample, missed)| sample - missed).collect();
    let mut windows: [Spectra; 2] = [2 * STRIDE, 4 * STRIDE].map(Spectra::new);
    for (index, frame) in frames.iter_mut().enumerate() {
        let spectra: &mut Spectra = &mut windows[usize::from(index > ATTACK)];
        let [sound, played, missed] = [sound, &played, missed]
            .map(|it: &[f32]| densities(spectra.at(it, STRIDE * stride_of(index))));
        // Half of the first frame's window is before the start.
        let scale: f32 = if index == 0 { 2.0 } else { 1.0 };
        frame.noise = std::array::from_fn(|band: usize| {
            let missing: f32 = (sound[band] - played[band]).max(0.0);
            (scale * missed[band].min(missing)).sqrt()
        });
    }
}

/// The power for each hertz, in each band.
fn densities(powers: &mut [f32]) -> [f32; NOISE_BANDS] {
    let width: f32 = bin_hz(powers.len());
    std::array::from_fn(|band: usize| {
        let [first, next] =
            [band, band + 1].map(|it: usize| (band_edge(it) / width).round() as usize);
        let bins: &[f32] = &powers[first..next.max(first + 1)];
        bins.iter().sum::<f32>() / (bins.len() as f32 * width * BIN_POWER)
    })
}
