//! The phases of a recording's partials, which move on once in each hop.
//!
//! A partial is its *carrier*, whose phase only its rate moves, times a complex *envelope*.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16};

use crate::dsp::vector::polynomial::{CYCLE_32, QUARTER_CYCLE, sine_32};
use crate::dsp::vector::simd::LANES;

/// The most partials that a recording has.
pub(crate) const MOST_PARTIALS: usize = 128;

/// In cycles per sample: a partial must have faded out by here.
pub(crate) const HIGHEST_RATE: f32 = 0.49;

/// Something for each partial.
pub(crate) type PerPartial<T = f32> = [T; MOST_PARTIALS];

/// The real parts of the partials' envelopes, and the imaginary parts.
pub(crate) type Envelopes = [PerPartial; 2];

pub(crate) const SILENT: Envelopes = [[0.0; MOST_PARTIALS]; 2];

#[derive(Clone, Debug)]
pub(crate) struct Carriers {
    phases: PerPartial<u32>,
    /// What each sample adds to the phases.
    increments: PerPartial<u32>,
    has_started: bool,
}

/// One tile of carriers at the end of a hop.
pub(crate) struct Arrival<S: Simd> {
    pub cosine: f32x16<S>,
    pub sine: f32x16<S>,
    /// In cycles per sample: the rates, and how far they have moved in the hop.
    pub rate: f32x16<S>,
    pub rise: f32x16<S>,
}

impl Default for Carriers {
    fn default() -> Self {
        Self { phases: [0; MOST_PARTIALS], increments: [0; MOST_PARTIALS], has_started: false }
    }
}

impl Carriers {
    /// Moves the first `count` through a hop, over which their rates go in straight lines to `rates`.
    /// The first call only takes the rates, so every carrier starts at a phase of 0.
    ///
    /// Only whole numbers and single products decide a phase, so it is the same on every processor.
    #[inline(always)]
    pub fn advance<S: Simd>(
        &mut self,
        simd: S,
        (count, hop): (usize, usize),
        rates: &PerPartial,
        mut arrive: impl FnMut(usize, Arrival<S>),
    ) {
        let has_started: bool = std::mem::replace(&mut self.has_started, true);
        for tile in tiles(count) {
            let rate = load(simd, rates, tile).min(HIGHEST_RATE).max(0.0);
            let last = (rate * CYCLE_32 as f32).to_int::<i32x16<S>>().cast_unsigned();
            let (phases, increments) =
                (lanes(&mut self.phases, tile), lanes(&mut self.increments, tile));
            let (mut phase, mut first) = (u32x16::load_array(simd, *phases), last);
            if has_started {
                first = u32x16::load_array(simd, *increments);
                phase += ((first + last) >> 1) * hop as u32;
            }
            phase.store_array(phases);
            last.store_array(increments);
            let rise =
                (last - first).cast_signed().to_float::<f32x16<S>>() * (1.0 / CYCLE_32) as f32;
            let (cosine, sine) = (sine_32(phase + QUARTER_CYCLE), sine_32(phase));
            arrive(tile, Arrival { cosine, sine, rate, rise });
        }
    }
}

/// The tiles that cover this many partials.
#[inline(always)]
pub(crate) fn tiles(count: usize) -> std::ops::Range<usize> {
    0..count.min(MOST_PARTIALS).div_ceil(LANES)
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, all: &PerPartial, tile: usize) -> f32x16<S> {
    f32x16::load_array_ref(simd, &all.as_chunks().0[tile % (MOST_PARTIALS / LANES)])
}

#[inline(always)]
pub(crate) fn lanes<T>(all: &mut PerPartial<T>, tile: usize) -> &mut [T; LANES] {
    &mut all.as_chunks_mut().0[tile % (MOST_PARTIALS / LANES)]
}
