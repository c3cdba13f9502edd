//! Following keys and pedals far enough to know how long a song sounds.

use std::collections::{BTreeMap, BTreeSet};

use super::controllers::Controllers;
use super::cue::Cue;
use crate::engine::internal::cc;
use crate::engine::{Event, Note, Notes};

/// When the last note is let go by its key and the pedals, or `end` if one never is. `None` if
/// there are no notes. The cues' notes must have ids.
pub fn last_release(cues: &[(f64, Cue)], mut controllers: Controllers, end: f64) -> Option<f64> {
    // By channel and key: the ids of the notes that are down, and the keys that a pedal holds.
    let mut down: BTreeMap<(u8, u8), BTreeSet<Option<i32>>> = BTreeMap::new();
    let mut pedalled: BTreeSet<(u8, u8)> = BTreeSet::new();
    let mut held_until = None;
    for &(seconds, cue) in cues {
        let Cue::Play(event) = cue else { continue };
        if !(down.is_empty() && pedalled.is_empty()) || matches!(event, Event::NoteOn(..)) {
            held_until = Some(seconds);
        }
        match event {
            Event::NoteOn(Note { id, channel, key }, _) => {
                down.entry((channel, key)).or_default().insert(id);
            }
            Event::NoteOff(Notes { id, channel: Some(channel), key: Some(key) }) => {
                let Some(ids) = down.get_mut(&(channel, key)) else { continue };
                if ids.remove(&id) && controllers.sustain(channel, key) {
                    pedalled.insert((channel, key));
                }
                if ids.is_empty() {
                    down.remove(&(channel, key));
                }
            }
            Event::Control { channel, controller, value } => {
                let notes = down.keys().map(|&(channel, key)| Note { id: None, channel, key });
                let ended: u16 = controllers.change(channel, (controller, value), notes);
                let ends = |channel: u8| ended >> channel & 1 == 1;
                pedalled.extend(down.extract_if(.., |key, _| ends(key.0)).map(|(key, _)| key));
                pedalled.retain(|&(channel, key): &(u8, u8)| {
                    let choked = controller == cc::ALL_SOUND_OFF && ends(channel);
                    !choked && controllers.sustain(channel, key)
                });
            }
            _ => {}
        }
    }
    if down.is_empty() && pedalled.is_empty() { held_until } else { Some(end) }
}
