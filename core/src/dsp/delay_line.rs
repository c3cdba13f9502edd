//! A signal's past, which can be read at whole samples or between them.

use std::f64::consts::PI;
use std::sync::OnceLock;

use fearless_simd::{f32x8, f32x16, prelude::*};

use super::vector::polynomial::ROUNDER;
use super::vector::simd::{LANES, MAX_RUN, Run, vectorised};

/// A read between samples needs this many on either side, so no delay may be shorter.
pub(crate) const REACH: usize = LANES / 2;

/// The ring's start is repeated after its end, so that any run can be read in one piece.
const OVERLAP: usize = MAX_RUN;

/// Places between two samples at which the sinc is tabulated. Straight lines join them.
const PLACES: usize = 256;

/// Of the sinc's Kaiser window. A tone up to 10 kHz at 44.1 kHz is read to within -105 dB.
const KAISER_BETA: f64 = 12.0;

/// In samples for each sample. Read in tiles at this slope, a tone of 4 kHz is off by -85 dB.
pub(crate) const SLOW_SLOPE: f64 = 0.0025;

#[derive(Debug)]
#[repr(align(64))]
struct Sincs([[f32; LANES]; PLACES + 1]);

/// Delays count back from the next sample to be written.
#[derive(Debug)]
pub(crate) struct DelayLine {
    samples: Box<[f32]>,
    length: usize,
    next: usize,
    has_wrapped: bool,
    sincs: &'static Sincs,
}

impl DelayLine {
    /// Room for this delay, even if it is read after a run has been written.
    pub fn new(longest: usize) -> Self {
        static SINCS: OnceLock<Sincs> = OnceLock::new();
        let length: usize = longest + 2 * MAX_RUN;
        let mut samples: Box<[f32]> = vec![0.0; length + OVERLAP].into();
        // The system maps a page when it is first written, which the audio thread must not wait for.
        std::hint::black_box(&mut samples).fill(0.0);
        Self { samples, length, next: 0, has_wrapped: false, sincs: SINCS.get_or_init(sincs) }
    }

    pub fn longest(&self) -> usize {
        self.length - 2 * MAX_RUN
    }

    pub fn clear(&mut self) {
        let used: usize = if self.has_wrapped { self.length } else { self.next };
        self.samples[..used].fill(0.0);
        self.samples[self.length..].fill(0.0);
        (self.next, self.has_wrapped) = (0, false);
    }

    /// Takes up to a run. What is too faint to matter is dropped, so that a loop never turns subnormal.
    #[inline(always)]
    pub fn write(&mut self, input: &[f32]) {
        let (start, end) = (self.next, self.next + input.len());
        for (slot, &sample) in self.samples[start..end].iter_mut().zip(input) {
            *slot = if sample.abs() < 1e-20 { 0.0 } else { sample };
        }
        if start < OVERLAP {
            self.samples.copy_within(start..end.min(OVERLAP), self.length + start);
        }
        self.next = end;
        if end >= self.length {
            self.samples.copy_within(self.length..end, 0);
            (self.next, self.has_wrapped) = (end - self.length, true);
        }
    }

    /// Up to a run of samples, from `delay` back.
    #[inline(always)]
    pub fn past(&self, delay: usize, count: usize) -> &[f32] {
        let start: usize = self.next + self.length - delay.min(self.length);
        &self.samples[if start < self.length { start } else { start - self.length }..][..count]
    }

    /// Sets each `out[n]` to the signal at `delay(n)` back, by a windowed sinc of 16 taps.
    #[inline(always)]
    pub fn read_between(&self, run: Run, delay: impl Fn(usize) -> f64, out: &mut [f32]) {
        vectorised!(run, |simd| for (group, out) in out.chunks_mut(8).enumerate() {
            let mut sums = [f32x8::splat(simd, 0.0); 8];
            for (n, sum) in sums.iter_mut().enumerate().take(out.len()) {
                let (taps, oldest) = self.taps(simd, delay(8 * group + n));
                let (early, late) =
                    (f32x16::from_slice(simd, self.past(oldest, LANES)) * taps).split();
                *sum = early + late;
            }
            // Eight sums across lanes are cheaper together than apart.
            for pairs in [4, 2, 1] {
                for pair in 0..pairs {
                    let (a, b) = (sums[2 * pair], sums[2 * pair + 1]);
                    sums[pair] = a.unzip_low(b) + a.unzip_high(b);
                }
            }
            match out.first_chunk_mut() {
                Some(whole) => sums[0].store_array(whole),
                None => out.copy_from_slice(&sums[0].to_array()[..out.len()]),
            }
        });
    }

    /// Reads whole tiles at a delay of `first + slope·n`, counted from each sample's own time, for a
    /// slope up to [`SLOW_SLOPE`]. Each tile is a crossfade between its first delay and its last.
    #[inline(never)]
    pub fn read_slowly(&self, run: Run, first: f64, slope: f64, out: &mut [[f32; LANES]]) {
        vectorised!(run, |simd| {
            let shares = f32x16::from_fn(simd, |n: usize| n as f32 / LANES as f32);
            let (taps, oldest) = self.taps(simd, first);
            let (mut early_taps, mut early_oldest) = (taps.to_array(), oldest);
            for (tile, out) in out.iter_mut().enumerate() {
                let (taps, late_oldest) =
                    self.taps(simd, first + slope * ((tile + 1) * LANES) as f64);
                let late_taps: [f32; LANES] = taps.to_array();
                let early: &[f32] = self.past(early_oldest - tile * LANES, 2 * LANES);
                let late: &[f32] = self.past(late_oldest - tile * LANES, 2 * LANES);
                let mut sums = [f32x16::splat(simd, 0.0); 4];
                for pair in 0..LANES / 2 {
                    for (lane, tap) in [(0, 2 * pair), (1, 2 * pair + 1)] {
                        let [a, b] = [&early[tap..][..LANES], &late[tap..][..LANES]];
                        sums[lane] =
                            f32x16::from_slice(simd, a).mul_add(early_taps[tap], sums[lane]);
                        sums[lane + 2] =
                            f32x16::from_slice(simd, b).mul_add(late_taps[tap], sums[lane + 2]);
                    }
                }
                let (early, late) = (sums[0] + sums[1], sums[2] + sums[3]);
                (late - early).mul_add(shares, early).store_array(out);
                (early_taps, early_oldest) = (late_taps, late_oldest);
            }
        });
    }

    /// The sinc for a delay, and how far back its first tap lies.
    #[inline(always)]
    fn taps<S: Simd>(&self, simd: S, delay: f64) -> (f32x16<S>, usize) {
        // The low bits of this count 65,536ths of the table's steps.
        let fixed: u64 =
            (delay * (PLACES << 16) as f64 + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
        let (whole, place) = ((fixed >> 16) as usize / PLACES, (fixed >> 16) as usize % PLACES);
        let near = f32x16::load_array_ref(simd, &self.sincs.0[place]);
        let far = f32x16::load_array_ref(simd, &self.sincs.0[place + 1]);
        ((far - near).mul_add(f32::from(fixed as u16) * (1.0 / 65_536.0), near), whole + REACH)
    }
}

fn sincs() -> Sincs {
    let bessel = |x: f64| {
        (1..40).rev().fold(1.0, |sum: f64, k: i32| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
    };
    Sincs(std::array::from_fn(|place: usize| {
        std::array::from_fn(|tap: usize| {
            let x: f64 = tap as f64 - REACH as f64 + place as f64 / PLACES as f64;
            let window: f64 = bessel(KAISER_BETA * (1.0 - (x / REACH as f64).powi(2)).sqrt());
            let sinc: f64 = if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
            (sinc * window / bessel(KAISER_BETA)) as f32
        })
    }))
}
