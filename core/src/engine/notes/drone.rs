//! The voice that sounds without notes: when it runs, and how it keeps to the song position.

use super::expression::NoteExpression;
use super::played::{Context, Hold, PlayedNote};
use super::pool::Pool;
use crate::dsp::{CopyState, Phase};
use crate::engine::api::settings::{Mode, Period};
use crate::engine::modulation::clock::{Clock, SyncedPhase};
use crate::engine::modulation::ramp::Ramp;
use crate::engine::parameters::Parameter;
use crate::engine::voice::chain::Voice;
use crate::engine::voice::oscillator::SINE2_PARAMETERS;
use crate::engine::voice::shared::Shared;

/// In cycles: a phase this close to the right one is simply set right.
const IMPERCEPTIBLE: f64 = 1e-5;

#[derive(Debug, Default)]
pub(crate) struct Drone {
    /// The Phase and Sync settings that the voice follows now.
    phase_offset: Phase,
    sync: Option<Period>,
    /// Whether Mode was something else in the last run. The drone then fades in, whatever Attack is.
    was_deselected: bool,
    is_running: bool,
    /// The samples at which the voice is free to cross to another phase, and may need to.
    pub deadlines: [u64; 2],
}

/// The drone's place in the pool, while it runs.
pub(crate) fn running_drone(pool: &Pool) -> Option<usize> {
    pool.notes.iter().position(|it: &PlayedNote| it.is_drone && it.hold == Hold::Key)
}

impl Drone {
    /// Starts, stops or realigns the voice before a run.
    pub fn follow(&mut self, clock: &Clock, pool: &mut Pool, cx: Context) {
        let Shared { settings, at, .. } = cx.shared;
        let is_selected: bool = settings.mode == Mode::Drone;
        let fades_in: bool = std::mem::replace(&mut self.was_deselected, !is_selected);
        let should_run: bool = is_selected && (clock.playing || !settings.with_transport);
        if !std::mem::replace(&mut self.is_running, should_run) && !should_run {
            return;
        }
        match (running_drone(pool), should_run) {
            (Some(index), true) => self.align(index, clock, pool, cx.shared),
            (Some(index), false) => {
                pool.notes[index].release(cx.shared);
                pool.next_end = 0;
            }
            (None, true) => {
                let expression = NoteExpression::new(0, 0, 1.0);
                let serial: u64 = pool.next_serial();
                let mut drone =
                    PlayedNote::new(None, expression, 0.0, [serial, pool.seed(serial)], cx);
                if fades_in {
                    drone.voice.amplifier.fade =
                        Ramp::between(0.0, 1.0, at.now, at.fade_out_samples());
                }
                self.phase_offset = Phase::from_cycles(settings.phase);
                pool.add(drone);
                self.align(pool.notes.len() - 1, clock, pool, cx.shared);
            }
            (None, false) => {}
        }
    }

    /// Puts the voice at the phase that Phase and the song give it, by a crossfade if it is far off.
    fn align(&mut self, index: usize, clock: &Clock, pool: &mut Pool, shared: &Shared) {
        let (Shared { settings, at, matrix, .. }, drone) = (shared, &mut pool.notes[index]);
        let (phase, offset) = (drone.voice.oscillator.phase(), Phase::from_cycles(settings.phase));
        let synced: Option<SyncedPhase> =
            settings.sync.map(|it: Period| clock.synced_phase(it, *at));
        let unshifted = synced
            .map_or(phase - self.phase_offset, |it: SyncedPhase| Phase::from_cycles(it.cycles));
        let shift: Phase = offset + unshifted - phase;

        // Sine 2 keeps to the song as well, once it runs at a plain ratio.
        let arrival = |parameter: Parameter| matrix.knobs[parameter].ramp.end();
        let sine2_settles: u64 =
            arrival(Parameter::Sine2Ratio).max(arrival(Parameter::Sine2Offset));
        let sine2: Option<Phase> = synced
            .filter(|_| settings.sine2_offset == 0.0 && at.now >= sine2_settles)
            .map(|it: SyncedPhase| Phase::from_cycles(settings.sine2_ratio * it.cycles));
        let has_sine2: bool = matrix.in_use().meets(SINE2_PARAMETERS);
        let sine2_phase: Phase = phase + drone.voice.oscillator.copies[0].sine2_offset;
        let sine2_shift =
            sine2.filter(|_| has_sine2).map_or(Phase::default(), |it: Phase| it - sine2_phase);
        let is_astray =
            [shift, sine2_shift].iter().any(|it: &Phase| it.cycles().abs() > IMPERCEPTIBLE);

        self.deadlines = [drone.voice.amplifier.fade.end(), sine2_settles];
        let mut outgoing: Option<PlayedNote> = None;
        if !drone.voice.is_new(at.now) && (is_astray || settings.sync != self.sync) {
            // There is one crossing at a time. Noise has no phase to cross from.
            if drone.voice.amplifier.fade.settled(at.now).is_none() {
                return;
            }
            if !settings.waveform.is_noise() || has_sine2 {
                outgoing.insert(drone.clone()).cut(*at);
                drone.voice.amplifier.fade = Ramp::between(0.0, 1.0, at.now, at.fade_out_samples());
                self.deadlines[0] = drone.voice.amplifier.fade.end();
                // The banks of partials go with the outgoing voice.
                drone
                    .voice
                    .oscillator
                    .copies
                    .iter_mut()
                    .for_each(|it: &mut CopyState| it.bank = None);
            }
        }
        let Voice { oscillator, pitch, .. } = &mut drone.voice;
        for copy in &mut oscillator.copies {
            copy.oscillator.phase = copy.oscillator.phase + shift;
        }
        if let Some(sine2) = sine2 {
            oscillator.copies[0].sine2_offset = sine2 - oscillator.phase();
        }
        pitch.synced_rate = synced.map(|it: SyncedPhase| it.rate);
        (self.phase_offset, self.sync) = (offset, settings.sync);
        outgoing.into_iter().for_each(|outgoing: PlayedNote| pool.add(outgoing));
    }
}
