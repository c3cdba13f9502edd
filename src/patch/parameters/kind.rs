//! The kinds of parameter, and how a value of each lies on the host's 0 to 1.

use super::scale::{travel_of, value_at};
use super::unit::Unit;
use crate::engine::internal::Scale::{self, Linear};

/// What values a parameter takes.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Continuous(Scale, Unit),
    /// Whole numbers from the first to the second.
    Whole(i32, i32, Unit),
    /// The value is a position in the list.
    List(&'static [&'static str]),
}
use Kind::{Continuous, List, Whole};

impl Kind {
    /// A value, or a difference of values, in the engine's unit.
    pub fn for_engine(self, value: f64) -> f64 {
        match self {
            Continuous(_, unit) | Whole(_, _, unit) => value / unit.per_whole(),
            List(_) => value,
        }
    }

    pub fn range(self) -> (f64, f64) {
        match self {
            Continuous(scale, _) => scale.range(),
            Whole(least, most, _) => (least.into(), most.into()),
            List(names) => (0.0, names.len() as f64 - 1.0),
        }
    }

    /// Where a value lies on the host's 0 to 1.
    pub fn travel(self, value: f64) -> f32 {
        let (least, most) = self.range();
        match self {
            Continuous(scale, _) => travel_of(scale, value),
            _ => travel_of(Linear(least, most), value.round()),
        }
    }

    /// The value at a travel. One that is out of range is clamped.
    pub fn value(self, travel: f32) -> f64 {
        let (travel, (least, most)) =
            (if travel > 0.0 { travel.min(1.0) } else { 0.0 }, self.range());
        match self {
            Continuous(scale, _) => value_at(scale, travel),
            _ => least + (f64::from(travel) * (most - least)).round(),
        }
    }
}
