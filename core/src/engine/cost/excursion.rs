//! How far a parameter can go under given settings, and how fast.

use std::f64::consts::TAU;

use crate::dsp::MAX_RUN;
use crate::engine::api::period::Period;
use crate::engine::api::route::{FreeRoute, RouteSource};
use crate::engine::api::settings::{LfoShape, Settings};
use crate::engine::modulation::ramp::SMOOTHING_SECONDS;
use crate::engine::notes::expression::BRIGHTENED;
use crate::engine::parameters::{Parameter, ParameterSet, PerParameter, Routing};
use crate::engine::voice::shared::Shared;

/// In Hz: a synced LFO counts as this fast, which is a 1/32 triplet at 300 beats a minute.
const FASTEST_SYNCED_LFO: f64 = 60.0;

/// A parameter's least and greatest positions, and how far it can move in one run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Excursion {
    pub least: f64,
    pub most: f64,
    pub per_run: f64,
}

impl Excursion {
    pub fn moves(self) -> bool {
        self.per_run > 0.0
    }

    pub fn stays_at(self, position: f64) -> bool {
        self.least == position && self.most == position
    }
}

/// The furthest that a player has taken parameters from their knobs.
#[derive(Debug, Default)]
pub(crate) struct PlayerExtremes {
    /// The least and greatest offsets to each position, which count while a note has one.
    pub offsets: PerParameter<[f64; 2]>,
    /// The greatest Brightness, that acts on a note by itself, or 0.
    pub brightest: f64,
    /// The greatest levels, on any channel or note, of the controllers that rest at 0.
    pub wheel: f64,
    pub breath: f64,
    pub pressure: f64,
}

/// The settings that are wanted, and the sound that is on its way to them.
#[derive(Clone, Copy)]
pub(crate) struct Outlook<'a> {
    pub settings: &'a Settings,
    pub routing: &'a Routing,
    pub shared: &'a Shared,
    /// The parameters that a host modulates for single notes.
    pub modulated_per_note: ParameterSet,
    pub extremes: &'a PlayerExtremes,
    /// The parameters that a controller or a note's expression has moved lately.
    pub played: ParameterSet,
    /// Whether no voice has sounded yet, so that the change is made at once.
    pub is_abrupt: bool,
    /// Whether the settings change so fast that the present ones may last as long as the wanted ones.
    pub is_restless: bool,
}

impl Outlook<'_> {
    pub(super) fn excursion(&self, parameter: Parameter) -> Excursion {
        let Shared { matrix, at, .. } = self.shared;
        let (knob, value) = (&matrix.knobs[parameter], parameter.of(self.settings));
        let is_untouched: bool =
            !(matrix.moving | matrix.routed | self.played | self.modulated_per_note)
                .contains(parameter);
        let brightness: f64 =
            if BRIGHTENED.contains(&parameter) { self.extremes.brightest } else { 0.0 };
        if is_untouched
            && brightness == 0.0
            && value == knob.value
            && !self.routing.moves(parameter)
        {
            let position: f64 = knob.position_at(at.now);
            return Excursion { least: position, most: position, per_run: 0.0 };
        }
        let wanted: f64 = parameter.scale().position_of(value);
        let jumps: bool = self.is_abrupt && value != knob.value;
        let present: f64 = if jumps { wanted } else { knob.position_at(at.now) };
        let smoothing_runs: f64 = SMOOTHING_SECONDS / self.run_seconds();
        let is_still: bool = jumps || value == knob.value && knob.ramp.settled(at.now).is_some();
        let per_run: f64 =
            if is_still { 0.0 } else { (wanted - present).abs().max(1e-9) / smoothing_runs };
        let mut excursion =
            Excursion { least: present.min(wanted), most: present.max(wanted), per_run };

        let greatest = |source: RouteSource| match source {
            RouteSource::Wheel => self.extremes.wheel,
            RouteSource::Breath => self.extremes.breath,
            RouteSource::Pressure => self.extremes.pressure,
            _ => self.macro_excursion(source).map_or(1.0, |it: Excursion| it.most),
        };
        for (slot, route) in self.routing.iter().filter(|(_, route)| route.target == parameter) {
            // A note's compass has what these add to its pitch.
            if self.is_fixed_by_the_note(slot, route) {
                continue;
            }
            let [least, most] =
                self.routing.reach(slot, greatest).map(|travel: f64| travel * knob.span);
            let is_scaled: bool = self.routing.moves(Parameter::AMOUNTS[slot]);
            let speed: f64 = self.source_speed(route.source)
                + self.source_speed(route.via)
                + if is_scaled { smoothing_runs.recip() } else { 0.0 };
            excursion.least += least.min(0.0);
            excursion.most += most.max(0.0);
            excursion.per_run += most.max(-least) * speed;
        }
        // A change to the routes moves their targets too, until it has been smoothed.
        let is_rerouted: bool = !self.is_abrupt
            && *self.routing != self.shared.routing
            && (self.routing.moves(parameter) || matrix.routed.contains(parameter));
        let is_fading: bool =
            matrix.connections_to(parameter).any(|it| it.amount.settled(at.now).is_none());
        if self.played.contains(parameter) || is_rerouted || is_fading {
            excursion.per_run = excursion.per_run.max(0.25 * knob.span / smoothing_runs);
        }
        if self.modulated_per_note.contains(parameter) {
            let [least, most] = self.extremes.offsets[parameter];
            (excursion.least, excursion.most) = (excursion.least + least, excursion.most + most);
        }
        excursion.most += brightness * self.settings.brightness_depth * knob.span;
        let [lowest, highest] = knob.ends;
        let clamp = |position: f64| position.clamp(lowest, highest.max(wanted));
        Excursion { least: clamp(excursion.least), most: clamp(excursion.most), ..excursion }
    }

    /// Whether a route adds to the pitch what cannot change during a note.
    pub(super) fn is_fixed_by_the_note(&self, slot: usize, route: &FreeRoute) -> bool {
        (route.target, route.via) == (Parameter::Pitch, RouteSource::Off)
            && route.source.needs_a_note()
            && !self.routing.moves(Parameter::AMOUNTS[slot])
    }

    /// `None` if the source is no macro. One that has routes of its own may do anything.
    fn macro_excursion(&self, source: RouteSource) -> Option<Excursion> {
        let index: usize = RouteSource::MACROS.iter().position(|&it: &RouteSource| it == source)?;
        let parameter: Parameter = Parameter::MACROS[index];
        let anything = Excursion { least: 0.0, most: 1.0, per_run: 1.0 };
        Some(if self.routing.moves(parameter) { anything } else { self.excursion(parameter) })
    }

    /// How far a source that moves by itself can go in one run.
    pub(super) fn source_speed(&self, source: RouteSource) -> f64 {
        let s: &Settings = self.settings;
        // A stage that is over within the smoothing time is averaged over that time.
        let envelope = |attack: f64, falls: [f64; 2]| {
            let stages = [attack, falls[0] / 3.0, falls[1] / 3.0].into_iter();
            let shortest: f64 = stages.filter(|&it: &f64| it > 0.0).fold(f64::INFINITY, f64::min);
            self.run_seconds() / shortest.clamp(SMOOTHING_SECONDS, 10.0)
        };
        let lfo = |is_smooth: bool, rate: Parameter, sync: Option<Period>| {
            let hz: f64 =
                if self.routing.moves(rate) { rate.scale().range().1 } else { rate.of(s) };
            let hz: f64 = sync.map_or(hz, |_| FASTEST_SYNCED_LFO);
            if is_smooth { (TAU * hz * self.run_seconds()).min(2.0) } else { 2.0 }
        };
        match source {
            RouteSource::Env1 => envelope(s.attack, [s.decay, s.release]),
            RouteSource::Env2 => envelope(s.env2_attack, [s.env2_decay, s.env2_release]),
            RouteSource::Lfo => lfo(
                matches!(s.lfo_shape, LfoShape::Sine | LfoShape::Triangle),
                Parameter::LfoRate,
                s.lfo_sync,
            ),
            RouteSource::Lfo2 => lfo(s.lfo2.shape.is_smooth(), Parameter::Lfo2Rate, s.lfo2.sync),
            RouteSource::Lfo3 => lfo(s.lfo3.shape.is_smooth(), Parameter::Lfo3Rate, s.lfo3.sync),
            _ => self.macro_excursion(source).map_or(0.0, |it: Excursion| it.per_run),
        }
    }

    /// Whether a parameter that is off at 0 is, or is about to be, anything else.
    pub(super) fn uses(&self, parameter: Parameter) -> bool {
        self.excursion(parameter).most > 0.0 || self.routing.moves(parameter)
    }

    pub(super) fn run_seconds(&self) -> f64 {
        MAX_RUN as f64 * self.shared.at.inverse_sample_rate
    }
}
