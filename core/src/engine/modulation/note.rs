//! One note's side of the matrix: its envelopes, its other sources, and its own modulation.

use std::ops::{Index, IndexMut};

use super::envelope::{Envelope, Times};
use super::matrix::{Connection, GLOBAL, Matrix, NOTE_ON, SHAPING_SOURCES, SourceLevels};
use super::ramp::{CUT_SECONDS, Moment, Ramp};
use super::slew::{GainSlew, SLEWED};
use super::voice_lfo::LfoState;
use crate::engine::api::route::RouteSource;
use crate::engine::parameters::{Parameter, ParameterSet, PerNoteParameter, Scope};

/// Each envelope's Attack, Decay and Release.
const TIMES: [[Parameter; 3]; 2] = [
    [Parameter::Attack, Parameter::Decay, Parameter::Release],
    [Parameter::Env2Attack, Parameter::Env2Decay, Parameter::Env2Release],
];
pub(crate) const SUSTAINS: [Parameter; 2] = [Parameter::Sustain, Parameter::Env2Sustain];

/// What a note adds to the positions of parameters.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offsets {
    /// The parameters that have ever been given an offset other than 0.
    pub touched: ParameterSet,
    pub amounts: PerNoteParameter<f64>,
}

impl Offsets {
    pub fn set(&mut self, parameter: Parameter, amount: f64) {
        self.amounts[parameter] = amount;
        self.touched.set(parameter, amount != 0.0 || self.touched.contains(parameter));
    }
}

const LATCHED: ParameterSet = NOTE_ON.with(SHAPING_SOURCES);

/// What routes add to the position of each parameter that is read at note-on or at ticks.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Latched([Ramp; LATCHED.len()]);

impl Index<Parameter> for Latched {
    type Output = Ramp;

    fn index(&self, parameter: Parameter) -> &Ramp {
        debug_assert!(LATCHED.contains(parameter));
        &self.0[LATCHED.rank(parameter) % LATCHED.len()]
    }
}

impl IndexMut<Parameter> for Latched {
    fn index_mut(&mut self, parameter: Parameter) -> &mut Ramp {
        debug_assert!(LATCHED.contains(parameter));
        &mut self.0[LATCHED.rank(parameter) % LATCHED.len()]
    }
}

/// What a note's signals carry from one run to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Carried {
    pub lfos: [LfoState; 2],
    pub slews: [GainSlew; SLEWED.len()],
}

#[derive(Clone, Debug)]
pub(crate) struct NoteModulation {
    /// The parameters for which the note has a ramp in `ramps`.
    pub own: ParameterSet,
    pub envelopes: [Envelope; 2],
    /// The sample at which the envelopes last started.
    pub struck: u64,
    /// What must be added to each envelope for routes to hear no step, after a retrigger has
    /// rescaled Env 1 or has restarted Env 2 from 0.
    pub retrigger_offsets: [Ramp; 2],
    /// Where each controller stands. For an envelope or an LFO, this is what its wave is scaled by.
    pub source_levels: [Ramp; RouteSource::ALL.len()],
    /// For a parameter that notes smooth, its knob plus the note's offset. For others, the offset.
    pub ramps: PerNoteParameter<Ramp>,
    pub latched: Latched,
    pub carried: Carried,
    /// The least time that each envelope takes to rise, lest it click.
    shortest_attacks: [f64; 2],
    /// The times that the envelopes are following.
    times: [Times; 2],
}

impl NoteModulation {
    /// Its envelopes start now. [`steer`](Self::steer) must follow.
    pub fn new(matrix: &Matrix, at: Moment) -> Self {
        let mut note = Self {
            own: ParameterSet::default(),
            envelopes: [Envelope::Dead; 2],
            struck: at.now,
            retrigger_offsets: Default::default(),
            source_levels: Default::default(),
            ramps: PerNoteParameter::default(),
            latched: Latched::default(),
            carried: Carried::default(),
            shortest_attacks: [0.0; 2],
            times: Default::default(),
        };
        note.start_envelopes([0.0; 2], matrix, at);
        note
    }

    /// Moves the sources and the note's own ramps to where they should now be. `at` is abrupt for
    /// a note that has yet to be heard.
    pub fn steer(&mut self, levels: &SourceLevels, offsets: &Offsets, matrix: &Matrix, at: Moment) {
        for (ramp, &level) in self.source_levels.iter_mut().zip(levels) {
            // Key may be gliding to its level already, even in a note that is new.
            if ramp.target() != f64::from(level) {
                ramp.smooth_to(level.into(), at);
            }
        }
        let moving = if at.smoothing == 0 { matrix.moving } else { ParameterSet::default() };
        for parameter in (self.own | offsets.touched | moving.without(GLOBAL)).iter() {
            let (knob, offset) = (&matrix.knobs[parameter], offsets.amounts[parameter]);
            let ramp: &mut Ramp = &mut self.ramps[parameter];
            if !self.own.contains(parameter) {
                let skips_ahead = knob.is_smoothed_by_notes && knob.ramp.settled(at.now).is_none();
                if offset == 0.0 && !skips_ahead {
                    continue;
                }
                *ramp = if knob.is_smoothed_by_notes { knob.ramp } else { Ramp::new(0.0) };
                self.own.set(parameter, true);
            }
            ramp.smooth_to(
                if knob.is_smoothed_by_notes { knob.destination(offset) } else { offset },
                at,
            );
        }
    }

    /// The value, for this note, of a parameter that is read at note-on.
    pub fn value(&self, parameter: Parameter, matrix: &Matrix) -> f64 {
        debug_assert_eq!(parameter.scope(), Scope::NoteOn);
        matrix.knobs[parameter]
            .value_with(self.latched[parameter].target() + self.ramps[parameter].target())
    }

    /// What the note's random phases and random LFO shapes are drawn from.
    pub fn seed(&self) -> u32 {
        (self.source_levels[RouteSource::Random as usize].target() as f32).to_bits()
    }

    /// Where every source stands now.
    pub fn levels(&self, matrix: &Matrix, now: u64) -> SourceLevels {
        let mut levels: SourceLevels = self.source_levels.map(|it: Ramp| it.at(now) as f32);
        let envelopes = [RouteSource::Env1, RouteSource::Env2].into_iter();
        for (index, (source, level)) in envelopes.zip(self.envelope_levels(matrix, now)).enumerate()
        {
            levels[source as usize] *=
                (level + self.retrigger_offsets[index].at(now)).clamp(0.0, 1.0) as f32;
        }
        for (source, lfo) in RouteSource::VOICE_LFOS.into_iter().zip(&self.carried.lfos) {
            levels[source as usize] = lfo.last_output.unwrap_or(0.0);
        }
        matrix.write_global_levels(&mut levels, now);
        levels
    }

    /// As the note starts, reads the routes to what is read only then. The envelopes count as 0,
    /// and each other source of the note as where it is going. `lfos` are the first samples of all three.
    pub fn read_note_on_routes(&mut self, lfos: [f32; 3], matrix: &Matrix, now: u64) {
        let mut levels: SourceLevels = self.source_levels.map(|it: Ramp| it.target() as f32);
        matrix.write_global_levels(&mut levels, now);
        use RouteSource::{Env1, Env2, Lfo, Lfo2, Lfo3};
        for (source, level) in
            [Lfo, Lfo2, Lfo3].into_iter().zip(lfos).chain([(Env1, 0.0), (Env2, 0.0)])
        {
            levels[source as usize] = level;
        }
        for parameter in (matrix.routed & NOTE_ON).iter() {
            self.latched[parameter] = Ramp::new(matrix.sum_of_routes(parameter, &levels, now));
        }
    }

    /// At a tick, reads the routes to the parameters that shape the note's sources.
    pub fn read_ticked_routes(&mut self, matrix: &Matrix, at: Moment) {
        let levels: SourceLevels = self.levels(matrix, at.now);
        for parameter in SHAPING_SOURCES.iter() {
            let sum: f64 = matrix.sum_of_routes(parameter, &levels, at.now);
            self.latched[parameter].smooth_to(sum, at.within_ticks(1));
        }
    }

    /// What the sources that do not move by themselves add to a parameter's position.
    pub fn steady_offset(&self, parameter: Parameter, matrix: &Matrix, now: u64) -> f64 {
        let mut levels: SourceLevels = self.source_levels.map(|it: Ramp| it.target() as f32);
        matrix.write_global_levels(&mut levels, now);
        let term = |it: &Connection| {
            let level =
                |it: RouteSource| if it.moves_by_itself() { 0.0 } else { levels[it as usize] };
            it.amount.target() * f64::from(it.sources.map(level).iter().product::<f32>())
        };
        matrix.connections_to(parameter).map(term).sum()
    }

    /// An envelope's Sustain for this note.
    pub fn sustain(&self, envelope: usize, matrix: &Matrix, now: u64) -> f64 {
        let parameter: Parameter = SUSTAINS[envelope];
        let routed: f64 =
            if matrix.routed.contains(parameter) { self.latched[parameter].at(now) } else { 0.0 };
        matrix.knobs[parameter].linear_at(now, routed + self.ramps[parameter].at(now))
    }

    fn start_envelopes(&mut self, levels: [f64; 2], matrix: &Matrix, at: Moment) {
        self.times = self.read_times(matrix);
        self.envelopes =
            [0, 1].map(|index: usize| Envelope::start(levels[index], self.times[index], at));
        self.struck = at.now;
    }

    /// For a note that is only now starting: Env 1 takes at least this long to rise. Returns the
    /// sample at which it has risen.
    pub fn rise_in_at_least(&mut self, seconds: f64, matrix: &Matrix, at: Moment) -> u64 {
        self.shortest_attacks[0] = seconds;
        self.follow_times(matrix, at);
        at.now + at.samples(self.times[0].attack)
    }

    /// Restarts Env 1 from its level times `rescale`. Env 2 restarts from its level if the new note
    /// is tied to the last, and from 0 if it is detached.
    pub fn retrigger(&mut self, rescale: f64, is_tied: bool, matrix: &Matrix, at: Moment) {
        let levels: [f64; 2] = self.envelope_levels(matrix, at.now);
        let starts: [f64; 2] = [levels[0] * rescale, if is_tied { levels[1] } else { 0.0 }];
        // A jump in Env 2 would click through its routes, the more so the louder the voice is.
        let env2_rise: f64 = if at.smoothing > 0 { CUT_SECONDS * levels[0].sqrt() } else { 0.0 };
        for (index, samples) in [at.smoothing, at.samples(env2_rise)].into_iter().enumerate() {
            let offset: &mut Ramp = &mut self.retrigger_offsets[index];
            let heard: f64 = (levels[index] + offset.at(at.now)).clamp(0.0, 1.0);
            *offset = Ramp::between(heard - starts[index], 0.0, at.now, samples);
        }
        NOTE_ON.iter().for_each(|it: Parameter| self.latched[it] = Ramp::ZERO);
        self.carried.lfos.iter_mut().for_each(LfoState::restart);
        self.shortest_attacks = [0.0, env2_rise];
        self.start_envelopes(starts, matrix, at);
    }

    /// Fits the envelopes to their times, if those have changed. One that is only now starting
    /// starts again, so that a change on a note's first sample belongs to the note.
    pub fn follow_times(&mut self, matrix: &Matrix, at: Moment) {
        let (old, new) = (self.times, self.read_times(matrix));
        for index in (0..2).filter(|&index: &usize| old[index] != new[index]) {
            match &mut self.envelopes[index] {
                held @ Envelope::Held { .. } if self.struck == at.now => {
                    held.restart(new[index], at)
                }
                envelope => envelope.retime(old[index], new[index], at),
            }
        }
        self.times = new;
    }

    pub fn release(&mut self, matrix: &Matrix, at: Moment) {
        for index in 0..2 {
            let sustain: f64 = self.sustain(index, matrix, at.now);
            self.envelopes[index].release(sustain, self.times[index], at);
        }
    }

    pub fn envelope_levels(&self, matrix: &Matrix, now: u64) -> [f64; 2] {
        [0, 1].map(|index: usize| self.envelopes[index].at(now, self.sustain(index, matrix, now)))
    }

    fn read_times(&self, matrix: &Matrix) -> [Times; 2] {
        [0, 1].map(|index: usize| {
            let [attack, decay, release] = TIMES[index].map(|it: Parameter| self.value(it, matrix));
            Times { attack: attack.max(self.shortest_attacks[index]), decay, release }
        })
    }
}
