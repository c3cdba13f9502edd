//! What a host asks of the plugin, in the same words for every format.

use crate::engine::{Event, Transport};
use crate::patch::Id;

/// Something that a host asks for at a sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cue {
    Play(Event),
    /// A parameter jumps to this travel, which the engine smooths.
    Set(Id, f64),
    /// A parameter moves in a straight line to this travel, over this many samples.
    Ramp(Id, f64, u32),
    /// An offset to a parameter's travel, for all voices.
    Modulate(Id, f64),
    /// The offset that the note with this id has in place of that one.
    ModulateNote(i32, Id, f64),
    Follow(Transport),
}

impl Cue {
    /// Whether the cue only moves something that is smoothed, and so can be a little late.
    pub fn can_wait(self) -> bool {
        match self {
            Self::Play(event) => {
                matches!(event, Event::Bend { .. } | Event::Express(..) | Event::Pressure { .. })
            }
            Self::Follow(_) => false,
            Self::Set(..) | Self::Ramp(..) | Self::Modulate(..) | Self::ModulateNote(..) => true,
        }
    }
}
