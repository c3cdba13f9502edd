//! The parameters as the framework holds them for a host.
//!
//! A continuous parameter is held as its travel, so it is rounded to `f32` once and not twice. The
//! framework's smoothers are not used: they step in `f32`, which leaves a swept sine far short of
//! its purity figure, and they jump when state is loaded. The engine smooths instead.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_plug::prelude::{FloatParam, FloatRange, IntParam, IntRange, Param, ParamPtr, Params};

use super::parameter::{Id, Kind};
use super::state;
use super::store::Store;
use super::values::Values;
use crate::engine::Expression;

/// The parameters that a CLAP host can modulate per voice. Their ids for that are positions here.
const PER_VOICE: [(Id, Expression); 5] = [
    (Id::Frequency, Expression::Frequency),
    (Id::Level, Expression::Level),
    (Id::Harmonics, Expression::Harmonics),
    (Id::Width, Expression::Width),
    (Id::Position, Expression::Position),
];

pub enum HostParam {
    Continuous(FloatParam),
    Stepped(IntParam),
}

/// Evaluates an expression on whichever framework type a [`HostParam`] holds.
macro_rules! with_param {
    ($host_param:expr, $param:ident => $body:expr) => {
        match $host_param {
            $crate::patch::HostParam::Continuous($param) => $body,
            $crate::patch::HostParam::Stepped($param) => $body,
        }
    };
}
pub(crate) use with_param;

impl HostParam {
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
        Self::Continuous(match PER_VOICE.iter().position(|&(modulated, _)| modulated == id) {
            Some(index) => param.with_poly_modulation_id(index as u32),
            None => param,
        })
    }
}

pub struct HostParams {
    params: [HostParam; Id::COUNT],
    pub store: Store,
}

impl Default for HostParams {
    fn default() -> Self {
        Self { params: Id::ALL.map(HostParam::new), store: Store::default() }
    }
}

impl HostParams {
    pub fn get(&self, id: Id) -> &HostParam {
        &self.params[id as usize]
    }

    /// Where a parameter is set, without the host's modulation.
    pub fn travel(&self, id: Id) -> f32 {
        with_param!(self.get(id), param => param.unmodulated_normalized_value())
    }

    pub fn values(&self) -> Values {
        let mut values = Values::default();
        Id::ALL.into_iter().for_each(|id| values[id] = id.kind.value(self.travel(id)));
        values
    }

    /// What a host's per-voice offset in travel means to the engine.
    pub fn modulation(modulation_id: u32, offset: f32) -> Option<(Expression, f64)> {
        let (id, expression) = *PER_VOICE.get(modulation_id as usize)?;
        let Kind::Continuous(scale, unit) = id.kind else { return None };
        let per_unit = if unit == super::text::Unit::Percent { 0.01 } else { 1.0 };
        Some((expression, f64::from(offset) * scale.span() * per_unit))
    }
}

#[allow(unsafe_code, reason = "the framework's derive macro cannot walk an array")]
// SAFETY: the trait asks that the pointers stay valid as long as `self`. They point into `params`,
// which is private, never replaced, and pinned by the `Arc` in which the framework holds it.
unsafe impl Params for HostParams {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |id: Id| {
            (id.id.into(), with_param!(self.get(id), param => param.as_ptr()), String::new())
        };
        Id::ALL.map(entry).into()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        state::fields(&self.store, &self.values())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        state::restore(&self.store, fields, self.values());
    }
}

/// The parameters' values as they are heard, with the host's modulation. Only those that have moved
/// are converted again.
pub struct Follower {
    travels: [f32; Id::COUNT],
    pub values: Values,
}

impl Default for Follower {
    fn default() -> Self {
        Self { travels: [-1.0; Id::COUNT], values: Values::default() }
    }
}

impl Follower {
    /// Whether anything has changed since the last call.
    pub fn update(&mut self, params: &HostParams) -> bool {
        let mut changed = false;
        for (id, last) in Id::ALL.into_iter().zip(&mut self.travels) {
            let travel = with_param!(params.get(id), param => param.modulated_normalized_value());
            if std::mem::replace(last, travel) != travel {
                (self.values[id], changed) = (id.kind.value(travel), true);
            }
        }
        changed
    }
}

#[cfg(test)]
mod tests {
    use nice_plug::prelude::{Smoother, SmoothingStyle};

    use super::*;

    /// The reason given at the top of this file. `tests/sound` holds the engine to -120 dB.
    #[test]
    fn the_frameworks_smoother_would_miss_the_moving_sine_figure() {
        let Kind::Continuous(scale, _) = Id::Frequency.kind else { unreachable!() };
        let (from, to) = (scale.travel(220.0), scale.travel(440.0));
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
