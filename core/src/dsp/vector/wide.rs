//! Tiles in double precision. In `f32` a recurrence is useless below a few hundred hertz.

use fearless_simd::{f32x16, f64x8, prelude::*};

use super::simd::LANES;

pub(crate) type Wide<S> = [f64x8<S>; 2];

/// Applies an expression to both halves of a [`Wide`] tile.
macro_rules! both {
    (|$half:ident| $value:expr) => {
        [
            {
                let $half = 0;
                $value
            },
            {
                let $half = 1;
                $value
            },
        ]
    };
}
pub(crate) use both;

#[inline(always)]
pub(crate) fn widen<S: Simd>(tile: f32x16<S>) -> Wide<S> {
    tile.widen().into()
}

#[inline(always)]
pub(crate) fn narrow<S: Simd>([early, late]: Wide<S>) -> f32x16<S> {
    early.narrow(late)
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> Wide<S> {
    [f64x8::splat(simd, value); 2]
}

#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, tile: &[f64; LANES]) -> Wide<S> {
    both!(|i| f64x8::load_array_ref(simd, &tile.as_chunks().0[i]))
}

#[inline(always)]
pub(crate) fn store<S: Simd>([early, late]: Wide<S>, tile: &mut [f64; LANES]) {
    early.store_array(&mut tile.as_chunks_mut().0[0]);
    late.store_array(&mut tile.as_chunks_mut().0[1]);
}
