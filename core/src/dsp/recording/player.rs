//! Playing a recording, a hop at a time, at any pitch and from any place.

use fearless_simd::{f32x16, i32x16, prelude::*};

use super::Recording;
use super::timeline::{RATE, STRIDES_PER_SECOND};
use super::tracks::{Frame, NOISE_BANDS, band_edge};
use crate::dsp::harmonics::loss_series::INAUDIBLE_LOSS;
use crate::dsp::kernels::grains::{BINS, Grains, Half, LONGEST_HOP};
use crate::dsp::kernels::noise::Noise;
use crate::dsp::phase::carriers::{Carriers, HIGHEST_RATE, lanes, load, tiles};
use crate::dsp::vector::polynomial::{attenuation, exp2};
use crate::dsp::vector::simd::{LANES, Run, vectorised};
use crate::dsp::vector::wide::{self, both, narrow};

/// A partial fades out over this share of the highest rate.
const FADING_SHARE: f32 = 0.06;

/// How a recording is to sound at the end of a hop.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Voicing {
    /// In strides.
    pub place: f64,
    /// The ratio of the pitch to the root.
    pub transposition: f64,
    /// A partial at `n` times the root is moved to `n` to the power of 1 plus this.
    pub stretch: f64,
    /// Octaves of amplitude that a partial has lost for each 1 by which that ratio exceeds 1.
    pub loss: f32,
    /// The ratio by which the outline of the spectrum is moved. Left alone, it is `transposition`.
    pub formant_ratio: f64,
    /// How many partials are heard. The last may be heard in part.
    pub partials: f32,
    pub noise_gain: f32,
    /// Whether this has little to do with the last hop's sound, and so needs a gentler fade.
    pub is_jump: bool,
}

/// What one voice remembers.
#[derive(Clone, Debug)]
pub(crate) struct Player {
    pub carriers: Carriers,
    noise: Noise,
    /// How the sound would go on, if nothing changed.
    continuation: Half,
}

/// What playing needs to know of the sample rate, and room to work.
#[derive(Debug)]
pub(crate) struct PlayerBuffers {
    grains: Grains,
    sample_rate: f64,
    highest_rate: f32,
    /// The gain of a bin for noise whose power is 1 for each hertz.
    noise_scale: f32,
    /// A straight fade over a hop, and one with no corners.
    fades: [Half; 2],
    frame: Frame,
    bin_gains: [f32; BINS],
}

impl PlayerBuffers {
    pub fn new(sample_rate: f64) -> Self {
        let mut buffers = Self {
            grains: Grains::new(LONGEST_HOP),
            sample_rate,
            highest_rate: 0.0,
            noise_scale: 0.0,
            fades: [[0.0; LONGEST_HOP]; 2],
            frame: Frame::default(),
            bin_gains: [0.0; BINS],
        };
        buffers.set_sample_rate(sample_rate);
        buffers
    }

    /// A hop is a stride, or at high rates a whole share of one. This does not allocate.
    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        let stride: f64 = sample_rate / STRIDES_PER_SECOND;
        self.grains.set_hop((stride / (stride / LONGEST_HOP as f64).ceil()).round() as usize);
        let (hop, bin_hz) = (self.hop() as f32, sample_rate as f32 / self.grains.length() as f32);
        self.sample_rate = sample_rate;
        self.highest_rate = HIGHEST_RATE.min((RATE / 2.0 / sample_rate) as f32);
        self.noise_scale = (bin_hz / self.grains.noise_power()).sqrt();
        self.fades[0] = std::array::from_fn(|n: usize| n as f32 / hop);
        self.fades[1] = self.fades[0].map(|share: f32| share * share * (3.0 - 2.0 * share));
    }

    /// The samples in a hop.
    pub fn hop(&self) -> usize {
        self.grains.hop()
    }

    /// Turns the frame's frequencies into rates, and gives its envelopes all their gains.
    fn voice_partials(&mut self, run: Run, recording: &Recording, count: usize, voicing: &Voicing) {
        let Frame { hz: rates, envelopes, .. } = &mut self.frame;
        let (Voicing { stretch, loss, partials, .. }, of_root) = (*voicing, &*recording.of_root);
        if voicing.formant_ratio != voicing.transposition {
            let scale = (voicing.transposition / voicing.formant_ratio) as f32;
            of_root.outlines.apply(voicing.place, scale, &of_root.ratios[..count], envelopes);
        }
        let (per_hz, highest) =
            ((voicing.transposition / self.sample_rate) as f32, self.highest_rate);
        vectorised!(run, |simd| for tile in tiles(count) {
            let (mut rate, mut ratio) =
                (load(simd, rates, tile) * per_hz, load(simd, &of_root.ratios, tile));
            if stretch != 0.0 {
                let octaves = wide::load(simd, &of_root.octaves.as_chunks().0[tile]);
                let widening = narrow(both!(|i| exp2(octaves[i] * stretch)));
                (rate, ratio) = (rate * widening, ratio * widening);
            }
            let rank = f32x16::from_fn(simd, |lane: usize| lane as f32) + (tile * LANES) as f32;
            let mut gain = (-rank + partials).clamp(0.0, 1.0)
                * ((-rate + highest) * (1.0 / (FADING_SHARE * highest))).clamp(0.0, 1.0);
            if loss > 0.0 {
                let lost = (ratio - 1.0).max(0.0) * loss;
                gain = lost
                    .simd_lt(INAUDIBLE_LOSS)
                    .select(gain * attenuation(lost), f32x16::splat(simd, 0.0));
            }
            rate.store_array(lanes(rates, tile));
            for part in envelopes.iter_mut() {
                (load(simd, part, tile) * gain).store_array(lanes(part, tile));
            }
        });
    }

    /// Spreads the frame's bands of noise over the bins. They move with the formants, and keep their power.
    fn voice_noise(&mut self, run: Run, recording: &Recording, voicing: &Voicing) {
        let (ratio, length) = (voicing.formant_ratio.max(1e-3) as f32, self.grains.length() as f32);
        let (bins_per_hz, top) =
            (ratio * length / self.sample_rate as f32, self.highest_rate * length);
        let scale: f32 = self.noise_scale * voicing.noise_gain / ratio.sqrt();
        let per_root = (voicing.formant_ratio / voicing.transposition / recording.root_hz()) as f32;
        let (levels, gains) = (&self.frame.noise, &mut self.bin_gains);
        vectorised!(run, |simd| {
            let (mut bands, mut ends): ([f32; NOISE_BANDS], [i32; NOISE_BANDS]) =
                (*levels, [0; NOISE_BANDS]);
            for (tile, (bands, ends)) in
                bands.as_chunks_mut().0.iter_mut().zip(ends.as_chunks_mut().0).enumerate()
            {
                let hz = f32x16::from_fn(simd, |lane: usize| band_edge(tile * LANES + lane + 1));
                let lost = hz.mul_add(per_root, -1.0).max(0.0) * voicing.loss;
                (f32x16::load_array(simd, *bands) * scale * attenuation(lost)).store_array(bands);
                let end = hz.mul_add(bins_per_hz, 0.5).min(top).max(1.0);
                end.to_int::<i32x16<_>>().store_array(ends);
            }
            // Each band writes whole tiles, and the next overwrites what it does not need.
            let mut first: usize = 1;
            for (gain, end) in bands.into_iter().zip(ends).chain([(0.0, length as i32 / 2)]) {
                while let Some(tile) = gains.get_mut(first..).and_then(<[f32]>::first_chunk_mut) {
                    f32x16::splat(simd, gain).store_array(tile);
                    first += LANES;
                    if first >= end as usize {
                        break;
                    }
                }
                first = end as usize;
            }
        });
    }
}

impl Player {
    /// Different seeds give independent noise.
    pub fn new(seed: u32) -> Self {
        Self {
            carriers: Carriers::default(),
            noise: Noise::new(seed),
            continuation: [0.0; LONGEST_HOP],
        }
    }

    /// Forgets the sound so far, so that the next hop rises from silence.
    pub fn silence(&mut self) {
        self.continuation.fill(0.0);
    }

    /// Writes the next hop, which ends with this sound. Without one, or past its end, it fades to silence.
    pub fn play(
        &mut self,
        run: Run,
        sound: Option<(&Recording, &Voicing)>,
        buffers: &mut PlayerBuffers,
        out: &mut Half,
    ) {
        let Some((recording, voicing)) =
            sound.filter(|(recording, it)| it.place < recording.strides())
        else {
            let fading = self.continuation.iter_mut().zip(&buffers.fades[1]);
            for (out, (sample, share)) in out[..buffers.hop()].iter_mut().zip(fading) {
                *out = std::mem::take(sample) * (1.0 - share);
            }
            return;
        };
        let count: usize = recording.partials().min(voicing.partials.ceil() as usize);
        recording.tracks.read(run, voicing.place, count, &mut buffers.frame);
        buffers.voice_partials(run, recording, count, voicing);
        let is_noisy: bool = voicing.noise_gain > 0.0;
        if is_noisy {
            buffers.voice_noise(run, recording, voicing);
        }
        let PlayerBuffers { grains, fades, frame, bin_gains, .. } = buffers;
        grains.begin(run, is_noisy.then_some((&mut self.noise, bin_gains)));
        grains.add_partials(run, (&mut self.carriers, count), &frame.hz, &frame.envelopes);
        grains.finish(run, &fades[usize::from(voicing.is_jump)], &mut self.continuation, out);
    }
}
