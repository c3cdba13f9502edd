//! The parameters as hosts see them: numbers, ranges and text.
//!
//! The framework's smoothers are not used: they step in `f32`, which leaves a swept sine far short
//! of its purity figure. The engine smooths instead.

use std::sync::Arc;

use nice_plug::prelude::{FloatParam, FloatRange, IntParam, IntRange, Param, ParamPtr, Params};

use crate::patch::{Id, Kind};

/// The number by which both formats know a parameter: the framework's hash of its id.
pub const fn number(id: Id) -> u32 {
    NUMBERS[id as usize]
}

pub fn numbered(number: u32) -> Option<Id> {
    NUMBERS.iter().position(|&known| known == number).map(|index| Id::ALL[index])
}

const NUMBERS: [u32; Id::COUNT] = {
    let (mut numbers, mut index) = ([0u32; Id::COUNT], 0);
    while index < Id::COUNT {
        let mut letters = Id::ALL[index].row().id.as_bytes();
        while let [letter, rest @ ..] = letters {
            numbers[index] = numbers[index].wrapping_mul(31).wrapping_add(*letter as u32);
            letters = rest;
        }
        numbers[index] &= u32::MAX >> 1;
        index += 1;
    }
    numbers
};

/// What CLAP counts to over the whole travel: 1, or the number of steps.
pub fn clap_span(id: Id) -> f64 {
    let (least, most) = id.kind.range();
    if let Kind::Continuous(..) = id.kind { 1.0 } else { most - least }
}

/// A travel as CLAP counts it.
pub fn clap_value(id: Id, travel: f32) -> f64 {
    match id.kind {
        Kind::Continuous(..) => travel.into(),
        _ => (f64::from(travel) * clap_span(id)).round(),
    }
}

/// A parameter as the framework describes it. A continuous one is its travel.
pub enum Described {
    Continuous(FloatParam),
    Stepped(IntParam),
}

impl Described {
    fn new(id: Id) -> Self {
        let Kind::Continuous(..) = id.kind else {
            let (least, most) = id.kind.range();
            let range = IntRange::Linear { min: least as i32, max: most as i32 };
            let param = IntParam::new(id.name, id.default as i32, range)
                .with_value_to_string(Arc::new(move |value| id.show(value.into())))
                .with_string_to_value(Arc::new(move |text| {
                    Some(id.parse_clamped(text).ok()? as i32)
                }));
            return Self::Stepped(param);
        };
        let range = FloatRange::Linear { min: 0.0, max: 1.0 };
        let param = FloatParam::new(id.name, id.kind.travel(id.default), range)
            .with_value_to_string(Arc::new(move |travel| id.show(id.kind.value(travel))))
            .with_string_to_value(Arc::new(move |text| {
                Some(id.kind.travel(id.parse_clamped(text).ok()?))
            }));
        Self::Continuous(param)
    }
}

pub struct Descriptions([Described; Id::COUNT]);

impl Default for Descriptions {
    fn default() -> Self {
        Self(Id::ALL.map(Described::new))
    }
}

impl Descriptions {
    pub fn get(&self, id: Id) -> &Described {
        &self.0[id as usize]
    }
}

#[allow(unsafe_code, reason = "the framework's derive macro cannot walk an array")]
// SAFETY: the trait asks that the pointers stay valid as long as `self`. They point into an array
// that is private, never replaced, and pinned by the `Arc` in which the framework holds it.
unsafe impl Params for Descriptions {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let pointer = |id: Id| match self.get(id) {
            Described::Continuous(param) => param.as_ptr(),
            Described::Stepped(param) => param.as_ptr(),
        };
        Id::ALL.map(|id| (id.id.into(), pointer(id), id.group.into())).into()
    }
}

#[cfg(test)]
mod tests {
    use nice_plug::prelude::{Smoother, SmoothingStyle};

    use super::*;

    /// The reason given at the top of this file. `core/tests/sound` holds the engine to -120 dB.
    #[test]
    fn the_frameworks_smoother_would_miss_the_moving_sine_figure() {
        let Kind::Continuous(scale, _) = Id::Frequency.kind else { unreachable!() };
        let (from, to) = (Id::Frequency.kind.travel(220.0), Id::Frequency.kind.travel(440.0));
        let smoother = Smoother::new(SmoothingStyle::Linear(20.0));
        smoother.reset(from);
        smoother.set_target(48_000.0, to);
        let rate = |travel: f64| 0.01 * (travel * scale.span()).exp2() / 48_000.0;
        let ideal = |n: i32| f64::from(from) + f64::from(to - from) * f64::from(n) / 960.0;
        let slip: f64 = (1..=960).map(|n| rate(smoother.next().into()) - rate(ideal(n))).sum();
        let error = 20.0 * (std::f64::consts::TAU * slip.abs()).log10();
        assert!(error > -80.0, "{error} dB");
    }
}
