//! One run of a whole filter. Its sections share the segments and the cutoff's tangents.

use std::f64::consts::PI;

use fearless_simd::{f64x8, prelude::*};

use super::section::{Ends, FilterState, HIGHEST_CUTOFF, Response, Section, Step};
use super::segments::{
    Cut, LONGEST_SEGMENT, SEGMENTS, Segmented, across_segments, cut_into_segments, join_segments,
};
use crate::dsp::vector::polynomial::rough_exp2;
use crate::dsp::vector::scan::{Matrix, Scan, States};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, MAX_RUN, Run, vectorised};

const LOG2_PI: f64 = 1.651_496_129_472_318_7;

/// One run of a filter of one section or more.
#[derive(Clone, Copy)]
pub(crate) struct Cascade<'a> {
    pub response: Response,
    /// In octaves from 1 Hz.
    pub cutoff: &'a Signal<f64>,
    /// The octaves from 1 Hz to the sample rate.
    pub sample_rate_octaves: f64,
    /// One over Q for each section.
    pub dampings: &'a [f64],
    /// What the last section's damping is multiplied by.
    pub narrowing: &'a Signal<f64>,
}

/// Scratch space, in which filters take turns.
#[derive(Debug, Default)]
pub(crate) struct CascadeBuffers {
    sides: Segmented<2>,
    tangents: Segmented<1>,
    steps: Segmented<3>,
    dampings: Segmented<1>,
    /// This is here so that the compiler keeps it out of the registers, which are all needed.
    ends: Ends,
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
        CascadeBuffers { sides, tangents, steps, dampings, ends }: &mut CascadeBuffers,
    ) {
        let length: usize = cut.length.min(LONGEST_SEGMENT);
        // The first step stands for all of them while nothing moves.
        let (distinct, mask) = if self.is_steady() { (1, 0) } else { (length, usize::MAX) };
        self.write_tangents(simd, distinct, tangents);
        for (side, channel) in channels.iter().enumerate() {
            cut_into_segments(simd, length, channel, side, sides);
        }
        for (index, (&damping, states)) in self.dampings.iter().zip(states).enumerate() {
            let is_last: bool = index + 1 == self.dampings.len();
            let narrowing: &Signal<f64> = if is_last { self.narrowing } else { Signal::UNITY };
            for n in 0..distinct {
                let damping: f64x8<S> = across_segments(simd, narrowing, length, n) * damping;
                Step::new(tangents.load(simd, n, 0), damping).store(steps, n);
            }
            for n in 0..if self.response == Response::LOW { 0 } else { distinct } {
                dampings.store(n, 0, across_segments(simd, narrowing, length, n) * damping);
            }
            let mut whole: Matrix<S> = Step::load(simd, steps, 0, 0..SEGMENTS).matrix();
            for n in 1..distinct {
                whole = Step::load(simd, steps, n, 0..SEGMENTS).matrix().times(whole);
            }
            let scan = Scan::new(if distinct == 1 { whole.power(length) } else { whole });
            let section = Section { response: self.response, cut, steps, dampings, mask };
            let starts: [States<S>; SIDES] = section.starts(simd, &scan, sides, states);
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
    /// 1e-8 of itself. Two short loops are faster than a long one, whose rounds the processor cannot overlap.
    #[inline(always)]
    fn write_tangents<S: Simd>(self, simd: S, length: usize, tangents: &mut Segmented<1>) {
        for n in 0..length {
            let octaves: f64x8<S> = across_segments(simd, self.cutoff, length, n);
            tangents.store(n, 0, rough_exp2(octaves + (LOG2_PI - self.sample_rate_octaves)));
        }
        for n in 0..length {
            let angle: f64x8<S> = tangents.load(simd, n, 0).min(PI * HIGHEST_CUTOFF);
            let square: f64x8<S> = angle * angle;
            let sine =
                angle * (378.0 - square).mul_sub(square, 17_325.0).mul_add(square, 135_135.0);
            let cosine =
                square.mul_add(-28.0, 3150.0).mul_sub(square, 62_370.0).mul_add(square, 135_135.0);
            tangents.store(n, 0, sine / cosine);
        }
    }
}
