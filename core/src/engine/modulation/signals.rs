//! One run of every parameter's signal, and of the sources that move.
//!
//! A signal is worked out once for all voices, unless the note modulates the parameter or a route
//! to it has a source that belongs to a voice. Modules read either kind in the same way.

use std::ops::{Index, IndexMut};

use super::matrix::{Connection, GLOBAL, Matrix, SHAPING_SOURCES, TICKED};
use super::note::{Carried, NoteModulation, SUSTAINS};
use super::ramp::{Moment, Ramp, Span};
use super::slew::SLEWED;
use super::voice_lfo::{LfoBuffers, LfoRequest, VOICE_LFO_ROWS};
use crate::dsp::{Sample, Signal};
use crate::engine::api::route::RouteSource;
use crate::engine::api::voice_lfo::LfoMode;
use crate::engine::parameters::{Parameter, ParameterSet, Scope};

const PER_VOICE: ParameterSet = ParameterSet::in_scope(Scope::Voice);

#[derive(Debug, Default)]
pub(crate) struct Signals {
    /// The parameters whose signals are the present voice's own.
    pub own: ParameterSet,
    pub sources: Sources,
    shared_signals: SignalTable,
    own_signals: SignalTable,
    lfo_buffers: Box<LfoBuffers>,
    offsets: Signal<f64>,
    term: Signal<f64>,
}

/// A signal for each parameter. The table is built on the heap, since a host may activate the
/// plugin on a thread with a small stack, as Ardour does.
#[derive(Debug)]
struct SignalTable(Box<[Signal<f64>]>);

impl Default for SignalTable {
    fn default() -> Self {
        Self(Parameter::ALL.iter().map(|_| Signal::default()).collect())
    }
}

impl Index<Parameter> for SignalTable {
    type Output = Signal<f64>;

    #[inline(always)]
    fn index(&self, parameter: Parameter) -> &Signal<f64> {
        &self.0[parameter.index()]
    }
}

impl IndexMut<Parameter> for SignalTable {
    #[inline(always)]
    fn index_mut(&mut self, parameter: Parameter) -> &mut Signal<f64> {
        &mut self.0[parameter.index()]
    }
}

/// The sources that move by themselves. The envelopes, LFO 2 and LFO 3 are the present voice's.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    pub lfo: Signal,
    /// Env 1, as it sets loudness.
    pub loudness: Signal,
    /// Env 1 with its retrigger offset, while it has one.
    offset_env1: Signal,
    has_offset_env1: bool,
    env2: Signal,
    pub voice_lfos: [Signal; 2],
    macros: [Signal; 4],
}

impl Sources {
    /// Env 1 as it moves other parameters, which never steps.
    pub fn env1(&self) -> &Signal {
        if self.has_offset_env1 { &self.offset_env1 } else { &self.loudness }
    }

    /// What a source's level is multiplied by.
    fn wave(&self, source: RouteSource) -> &Signal {
        match source {
            RouteSource::Env1 => self.env1(),
            RouteSource::Env2 => &self.env2,
            RouteSource::Lfo => &self.lfo,
            RouteSource::Lfo2 => &self.voice_lfos[0],
            RouteSource::Lfo3 => &self.voice_lfos[1],
            RouteSource::Macro1 => &self.macros[0],
            RouteSource::Macro2 => &self.macros[1],
            RouteSource::Macro3 => &self.macros[2],
            RouteSource::Macro4 => &self.macros[3],
            _ => Signal::ONE,
        }
    }
}

impl Index<Parameter> for Signals {
    type Output = Signal<f64>;

    #[inline(always)]
    fn index(&self, parameter: Parameter) -> &Signal<f64> {
        let is_own: bool = self.own.contains(parameter);
        if is_own { &self.own_signals[parameter] } else { &self.shared_signals[parameter] }
    }
}

impl Signals {
    /// Writes those of the shared signals in `wanted` that may have changed since the last run.
    /// The global ones come first, since the macros are sources.
    pub fn write_shared(&mut self, span: Span, matrix: &mut Matrix, wanted: ParameterSet) {
        self.own = ParameterSet::default();
        let changing: ParameterSet = (matrix.moving | matrix.routed) & wanted;
        for parameter in (changing & GLOBAL).iter().chain(changing.without(GLOBAL).iter()) {
            self.write(span, parameter, matrix, None);
            matrix.moving.set(parameter, matrix.knobs[parameter].ramp.settled(span.now).is_none());
            if let Some(index) = Parameter::MACROS.iter().position(|&it| it == parameter) {
                let signal: &Signal<f64> = &self.shared_signals[parameter];
                self.sources.macros[index].set(span.run, signal, |level: f64| level as f32);
            }
        }
    }

    /// Writes a voice's sources, and then the signals that are its own. Returns what the note must
    /// carry to its next run, if this run is played and that has changed.
    #[inline(always)]
    pub fn write_voice(
        &mut self,
        span: Span,
        at: Moment,
        matrix: &Matrix,
        note: &NoteModulation,
    ) -> Option<Carried> {
        let mut carried: Option<Carried> = None;
        self.own = (matrix.routed_per_voice | note.own) & (PER_VOICE | SHAPING_SOURCES);
        for parameter in (self.own & SHAPING_SOURCES).iter() {
            self.write(span, parameter, matrix, Some(note));
        }
        self.write_envelopes(span, matrix, note);
        for (index, source) in RouteSource::VOICE_LFOS.into_iter().enumerate() {
            if matrix.listens_to(source) {
                self.write_voice_lfo(
                    (span, at),
                    index,
                    matrix,
                    note,
                    carried.get_or_insert(note.carried),
                );
            }
        }
        for parameter in (self.own & PER_VOICE).iter() {
            self.write(span, parameter, matrix, Some(note));
        }
        if !matrix.slewed.is_empty() {
            for (slew, parameter) in
                carried.get_or_insert(note.carried).slews.iter_mut().zip(SLEWED)
            {
                if matrix.slewed.contains(parameter) {
                    slew.apply(span, at, parameter, &mut self.own_signals[parameter]);
                }
            }
        }
        carried
    }

    /// The signal that all voices share, whether or not the present voice has one of its own.
    pub fn shared(&self, parameter: Parameter) -> &Signal<f64> {
        &self.shared_signals[parameter]
    }

    #[inline(always)]
    fn write_envelopes(&mut self, span: Span, matrix: &Matrix, note: &NoteModulation) {
        let Self { own, sources, shared_signals, own_signals, .. } = self;
        let sustain =
            |it: Parameter| if own.contains(it) { &own_signals[it] } else { &shared_signals[it] };
        let (Sources { loudness, offset_env1, has_offset_env1, env2, .. }, [first, second]) =
            (sources, &note.envelopes);
        first.write(span, sustain(SUSTAINS[0]), loudness);
        *has_offset_env1 = note.retrigger_offsets[0].settled(span.now).is_none();
        if *has_offset_env1 {
            offset_env1.copy(span.run, loudness);
            let offset: &Ramp = &note.retrigger_offsets[0];
            offset.apply(span, offset_env1, |level: f32, offset: f32| (level + offset).unit());
        }
        if matrix.listens_to(RouteSource::Env2) {
            second.write(span, sustain(SUSTAINS[1]), env2);
            if note.retrigger_offsets[1].settled(span.now).is_none() {
                let offset: &Ramp = &note.retrigger_offsets[1];
                offset.apply(span, env2, |level: f32, offset: f32| (level + offset).unit());
            }
        }
    }

    #[inline(never)]
    fn write_voice_lfo(
        &mut self,
        (span, at): (Span, Moment),
        index: usize,
        matrix: &Matrix,
        note: &NoteModulation,
        carried: &mut Carried,
    ) {
        let ([rate, phase, fade], shared) = (VOICE_LFO_ROWS[index], &matrix.voice_lfos[index]);
        let signals =
            if self.own.contains(rate) { &self.own_signals } else { &self.shared_signals };
        let seed: u32 = if shared.settings.mode == LfoMode::Free { 0 } else { note.seed() };
        let request = LfoRequest {
            rate: &signals[rate],
            phase: note.value(phase, matrix),
            fade: Ramp::between(0.0, 1.0, note.struck, at.samples(note.value(fade, matrix))),
            seed: seed.wrapping_add((1 + index as u32) << 30),
        };
        let wave: &mut Signal = &mut self.sources.voice_lfos[index];
        carried.lfos[index].render((span, at), shared, request, &mut self.lfo_buffers, wave);
    }

    /// Writes one signal: the knob, plus the note's own modulation, plus routes, clamped once.
    /// Without a note it is the shared signal, which has only the routes from global sources.
    #[inline(never)]
    fn write(
        &mut self,
        span: Span,
        parameter: Parameter,
        matrix: &Matrix,
        note: Option<&NoteModulation>,
    ) {
        let knob = &matrix.knobs[parameter];
        let own: Option<&Ramp> =
            note.filter(|note| note.own.contains(parameter)).map(|note| &note.ramps[parameter]);
        let (ramp, own_offset) = match own {
            Some(own) if knob.is_smoothed_by_notes => (own, None),
            _ => (&knob.ramp, own),
        };
        own_offset.unwrap_or(&Ramp::ZERO).write(span, &mut self.offsets);
        let has_routes: bool =
            matrix.routed.contains(parameter) && self.add_routes(span, parameter, matrix, note);

        let signals = if note.is_some() { &mut self.own_signals } else { &mut self.shared_signals };
        let (signal, offsets) = (&mut signals[parameter], &mut self.offsets);
        if parameter == Parameter::Frequency && span.now < matrix.linear_sweep.end() {
            signal.copy(span.run, offsets);
            matrix.linear_sweep.apply(span, signal, |octaves: f64, hz: f64| octaves + hz.log2());
        } else {
            knob.write(span, ramp, (has_routes || own_offset.is_some()).then_some(offsets), signal);
        }
    }

    /// Adds a parameter's routes to `offsets`, and returns whether any of them counted.
    fn add_routes(
        &mut self,
        span: Span,
        parameter: Parameter,
        matrix: &Matrix,
        note: Option<&NoteModulation>,
    ) -> bool {
        let (Self { sources, offsets, term, .. }, run) = (self, span.run);
        if TICKED.contains(parameter) {
            let sum: &Ramp =
                note.map_or(&matrix.global_offsets[parameter], |it| &it.latched[parameter]);
            sum.apply(span, offsets, |own: f64, routed: f64| own + routed);
            return true;
        }
        let level = |source: RouteSource| match note {
            _ if source.is_global() => Some(&Ramp::ONE),
            Some(note) => Some(&note.source_levels[source as usize]),
            None => None,
        };
        let mut has_routes = false;
        for &Connection { sources: [source, via], ref amount, .. } in
            matrix.connections_to(parameter)
        {
            let (Some(source_level), Some(via_level)) = (level(source), level(via)) else {
                continue;
            };
            let (factors, wave, via) =
                ([source_level, via_level, amount], sources.wave(source), sources.wave(via));
            has_routes = true;
            let settled = |factor: usize| factors[factor].settled(span.now);
            let settled: Option<f64> =
                settled(0).zip(settled(1)).zip(settled(2)).map(|((a, b), c)| a * b * c);
            if let (Some(settled), Some(via)) = (settled, via.steady()) {
                let factor: f64 = settled * f64::from(via);
                if factor != 0.0 {
                    offsets
                        .join(run, wave, move |sum: f64, wave: f32| sum + f64::from(wave) * factor);
                }
            } else {
                term.combine(run, wave, via, |wave: f32, via: f32| {
                    f64::from(wave) * f64::from(via)
                });
                for factor in factors.into_iter().filter(|&it: &&Ramp| *it != Ramp::ONE) {
                    factor.apply(span, term, |term: f64, factor: f64| term * factor);
                }
                offsets.add(run, term);
            }
        }
        has_routes
    }
}
