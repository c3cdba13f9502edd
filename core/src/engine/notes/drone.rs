//! The voice that sounds without notes: when it runs, and how it keeps to the song position.

use super::expression::NoteExpression;
use super::played::{Context, Hold, PlayedNote};
use super::pool::Pool;
use crate::dsp::{CopyState, Phase};
use crate::engine::api::period::Period;
use crate::engine::api::settings::Mode;
use crate::engine::modulation::clock::{Clock, SyncedPhase};
use crate::engine::modulation::ramp::Ramp;
use crate::engine::parameters::Parameter;
use crate::engine::voice::chain::Voice;
use crate::engine::voice::oscillator_controls::SINE2_PARAMETERS;
use crate::engine::voice::pitch::OSC2_OFFSETS;
use crate::engine::voice::shared::{Osc, Shared};

/// In cycles: a phase this close to the right one is simply set right.
const IMPERCEPTIBLE: f64 = 1e-5;

#[derive(Debug, Default)]
pub(crate) struct Drone {
    /// Each oscillator's Phase, and the Sync, that the voice follows now.
    phase_offsets: [Phase; 2],
    sync: Option<Period>,
    /// Whether Mode was something else in the last run. The drone then fades in, whatever Attack is.
    was_deselected: bool,
    is_running: bool,
    /// The samples at which the voice is free to cross to another phase, and may need to.
    pub deadlines: [u64; 3],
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
                self.phase_offsets = start_phases(cx.shared);
                pool.add(drone);
                self.align(pool.notes.len() - 1, clock, pool, cx.shared);
            }
            (None, false) => {}
        }
    }

    /// Puts the voice at the phase that Phase and the song give it, by a crossfade if it is far off.
    fn align(&mut self, index: usize, clock: &Clock, pool: &mut Pool, shared: &Shared) {
        let (Shared { settings, at, matrix, .. }, drone) = (shared, &mut pool.notes[index]);
        let (phases, offsets) =
            (Osc::BOTH.map(|osc: Osc| drone.voice.oscillators[osc].phase()), start_phases(shared));
        let synced: Option<SyncedPhase> =
            settings.sync.map(|it: Period| clock.synced_phase(it, *at));
        let arrival = |parameter: Parameter| matrix.knobs[parameter].ramp.end();

        // Osc 2 keeps to the song while it is heard at a steady ratio.
        let osc2_settles: u64 = OSC2_OFFSETS.iter().map(|it| arrival(it.0)).max().unwrap_or(0);
        let is_osc2_heard: bool = shared.hears(Parameter::Osc2Level);
        let is_osc2_steady: bool =
            at.now >= osc2_settles && !OSC2_OFFSETS.iter().any(|it| matrix.routed.contains(it.0));
        let osc2_octaves: f64 = OSC2_OFFSETS.iter().map(|(it, unit)| it.of(settings) * unit).sum();
        let ratios = [Some(1.0), (is_osc2_heard && is_osc2_steady).then(|| osc2_octaves.exp2())];
        let shifts: [Phase; 2] = Osc::BOTH.map(|osc: Osc| match synced.zip(ratios[osc]) {
            Some((synced, ratio)) => {
                offsets[osc] + Phase::from_cycles(ratio * synced.cycles) - phases[osc]
            }
            None => offsets[osc] - self.phase_offsets[osc],
        });

        // Sine 2 keeps to the song as well, once it runs at a plain ratio.
        let sine2_settles: u64 =
            arrival(Parameter::Sine2Ratio).max(arrival(Parameter::Sine2Offset));
        let sine2: Option<Phase> = synced
            .filter(|_| settings.sine2_offset == 0.0 && at.now >= sine2_settles)
            .filter(|_| {
                !matrix.routed.contains(Parameter::Sine2Ratio)
                    && !matrix.routed.contains(Parameter::Sine2Offset)
            })
            .map(|it: SyncedPhase| Phase::from_cycles(settings.sine2_ratio * it.cycles));
        let has_sine2: bool =
            matrix.in_use().meets(SINE2_PARAMETERS) && shared.hears(Parameter::Osc1Level);
        let sine2_phase: Phase =
            phases[Osc::One] + drone.voice.oscillators[Osc::One].copies[0].sine2_offset;
        let sine2_shift =
            sine2.filter(|_| has_sine2).map_or(Phase::default(), |it: Phase| it - sine2_phase);
        let osc2_shift: Phase = if is_osc2_heard { shifts[Osc::Two] } else { Phase::default() };
        let is_astray = [shifts[Osc::One], osc2_shift, sine2_shift]
            .iter()
            .any(|it: &Phase| it.cycles().abs() > IMPERCEPTIBLE);

        self.deadlines = [drone.voice.amplifier.fade.end(), sine2_settles, osc2_settles];
        let mut outgoing: Option<PlayedNote> = None;
        if !drone.voice.is_new(at.now) && (is_astray || settings.sync != self.sync) {
            // There is one crossing at a time. Noise has no phase to cross from.
            if drone.voice.amplifier.fade.settled(at.now).is_none() {
                return;
            }
            if !settings.waveform.is_noise() || has_sine2 || is_osc2_heard {
                outgoing.insert(drone.clone()).cut(*at);
                drone.voice.amplifier.fade = Ramp::between(0.0, 1.0, at.now, at.fade_out_samples());
                self.deadlines[0] = drone.voice.amplifier.fade.end();
                // The banks of partials go with the outgoing voice.
                drone.voice.oscillators[Osc::One]
                    .copies
                    .iter_mut()
                    .for_each(|it: &mut CopyState| it.bank = None);
            }
        }
        let Voice { oscillators, pitch, .. } = &mut drone.voice;
        Osc::BOTH.into_iter().for_each(|osc: Osc| oscillators[osc].shift(shifts[osc]));
        if let Some(sine2) = sine2 {
            oscillators[Osc::One].copies[0].sine2_offset = sine2 - oscillators[Osc::One].phase();
        }
        pitch.synced_rate = synced.map(|it: SyncedPhase| it.rate);
        (self.phase_offsets, self.sync) = (offsets, settings.sync);
        outgoing.into_iter().for_each(|outgoing: PlayedNote| pool.add(outgoing));
    }
}

fn start_phases(shared: &Shared) -> [Phase; 2] {
    Osc::BOTH.map(|osc: Osc| Phase::from_cycles(osc.rows().phase.of(&shared.settings)))
}
