//! The routes that are not heard at every sample: those read as a note starts, and those read at ticks.

use super::played::{Context, PlayedNote};
use super::pool::Pool;
use crate::engine::api::route::RouteSource;
use crate::engine::modulation::matrix::{NOTE_ON, SHAPING_SOURCES, SourceLevels, TICKED};
use crate::engine::modulation::ramp::Span;
use crate::engine::modulation::signals::Signals;
use crate::engine::voice::shared::Shared;

/// What nobody has heard yet need not lag, so routes are read this often for it. That settles a
/// chain from a source through a macro and an amount to its target.
const SETTLING_PASSES: usize = 3;

/// The sources of the newest note. After the last note has ended they stay as they were.
#[derive(Debug, Default)]
pub(crate) struct NewestNote(SourceLevels);

impl NewestNote {
    /// Before a run: reads the ticked routes, if a tick is due or a note is starting.
    pub fn read_ticked_routes(&mut self, shared: &mut Shared, pool: &mut Pool) {
        let (at, matrix) = (shared.at, &mut shared.matrix);
        if !matrix.routed.meets(TICKED) {
            return;
        }
        let is_tick: bool = at.now.is_multiple_of(at.tick_samples());
        let is_due = |it: &PlayedNote| is_tick || it.voice.modulation.struck == at.now;
        if !is_tick && !pool.notes.iter().any(is_due) {
            return;
        }
        match pool.newest() {
            Some(newest) => self.0 = newest.voice.modulation.levels(matrix, at.now),
            None => {
                [self.0[RouteSource::Env1 as usize], self.0[RouteSource::Env2 as usize]] = [0.0; 2]
            }
        }
        let passes = |is_unheard: bool| {
            (0..if is_unheard { SETTLING_PASSES } else { 1 }).map(move |_| at.abrupt_if(is_unheard))
        };
        passes(shared.is_unheard).for_each(|at| matrix.read_global_routes(self.0, at));
        if matrix.routed.meets(SHAPING_SOURCES) {
            for PlayedNote { voice, .. } in pool.notes.iter_mut().filter(|it| is_due(it)) {
                passes(voice.is_new(at.now))
                    .for_each(|at| voice.modulation.read_ticked_routes(matrix, at));
            }
        }
    }
}

/// Once the shared signals are written: gives each note that starts with this run what routes and
/// its own modulation make of the parameters that are read at note-on.
pub(crate) fn read_note_on_routes(span: Span, signals: &mut Signals, pool: &mut Pool, cx: Context) {
    let Shared { at, matrix, modulated_per_note, .. } = cx.shared;
    if !(matrix.routed | *modulated_per_note).meets(NOTE_ON) {
        return;
    }
    for note in pool.playing().filter(|it| it.voice.modulation.struck == span.now) {
        let first_sample = Span { run: span.run.with_samples(1), ..span };
        signals.write_voice(first_sample, *at, matrix, &note.voice.modulation);
        let [lfo2, lfo3] = &signals.sources.voice_lfos;
        let lfos: [f32; 3] = [&signals.sources.lfo, lfo2, lfo3].map(|wave| wave.at(0));
        note.voice.modulation.read_note_on_routes(lfos, matrix, span.now);
        note.steer(cx);
        note.voice.follow_note_on_values(cx.shared);
    }
    signals.own = Default::default();
}
