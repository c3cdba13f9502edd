//! What goes into the engine besides settings, and what comes out besides sound.

/// One press of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Note {
    /// The host's id for it, if it gave one.
    pub id: Option<i32>,
    /// 0 to 15.
    pub channel: u8,
    /// 0 to 127.
    pub key: u8,
}

impl Note {
    /// A key on the first channel, without an id.
    pub fn key(key: u8) -> Self {
        Self { id: None, channel: 0, key }
    }
}

/// The notes that an event is meant for. `None` matches anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    /// Only the note with this id.
    pub id: Option<i32>,
    /// Only notes on this channel.
    pub channel: Option<u8>,
    /// Only notes of this key.
    pub key: Option<u8>,
}

impl Notes {
    #[doc(hidden)]
    pub fn contain(self, note: Note) -> bool {
        // A note that began without an id is still ended by an event that names its key.
        let by_id =
            self.id.is_none() || self.id == note.id || note.id.is_none() && self.key.is_some();
        by_id
            && self.channel.is_none_or(|channel| channel == note.channel)
            && self.key.is_none_or(|key| key == note.key)
    }
}

impl From<Note> for Notes {
    fn from(note: Note) -> Self {
        Self { id: note.id, channel: Some(note.channel), key: Some(note.key) }
    }
}

/// A way in which single notes can be shaped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// Semitones, up to 120 either way.
    Tuning,
    /// A gain from 0 to 4.
    Volume,
    /// From -1 for left to 1 for right.
    Pan,
    /// From 0 to 1, which doubles the note's amplitude.
    Pressure,
    /// From 0 to 1. Either side of ½ it moves Harmonics and Position, by up to their whole range.
    Brightness,
    /// Octaves added to Frequency.
    Frequency,
    /// Decibels added to Level.
    Level,
    /// Octaves added to Harmonics.
    Harmonics,
    /// Added to Width.
    Width,
    /// Added to Position.
    Position,
    /// Added to the travel of Stretch, which is the 0 to 1 of its knob.
    Stretch,
    /// Added to the travel of Damping.
    Damping,
    /// Added to the travel of Sine 2 Ratio.
    Sine2Ratio,
    /// Added to the travel of Sine 2 Offset.
    Sine2Offset,
    /// Added to the travel of Sine 2 Mix.
    Sine2Mix,
    /// Added to the travel of FM.
    Fm,
    /// Added to the travel of Ring.
    Ring,
    /// Added to the travel of Cutoff.
    Cutoff,
    /// Added to the travel of Resonance.
    Resonance,
}

/// Something that a player does. Values out of range are clamped; an event with a value that is not
/// a number, or with a key or channel that does not exist, is ignored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A key goes down, with a velocity from 0 to 1.
    NoteOn(Note, f64),
    /// Keys come up. If one key of one channel has several notes and no id is given, the oldest
    /// ends while the song plays, and all that are older than this instant while it is stopped.
    NoteOff(Notes),
    /// Notes stop, whatever the pedal and the release time.
    Choke(Notes),
    /// Notes are shaped.
    Express(Notes, Expression, f64),
    /// MIDI pitch bend.
    Bend {
        /// 0 to 15.
        channel: u8,
        /// 0 to 16383, centred on 8192.
        value: u16,
    },
    /// MIDI channel pressure, which is heard under MPE and by routes.
    Pressure {
        /// 0 to 15.
        channel: u8,
        /// 0 to 127.
        value: u8,
    },
    /// A MIDI control change.
    Control {
        /// 0 to 15.
        channel: u8,
        /// 0 to 127.
        controller: u8,
        /// 0 to 127.
        value: u8,
    },
}

/// Something that the host should hear of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// A note will make no more sound. Each note-on is answered by exactly one of these.
    Ended(Note),
    /// The drone's shape, for CC Out.
    Control {
        /// 0 to 119.
        controller: u8,
        /// 0 to 127.
        value: u8,
    },
}

/// Where the song stands. Whatever is `None` carries on as it was.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transport {
    /// Whether the song is playing.
    pub playing: bool,
    /// Quarter notes a minute.
    pub tempo: Option<f64>,
    /// Quarter notes since the song's start.
    pub beats: Option<f64>,
    /// Quarter notes in a bar: 3.5 in 7/8.
    pub beats_per_bar: Option<f64>,
    /// Quarter notes from the song's start to this bar's.
    pub bar_start: Option<f64>,
    /// Bars before this one.
    pub bar_number: Option<i32>,
}
