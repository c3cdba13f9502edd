//! All 24 routes as one list, of which the engine sees only those that are on.

use super::collections::ParameterSet;
use crate::engine::api::parameter::Parameter;
use crate::engine::api::route::{ALL_ROUTES, FreeRoute, RouteSource};
use crate::engine::api::settings::{Mode, Settings};

/// The routes of some settings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Routing {
    routes: [FreeRoute; ALL_ROUTES],
    /// A bit for each route that is on.
    on: u32,
    pub(crate) targets: ParameterSet,
}

impl Routing {
    /// A route is on if it has a source that can move, and an amount or a route to its amount.
    pub fn of(settings: &Settings) -> Self {
        let routes: [FreeRoute; ALL_ROUTES] = settings.all_routes();
        let is_wired = |route: &FreeRoute| {
            let needs_a_note: bool = route.source.needs_a_note() || route.via.needs_a_note();
            route.source != RouteSource::Off && !(needs_a_note && settings.mode == Mode::Drone)
        };
        let mut routing = Self { routes, ..Self::default() };
        // Each pass turns on the routes whose amounts are moved by those of the pass before.
        loop {
            let before: u32 = routing.on;
            for (slot, route) in routes.iter().enumerate().filter(|(_, route)| is_wired(route)) {
                if route.amount != 0.0 || routing.targets.contains(Parameter::AMOUNTS[slot]) {
                    routing.on |= 1 << slot;
                    routing.targets.set(route.target, true);
                }
            }
            if routing.on == before {
                return routing;
            }
        }
    }

    /// The routes that are on, each with its place among all 24.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &FreeRoute)> + Clone {
        let used: usize = (u32::BITS - self.on.leading_zeros()) as usize;
        self.routes.iter().enumerate().take(used).filter(|(slot, _)| self.on >> slot & 1 == 1)
    }

    /// Whether a route that is on moves this parameter.
    pub fn moves(&self, parameter: Parameter) -> bool {
        self.targets.contains(parameter)
    }

    /// Whether a route that is on has this as its source or its via.
    pub fn listens_to(&self, source: RouteSource) -> bool {
        self.iter().any(|(_, route)| route.source == source || route.via == source)
    }

    /// The least and the most travel that all the routes to a parameter can add.
    pub(crate) fn total_reach(&self, target: Parameter) -> [f64; 2] {
        let routes = self.iter().filter(|(_, route)| route.target == target);
        [0, 1]
            .map(|end: usize| routes.clone().map(|(slot, _)| self.reach(slot, |_| 1.0)[end]).sum())
    }

    /// The least and the most travel that a route can add, if no source passes `greatest(source)`.
    pub(crate) fn reach(&self, slot: usize, greatest: impl Fn(RouteSource) -> f64) -> [f64; 2] {
        let FreeRoute { source, via, amount, .. } = self.routes[slot];
        let range = |it: RouteSource| [it.least() * greatest(it), greatest(it)];
        let product = |[a, b]: [f64; 2], [c, d]: [f64; 2]| {
            [f64::min, f64::max].map(|pick| pick(pick(a * c, a * d), pick(b * c, b * d)))
        };
        let amounts = if self.moves(Parameter::AMOUNTS[slot]) { [-1.0, 1.0] } else { [amount; 2] };
        let vias: [f64; 2] = if via == RouteSource::Off { [1.0; 2] } else { range(via) };
        product(product(range(source), vias), amounts)
    }
}

impl Settings {
    /// Whether a parameter that is off at 0 is set, or has a route.
    #[doc(hidden)]
    pub fn uses(&self, parameter: Parameter, routing: &Routing) -> bool {
        parameter.of(self) != 0.0 || routing.moves(parameter)
    }

    /// The greatest value to which routes could take a parameter.
    #[doc(hidden)]
    pub fn greatest(&self, parameter: Parameter, routing: &Routing) -> f64 {
        let (value, scale) = (parameter.of(self), parameter.scale());
        match routing.total_reach(parameter)[1] {
            reach if reach <= 0.0 => value,
            reach => scale.value_at((scale.travel_of(value) + reach).min(1.0)),
        }
    }

    /// Whether any effect is on, and may touch the sound.
    #[doc(hidden)]
    pub fn hears_effects(&self, routing: &Routing) -> bool {
        use Parameter::*;
        let switches = [Drive, EqLow, EqMid, EqHigh, ChorusMix, DelayMix, ReverbMix];
        !self.is_control_signal()
            && (self.effects.limiter || switches.into_iter().any(|it| self.uses(it, routing)))
    }

    /// Whether Sine 2 is heard, by itself or in the wave.
    #[doc(hidden)]
    pub fn hears_sine2(&self, routing: &Routing) -> bool {
        self.uses(Parameter::Sine2Mix, routing)
            || self.uses(Parameter::Ring, routing)
            || self.uses(Parameter::Fm, routing) && !self.waveform.is_noise()
    }
}
