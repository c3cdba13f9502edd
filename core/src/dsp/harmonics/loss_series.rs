//! Damping over one run, as a short power series.
//!
//! A partial whose ratio to the pitch exceeds 1 by `x` has the gain `2^(-x·loss)`. In one run the
//! loss stays near its centre, so that gain is `Σ term[j](x)·(loss - centre)^j`. A damped wave is then
//! a few steady waves, one for each term, and a kernel that cannot follow a gain can still play it.

use std::f32::consts::LN_2;

use fearless_simd::{f32x16, prelude::*};

use crate::dsp::vector::signal::Signal;

/// In octaves of amplitude, or 156 dB: a partial that has lost this much is left out.
pub(crate) const INAUDIBLE_LOSS: f32 = 26.0;

pub(crate) const MOST_TERMS: usize = 6;

/// The most by which any partial may be off, against its undamped level.
const TOLERANCE: f32 = 3e-7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LossSeries {
    pub terms: usize,
    /// In octaves.
    pub centre: f32,
}

impl LossSeries {
    pub const UNDAMPED: Self = Self { terms: 1, centre: 0.0 };

    /// For a loss within a range, and for partials whose `x` is at most `highest`. `None` if the
    /// loss grows too fast for a short series.
    pub fn new((least, most): (f32, f32), highest: f32) -> Option<Self> {
        let (lost, reach) = (least * LN_2, (most - least) * (LN_2 / 2.0));
        let mut factorial: f32 = 1.0;
        let is_enough = |&terms: &usize| {
            // The first term that is left out is tallest at this partial.
            let worst: f32 = highest.min(terms as f32 / lost);
            factorial *= terms as f32;
            (-worst * lost).exp() * (worst * reach).powi(terms as i32) < TOLERANCE * factorial
        };
        (1..=MOST_TERMS)
            .find(is_enough)
            .map(|terms: usize| Self { terms, centre: (least + most) / 2.0 })
    }

    /// What a partial's term is multiplied by, apart from its `x`, to give the next term.
    #[inline(always)]
    pub fn step_after(term: usize) -> f32 {
        -LN_2 / (term + 1) as f32
    }

    /// One tile of the series' variable.
    #[inline(always)]
    pub fn variable<S: Simd>(self, simd: S, loss: &Signal, tile: usize) -> f32x16<S> {
        loss.tile(simd, tile) - self.centre
    }
}
