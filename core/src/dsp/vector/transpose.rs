//! Eight rows of four numbers as four vectors of eight, and back.

use fearless_simd::{f32x4, f32x8, prelude::*};

/// Vector `n` has element `n` of every row.
#[inline(always)]
pub(crate) fn columns<S: Simd>([a, b, c, d, e, f, g, h]: [f32x4<S>; 8]) -> [f32x8<S>; 4] {
    transpose_halves([a.combine(e), b.combine(f), c.combine(g), d.combine(h)])
}

/// The inverse of [`columns`].
#[inline(always)]
pub(crate) fn rows<S: Simd>(columns: [f32x8<S>; 4]) -> [f32x4<S>; 8] {
    let [p, q, r, s] = transpose_halves(columns);
    let ((a, e), (b, f), (c, g), (d, h)) = (p.split(), q.split(), r.split(), s.split());
    [a, b, c, d, e, f, g, h]
}

/// Transposes the square that the low halves make, and the square that the high halves make.
#[inline(always)]
fn transpose_halves<S: Simd>([a, b, c, d]: [f32x8<S>; 4]) -> [f32x8<S>; 4] {
    let ([ac_low, ac_high], [bd_low, bd_high]) = (zip_halves(a, c), zip_halves(b, d));
    let ([p, q], [r, s]) = (zip_halves(ac_low, bd_low), zip_halves(ac_high, bd_high));
    [p, q, r, s]
}

/// Interleaves two vectors within each half. AVX2 does that in one instruction, where any of the
/// portable shuffles would take two or three, since they cross from half to half.
#[inline(always)]
fn zip_halves<S: Simd>(a: f32x8<S>, b: f32x8<S>) -> [f32x8<S>; 2] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.token().level().as_avx2() {
        use std::arch::x86_64::{__m256, _mm256_unpackhi_ps, _mm256_unpacklo_ps};
        fearless_simd::kernel!(
            #[inline(always)]
            fn unpack(avx2: Avx2, a: __m256, b: __m256) -> [__m256; 2] {
                [_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b)]
            }
        );
        let [low, high] = unpack(avx2, a.into(), b.into());
        return [low.simd_into(a.token()), high.simd_into(a.token())];
    }
    let ((a, c), (b, d)) = (a.split(), b.split());
    [a.zip_low(b).combine(c.zip_low(d)), a.zip_high(b).combine(c.zip_high(d))]
}
