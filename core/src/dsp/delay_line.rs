//! A signal's past, which can be read at whole samples or between them.

use std::f64::consts::PI;
use std::sync::OnceLock;

use fearless_simd::{f32x16, prelude::*};

use super::vector::simd::{LANES, MAX_RUN, Run, vectorised};

/// A read between samples needs this many on either side, so no delay may be shorter.
pub(crate) const REACH: usize = LANES / 2;

/// The ring's start is repeated after its end, so that any run can be read in one piece.
const OVERLAP: usize = MAX_RUN;

/// Places between two samples at which the sinc is tabulated. Straight lines join them.
const PLACES: usize = 256;

/// Of the sinc's Kaiser window. A tone up to 10 kHz at 44.1 kHz is read to within -105 dB.
const KAISER_BETA: f64 = 12.0;

type Sincs = [[f32; LANES]; PLACES + 1];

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
        vectorised!(run, |simd| for (n, out) in out.iter_mut().enumerate() {
            // In 65,536ths of the table's steps.
            let fixed = (delay(n) * (PLACES << 16) as f64) as i64 as usize;
            let (whole, place) = ((fixed >> 16) / PLACES, (fixed >> 16) % PLACES);
            let [near, far] = [place, place + 1].map(|it: usize| &self.sincs[it]);
            let (near, far) =
                (f32x16::load_array_ref(simd, near), f32x16::load_array_ref(simd, far));
            let taps = (far - near).mul_add(f32::from(fixed as u16) * (1.0 / 65_536.0), near);
            *out = (f32x16::from_slice(simd, self.past(whole + REACH, LANES)) * taps).reduce_sum();
        });
    }
}

fn sincs() -> Sincs {
    let bessel = |x: f64| {
        (1..40).rev().fold(1.0, |sum: f64, k: i32| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
    };
    std::array::from_fn(|place: usize| {
        std::array::from_fn(|tap: usize| {
            let x: f64 = tap as f64 - REACH as f64 + place as f64 / PLACES as f64;
            let window: f64 = bessel(KAISER_BETA * (1.0 - (x / REACH as f64).powi(2)).sqrt());
            let sinc: f64 = if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
            (sinc * window / bessel(KAISER_BETA)) as f32
        })
    })
}
