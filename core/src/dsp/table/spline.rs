//! Interpolation between a table's samples.
//!
//! Reading between samples leaves images of each harmonic, and those are a table's only spurs. The
//! cubic here is the B-spline plus `λ` times its second derivative, whose response
//! at `f` cycles per table sample is
//!
//! ```text
//! K(f) = sinc⁴(f)·(1 - λ(2πf)²)
//! ```
//!
//! `λ = 1/38` levels the tallest images, 16 dB under the plain B-spline's at twelve samples a cycle,
//! for no more work. The droop of `K` is divided out of the spectrum beforehand, so a table holds
//! the spline's coefficients rather than the wave's samples.

use std::f64::consts::{PI, TAU};

use fearless_simd::{f32x16, prelude::*, u32x16};

const LAMBDA: f64 = 1.0 / 38.0;

/// How the Wavetable algorithm reads between a table's samples.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Interpolation {
    /// Truncates the index.
    None,
    /// A straight line.
    Linear,
    /// A cubic spline.
    #[default]
    Cubic,
}

/// The tallest image of a harmonic at `f` cycles per table sample, relative to that harmonic.
pub(crate) fn tallest_image(f: f64) -> f64 {
    let correction = |f: f64| 1.0 - LAMBDA * (TAU * f).powi(2);
    let image = |at: f64| (f / at).powi(4) * correction(at).abs();
    image(1.0 - f).max(image(1.0 + f)).max(image(2.0 - f)) / correction(f)
}

/// `K(f)`.
pub(crate) fn response(f: f64) -> f64 {
    ((PI * f).sin() / (PI * f)).powi(4) * (1.0 - LAMBDA * (TAU * f).powi(2))
}

/// A straight line between two coefficients, plus their second differences weighted by
/// `t·(cubic·t² + linear)`. For None and Linear, `linear` is what gives them the cubic's droop, so
/// that one table has the right levels under all three.
#[derive(Clone, Copy)]
pub(crate) struct Spline {
    cubic: f32,
    linear: f32,
    /// Turns the distance past a coefficient into `t`.
    scale: f32,
}

impl Spline {
    /// For distances in which so many bits make a whole step.
    pub fn new(interpolation: Interpolation, fraction_bits: u32) -> Self {
        let (lambda, scale) = (LAMBDA as f32, f32::from_bits((127 - fraction_bits) << 23));
        match interpolation {
            Interpolation::None => Self { cubic: 0.0, linear: lambda + 1.0 / 8.0, scale: 0.0 },
            Interpolation::Linear => Self { cubic: 0.0, linear: lambda + 1.0 / 12.0, scale },
            Interpolation::Cubic => Self { cubic: 1.0 / 6.0, linear: lambda, scale },
        }
    }

    /// How far the spline is read past a coefficient, from 0 to 1.
    #[inline(always)]
    pub fn fraction<S: Simd>(self, distance: u32x16<S>) -> f32x16<S> {
        distance.cast_signed().to_float::<f32x16<S>>() * self.scale
    }

    /// The value at the fraction `t` of the way from `b` to `c`.
    #[inline(always)]
    pub fn at<S: Simd>(self, [a, b, c, d]: [f32x16<S>; 4], t: f32x16<S>) -> f32x16<S> {
        let u = 1.0 - t;
        let slope = c - b;
        let (bend_b, bend_c) = (slope - (b - a), (d - c) - slope);
        let from_b = (u * u).mul_add(self.cubic, self.linear) * bend_b;
        let from_c = (t * t).mul_add(self.cubic, self.linear).mul_add(bend_c, slope);
        b + t.mul_add(from_c, u * from_b)
    }
}
