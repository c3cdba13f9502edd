//! Eight times the sample rate and back, in three doublings.
//!
//! Each doubling is a low-pass FIR filter in two branches, one for the even samples of the higher
//! rate and one for the odd. All are equiripple designs, with 120 dB or more in their stop bands.
//! The first is flat to 0.39 of the sample rate and stops from Nyquist, so no image of a harmonic
//! reaches a saturator. That filter is long, and so has minimum phase. The other two are short
//! half-band filters. The way there and back delays low tones by about 15 samples.

use fearless_simd::{f32x16, prelude::*};

use super::vector::simd::{Block, LANES, MAX_RUN, Run, vectorised};

pub(crate) const FACTOR: usize = 8;

/// In samples, for low tones.
pub(crate) const DELAY: usize = 15;

/// Room for the longest branch's past, in whole tiles.
const PAST: usize = 48;

/// Some taps of a filter at the higher rate, every second one, after a delay at the lower rate. More
/// than a tile of them must be filled up with zeros to whole tiles.
struct Branch<const N: usize> {
    delay: usize,
    taps: [f32; N],
}

/// The even branch and the odd. Each has a gain of 1. A group is the tiles of output that are
/// worked out at a time: a long filter needs more, so that no sum waits for its last product.
struct Doubling<const EVEN: usize, const ODD: usize, const GROUP: usize>(Branch<EVEN>, Branch<ODD>);

#[rustfmt::skip]
const FIRST: Doubling<48, 48, 4> = Doubling(
    Branch { delay: 0, taps: [
        8.4085314e-4, 3.784311e-2, 2.759133e-1, 6.296715e-1, 2.990567e-1, -3.4554282e-1,
        3.743459e-2, 1.7977828e-1, -2.1259254e-1, 1.2558942e-1, -7.2543966e-3, -8.2285784e-2,
        1.1943237e-1, -1.0794685e-1, 6.59354e-2, -1.4736322e-2, -2.8385965e-2, 5.3648062e-2,
        -5.900307e-2, 4.8325125e-2, -2.8641695e-2, 7.3848353e-3, 1.0281469e-2, -1.7153058e-2,
        2.3807747e-2, -1.885442e-2, 1.0787629e-2, -3.5916266e-3, -1.2557895e-3, 3.647086e-3,
        -4.136742e-3, 3.4805692e-3, -2.3605747e-3, 1.2560637e-3, -4.205809e-4, -7.704811e-5,
        2.8492455e-4, -3.0139773e-4, 2.2560338e-4, -1.3047291e-4, 5.5396395e-5, -1.2134442e-5,
        -4.862376e-6, 8.11238e-6, 0.0, 0.0, 0.0, 0.0,
    ] },
    Branch { delay: 0, taps: [
        7.919206e-3, 1.19732566e-1, 4.802221e-1, 5.8666635e-1, -9.9525295e-2, -2.6542073e-1,
        2.551393e-1, -7.6664664e-2, -8.65336e-2, 1.5974098e-1, -1.4550991e-1, 8.0058806e-2,
        -3.3499382e-3, -5.585778e-2, 8.4276326e-2, -8.211487e-2, 5.8270328e-2, -2.5024299e-2,
        -6.3153664e-3, 2.812567e-2, -3.7410405e-2, 3.5385724e-2, -2.39623e-2, 1.5233322e-2,
        -9.177931e-5, -8.537555e-3, 1.1137223e-2, -9.911967e-3, 6.9559044e-3, -3.7741824e-3,
        1.2174695e-3, 4.0657428e-4, -1.1542042e-3, 1.2656866e-3, -1.0232695e-3, 6.6249154e-4,
        -3.346399e-4, 1.0743007e-4, 1.2867222e-5, -5.298196e-5, 4.8584836e-5, -2.8768378e-5,
        1.2080437e-5, 1.5310221e-6, 0.0, 0.0, 0.0, 0.0,
    ] },
);

#[rustfmt::skip]
const SECOND: Doubling<14, 1, 2> = Doubling(
    Branch { delay: 0, taps: [
        2.183655e-4, -1.7871021e-3, 7.979871e-3, -2.5679797e-2, 6.801408e-2, -1.6999762e-1,
        6.2125313e-1, 6.2125313e-1, -1.6999762e-1, 6.801408e-2, -2.5679797e-2, 7.979871e-3,
        -1.7871021e-3, 2.183655e-4,
    ] },
    Branch { delay: 6, taps: [1.0] },
);

#[rustfmt::skip]
const THIRD: Doubling<8, 1, 1> = Doubling(
    Branch { delay: 0, taps: [
        -3.205113e-3, 2.7446523e-2, -1.2564488e-1, 6.014028e-1, 6.014028e-1, -1.2564488e-1,
        2.7446523e-2, -3.205113e-3,
    ] },
    Branch { delay: 3, taps: [1.0] },
);

/// One channel's past, for each doubling: its input on the way up, and the odd and even samples of
/// its input on the way down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Oversampler([[f32; 48]; 3], [[f32; 14]; 3], [[f32; 8]; 3]);

/// One run at one rate, after room for its past.
#[derive(Debug)]
#[repr(align(64))]
struct Line([f32; PAST + FACTOR * MAX_RUN]);

/// Scratch space, in which channels take turns.
#[derive(Debug)]
pub(crate) struct Oversampled([Box<Line>; 3]);

impl Default for Oversampler {
    fn default() -> Self {
        Self([[0.0; 48]; 3], [[0.0; 14]; 3], [[0.0; 8]; 3])
    }
}

impl Default for Oversampled {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Box::new(Line([0.0; PAST + FACTOR * MAX_RUN]))))
    }
}

impl Oversampler {
    /// Returns the run at the higher rate, in whole tiles, to be changed before [`down`](Self::down).
    pub fn up<'a>(&mut self, run: Run, input: &Block, lines: &'a mut Oversampled) -> &'a mut [f32] {
        let (Oversampled([a, b, _]), samples) = (lines, run.samples());
        a.0[PAST..][..run.padded()].copy_from_slice(&input[..run.padded()]);
        vectorised!(run, |simd| {
            FIRST.up(simd, samples, &mut self.0[0], a, b);
            SECOND.up(simd, 2 * samples, &mut self.1[0], b, a);
            THIRD.up(simd, 4 * samples, &mut self.2[0], a, b);
        });
        &mut b.0[PAST..][..(FACTOR * samples).next_multiple_of(LANES)]
    }

    pub fn down(&mut self, run: Run, Oversampled([a, b, c]): &mut Oversampled, output: &mut Block) {
        let samples: usize = run.samples();
        vectorised!(run, |simd| {
            THIRD.down(simd, 4 * samples, &mut self.2, b, [a, c]);
            SECOND.down(simd, 2 * samples, &mut self.1, b, [a, c]);
            FIRST.down(simd, samples, &mut self.0, b, [a, c]);
        });
        output[..run.padded()].copy_from_slice(&b.0[PAST..][..run.padded()]);
    }
}

impl<const EVEN: usize, const ODD: usize, const GROUP: usize> Doubling<EVEN, ODD, GROUP> {
    /// Makes twice `samples` of `output` from `input`.
    #[inline(always)]
    fn up<S: Simd>(
        &self,
        simd: S,
        samples: usize,
        past: &mut [f32; EVEN],
        input: &mut Line,
        output: &mut Line,
    ) {
        input.join(past, samples);
        for start in (0..samples).step_by(GROUP * LANES) {
            let [even, odd]: [[f32x16<S>; GROUP]; 2] =
                [self.0.at(simd, input, start), self.1.at(simd, input, start)];
            for (tile, (even, odd)) in even.into_iter().zip(odd).enumerate() {
                output.store(2 * (start + tile * LANES), even.zip_low(odd));
                output.store(2 * (start + tile * LANES) + LANES, even.zip_high(odd));
            }
        }
    }

    /// Makes `samples` of `line` from twice as many. Each is taken at an odd sample of the higher
    /// rate, so the odd samples meet the even taps.
    #[inline(always)]
    fn down<S: Simd>(
        &self,
        simd: S,
        samples: usize,
        [_, odd_past, even_past]: &mut [[f32; EVEN]; 3],
        line: &mut Line,
        [odd, even]: [&mut Line; 2],
    ) {
        for start in (0..samples).step_by(LANES) {
            let (early, late) = (line.load(simd, 2 * start), line.load(simd, 2 * start + LANES));
            even.store(start, early.unzip_low(late));
            odd.store(start, early.unzip_high(late));
        }
        odd.join(odd_past, samples);
        even.join(even_past, samples);
        for start in (0..samples).step_by(GROUP * LANES) {
            let [first, second]: [[f32x16<S>; GROUP]; 2] =
                [self.0.at(simd, odd, start), self.1.at(simd, even, start)];
            for (tile, (first, second)) in first.into_iter().zip(second).enumerate() {
                line.store(start + tile * LANES, (first + second) * 0.5);
            }
        }
    }
}

impl<const N: usize> Branch<N> {
    /// A group of tiles of the branch's output. Taps that are a tile apart are taken together, since
    /// they meet the same unaligned loads, which cost more than the products. The long filter's large
    /// taps are its first, and are added last for the least rounding.
    #[inline(always)]
    fn at<S: Simd, const GROUP: usize>(
        &self,
        simd: S,
        line: &Line,
        start: usize,
    ) -> [f32x16<S>; GROUP] {
        let near: &[f32] = &line.0[start..][..PAST + GROUP * LANES];
        let mut sums = [f32x16::splat(simd, 0.0); GROUP];
        for first in (0..N.min(LANES)).rev() {
            for far in (0..N.div_ceil(LANES)).rev() {
                let tap: usize = first + far * LANES;
                for (tile, sum) in sums.iter_mut().enumerate() {
                    let samples: &[f32] = &near[PAST + tile * LANES - self.delay - tap..][..LANES];
                    *sum = f32x16::from_slice(simd, samples).mul_add(self.taps[tap], *sum);
                }
            }
        }
        sums
    }
}

impl Line {
    /// Puts the past before the run, and keeps the run's end as the next past.
    #[inline(always)]
    fn join<const N: usize>(&mut self, past: &mut [f32; N], samples: usize) {
        self.0[PAST - N..PAST].copy_from_slice(past);
        past.copy_from_slice(&self.0[PAST + samples - N..][..N]);
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, start: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.0[PAST + start..][..LANES])
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, start: usize, tile: f32x16<S>) {
        self.0[PAST + start..][..LANES].copy_from_slice(&tile.to_array());
    }
}
