//! A cascade of two-pole state-variable filters, integrated by the trapezoid rule: the analogue
//! prototype under the bilinear transform, and stable however fast it is swept.
//!
//! Each sample maps the state by `x' = A·x + b·input`, which is one long chain. To break it, a
//! vector's lanes lie across eight segments of the run:
//!
//! 1. Each segment is run from silence, and its maps are composed.
//! 2. A prefix scan of those gives the state in which each segment really starts.
//! 3. Each segment is run again from there.

use std::f64::consts::PI;
use std::ops::Range;

use fearless_simd::{f32x4, f32x8, f64x8, prelude::*};
use realfft::num_complex::Complex;

use super::vector::polynomial::rough_exp2;
use super::vector::scan::{Matrix, Scan, States};
use super::vector::signal::Signal;
use super::vector::simd::{Block, MAX_RUN, Run, vectorised};
use super::vector::transpose::{columns, rows};
use super::vector::wide::both;

/// As a rate. At Nyquist the filter would ring for ever.
const HIGHEST_CUTOFF: f64 = 0.49;

const LOG2_PI: f64 = 1.651_496_129_472_318_7;

const SEGMENTS: usize = 8;
const LONGEST_SEGMENT: usize = MAX_RUN / SEGMENTS;

/// The two integrators.
pub(crate) type FilterState = [f64; 2];

/// How much of the input, of the band-pass and of the low-pass is heard.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Response([f64; 3]);

impl Response {
    pub const LOW: Self = Self([0.0, 0.0, 1.0]);
    pub const BAND: Self = Self([0.0, 1.0, 0.0]);
    pub const HIGH: Self = Self([1.0, -1.0, -1.0]);
    pub const NOTCH: Self = Self([1.0, -1.0, 0.0]);

    /// A section's gain for a tone at `rate`.
    pub fn gain(self, cutoff: f64, damping: f64, rate: f64) -> f64 {
        let Self([through, band, low]) = self;
        let warped = |rate: f64| (PI * rate).tan();
        let s = Complex::new(0.0, warped(rate) / warped(cutoff.min(HIGHEST_CUTOFF)));
        (through + (band * damping * s + low) / (s * s + damping * s + 1.0)).norm()
    }
}

/// One run of a filter of one section or more.
#[derive(Clone, Copy)]
pub(crate) struct Cascade<'a> {
    pub response: Response,
    /// In octaves from 1 Hz, and so is the sample rate.
    pub cutoff: &'a Signal<f64>,
    pub sample_rate_octaves: f64,
    /// One over Q for each section.
    pub dampings: &'a [f64],
    /// What the last section's damping is multiplied by.
    pub narrowing: &'a Signal<f64>,
}

/// How a run is cut into segments.
#[derive(Clone, Copy)]
struct Cut {
    /// A multiple of four. What the last segments hold past the run's end is never heard.
    length: usize,
    /// The last sample of each side.
    last: usize,
    /// Whether the two sides are the halves of one channel. A channel alone would wait for itself.
    is_halved: bool,
}

/// `N` numbers for each step of the eight segments.
#[derive(Debug)]
#[repr(align(64))]
struct Segmented<const N: usize>([[[f64; SEGMENTS]; N]; LONGEST_SEGMENT]);

/// Each side's state in each segment, after the step that is the run's last in one of them.
type Ends = [[[f64; SEGMENTS]; 2]; 2];

/// Scratch space, in which filters take turns.
#[derive(Debug, Default)]
pub(crate) struct CascadeBuffers {
    sides: Segmented<2>,
    tangents: Segmented<1>,
    steps: Segmented<4>,
    /// This is here so that the compiler keeps it out of the registers, which are all needed.
    ends: Ends,
}

impl<const N: usize> Default for Segmented<N> {
    fn default() -> Self {
        Self([[[0.0; SEGMENTS]; N]; LONGEST_SEGMENT])
    }
}

impl<const N: usize> Segmented<N> {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, step: usize, which: usize) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0[step % LONGEST_SEGMENT][which % N])
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, step: usize, which: usize, lanes: f64x8<S>) {
        lanes.store_array(&mut self.0[step % LONGEST_SEGMENT][which % N]);
    }
}

impl Cascade<'_> {
    /// Filters one channel or two in place. `states` has each side's state for each section.
    pub fn apply(
        self,
        run: Run,
        channels: &mut [Block],
        states: &mut [[FilterState; 2]],
        buffers: &mut CascadeBuffers,
    ) {
        let cut = Cut {
            length: 4 * run.samples().div_ceil(4 * SEGMENTS),
            last: run.samples() - 1,
            is_halved: false,
        };
        let (cut, sides): (Cut, [&mut [f32]; 2]) = match channels {
            [left, right] => (cut, [&mut left[..], &mut right[..]]),
            [mono] if self.is_steady() && cut.length == LONGEST_SEGMENT => {
                let cut =
                    Cut { length: cut.length / 2, last: cut.last - MAX_RUN / 2, is_halved: true };
                (cut, mono.split_at_mut(MAX_RUN / 2).into())
            }
            [mono] => {
                return vectorised!(run, |simd| self.filter(
                    simd,
                    cut,
                    [&mut mono[..]],
                    states,
                    buffers
                ));
            }
            _ => return,
        };
        vectorised!(run, |simd| self.filter(simd, cut, sides, states, buffers));
    }

    fn is_steady(self) -> bool {
        self.cutoff.steady().and(self.narrowing.steady()).is_some()
    }

    #[inline(always)]
    fn filter<S: Simd, const SIDES: usize>(
        self,
        simd: S,
        cut: Cut,
        channels: [&mut [f32]; SIDES],
        states: &mut [[FilterState; 2]],
        CascadeBuffers { sides, tangents, steps, ends }: &mut CascadeBuffers,
    ) {
        let length: usize = cut.length.min(LONGEST_SEGMENT);
        let is_steady: bool = self.is_steady();
        self.write_tangents(simd, if is_steady { 1 } else { length }, tangents);
        for (side, channel) in channels.iter().enumerate() {
            cut_into_segments(simd, length, channel, side, sides);
        }
        for (index, (&damping, states)) in self.dampings.iter().zip(states).enumerate() {
            let narrowing: &Signal<f64> =
                if index + 1 == self.dampings.len() { self.narrowing } else { Signal::UNITY };
            for n in 0..if is_steady { 1 } else { length } {
                let damping: f64x8<S> = across_segments(simd, narrowing, length, n) * damping;
                Step::new(tangents.load(simd, n, 0), damping).store(steps, n);
            }
            let mut whole: Matrix<S> = Step::load(simd, steps, 0, 0..SEGMENTS).matrix();
            if is_steady {
                whole = whole.power(length);
            } else {
                for n in 1..length {
                    whole = Step::load(simd, steps, n, 0..SEGMENTS).matrix().times(whole);
                }
            }
            let section = Section {
                response: self.response,
                cut,
                steps,
                mask: if is_steady { 0 } else { usize::MAX },
            };
            let starts: [States<S>; SIDES] = section.starts(simd, &Scan::new(whole), sides, states);
            *states = match self.response == Response::LOW {
                true => section.filter::<S, SIDES, true>(starts, sides, ends),
                false => section.filter::<S, SIDES, false>(starts, sides, ends),
            };
            if cut.is_halved {
                states[0] = states[1];
            }
        }
        for (side, channel) in channels.into_iter().enumerate() {
            join_segments(simd, length, sides, side, channel);
        }
    }

    /// Writes `tan(π·cutoff)` by Lambert's continued fraction, which moves the cutoff by less than
    /// 1e-8 of itself. As one loop, the chain of operations would be too long to overlap the next.
    #[inline(always)]
    fn write_tangents<S: Simd>(self, simd: S, length: usize, tangents: &mut Segmented<1>) {
        for n in 0..length {
            let octaves = across_segments(simd, self.cutoff, length, n);
            tangents.store(n, 0, rough_exp2(octaves + (LOG2_PI - self.sample_rate_octaves)));
        }
        for n in 0..length {
            let angle = tangents.load(simd, n, 0).min(PI * HIGHEST_CUTOFF);
            let square = angle * angle;
            let sine =
                angle * (378.0 - square).mul_sub(square, 17_325.0).mul_add(square, 135_135.0);
            let cosine =
                square.mul_add(-28.0, 3150.0).mul_sub(square, 62_370.0).mul_add(square, 135_135.0);
            tangents.store(n, 0, sine / cosine);
        }
    }
}

/// One run of one section.
struct Section<'a> {
    response: Response,
    cut: Cut,
    steps: &'a Segmented<4>,
    /// For a step's index. It is 0 if the first step stands for all of them.
    mask: usize,
}

impl Section<'_> {
    /// The state in which each segment starts. The sides go together, here and in `filter`, so
    /// that each hides the other's latency.
    #[inline(always)]
    fn starts<S: Simd, const SIDES: usize>(
        &self,
        simd: S,
        scan: &Scan<S>,
        sides: &Segmented<2>,
        states: &[FilterState; 2],
    ) -> [States<S>; SIDES] {
        let mut present: [States<S>; SIDES] = [[f64x8::splat(simd, 0.0); 2]; SIDES];
        for n in 0..self.cut.length {
            let step: Step<f64x8<S>> = Step::load(simd, self.steps, n & self.mask, 0..SEGMENTS);
            for (side, present) in present.iter_mut().enumerate() {
                *present = step.after(*present, sides.load(simd, n, side));
            }
        }
        let mut states: [FilterState; 2] = *states;
        for (side, present) in present.iter_mut().enumerate() {
            let ends: States<S> = scan.after(states[side], *present);
            *present = both!(|i| ends[i].shift_elements_right::<1>(states[side][i]));
            if self.cut.is_halved {
                states[1] = both!(|i| ends[i][SEGMENTS - 1]);
            }
        }
        present
    }

    /// Filters the segments in place, and returns each side's state at the run's end. It takes one
    /// register's worth of segments at a time, since AVX2 has no room for all of their coefficients.
    #[inline(always)]
    fn filter<S: Simd, const SIDES: usize, const IS_LOW: bool>(
        &self,
        starts: [States<S>; SIDES],
        sides: &mut Segmented<2>,
        ends: &mut Ends,
    ) -> [FilterState; 2] {
        let (simd, Response([through, band, low])) = (starts[0][0].token(), self.response);
        let Cut { length, last, .. } = self.cut;
        let (last_segment, last_step) = (last as u32 / length as u32, last as u32 % length as u32);
        let lanes = |part: usize| part * S::f64s::LEN..(part + 1) * S::f64s::LEN;
        let parts: usize = SEGMENTS / S::f64s::LEN;

        let mut present = [[[S::f64s::splat(simd, 0.0); 2]; SIDES]; SEGMENTS / 2];
        for (part, present) in present.iter_mut().enumerate().take(parts) {
            for (present, start) in present.iter_mut().zip(&starts) {
                *present = both!(|i| S::f64s::from_slice(simd, &start[i].as_slice()[lanes(part)]));
            }
        }
        for (n, samples) in sides.0.iter_mut().enumerate().take(length) {
            for (part, present) in present.iter_mut().enumerate().take(parts) {
                let step: Step<S::f64s> = Step::load(simd, self.steps, n & self.mask, lanes(part));
                for (present, samples) in present.iter_mut().zip(&mut *samples) {
                    let input = S::f64s::from_slice(simd, &samples[lanes(part)]);
                    let before: [S::f64s; 2] =
                        std::mem::replace(present, step.after(*present, input));
                    // An integrator's output is the mean of its states before and after.
                    let [x, y] = both!(|i| before[i] + present[i]);
                    let mut output: S::f64s = y * (low / 2.0);
                    if !IS_LOW {
                        output =
                            x.mul_add(step.damping * (band / 2.0), input.mul_add(through, output));
                    }
                    output.store_slice(&mut samples[lanes(part)]);
                }
            }
            if n == last_step as usize {
                for (part, present) in present.iter().enumerate().take(parts) {
                    for (end, present) in ends.iter_mut().zip(present) {
                        present[0].store_slice(&mut end[0][lanes(part)]);
                        present[1].store_slice(&mut end[1][lanes(part)]);
                    }
                }
            }
        }
        // A state is dropped long before it turns subnormal.
        let flushed = |it: f64| if it.abs() < 1e-25 { 0.0 } else { it };
        both!(|side| both!(|i| flushed(ends[side][i][last_segment as usize % SEGMENTS])))
    }
}

/// The signal at step `n` of each segment.
#[inline(always)]
fn across_segments<S: Simd>(simd: S, signal: &Signal<f64>, length: usize, n: usize) -> f64x8<S> {
    let Some(samples) = signal.moving() else { return f64x8::splat(simd, signal.at(0)) };
    let (length, n) = (length.min(LONGEST_SEGMENT), n % LONGEST_SEGMENT);
    f64x8::from_fn(simd, |segment: usize| samples[segment * length + n])
}

#[inline(always)]
fn cut_into_segments<S: Simd>(
    simd: S,
    length: usize,
    channel: &[f32],
    side: usize,
    sides: &mut Segmented<2>,
) {
    let (fours, count) = (channel.as_chunks::<4>().0, length.min(LONGEST_SEGMENT) / 4);
    let fours: &[[f32; 4]] = &fours[..SEGMENTS * count];
    for group in 0..count {
        let mut rows = [f32x4::splat(simd, 0.0); SEGMENTS];
        for (segment, row) in rows.iter_mut().enumerate() {
            *row = f32x4::load_array_ref(simd, &fours[segment * count + group]);
        }
        for (n, column) in columns(rows).into_iter().enumerate() {
            let (early, late) = column.widen();
            sides.store(4 * group + n, side, early.combine(late));
        }
    }
}

#[inline(always)]
fn join_segments<S: Simd>(
    simd: S,
    length: usize,
    sides: &Segmented<2>,
    side: usize,
    channel: &mut [f32],
) {
    let (fours, count) = (channel.as_chunks_mut::<4>().0, length.min(LONGEST_SEGMENT) / 4);
    let fours: &mut [[f32; 4]] = &mut fours[..SEGMENTS * count];
    for group in 0..count {
        let mut columns = [f32x8::splat(simd, 0.0); 4];
        for (n, column) in columns.iter_mut().enumerate() {
            let (early, late) = sides.load(simd, 4 * group + n, side).split();
            *column = early.narrow(late);
        }
        for (segment, row) in rows(columns).into_iter().enumerate() {
            row.store_array(&mut fours[segment * count + group]);
        }
    }
}

/// The coefficients of one sample in each segment. With `g = tan(π·cutoff)` and
/// `k = 2 / (1 + damping·g + g²)`, they are `k - 1`, `k·g` and `k·g²`.
#[derive(Clone, Copy)]
struct Step<V> {
    kept: V,
    first: V,
    second: V,
    damping: V,
}

impl<V: Copy> Step<V> {
    #[inline(always)]
    fn load<S: Simd>(simd: S, steps: &Segmented<4>, n: usize, lanes: Range<usize>) -> Self
    where
        V: SimdFloat<S, Element = f64>,
    {
        let [kept, first, second, damping] = &steps.0[n % LONGEST_SEGMENT];
        Self {
            kept: V::from_slice(simd, &kept[lanes.clone()]),
            first: V::from_slice(simd, &first[lanes.clone()]),
            second: V::from_slice(simd, &second[lanes.clone()]),
            damping: V::from_slice(simd, &damping[lanes]),
        }
    }

    #[inline(always)]
    fn after<S: Simd>(self, [x, y]: [V; 2], input: V) -> [V; 2]
    where
        V: SimdFloat<S, Element = f64>,
    {
        let drive = input - y;
        [
            self.first.mul_add(drive, self.kept * x),
            self.second.mul_add(drive, self.first.mul_add(x, y)),
        ]
    }
}

impl<S: Simd> Step<f64x8<S>> {
    #[inline(always)]
    fn new(tangent: f64x8<S>, damping: f64x8<S>) -> Self {
        let scale = 2.0 / (damping + tangent).mul_add(tangent, 1.0);
        let first = scale * tangent;
        Self { kept: scale - 1.0, first, second: first * tangent, damping }
    }

    #[inline(always)]
    fn store(self, steps: &mut Segmented<4>, n: usize) {
        for (which, lanes) in
            [self.kept, self.first, self.second, self.damping].into_iter().enumerate()
        {
            steps.store(n, which, lanes);
        }
    }

    /// What it does without an input.
    #[inline(always)]
    fn matrix(self) -> Matrix<S> {
        Matrix([[self.kept, -self.first], [self.first, 1.0 - self.second]])
    }
}
