//! A file's controllers, as far as they decide whose notes end and whose are held.

use crate::engine::internal::{Channels, Effect, cc};
use crate::engine::{Note, Settings};

/// It follows them by the engine's own rules.
pub struct Controllers {
    channels: Channels,
    settings: Settings,
}

impl Controllers {
    /// With `mpe`, the lower zone has every channel until the file says otherwise.
    pub fn new(mpe: bool) -> Self {
        let mut settings = Settings::default();
        settings.mpe = mpe;
        Self { channels: Channels::new(&settings), settings }
    }

    /// Takes a change, and gives the channels whose notes it ends, a bit each. `down` is the notes
    /// that a sostenuto pedal may catch.
    pub fn change(
        &mut self,
        channel: u8,
        (controller, value): (u8, u8),
        down: impl Iterator<Item = Note>,
    ) -> u16 {
        let zones = self.channels.zones;
        if let cc::ALL_SOUND_OFF | cc::ALL_NOTES_OFF.. = controller {
            return zones.addressed_by(channel).map(|channel: u8| 1 << channel).sum();
        }
        let keys_down = || zones.keys_around(channel, down);
        match self.channels.control(channel, (controller, value), &self.settings, keys_down) {
            Effect::Rezoned(moved) => moved,
            Effect::Heard | Effect::Unheard => 0,
        }
    }

    pub fn sustain(&self, channel: u8, key: u8) -> bool {
        self.channels.sustains(channel, Some(key))
    }
}
