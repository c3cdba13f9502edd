//! A note that has a voice, and what can happen to it.

use super::channels::Channels;
use super::expression::NoteExpression;
use crate::engine::api::event::Note;
use crate::engine::modulation::matrix::NOTE_ON;
use crate::engine::modulation::ramp::Moment;
use crate::engine::parameters::Parameter;
use crate::engine::voice::chain::Voice;
use crate::engine::voice::shared::Shared;

/// What a note reads when something changes.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub shared: &'a Shared,
    pub channels: &'a Channels,
}

/// What keeps a voice sounding, in the order in which voices are stolen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hold {
    /// The voice has been cut off, and no longer counts towards Voices.
    Fading,
    Released,
    Pedal,
    Key,
}

#[derive(Clone, Debug)]
pub(crate) struct PlayedNote {
    /// The note whose end must be reported. The drone has none.
    pub note: Option<Note>,
    pub is_drone: bool,
    pub hold: Hold,
    /// Counts notes in the order in which their keys were struck.
    pub serial: u64,
    pub expression: NoteExpression,
    pub voice: Voice,
}

impl PlayedNote {
    /// Starts `note`, or else the drone, on a key this many octaves from 440 Hz.
    pub fn new(
        note: Option<Note>,
        mut expression: NoteExpression,
        octaves: f64,
        [serial, seed]: [u64; 2],
        cx: Context,
    ) -> Self {
        expression.member = cx.channels.get(expression.channel).controllers.dimensions;
        let gesture =
            expression.gesture(note.map(|note: Note| note.key), |_| 0.0, cx.channels, cx.shared);
        let voice = Voice::new(octaves, seed, &gesture, cx.shared);
        Self { note, is_drone: note.is_none(), hold: Hold::Key, serial, expression, voice }
    }

    /// Steers the voice to where the settings, the channel and the note's expression now put it.
    pub fn steer(&mut self, cx: Context) {
        // After the key is up, a member channel may belong to another note.
        if self.hold == Hold::Key {
            self.expression.member =
                cx.channels.get(self.expression.channel).controllers.dimensions;
        }
        // A voice that has handed its note on only has to fade out.
        if self.note.is_some() || self.is_drone {
            let key: Option<u8> = self.note.map(|note: Note| note.key);
            let routed = |parameter: Parameter| self.voice.modulation.latched[parameter].target();
            self.voice
                .steer(&self.expression.gesture(key, routed, cx.channels, cx.shared), cx.shared);
            if self.voice.modulation.own.meets(NOTE_ON) {
                self.voice.modulation.follow_times(&cx.shared.matrix, cx.shared.at);
            }
        }
    }

    /// Takes new settings, before which this many unison copies were heard.
    pub fn follow_settings(&mut self, sounding_copies: [usize; 2], cx: Context) {
        let Shared { at, matrix, .. } = cx.shared;
        self.steer(cx);
        self.voice.modulation.follow_times(matrix, *at);
        match self.hold {
            Hold::Fading => {}
            // A change on a note's first sample belongs to the note, whichever of the two came first.
            Hold::Pedal | Hold::Key if self.voice.is_new(at.now) => {
                self.voice.start_oscillators(cx.shared)
            }
            _ => self.voice.follow_unison(sounding_copies, cx.shared),
        }
    }

    /// Follows the key to a new tuning, in which the key may be silent.
    pub fn retune(&mut self, cx: Context) {
        let Some(note) = self.note.filter(|_| self.hold != Hold::Fading) else { return };
        match cx.channels.octaves(note) {
            Some(octaves) => self.voice.pitch.key.smooth_to(octaves, cx.shared.at),
            None => self.cut(cx.shared.at),
        }
    }

    pub fn release(&mut self, shared: &Shared) {
        self.hold = self.hold.min(Hold::Released);
        self.voice.modulation.release(&shared.matrix, shared.at);
    }

    /// Fades the voice out as fast as is clean.
    pub fn cut(&mut self, at: Moment) {
        if std::mem::replace(&mut self.hold, Hold::Fading) != Hold::Fading {
            self.voice.cut(at);
        }
    }

    pub fn has_key_and_channel_of(&self, other: Note) -> bool {
        self.note.is_some_and(|note: Note| (note.channel, note.key) == (other.channel, other.key))
    }

    /// Whether the note cannot be heard, or is handing all of its sound to a new strike of its key.
    pub fn is_silent(&self) -> bool {
        let amplifier = &self.voice.amplifier;
        self.has_died() || amplifier.note_gain.target() == 0.0 || amplifier.fade.target() == 0.0
    }

    /// Whether Env 1 has fallen to 0, and will stay there until the voice is struck again.
    pub fn has_died(&self) -> bool {
        self.voice.modulation.envelopes[0].has_died()
    }
}
