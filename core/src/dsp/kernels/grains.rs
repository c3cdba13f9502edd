//! Many moving sines and some noise for the price of one inverse FFT in each hop.
//!
//! A *grain* is the sound around one moment, from a hop before it to a hop after, and the output fades
//! in a straight line from each grain to the next. A sine goes into a grain's spectrum as a bell of
//! eight bins, which makes it come out under a known window, and that window is then divided out.
//! The second derivative of the bell makes the sine's frequency slide within the grain.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x8, f32x16, i32x16, prelude::*};
use realfft::num_complex::Complex32;

use super::inverse_fft::InverseFft;
use super::noise::Noise;
use crate::dsp::phase::carriers::{
    Arrival, Carriers, Envelopes, MOST_PARTIALS, PerPartial, SILENT, lanes, load,
};
use crate::dsp::vector::simd::{LANES, Run, vectorised};

/// The most samples in a hop.
pub(crate) const LONGEST_HOP: usize = 280;

/// The lengths of FFT. Each serves hops of up to 280 in 1,024 of its length.
const LENGTHS: [usize; 4] = [128, 256, 512, 1024];

/// The bins in a bell, and how sharply it falls. The pair leaves errors under -130 dB.
const TAPS: usize = 8;
const SHARPNESS: f64 = 2.3 * TAPS as f64;

/// The bell is tabulated at this many places between two bins, and is interpolated between those.
const PLACES: usize = 256;

/// In radians: how far a slide may turn a sine by the edge of its grain. It is only approximated, so
/// what is faster than this is left to the fade between the grains.
const FURTHEST_TURN: f32 = 0.7;

/// Bells spill over both ends of the spectrum, so it has this many spare bins before 0 Hz.
const MARGIN: usize = LANES;

/// Room for the bins of the longest FFT, with margins.
pub(crate) const BINS: usize = LENGTHS[LENGTHS.len() - 1] / 2 + 3 * MARGIN;

/// One half of a grain.
pub(crate) type Half = [f32; LONGEST_HOP];

/// At one place: the bell's taps, their change to the next place, and the taps of a slide. There are
/// zeros around each, so that it can be read at any offset and added to aligned bins. To add it to
/// unaligned ones would stall the processor wherever two sines are close.
type Bell = [f32; 7 * TAPS];

#[derive(Debug)]
#[repr(align(64))]
struct Spectrum([[f32; BINS]; 2]);

/// Where each sine lies in the spectrum.
#[derive(Debug)]
struct Placement {
    /// The lowest of its bins times [`PLACES`], plus its place.
    places: PerPartial<i32>,
    /// How far it is on the way to the next place.
    fractions: PerPartial,
    slides: PerPartial,
}

#[derive(Debug)]
pub(crate) struct Grains {
    hop: usize,
    /// The index in [`LENGTHS`] of the length that is in use.
    size: usize,
    fft: InverseFft,
    bells: Box<[Bell]>,
    /// What undoes the window, over the half before the grain's centre and the half from it on.
    corrections: [Half; 2],
    placement: Placement,
    spectrum: Spectrum,
    samples: Box<[f32]>,
}

/// The "exponential of a semicircle", this many bins from a sine.
fn bell(bins: f64) -> f64 {
    let inside: f64 = (1.0 - (2.0 * bins / TAPS as f64).powi(2)).max(0.0);
    (SHARPNESS * (inside.sqrt() - 1.0)).exp()
}

fn tabulate_bell(place: usize) -> Bell {
    let (mut row, step): (Bell, f64) = ([0.0; 7 * TAPS], 1.0 / PLACES as f64);
    for tap in 0..TAPS {
        let bins: f64 = (tap + 1) as f64 - (TAPS / 2) as f64 - place as f64 * step;
        let [before, here, next] = [bins + step, bins, bins - step].map(bell);
        let curvature: f64 = (before - 2.0 * here + next) / (step * step);
        for (part, value) in [here, next - here, -curvature].into_iter().enumerate() {
            row[(2 * part + 1) * TAPS + tap] = value as f32;
        }
    }
    row
}

impl Grains {
    pub fn new(hop: usize) -> Self {
        let mut grains = Self {
            hop: 0,
            size: 0,
            fft: InverseFft::new(LENGTHS[LENGTHS.len() - 1]),
            bells: (0..PLACES).map(tabulate_bell).collect(),
            corrections: [[0.0; LONGEST_HOP]; 2],
            placement: Placement {
                places: [0; MOST_PARTIALS],
                fractions: SILENT[0],
                slides: SILENT[0],
            },
            spectrum: Spectrum([[0.0; BINS]; 2]),
            samples: vec![0.0; LENGTHS[LENGTHS.len() - 1]].into(),
        };
        grains.set_hop(hop);
        grains
    }

    /// This does not allocate.
    pub fn set_hop(&mut self, hop: usize) {
        self.hop = hop.clamp(1, LONGEST_HOP);
        self.size =
            LENGTHS.partition_point(|length: &usize| length * LONGEST_HOP < 1024 * self.hop);
        let length = self.length() as f64;
        let window = |time: usize| -> f64 {
            let term = |bins: f64| bell(bins) * (TAU * bins * time as f64 / length).cos();
            4.0 * (0..TAPS / 2).map(|tap: usize| term(tap as f64 + 0.5)).sum::<f64>()
        };
        for n in 0..self.hop {
            self.corrections[0][n] = window(self.hop - n).recip() as f32;
            self.corrections[1][n] = window(n).recip() as f32;
        }
    }

    pub fn hop(&self) -> usize {
        self.hop.min(LONGEST_HOP)
    }

    /// The length of the FFT.
    pub fn length(&self) -> usize {
        LENGTHS[self.size]
    }

    /// The power that noise has in the output for each bin that is given a gain of 1.
    pub fn noise_power(&self) -> f32 {
        let ([rising, falling], hop) = (&self.corrections, self.hop as f32);
        let squares = |n: usize| {
            (rising[n] * n as f32 / hop).powi(2) + (falling[n] * (1.0 - n as f32 / hop)).powi(2)
        };
        // A uniform number has a power of ⅓. A bin has two of them, and a mirror image.
        4.0 / 3.0 * (0..self.hop).map(squares).sum::<f32>() / hop
    }

    /// Starts a grain with the next of this noise, times a gain for each bin, or else with silence.
    pub fn begin(&mut self, run: Run, noise: Option<(&mut Noise, &[f32; BINS])>) {
        let bins: usize = self.length() / 2;
        let Some((noise, gains)) = noise else {
            return self.spectrum.0.iter_mut().for_each(|part| part[..bins + 3 * MARGIN].fill(0.0));
        };
        let [real, imaginary] = self.spectrum.0.each_mut().map(|part: &mut [f32; BINS]| {
            part[..MARGIN].fill(0.0);
            part[MARGIN + bins..][..2 * MARGIN].fill(0.0);
            &mut part[MARGIN..][..bins]
        });
        noise.write_pairs(run, gains, [real, imaginary]);
    }

    /// Moves the carriers on by a hop, and adds the first `count` partials to the grain.
    pub fn add_partials(
        &mut self,
        run: Run,
        (carriers, count): (&mut Carriers, usize),
        rates: &PerPartial,
        [real, imaginary]: &Envelopes,
    ) {
        let (shape, mut turned) = ((self.length(), self.hop), SILENT);
        let Self { placement, bells, spectrum: Spectrum(spectrum), .. } = self;
        vectorised!(run, |simd| {
            carriers.advance(
                simd,
                (count, shape.1),
                rates,
                #[inline(always)]
                |tile: usize, carrier: Arrival<_>| {
                    let (x, y) = (load(simd, real, tile), load(simd, imaginary, tile));
                    (x * carrier.cosine - y * carrier.sine)
                        .store_array(lanes(&mut turned[0], tile));
                    (x * carrier.sine + y * carrier.cosine)
                        .store_array(lanes(&mut turned[1], tile));
                    placement.place(tile, shape, carrier);
                },
            );
            for (index, (&x, &y)) in turned[0].iter().zip(&turned[1]).enumerate().take(count) {
                if (x.to_bits() | y.to_bits()) << 1 == 0 {
                    continue;
                }
                let (first, bell) = placement.find(index, bells);
                let (aligned, offset) = (first / TAPS * TAPS, TAPS - first % TAPS);
                let part = |part: usize| {
                    f32x16::from_slice(simd, &bell[2 * TAPS * part + offset..][..LANES])
                };
                let level = part(1).mul_add(placement.fractions[index], part(0));
                let slide = part(2) * placement.slides[index];
                let [real, imaginary] = spectrum;
                let (real, imaginary) =
                    (&mut real[aligned..][..LANES], &mut imaginary[aligned..][..LANES]);
                slide
                    .mul_add(-y, level.mul_add(x, f32x16::from_slice(simd, real)))
                    .store_slice(real);
                slide
                    .mul_add(x, level.mul_add(y, f32x16::from_slice(simd, imaginary)))
                    .store_slice(imaginary);
            }
        });
    }

    /// Ends the grain. It writes the hop that leads up to it, in which `last` gives way to it by these
    /// shares, and leaves its own second half in `last`.
    pub fn finish(&mut self, run: Run, shares: &Half, last: &mut Half, out: &mut [f32]) {
        let (length, hop, Spectrum([real, imaginary])) =
            (self.length(), self.hop().min(out.len()), &mut self.spectrum);
        let (zero, nyquist) = (MARGIN, MARGIN + length / 2);
        for n in 0..=TAPS / 2 {
            for (inside, outside) in [(zero + n, zero - n), (nyquist - n, nyquist + n)] {
                real[inside] += real[outside];
                imaginary[inside] -= imaginary[outside];
            }
        }
        let samples: &mut [f32] = &mut self.samples[..length];
        self.fft.transform(run, [&real[zero..], &imaginary[zero..]], samples);
        let (before, after) = (&samples[length - hop..], &samples[..hop]);
        let ([rising, falling], out) = (&self.corrections, &mut out[..hop]);
        vectorised!(run, |_| for n in 0..hop {
            out[n] = last[n] + shares[n] * (before[n] * rising[n] - last[n]);
            last[n] = after[n] * falling[n];
        });
    }

    /// The transpose of a grain's last step: the samples for a forward FFT, from the hop before the grain's
    /// centre and the hop from there on.
    pub fn gather(&self, around: [&[f32]; 2], samples: &mut [f32]) {
        let (hop, starts) = (self.hop() as f32, [self.length() - self.hop(), 0]);
        samples.fill(0.0);
        for (half, corrections) in self.corrections.iter().enumerate() {
            let weighted = (0u16..).zip(around[half].iter().zip(corrections));
            for (sample, (n, (x, y))) in samples[starts[half]..].iter_mut().zip(weighted) {
                *sample = 2.0 * x * y * (half as f32 - f32::from(n) / hop).abs();
            }
        }
    }

    /// The transpose of [`add_partials`](Self::add_partials): how much of these bins each partial's
    /// envelope accounts for.
    pub fn correlate(
        &mut self,
        run: Run,
        (carriers, count): (&mut Carriers, usize),
        rates: &PerPartial,
        bins: &[Complex32],
    ) -> Envelopes {
        let (length, hop, mut matches) = (self.length(), self.hop(), SILENT);
        let Self { placement, bells, spectrum: Spectrum([real, imaginary]), .. } = self;
        for (bin, (x, y)) in
            bins.iter().zip(real[MARGIN..].iter_mut().zip(&mut imaginary[MARGIN..]))
        {
            (*x, *y) = (bin.re, bin.im);
        }
        let (zero, nyquist) = (MARGIN, MARGIN + length / 2);
        for n in 1..=TAPS / 2 {
            for (inside, outside) in [(zero + n, zero - n), (nyquist - n, nyquist + n)] {
                (real[outside], imaginary[outside]) = (real[inside], -imaginary[inside]);
            }
        }
        let mut turns: Envelopes = SILENT;
        vectorised!(run, |simd| {
            carriers.advance(
                simd,
                (count, hop),
                rates,
                #[inline(always)]
                |tile: usize, carrier: Arrival<_>| {
                    carrier.cosine.store_array(lanes(&mut turns[0], tile));
                    carrier.sine.store_array(lanes(&mut turns[1], tile));
                    placement.place(tile, (length, hop), carrier);
                },
            );
            for index in 0..count.min(MOST_PARTIALS) {
                let (first, bell) = placement.find(index, bells);
                let taps =
                    |all: &[f32], first: usize| f32x8::from_slice(simd, &all[first..][..TAPS]);
                let level =
                    taps(bell, 3 * TAPS).mul_add(placement.fractions[index], taps(bell, TAPS));
                let slide = taps(bell, 5 * TAPS) * placement.slides[index];
                let (x, y) = (taps(real, first), taps(imaginary, first));
                let (x, y) =
                    ((level * x + slide * y).reduce_sum(), (level * y - slide * x).reduce_sum());
                let (cosine, sine) = (turns[0][index], turns[1][index]);
                (matches[0][index], matches[1][index]) =
                    (x * cosine + y * sine, y * cosine - x * sine);
            }
        });
        matches
    }
}

impl Placement {
    #[inline(always)]
    fn place<S: Simd>(&mut self, tile: usize, (length, hop): (usize, usize), carrier: Arrival<S>) {
        let place = carrier.rate * (length * PLACES) as f32;
        let whole = place.floor();
        (place - whole).store_array(lanes(&mut self.fractions, tile));
        let first = whole.to_int::<i32x16<S>>() + ((MARGIN + 1 - TAPS / 2) * PLACES) as i32;
        first.store_array(lanes(&mut self.places, tile));
        let turn = (carrier.rise * (PI as f32 * hop as f32)).clamp(-FURTHEST_TURN, FURTHEST_TURN);
        (turn * (length as f32 / (TAU as f32 * hop as f32)).powi(2))
            .store_array(lanes(&mut self.slides, tile));
    }

    /// A sine's lowest bin, and its bell.
    #[inline(always)]
    fn find<'a>(&self, index: usize, bells: &'a [Bell]) -> (usize, &'a Bell) {
        let place = self.places[index] as usize;
        ((place / PLACES).min(BINS - 2 * LANES), &bells[place % PLACES])
    }
}
