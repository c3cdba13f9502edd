//! One run of every parameter's signal, and of the sources that move.
//!
//! A signal is worked out once for all voices, unless the note modulates the parameter or a route
//! to it has a source that belongs to a voice. Modules read either kind in the same way.

use std::ops::{Index, IndexMut};

use super::matrix::{Connection, Matrix};
use super::note::{NoteModulation, SUSTAINS};
use super::ramp::{Moment, Ramp, Span};
use crate::dsp::{Sample, Signal};
use crate::engine::api::route::RouteSource;
use crate::engine::parameters::{Parameter, ParameterSet, Scope};

const NOTE_ON: ParameterSet = ParameterSet::in_scope(Scope::NoteOn);
const PER_VOICE: ParameterSet = ParameterSet::in_scope(Scope::Voice);

#[derive(Debug, Default)]
pub(crate) struct Signals {
    /// The parameters whose signals are the present voice's own.
    pub own: ParameterSet,
    pub sources: Sources,
    shared_signals: SignalTable,
    own_signals: SignalTable,
    /// Whether any route listens to Env 2.
    hears_env2: bool,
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
        &self.0[parameter as usize]
    }
}

impl IndexMut<Parameter> for SignalTable {
    #[inline(always)]
    fn index_mut(&mut self, parameter: Parameter) -> &mut Signal<f64> {
        &mut self.0[parameter as usize]
    }
}

/// The sources that move by themselves. The envelopes are the present voice's.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    pub lfo: Signal,
    /// Env 1, as it sets loudness.
    pub loudness: Signal,
    /// Env 1 with its retrigger offset, while it has one.
    offset_env1: Signal,
    has_offset_env1: bool,
    env2: Signal,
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
    pub fn write_shared(&mut self, span: Span, matrix: &mut Matrix, wanted: ParameterSet) {
        self.own = ParameterSet::default();
        self.hears_env2 = !matrix.targets_of(RouteSource::Env2).is_empty();
        for parameter in ((matrix.moving | matrix.routed) & wanted).iter() {
            self.write(span, parameter, matrix, None);
            matrix.moving.set(parameter, matrix.knobs[parameter].ramp.settled(span.now).is_none());
        }
    }

    /// Writes a voice's envelopes, and then the signals that are its own.
    #[inline(always)]
    pub fn write_voice(
        &mut self,
        span: Span,
        at: Moment,
        matrix: &Matrix,
        note: &mut NoteModulation,
    ) {
        self.own = (matrix.routed_per_voice | note.own) & PER_VOICE;
        if note.struck == span.now && matrix.routed.meets(NOTE_ON) {
            self.latch(span, at, matrix, note);
        }
        let (Sources { loudness, offset_env1, has_offset_env1, env2, .. }, [first, second]) =
            (&mut self.sources, &note.envelopes);
        first.write(span, &self.shared_signals[SUSTAINS[0]], loudness);
        *has_offset_env1 = note.retrigger_offsets[0].settled(span.now).is_none();
        if *has_offset_env1 {
            offset_env1.copy(span.run, loudness);
            let offset: &Ramp = &note.retrigger_offsets[0];
            offset.apply(span, offset_env1, |level: f32, offset: f32| (level + offset).unit());
        }
        if self.hears_env2 {
            second.write(span, &self.shared_signals[SUSTAINS[1]], env2);
            if note.retrigger_offsets[1].settled(span.now).is_none() {
                let offset: &Ramp = &note.retrigger_offsets[1];
                offset.apply(span, env2, |level: f32, offset: f32| (level + offset).unit());
            }
        }
        for parameter in self.own.iter() {
            self.write(span, parameter, matrix, Some(note));
        }
    }

    /// The signal that all voices share, whether or not the present voice has one of its own.
    pub fn shared(&self, parameter: Parameter) -> &Signal<f64> {
        &self.shared_signals[parameter]
    }

    /// Reads the routes to parameters that are read at note-on. The envelopes are at 0 then.
    #[inline(never)]
    fn latch(&mut self, span: Span, at: Moment, matrix: &Matrix, note: &mut NoteModulation) {
        for parameter in (matrix.routed & NOTE_ON).iter() {
            let term = |&Connection { source, amount, .. }: &Connection| {
                let level: f64 = match source {
                    RouteSource::Env1 | RouteSource::Env2 => 0.0,
                    _ => note.source_levels[source as usize].target(),
                };
                level * f64::from(self.sources.wave(source).at(0)) * amount.at(span.now)
            };
            note.latched[parameter] = matrix.connections_to(parameter).map(term).sum();
        }
        note.follow_times(matrix, at);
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
        let Self { sources, offsets, term, .. } = self;
        let knob = &matrix.knobs[parameter];
        let own: Option<&Ramp> =
            note.filter(|note| note.own.contains(parameter)).map(|note| &note.ramps[parameter]);
        let (ramp, own_offset) = match own {
            Some(own) if knob.is_smoothed_by_notes => (own, None),
            _ => (&knob.ramp, own),
        };
        let mut is_offset: bool = own_offset.is_some();
        own_offset.unwrap_or(&Ramp::ZERO).write(span, offsets);

        for Connection { source, amount, .. } in matrix.connections_to(parameter) {
            let level: &Ramp = match note {
                Some(note) => &note.source_levels[*source as usize],
                None if source.is_global() => &Ramp::ONE,
                None => continue,
            };
            let wave: &Signal = sources.wave(*source);
            is_offset = true;
            if let (Some(level), Some(amount)) = (level.settled(span.now), amount.settled(span.now))
            {
                let factor: f64 = level * amount;
                offsets.join(span.run, wave, move |sum: f64, wave: f32| {
                    sum + f64::from(wave) * factor
                });
            } else {
                term.set(span.run, wave, f64::from);
                for factor in [level, amount] {
                    factor.apply(span, term, |term: f64, factor: f64| term * factor);
                }
                offsets.add(span.run, term);
            }
        }

        let signals = if note.is_some() { &mut self.own_signals } else { &mut self.shared_signals };
        let signal: &mut Signal<f64> = &mut signals[parameter];
        if parameter == Parameter::Frequency && span.now < matrix.linear_sweep.end() {
            signal.copy(span.run, offsets);
            matrix.linear_sweep.apply(span, signal, |octaves: f64, hz: f64| octaves + hz.log2());
        } else {
            knob.write(span, ramp, is_offset.then_some(offsets), signal);
        }
    }
}
