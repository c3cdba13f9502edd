//! How a change of the sound reaches the voices.
//!
//! Every change goes one way. It is first written down, in `wanted`, a channel or a note. Then the
//! bound on work makes room for it, and then the knobs and voices set off towards it. If room had
//! to be made, that last step waits for the 10 ms in which the stolen voices fade.

use std::sync::Arc;

use super::Engine;
use crate::dsp::Wave;
use crate::engine::api::settings::Settings;
use crate::engine::cost::bound::Wanted;
use crate::engine::modulation::ramp::Moment;
use crate::engine::notes::keyboard;
use crate::engine::notes::played::{Context, PlayedNote};
use crate::engine::notes::pool::Pool;
use crate::engine::parameters::scale::within;
use crate::engine::parameters::{Parameter, ParameterSet, Routing, Scope};
use crate::engine::voice::shared::{Osc, choose_sounds};

impl Engine {
    pub(super) fn set_wave_of(&mut self, osc: Osc, wave: Arc<Wave>) {
        self.price_new_notes();
        self.wanted.sounds[osc].timbre.custom = wave;
        if self.make_room() {
            self.apply(None);
        }
    }

    pub(super) fn set_over(&mut self, settings: &Settings, samples: Option<u64>) {
        self.price_new_notes();
        let settings: Settings = settings.clamped();
        let old: Settings = std::mem::replace(&mut self.wanted.settings, settings);
        if old == settings {
            return;
        }
        self.bound.record_change(&old, &settings, self.shared_moment());
        self.wanted.routing = Routing::of(&settings);
        if self.make_room() {
            return self.apply(samples);
        }
        // What only decides how notes start and end costs nothing, and so does not wait.
        let Settings { mode, voices, bend_range, mpe, .. } = settings;
        let mut free = Settings { mode, voices, bend_range, mpe, ..self.shared.settings };
        for parameter in ParameterSet::in_scope(Scope::NoteOn).iter() {
            parameter.assign(&mut free, parameter.of(&settings));
        }
        self.apply_settings(free, self.shared.modulated_per_note, self.shared_moment());
    }

    pub(super) fn price_new_notes(&mut self) {
        if std::mem::take(&mut self.has_unpriced_notes) {
            self.bound.enforce(&self.wanted, &mut self.shared, &mut self.pool);
            if self.pending_changes_at.is_none() {
                self.bound.hurry_fades(&self.wanted, &self.shared, &mut self.pool);
            }
        }
    }

    /// Makes room for what is wanted, and returns whether the room is there already.
    pub(super) fn make_room(&mut self) -> bool {
        let Wanted { settings, routing, sounds } = &mut *self.wanted;
        choose_sounds(sounds, settings, routing.targets | self.pool.modulated_per_note);
        let at: Moment = self.shared_moment();
        if self.pending_changes_at.is_none()
            && self.bound.enforce(&self.wanted, &mut self.shared, &mut self.pool)
            && at.smoothing > 0
        {
            self.pending_changes_at = Some(at.now + at.fade_out_samples());
        }
        self.pending_changes_at.is_none()
    }

    /// Sets the knobs off towards what is wanted, over this many samples or else smoothly, and has
    /// the notes follow.
    pub(super) fn apply(&mut self, samples: Option<u64>) {
        let ramp = |smoothing: u64| Moment { smoothing, ..self.shared.at };
        let at: Moment = samples.map_or_else(|| self.shared_moment(), ramp);
        for osc in Osc::BOTH {
            self.shared.oscillators[osc].sound.wanted.clone_from(&self.wanted.sounds[osc]);
        }
        self.apply_settings(self.wanted.settings, self.pool.modulated_per_note, at);
    }

    fn apply_settings(&mut self, new: Settings, modulated_per_note: ParameterSet, at: Moment) {
        let (old, sounding_copies) = (self.shared.settings, self.shared.sounding_copies());
        let changed: ParameterSet = self.shared.set(&new, modulated_per_note, at);

        // Automation mostly moves knobs that the notes read from the shared signals.
        let mut with_new_knobs: Settings = old;
        changed.iter().for_each(|it: Parameter| it.assign(&mut with_new_knobs, it.of(&new)));
        if with_new_knobs == new && !changed.meets(ParameterSet::in_scope(Scope::NoteOn)) {
            let now: u64 = at.now;
            return self.steer(|it: &PlayedNote| {
                it.voice.modulation.own.meets(changed) || it.voice.is_new(now)
            });
        }

        self.channels.follow_settings(&old, &new);
        self.pool.limit(new.voices, None, self.shared.at);
        self.steer(|_| false);
        let cx = Context { shared: &self.shared, channels: &self.channels };
        self.pool
            .notes
            .iter_mut()
            .for_each(|note: &mut PlayedNote| note.follow_settings(sounding_copies, cx));
        if new.mode != old.mode {
            self.keyboard.change_mode(&mut self.pool, cx);
        }
        keyboard::release_unsustained(&mut self.pool, cx);
        self.pool.next_end = 0;
    }

    /// Has the mod wheels, and the chosen notes, follow their channels and their expression.
    pub(super) fn steer(&mut self, is_chosen: impl Fn(&PlayedNote) -> bool) {
        let at: Moment = self.shared_moment();
        for (channel, wheel) in (0..).zip(&mut self.shared.wheels) {
            wheel.smooth_to(self.channels.wheel(channel), at);
        }
        let cx = Context { shared: &self.shared, channels: &self.channels };
        for note in self.pool.notes.iter_mut().filter(|note: &&mut PlayedNote| is_chosen(note)) {
            note.steer(cx);
        }
    }

    /// For a change that may end voices sooner.
    pub(super) fn pool_and_context(&mut self) -> (&mut Pool, Context<'_>) {
        self.pool.next_end = 0;
        (&mut self.pool, Context { shared: &self.shared, channels: &self.channels })
    }

    /// This moment, for a change to what all voices share. If none has sounded, it is abrupt.
    pub(super) fn shared_moment(&self) -> Moment {
        self.shared.at.abrupt_if(self.pool.is_unheard(self.shared.at.now))
    }

    pub(super) fn start_sweep(&mut self, hz: f64, seconds: f64, is_linear: bool) {
        let hz: f64 = Settings { frequency: hz, ..Settings::default() }.clamped().frequency;
        (self.wanted.settings.frequency, self.shared.settings.frequency) = (hz, hz);
        let at: Moment = self.shared.at;
        self.shared.matrix.sweep(hz, is_linear, at.now, at.samples(within(seconds, 0.0, 1e9)));
        self.bound.enforce(&self.wanted, &mut self.shared, &mut self.pool);
    }
}
