//! The modulation matrix: every parameter's knob, and the routes from sources to parameters.

use super::knob::Knob;
use super::ramp::{Moment, Ramp};
use crate::engine::api::route::{Route, RouteSource};
use crate::engine::api::settings::Settings;
use crate::engine::parameters::{Parameter, ParameterSet, PerParameter};

/// Room for every route, and for those that fade out behind them as they are pointed elsewhere.
const CONNECTIONS: usize = 96;

/// All the routes from one source to one target. A route that is pointed elsewhere fades out of
/// one connection and into another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Connection {
    pub source: RouteSource,
    pub target: Parameter,
    /// What a source at 1 adds to the target's position.
    pub amount: Ramp,
}

#[derive(Debug)]
pub(crate) struct Matrix {
    pub knobs: PerParameter<Knob>,
    connections: Vec<Connection>,
    /// The parameters that have a connection.
    pub routed: ParameterSet,
    /// Those of them that differ from voice to voice. The signal of any other parameter is worked
    /// out once for all the voices that do not modulate it themselves.
    pub routed_per_voice: ParameterSet,
    /// The parameters whose knobs are moving, or have only just arrived.
    pub moving: ParameterSet,
    /// The parameters whose knobs are set away from their defaults.
    pub altered: ParameterSet,
    /// During a linear sweep, Frequency in Hz, which stands in for its knob's ramp.
    pub linear_sweep: Ramp,
}

impl Matrix {
    pub fn new() -> Self {
        let defaults = Settings::default();
        Self {
            knobs: PerParameter::from_fn(|it: Parameter| Knob::new(it, it.of(&defaults))),
            connections: Vec::with_capacity(CONNECTIONS),
            routed: ParameterSet::default(),
            routed_per_voice: ParameterSet::default(),
            moving: ParameterSet::ALL,
            altered: ParameterSet::default(),
            linear_sweep: Ramp::default(),
        }
    }

    /// Forgets whatever was under way, for when time starts again. Give it the settings next.
    pub fn reset(&mut self) {
        for parameter in Parameter::ALL {
            self.knobs[parameter].ramp = Ramp::new(self.knobs[parameter].ramp.target());
        }
        self.connections.clear();
        (self.moving, self.linear_sweep) = (ParameterSet::ALL, Ramp::default());
    }

    /// Sets off towards new settings, and returns the parameters whose knobs have changed.
    pub fn set(&mut self, settings: &Settings, at: Moment) -> ParameterSet {
        let routes = || settings.routes.iter().filter(|route: &&Route| route.is_on());
        let routed: ParameterSet = routes().map(|route: &Route| route.target.into()).collect();
        if settings.frequency != self.knobs[Parameter::Frequency].value {
            self.end_linear_sweep(at.now);
        }
        let (mut changed, defaults) = (ParameterSet::default(), Settings::default());
        for parameter in Parameter::ALL {
            let value: f64 = parameter.of(settings);
            if self.knobs[parameter].set(value, routed.contains(parameter), at) {
                changed.set(parameter, true);
                self.altered.set(parameter, value != parameter.of(&defaults));
            }
        }
        self.moving |= changed;

        routes().for_each(|route: &Route| self.connect(route.source, route.target.into()));
        for Connection { source, target, amount } in &mut self.connections {
            let joins = |route: &&Route| route.source == *source && *target == route.target.into();
            let travel: f64 = routes().filter(joins).map(|route: &Route| route.amount).sum();
            amount.smooth_to(travel * self.knobs[*target].span, at);
        }
        self.survey_connections();
        changed
    }

    /// Moves Frequency to `hz` over this many samples, evenly in octaves or else evenly in hertz.
    pub fn sweep(&mut self, hz: f64, is_linear: bool, now: u64, samples: u64) {
        self.end_linear_sweep(now);
        let knob: &mut Knob = &mut self.knobs[Parameter::Frequency];
        if is_linear {
            self.linear_sweep = Ramp::between(knob.ramp.at(now).exp2(), hz, now, samples);
        }
        knob.value = hz;
        knob.ramp.ramp_to(hz.log2(), now, samples);
        self.moving.set(Parameter::Frequency, true);
    }

    /// Lets go of the connections that have faded out.
    pub fn prune(&mut self, now: u64) {
        let count: usize = self.connections.len();
        self.connections.retain(|it: &Connection| it.amount.settled(now) != Some(0.0));
        if self.connections.len() != count {
            // Their targets' signals must be written once more without them.
            self.moving |= self.routed;
            self.survey_connections();
        }
    }

    pub fn connections_to(&self, target: Parameter) -> impl Iterator<Item = &Connection> {
        self.connections.iter().filter(move |it: &&Connection| it.target == target)
    }

    /// The parameters that a source moves.
    pub fn targets_of(&self, source: RouteSource) -> ParameterSet {
        let connections = self.connections.iter().filter(|it: &&Connection| it.source == source);
        connections.map(|it: &Connection| it.target).collect()
    }

    /// The parameters that may be away from their defaults, whatever the notes do.
    #[inline(always)]
    pub fn in_use(&self) -> ParameterSet {
        self.altered | self.moving | self.routed
    }

    fn connect(&mut self, source: RouteSource, target: Parameter) {
        if self.connections_to(target).any(|it: &Connection| it.source == source) {
            return;
        }
        if self.connections.len() == CONNECTIONS {
            // Most of them are fading out, and this is the one that has least left to fade.
            let ending = |&index: &usize| {
                let amount: &Ramp = &self.connections[index].amount;
                (amount.target() != 0.0, amount.end())
            };
            let faintest: usize = (0..CONNECTIONS).min_by_key(ending).unwrap_or(0);
            self.moving.set(self.connections.remove(faintest).target, true);
        }
        self.connections.push(Connection { source, target, amount: Ramp::default() });
    }

    fn survey_connections(&mut self) {
        let own = self.connections.iter().filter(|it: &&Connection| !it.source.is_global());
        self.routed_per_voice = own.map(|it: &Connection| it.target).collect();
        self.routed = self.connections.iter().map(|it: &Connection| it.target).collect();
    }

    /// Leaves Frequency where a linear sweep has brought it.
    fn end_linear_sweep(&mut self, now: u64) {
        let sweep: Ramp = std::mem::take(&mut self.linear_sweep);
        if now < sweep.end() {
            self.knobs[Parameter::Frequency].ramp = Ramp::new(sweep.at(now).log2());
        }
    }
}
