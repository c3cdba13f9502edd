//! Restrike's Join: a key that is struck while it still sounds.
//!
//! The new note gets a voice of its own, with fresh envelopes, but in the old voice's phases, so
//! that the two cannot cancel. While the new voice rises, the old one gives up as much gain as the
//! new one brings. So a strike as hard as the last replaces it, and a softer one leaves the rest of
//! the old note ringing under it. Either way the key gets no quieter, and no louder than its
//! hardest strike.

use super::played::{Hold, PlayedNote};
use super::pool::Pool;
use crate::engine::api::event::Note;
use crate::engine::voice::shared::Shared;

/// An old note this far under the new one, 40 dB, cannot cancel enough to matter. The new note then
/// starts afresh, so that a drum's every hit has the same first cycle.
const NEGLIGIBLE: f64 = 0.01;

/// In seconds: a note that starts in mid-cycle takes at least this long to rise, or it would click.
const SHORTEST_ATTACK: f64 = 0.003;

/// Joins a new note, which is not in the pool yet, to the voices that its key still has.
pub(crate) fn join(new: &mut PlayedNote, note: Note, pool: &mut Pool, shared: &Shared) {
    let Shared { at, matrix, .. } = shared;
    // A note that starts on this same sample is in phase already, and doubles the new one.
    let is_joined = |it: &PlayedNote| {
        it.hold != Hold::Fading && it.has_key_and_channel_of(note) && !it.voice.is_new(at.now)
    };
    let amplitude = |it: &PlayedNote| {
        it.voice.peak_gain(shared) * it.voice.modulation.envelope_levels(matrix, at.now)[0]
    };
    let mut to_give_up: f64 = new.voice.peak_gain(shared);
    let older = || pool.notes.iter().filter(|it: &&PlayedNote| is_joined(it));
    let loudest = older().max_by(|a, b| amplitude(a).total_cmp(&amplitude(b)));
    let Some(loudest) = loudest.filter(|it| amplitude(it) > NEGLIGIBLE * to_give_up) else {
        return;
    };
    new.voice.continue_from(&loudest.voice);
    let risen: u64 = new.voice.modulation.rise_in_at_least(SHORTEST_ATTACK, matrix, *at);

    // The newest voices give up their gain first, since they have decayed least.
    while to_give_up > 0.0
        && let Some(old) = pool
            .playing()
            .filter(|it| is_joined(it) && it.voice.peak_gain(shared) > 0.0)
            .max_by_key(|it| it.serial)
    {
        let gain: f64 = old.voice.peak_gain(shared);
        let kept: f64 = 1.0 - to_give_up / gain;
        let fade = &mut old.voice.amplifier.fade;
        fade.ramp_to(
            if kept > NEGLIGIBLE { fade.target() * kept } else { 0.0 },
            at.now,
            risen - at.now,
        );
        to_give_up -= gain;
    }
}
