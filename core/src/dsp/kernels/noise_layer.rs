//! The noise layer: white, pink or brown, with nothing above 24 kHz at any sample rate.
//!
//! Above 48 kHz, white noise first goes through a low-pass FIR filter. That filter needs no memory,
//! since the noise's past can be hashed again.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x16, prelude::*};

use super::noise::{Noise, NoiseShaping, PINK_RMS};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, LANES, MAX_RUN, Run, vectorised};

/// In Hz: the noise is whole up to the first, and 100 dB down from the second.
const BAND_EDGE_HZ: [f64; 2] = [19_000.0, 24_000.0];

/// Kaiser's β for 100 dB, and the taps times the transition's width, as a rate, that go with it.
const KAISER_BETA: f64 = 10.06;
const TAPS_TIMES_WIDTH: f64 = 6.5;

/// Enough for 384 kHz. At higher rates the treble starts to fall sooner.
const MOST_TAPS: usize = 512;

/// In Hz: brown noise is flat below this, or its level would wander without bound.
const BROWN_CORNER_HZ: f64 = 8.0;

/// What the layer needs to know of the sample rate, and room to work.
#[derive(Debug)]
pub(crate) struct NoiseLayerShaping {
    shaping: NoiseShaping,
    /// How many of `taps` are in use: whole tiles, or none if the sample rate is its own limit.
    length: usize,
    taps: [f32; MOST_TAPS],
    brown_pole: f32,
    brown_gain: f32,
    uniform: [f32; MOST_TAPS + MAX_RUN],
    /// This run of the noise within the band, before it is coloured.
    limited: Block,
    coloured: Block,
    gain: Signal,
}

/// What one voice remembers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NoiseLayer {
    noise: Noise,
    /// The last input and output of the brown filter.
    brown: [f32; 2],
}

impl NoiseLayerShaping {
    pub fn new(sample_rate: f64) -> Self {
        let [whole, gone] = BAND_EDGE_HZ.map(|hz: f64| hz / sample_rate);
        let needed = (TAPS_TIMES_WIDTH / (gone - whole)) as usize;
        let length: usize =
            if gone < 0.5 { needed.next_multiple_of(LANES).min(MOST_TAPS) } else { 0 };
        let cutoff: f64 = gone - TAPS_TIMES_WIDTH / length as f64 / 2.0;
        let tap = |n: usize| {
            let from_centre: f64 = n as f64 + 0.5 - length as f64 / 2.0;
            let inside: f64 = 1.0 - (2.0 * from_centre / length as f64).powi(2);
            let window: f64 = bessel_i0(KAISER_BETA * inside.sqrt()) / bessel_i0(KAISER_BETA);
            ((TAU * cutoff * from_centre).sin() / (PI * from_centre) * window) as f32
        };
        // Uniform noise has a power of ⅓. An integrator multiplies that from 20 Hz up by this.
        let brown_power: f64 =
            sample_rate / (2.0 * PI * PI * BROWN_CORNER_HZ) * (BROWN_CORNER_HZ / 20.0).atan();
        Self {
            shaping: NoiseShaping::new(sample_rate),
            length,
            taps: std::array::from_fn(|n: usize| if n < length { tap(n) } else { 0.0 }),
            brown_pole: (-TAU * BROWN_CORNER_HZ / sample_rate).exp() as f32,
            brown_gain: (PINK_RMS * (3.0 / brown_power).sqrt()) as f32,
            uniform: [0.0; MOST_TAPS + MAX_RUN],
            limited: Block::default(),
            coloured: Block::default(),
            gain: Signal::default(),
        }
    }

    /// How many taps each sample needs.
    pub fn taps_at(sample_rate: f64) -> f64 {
        let width: f64 = (BAND_EDGE_HZ[1] - BAND_EDGE_HZ[0]) / sample_rate;
        if sample_rate > 48_000.0 { (TAPS_TIMES_WIDTH / width).min(MOST_TAPS as f64) } else { 0.0 }
    }
}

impl NoiseLayer {
    /// Different seeds give independent noise.
    pub fn new(seed: u32) -> Self {
        Self { noise: Noise::new(seed), brown: [0.0; 2] }
    }

    /// Makes the next run of noise, which each colour can then add once.
    pub fn advance(&mut self, run: Run, room: &mut NoiseLayerShaping) {
        let NoiseLayerShaping { length, taps, uniform, limited, .. } = room;
        if *length == 0 {
            self.noise.write_uniform(run, 0, &mut limited[..run.padded()]);
        } else {
            self.noise.write_uniform(run, *length, &mut uniform[..*length + run.padded()]);
            vectorised!(run, |simd| for tile in run.tiles() {
                let mut sums = [f32x16::splat(simd, 0.0); 4];
                for (group, taps) in taps[..*length].as_chunks::<4>().0.iter().enumerate() {
                    let near: &[f32] = &uniform[tile * LANES + 4 * group..][..LANES + 3];
                    for (n, sum) in sums.iter_mut().enumerate() {
                        *sum = f32x16::from_slice(simd, &near[n..][..LANES]).mul_add(taps[n], *sum);
                    }
                }
                (sums[0] + sums[1] + sums[2] + sums[3]).store_array(limited.tile_mut(tile));
            });
        }
        self.noise.advance(run.samples() as u32);
    }

    pub fn add_white(
        &mut self,
        run: Run,
        room: &mut NoiseLayerShaping,
        gain: &Signal,
        out: &mut Block,
    ) {
        let scale: f32 = room.shaping.white_scale;
        room.gain.set(run, gain, move |gain: f32| gain * scale);
        out.add(run, &room.limited, &room.gain);
    }

    pub fn add_pink(
        &mut self,
        run: Run,
        room: &mut NoiseLayerShaping,
        gain: &Signal,
        out: &mut Block,
    ) {
        room.coloured.clone_from(&room.limited);
        self.noise.make_pink(run, &room.shaping, &mut room.coloured);
        out.add(run, &room.coloured, gain);
    }

    /// An eighth of the last input brings a digital integrator's treble down to the ideal slope.
    pub fn add_brown(
        &mut self,
        run: Run,
        room: &mut NoiseLayerShaping,
        gain: &Signal,
        out: &mut Block,
    ) {
        let [mut input, mut output] = self.brown;
        for (brown, &white) in room.coloured.iter_mut().zip(&room.limited[..run.samples()]) {
            output = room.brown_pole * output + room.brown_gain * (0.875 * white + 0.125 * input);
            (input, *brown) = (white, output);
        }
        self.brown = [input, output];
        out.add(run, &room.coloured, gain);
    }
}

/// The modified Bessel function of order 0, from which a Kaiser window is made.
fn bessel_i0(x: f64) -> f64 {
    let terms = (1..32).scan(1.0, |term: &mut f64, k: i32| {
        *term *= (x / f64::from(2 * k)).powi(2);
        Some(*term)
    });
    1.0 + terms.sum::<f64>()
}
