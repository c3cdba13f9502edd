//! Travels as hosts store them, in single precision.

use crate::engine::internal::Scale;

pub fn travel_of(scale: Scale, value: f64) -> f32 {
    scale.travel_of(value) as f32
}

/// The shortest decimal that has this travel. An `f32` travel holds 1 kHz only to a part in two
/// million; this brings it back as exactly 1 kHz.
pub fn value_at(scale: Scale, travel: f32) -> f64 {
    let exact: f64 = scale.value_at(f64::from(travel));
    let zero: Option<f64> = matches!(scale, Scale::Fine(..)).then_some(0.0);
    let mut shorter =
        zero.into_iter().chain((1..=7).map(|digits: i32| round_to_digits(exact, digits)));
    let (least, most) = scale.range();
    shorter
        .find(|&value: &f64| travel_of(scale, value) == travel)
        .unwrap_or(exact)
        .max(least)
        .min(most)
}

/// The nearest `f64` to `value` written with this many significant digits.
pub fn round_to_digits(value: f64, digits: i32) -> f64 {
    if !value.is_normal() {
        return value;
    }
    let decimals = digits - 1 - value.abs().log10().floor() as i32;
    let power = 10f64.powi(decimals.abs());
    if decimals >= 0 { (value * power).round() / power } else { (value / power).round() * power }
}
