//! The modulation matrix: every parameter's knob, and the routes from sources to parameters.

use super::knob::Knob;
use super::ramp::{Moment, Ramp};
use super::slew::SLEWED;
use super::voice_lfo::SharedLfo;
use crate::engine::api::route::{FreeRoute, RouteSource};
use crate::engine::api::settings::{LfoShape, Settings};
use crate::engine::parameters::{Parameter, ParameterSet, PerParameter, Routing, Scope};

/// Room for every route, and for those that fade out behind them as they are pointed elsewhere.
const CONNECTIONS: usize = 96;

pub(crate) const GLOBAL: ParameterSet = ParameterSet::in_scope(Scope::Global);
pub(crate) const NOTE_ON: ParameterSet = ParameterSet::in_scope(Scope::NoteOn);
pub(crate) const SHAPING_SOURCES: ParameterSet = ParameterSet::in_scope(Scope::Source);

const EFFECTS: ParameterSet = ParameterSet::from_to(Parameter::Drive, Parameter::ReverbLowCut);

/// The parameters whose routes are read at ticks.
pub(crate) const TICKED: ParameterSet = GLOBAL.with(SHAPING_SOURCES);

/// A number for each source of routes. That of [`RouteSource::Off`] is 1, since no via is a via of 1.
pub(crate) type SourceLevels = [f32; RouteSource::ALL.len()];

/// A route as it is heard. A route that is pointed elsewhere fades out of one connection and into
/// another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Connection {
    /// The route's source and its via.
    pub sources: [RouteSource; 2],
    pub target: Parameter,
    /// What sources at 1 add to the target's position.
    pub amount: Ramp,
    /// The route's place among all 24.
    slot: usize,
    /// For a connection that is fading out, the sample at which it is let go.
    expiry: Option<u64>,
}

#[derive(Debug)]
pub(crate) struct Matrix {
    pub knobs: PerParameter<Knob>,
    pub voice_lfos: [SharedLfo; 2],
    /// The last sample of the LFO that all voices share.
    pub lfo_level: f32,
    lfo_shape: LfoShape,
    connections: Vec<Connection>,
    /// For each global parameter, what routes add to its position.
    pub global_offsets: PerParameter<Ramp>,
    /// A bit for each source that a connection has.
    heard_sources: u32,
    /// The parameters that have a connection.
    pub routed: ParameterSet,
    /// Those of them that differ from voice to voice. The signal of any other parameter is worked
    /// out once for all the voices that do not modulate it themselves.
    pub routed_per_voice: ParameterSet,
    /// Those of them that an envelope moves.
    pub enveloped: ParameterSet,
    /// Those of them whose slope is limited, since their routes can step.
    pub slewed: ParameterSet,
    /// The parameters whose knobs are moving, or have only just arrived.
    pub moving: ParameterSet,
    /// The parameters whose knobs are set away from their defaults.
    pub altered: ParameterSet,
    defaults: PerParameter<f64>,
    /// During a linear sweep, Frequency in Hz, which stands in for its knob's ramp.
    pub linear_sweep: Ramp,
    /// Whether an effect is running. Global parameters are then heard even if no voice is.
    pub has_tail: bool,
}

impl Matrix {
    pub fn new() -> Self {
        let settings = Settings::default();
        let defaults: PerParameter<f64> = PerParameter::from_fn(|it: Parameter| it.of(&settings));
        Self {
            knobs: PerParameter::from_fn(|it: Parameter| Knob::new(it, defaults[it])),
            voice_lfos: Default::default(),
            lfo_level: 0.0,
            lfo_shape: settings.lfo_shape,
            connections: Vec::with_capacity(CONNECTIONS),
            global_offsets: PerParameter::default(),
            heard_sources: 0,
            routed: ParameterSet::default(),
            routed_per_voice: ParameterSet::default(),
            enveloped: ParameterSet::default(),
            slewed: ParameterSet::default(),
            moving: ParameterSet::ALL,
            altered: ParameterSet::default(),
            defaults,
            linear_sweep: Ramp::default(),
            has_tail: false,
        }
    }

    /// Forgets whatever was under way, for when time starts again. Give it the settings next.
    pub fn reset(&mut self) {
        for parameter in Parameter::ALL {
            self.knobs[parameter].ramp = Ramp::new(self.knobs[parameter].ramp.target());
        }
        self.connections.clear();
        self.voice_lfos.iter_mut().for_each(|lfo: &mut SharedLfo| lfo.move_to(0.0));
        (self.global_offsets, self.lfo_level, self.linear_sweep, self.has_tail) =
            Default::default();
        self.moving = ParameterSet::ALL;
    }

    /// Sets off towards new settings, and returns the parameters whose knobs have changed.
    pub fn set(&mut self, settings: &Settings, routing: &Routing, at: Moment) -> ParameterSet {
        if settings.frequency != self.knobs[Parameter::Frequency].value {
            self.end_linear_sweep(at.now);
        }
        let mut changed = ParameterSet::default();
        for parameter in Parameter::ALL {
            let value: f64 = parameter.of(settings);
            let at: Moment = moment_for(parameter, self.has_tail, at);
            if self.knobs[parameter].set(value, routing.moves(parameter), at) {
                changed.set(parameter, true);
                self.altered.set(parameter, value != self.defaults[parameter]);
            }
        }
        self.moving |= changed;
        self.lfo_shape = settings.lfo_shape;
        for (lfo, settings) in self.voice_lfos.iter_mut().zip(settings.voice_lfos()) {
            lfo.settings = *settings;
        }

        // A connection outlasts its fade, so that whatever lags behind it has time to follow.
        for connection in &mut self.connections {
            if !routing.iter().any(|(slot, route)| connection.carries(slot, route)) {
                let at: Moment = moment_for(connection.target, self.has_tail, at);
                connection.expiry.get_or_insert(at.now + 2 * at.smoothing);
            }
        }
        routing.iter().for_each(|(slot, route)| self.connect(slot, route));
        self.follow_amounts(ParameterSet::ALL, at);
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
        self.connections.retain(|it: &Connection| it.expiry.is_none_or(|due: u64| now < due));
        if self.connections.len() != count {
            // Their targets' signals must be written once more without them.
            self.moving |= self.routed;
            self.survey_connections();
        }
    }

    /// The sample at which a connection is next let go, or routes are next read.
    pub fn deadline(&self, at: Moment) -> Option<u64> {
        let tick =
            self.routed.meets(TICKED).then(|| (at.now + 1).next_multiple_of(at.tick_samples()));
        self.connections.iter().filter_map(|it: &Connection| it.expiry).chain(tick).min()
    }

    /// At a tick, reads the routes to global parameters from the newest note's sources.
    pub fn read_global_routes(&mut self, mut levels: SourceLevels, at: Moment) {
        self.write_global_levels(&mut levels, at.now);
        for parameter in (self.routed & GLOBAL).iter() {
            let sum: f64 = self.sum_of_routes(parameter, &levels, at.now);
            let at: Moment = moment_for(parameter, self.has_tail, at);
            // An effect can turn the whole mix over, which would click in a single tick.
            let ticks: u64 = if EFFECTS.contains(parameter) { 3 } else { 1 };
            self.global_offsets[parameter].smooth_to(sum, at.within_ticks(ticks));
        }
        self.follow_amounts(self.routed, at);
    }

    /// Fills in the sources that all voices share, as they stand now.
    pub fn write_global_levels(&self, levels: &mut SourceLevels, now: u64) {
        (levels[RouteSource::Off as usize], levels[RouteSource::Lfo as usize]) =
            (1.0, self.lfo_level);
        for (source, parameter) in RouteSource::MACROS.into_iter().zip(Parameter::MACROS) {
            let offset: f64 = self.global_offsets[parameter].at(now);
            levels[source as usize] = self.knobs[parameter].linear_at(now, offset) as f32;
        }
    }

    /// What routes add to a parameter's position, with the sources at these levels.
    pub fn sum_of_routes(&self, target: Parameter, levels: &SourceLevels, now: u64) -> f64 {
        let term = |it: &Connection| {
            let [source, via] = it.sources.map(|it: RouteSource| f64::from(levels[it as usize]));
            source * via * it.amount.at(now)
        };
        self.connections_to(target).map(term).sum()
    }

    pub fn connections_to(&self, target: Parameter) -> impl Iterator<Item = &Connection> {
        self.connections.iter().filter(move |it: &&Connection| it.target == target)
    }

    #[inline(always)]
    pub fn listens_to(&self, source: RouteSource) -> bool {
        self.heard_sources >> source as u32 & 1 == 1
    }

    /// The parameters that a source moves.
    pub fn targets_of(&self, source: RouteSource) -> ParameterSet {
        let connections = self.connections.iter().filter(|it| it.sources.contains(&source));
        connections.map(|it: &Connection| it.target).collect()
    }

    /// The parameters that may be away from their defaults, whatever the notes do.
    #[inline(always)]
    pub fn in_use(&self) -> ParameterSet {
        self.altered | self.moving | self.routed
    }

    fn connect(&mut self, slot: usize, route: &FreeRoute) {
        if let Some(known) = self.connections.iter_mut().find(|it| it.carries(slot, route)) {
            return known.expiry = None;
        }
        if self.connections.len() == CONNECTIONS {
            // Most of them are fading out, and this is the one that has least left to fade.
            let expiry = |&index: &usize| self.connections[index].expiry.unwrap_or(u64::MAX);
            let faintest: usize = (0..CONNECTIONS).min_by_key(expiry).unwrap_or(0);
            self.moving.set(self.connections.remove(faintest).target, true);
        }
        let (sources, target) = ([route.source, route.via], route.target);
        self.connections.push(Connection {
            sources,
            target,
            amount: Ramp::ZERO,
            slot,
            expiry: None,
        });
    }

    /// Sets connections off towards their amounts, if those are among `parameters`.
    fn follow_amounts(&mut self, parameters: ParameterSet, at: Moment) {
        for Connection { target, amount, slot, expiry, .. } in &mut self.connections {
            let parameter: Parameter = Parameter::AMOUNTS[*slot];
            if parameters.contains(parameter) {
                let set: f64 =
                    self.knobs[parameter].value_with(self.global_offsets[parameter].target());
                amount.smooth_to(
                    if expiry.is_some() { 0.0 } else { set * self.knobs[*target].span },
                    moment_for(*target, self.has_tail, at),
                );
            }
        }
    }

    fn survey_connections(&mut self) {
        let targets = |is_chosen: &dyn Fn(&Connection) -> bool| -> ParameterSet {
            self.connections.iter().filter(|it| is_chosen(it)).map(|it| it.target).collect()
        };
        let with_source =
            |is: &dyn Fn(RouteSource) -> bool| targets(&|it| it.sources.into_iter().any(is));
        let (routed, enveloped) = (targets(&|_| true), with_source(&RouteSource::is_envelope));
        // An envelope or a smooth LFO is as fast as it is meant to be. With any other source, the
        // route's own amount can still jump.
        let stepping: ParameterSet = targets(&|it| self.can_step(it));
        let moving_freely: ParameterSet = with_source(&RouteSource::moves_by_itself);
        let slewed = (stepping | routed.without(moving_freely)) & ParameterSet::of(&SLEWED);
        let own =
            with_source(&|it: RouteSource| !it.is_global()) | slewed | routed & SHAPING_SOURCES;

        for parameter in (self.routed.without(routed) & GLOBAL).iter() {
            self.global_offsets[parameter] = Ramp::ZERO;
        }
        (self.routed, self.enveloped, self.slewed) = (routed, enveloped, slewed);
        self.routed_per_voice = own.without(GLOBAL);
        let sources = self.connections.iter().flat_map(|it: &Connection| it.sources);
        self.heard_sources = sources.fold(0, |bits: u32, it: RouteSource| bits | 1 << it as u32);
    }

    /// Whether a connection has a controller, a macro, or an LFO with edges.
    fn can_step(&self, Connection { sources, .. }: &Connection) -> bool {
        sources.iter().any(|&source: &RouteSource| match (source, self.lfo_shape) {
            (RouteSource::Lfo, LfoShape::Sine | LfoShape::Triangle) => false,
            (RouteSource::Lfo2, _) => !self.voice_lfos[0].settings.shape.is_smooth(),
            (RouteSource::Lfo3, _) => !self.voice_lfos[1].settings.shape.is_smooth(),
            _ => source != RouteSource::Off && !source.is_envelope() && !source.needs_a_note(),
        })
    }

    /// Leaves Frequency where a linear sweep has brought it.
    fn end_linear_sweep(&mut self, now: u64) {
        let sweep: Ramp = std::mem::take(&mut self.linear_sweep);
        if now < sweep.end() {
            self.knobs[Parameter::Frequency].ramp = Ramp::new(sweep.at(now).log2());
        }
    }
}

/// A change that is abrupt because no voice has sounded is smoothed all the same if a tail would show it.
fn moment_for(parameter: Parameter, has_tail: bool, at: Moment) -> Moment {
    let is_heard: bool = has_tail && at.smoothing == 0 && GLOBAL.contains(parameter);
    if is_heard { Moment::new(at.now, at.sample_rate) } else { at }
}

impl Connection {
    fn carries(&self, slot: usize, route: &FreeRoute) -> bool {
        (self.slot, self.sources, self.target) == (slot, [route.source, route.via], route.target)
    }
}
