//! Vector sines and exponentials. The coefficients are Chebyshev fits, lowest power first.

use fearless_simd::{f32x16, f64x8, prelude::*, u32x16};

/// One cycle in the units of a 32-bit phase.
pub(crate) const CYCLE_32: f64 = (1u64 << 32) as f64;
pub(crate) const QUARTER_CYCLE: u32 = 1 << 30;

/// `sin(2πx) / x` in powers of `x²`, for `|x| ≤ ½`.
const SINE_64: [f64; 10] = [
    6.283_185_307_179_584_5,
    -41.341_702_240_398_27,
    81.605_249_275_877_91,
    -76.705_859_742_958_35,
    42.058_693_681_824_53,
    -15.094_638_639_381_966,
    3.819_916_667_624_677,
    -0.717_919_130_047_263_2,
    0.103_531_979_266_160_55,
    -0.010_694_441_844_600_297,
];

/// `sin(πx/2) / x` in powers of `x²`, for `|x| ≤ 1`.
#[allow(clippy::approx_constant, reason = "it is a fit, and only starts near π/2")]
const SINE_32: [f32; 5] =
    [1.570_796_3, -0.645_963, 0.079_687_506, -0.004_671_144_8, 1.504_053_8e-4];

/// `2^x` for `|x| ≤ ½`.
#[allow(clippy::approx_constant, reason = "it is a fit, and only starts near ln 2")]
const EXP2: [f64; 11] = [
    1.0,
    0.693_147_180_559_95,
    0.240_226_506_959_100_97,
    0.055_504_108_664_447_72,
    0.009_618_129_107_606_888,
    0.001_333_355_823_016_497_4,
    1.540_353_044_173_605e-4,
    1.525_265_726_020_083_7e-5,
    1.321_544_258_792_169e-6,
    1.020_869_029_995_830_6e-7,
    7.072_585_949_269_223e-9,
];

/// The same to within 6e-11.
#[allow(clippy::approx_constant, reason = "it is a fit, and only starts near ln 2")]
const ROUGH_EXP2: [f64; 8] = [
    0.9999999999595622,
    0.6931471805568341,
    0.24022651213495422,
    0.055504109063177154,
    0.009618025613598036,
    0.0013333478480888061,
    0.00015469729140704658,
    1.5303699001378845e-05,
];

/// Adding this rounds an `f64` to a whole number, and leaves that number in its low bits.
pub(crate) const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

#[inline(always)]
pub(crate) fn horner<S: Simd, V: SimdFloat<S>, const N: usize>(
    x: V,
    coefficients: [V::Element; N],
) -> V {
    let mut sum = V::splat(x.token(), coefficients[N - 1]);
    for power in (0..N - 1).rev() {
        sum = sum.mul_add(x, V::splat(x.token(), coefficients[power]));
    }
    sum
}

/// The even powers and the odd as two chains of half the length, for one that is waited for.
#[inline(always)]
pub(crate) fn estrin<S: Simd, V: SimdFloat<S>, const N: usize>(
    x: V,
    coefficients: [V::Element; N],
) -> V {
    let (square, term) = (x * x, |power: usize| V::splat(x.token(), coefficients[power]));
    let (mut upper, mut lower) = (term(N - 1), term(N - 2));
    for power in (0..N - 2).rev() {
        (upper, lower) = (lower, upper.mul_add(square, term(power)));
    }
    upper.mul_add(x, lower)
}

/// `sin(2π · cycles)`, to within 1e-14.
#[inline(always)]
pub(crate) fn sine_64<S: Simd, V: SimdFloat<S, Element = f64>>(cycles: V) -> V {
    let x = cycles - cycles.round_ties_even();
    x * estrin(x * x, SINE_64)
}

/// The same for one number, in a form that the compiler can vectorise.
#[inline(always)]
pub(crate) fn sine(cycles: f64) -> f64 {
    let x: f64 = cycles - ((cycles + ROUNDER) - ROUNDER);
    x * SINE_64.iter().rev().fold(0.0, |sum: f64, term: &f64| sum * (x * x) + term)
}

/// Folds a 32-bit phase into a triangle wave from -1 to 1.
#[inline(always)]
pub(crate) fn triangle<S: Simd>(phase: u32x16<S>) -> f32x16<S> {
    let from_trough = (phase + QUARTER_CYCLE).cast_signed().unsigned_abs();
    (from_trough - QUARTER_CYCLE).cast_signed().to_float::<f32x16<S>>() * (4.0 / CYCLE_32) as f32
}

/// The sine of a 32-bit phase, to within 2e-7: a triangle wave, bent by a polynomial.
#[inline(always)]
pub(crate) fn sine_32<S: Simd>(phase: u32x16<S>) -> f32x16<S> {
    bent_to_a_sine(triangle(phase))
}

/// `sin(π/2 · x)` for `|x| ≤ 1`.
#[inline(always)]
pub(crate) fn bent_to_a_sine<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    x * horner(x * x, SINE_32)
}

/// `sin(π/2 · quarters)`, to within 2e-7 of itself however small it is.
#[inline(always)]
pub(crate) fn sine_of_quarters<S: Simd>(quarters: f32x16<S>) -> f32x16<S> {
    let x = (quarters * 0.25).round_ties_even().mul_add(-4.0, quarters);
    bent_to_a_sine(x.min(-x + 2.0).max(-x - 2.0))
}

/// `2^octaves`, to within 1e-15 of itself.
#[inline(always)]
pub(crate) fn exp2<S: Simd>(octaves: f64x8<S>) -> f64x8<S> {
    exp2_by(octaves.clamp(-1000.0, 1000.0), EXP2)
}

/// `2^octaves` for up to 1,000 octaves either way, to within 6e-11 of itself.
#[inline(always)]
pub(crate) fn rough_exp2<S: Simd>(octaves: f64x8<S>) -> f64x8<S> {
    exp2_by(octaves, ROUGH_EXP2)
}

#[inline(always)]
fn exp2_by<S: Simd, const N: usize>(octaves: f64x8<S>, coefficients: [f64; N]) -> f64x8<S> {
    let whole = octaves + ROUNDER;
    let mantissa = estrin(octaves - (whole - ROUNDER), coefficients);
    f64x8::from_bits(mantissa.to_bits() + (whole.to_bits() << 52))
}

/// `2^-octaves` for a loss of up to 40 octaves, to within 3e-7 of itself.
#[inline(always)]
pub(crate) fn attenuation<S: Simd>(octaves: f32x16<S>) -> f32x16<S> {
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    let octaves = -octaves.min(40.0);
    let whole = octaves + ROUNDER;
    let terms: [f32; 7] = std::array::from_fn(|power| EXP2[power] as f32);
    let mantissa = horner(octaves - (whole - ROUNDER), terms);
    f32x16::from_bits(mantissa.to_bits() + (whole.to_bits() << 23))
}
