//! What a program or a window can ask of the engine.

use super::Engine;
use crate::dsp::{Phase, Run, Sound};
use crate::engine::api::event::Note;
use crate::engine::modulation::ramp::Span;
use crate::engine::notes::played::{Hold, PlayedNote};
use crate::engine::reading::Reading;
use crate::engine::voice::oscillator_controls::SINE2_PARAMETERS;
use crate::engine::voice::pitch::reference_octaves;
use crate::engine::voice::shared::Osc;

impl Engine {
    /// How many voices are sounding, including those that are dying away.
    pub fn voices(&self) -> usize {
        self.pool.notes.len()
    }

    /// The rate that the engine renders at.
    pub fn sample_rate(&self) -> f64 {
        self.shared.at.sample_rate
    }

    /// The frequency, without vibrato, and the phase at the next sample, of the lowest voice. Voices
    /// that are held come before those that are dying away. This is for triggering a display.
    pub fn lowest_voice(&self) -> Option<(f64, Phase)> {
        let at = self.shared.at;
        let frequency: f64 = reference_octaves(&self.shared);
        let hz = |note: &PlayedNote| note.voice.pitch.hz(frequency, at);
        let firmness = |note: &PlayedNote| (!note.has_died(), note.hold);
        let order = |a: &&PlayedNote, b: &&PlayedNote| {
            firmness(b).cmp(&firmness(a)).then(hz(a).total_cmp(&hz(b)))
        };
        self.pool
            .notes
            .iter()
            .min_by(order)
            .map(|it: &PlayedNote| (hz(it), it.voice.oscillators[Osc::One].phase()))
    }

    /// The keys that are down, as one bit each.
    pub fn keys_down(&self) -> u128 {
        let held = self.pool.notes.iter().filter(|it: &&PlayedNote| it.hold == Hold::Key);
        let notes = held.filter_map(|it: &PlayedNote| it.note).chain(self.keyboard.stacked());
        notes.fold(0, |keys: u128, note: Note| keys | 1 << note.key)
    }

    /// Where the modulation of the voice that was struck last stands.
    #[doc(hidden)]
    pub fn reading(&mut self) -> Option<Reading> {
        let newest: &PlayedNote = self.pool.newest()?;
        let span = Span { run: Run::new(self.isa, 1), now: self.shared.at.now };
        let signals = &mut self.renderer.buffers.signals;
        signals.sources.lfo.hold(self.renderer.lfo.last_output.unwrap_or(0.0));
        Some(Reading::new(span, &newest.voice, &mut self.shared, signals))
    }

    /// Whether the bound on work is holding back part of the sound, or has just stolen a voice.
    #[doc(hidden)]
    pub fn is_at_its_bound(&self) -> bool {
        self.bound.is_met(self.shared.at.now)
    }

    /// What the bound on work takes the notes to cost, in nanoseconds a sample.
    #[doc(hidden)]
    pub fn estimated_cost(&self) -> f64 {
        self.bound.total(&self.wanted, &self.shared, &self.pool)
    }

    /// Roughly what it costs to begin a render after a change, in plain oscillators.
    #[doc(hidden)]
    pub fn overhead(&self) -> usize {
        let shared = &*self.shared;
        let is_plain: bool = !shared.is_filtered()
            && !shared.hears_resynth()
            && shared.matrix.routed.is_empty()
            && !shared.matrix.in_use().meets(SINE2_PARAMETERS)
            && !shared.oscillators[Osc::One].sound.any(|sound: &Sound| sound.features.any());
        let is_stretched: bool =
            shared.oscillators[Osc::One].sound.any(|sound: &Sound| sound.features.stretch);
        let each: usize = if is_stretched {
            32
        } else if is_plain {
            1
        } else {
            4
        };
        let heard = Osc::BOTH
            .into_iter()
            .filter(|&osc: &Osc| osc == Osc::One || shared.hears(osc.rows().level));
        each * self.pool.notes.len()
            * heard.map(|osc: Osc| shared.sounding_copies()[osc]).sum::<usize>()
    }
}
