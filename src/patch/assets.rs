//! What a sound has besides its parameters: the Custom waves, the recordings, its wiring, and the tuning.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::custom::{CustomWave, Named};
use super::recordings::Recordings;
use super::wiring::Wiring;
use crate::dsp::Wave;
use crate::engine::{Engine, Tuning};
use crate::formats::tuning::{self, Reading};
use crate::formats::{file, text};

/// Each oscillator's Custom wave, ready to play.
pub type Waves = [Arc<Wave>; 2];

/// Cheap to clone. A method that fails leaves it as it was.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Assets {
    pub customs: [CustomWave; 2],
    pub recordings: Recordings,
    pub wiring: Wiring,
    /// Empty for a macro that the sound does not name.
    pub macro_names: [String; 4],
    /// The text of the tuning files, which is what is saved, and what they come to.
    scale: Option<Named<Arc<str>>>,
    keymap: Option<Named<Arc<str>>>,
    reading: Reading,
    tuning: Tuning,
}

impl Assets {
    /// A `.tun` file gives each key its pitch, and so takes the place of the key map too.
    pub fn load_scale(&mut self, path: &Path) -> Result<()> {
        file::parse(path, |bytes: &[u8]| {
            let scale = named_text(path, bytes);
            let keymap = tuning::takes_keymap(&scale.content).then(|| self.keymap.clone());
            self.retune_as(Reading::default(), Some(scale), keymap.flatten())
        })
    }

    pub fn load_keymap(&mut self, path: &Path) -> Result<()> {
        file::parse(path, |bytes| self.retune(self.scale.clone(), Some(named_text(path, bytes))))
    }

    /// A scale that stays is read as it was before.
    pub fn retune(
        &mut self,
        scale: Option<Named<Arc<str>>>,
        keymap: Option<Named<Arc<str>>>,
    ) -> Result<()> {
        let reading = if scale == self.scale { self.reading } else { Reading::default() };
        self.retune_as(reading, scale, keymap)
    }

    pub(super) fn retune_as(
        &mut self,
        reading: Reading,
        scale: Option<Named<Arc<str>>>,
        keymap: Option<Named<Arc<str>>>,
    ) -> Result<()> {
        self.tuning = tuning::tune(content(&scale), reading, content(&keymap), &mut Vec::new())?;
        (self.reading, self.scale, self.keymap) = (reading, scale, keymap);
        Ok(())
    }

    /// The same assets, with the other's scale and key map.
    pub fn tuned_like(self, other: &Self) -> Self {
        let Self { customs, recordings, wiring, macro_names, .. } = self;
        Self { customs, recordings, wiring, macro_names, ..other.clone() }
    }

    /// Whatever the scale says that is not heard.
    pub fn tuning_notices(&self) -> Vec<String> {
        let mut notices = Vec::new();
        // It was read once already, so it cannot fail.
        let _ =
            tuning::tune(content(&self.scale), self.reading, content(&self.keymap), &mut notices);
        notices
    }

    pub(super) fn reading(&self) -> Reading {
        self.reading
    }

    pub fn scale(&self) -> Option<&Named<Arc<str>>> {
        self.scale.as_ref()
    }

    pub fn keymap(&self) -> Option<&Named<Arc<str>>> {
        self.keymap.as_ref()
    }

    pub fn tuning(&self) -> &Tuning {
        &self.tuning
    }

    /// Builds both oscillators' Custom waves, which takes a while for a large table.
    pub fn waves(&self) -> Waves {
        self.customs.each_ref().map(CustomWave::build)
    }

    pub fn has_same_waves(&self, other: &Self) -> bool {
        self.customs.iter().zip(&other.customs).all(|(own, other)| own.sounds_like(other))
    }

    /// Gives an engine all that its settings do not hold, but for the tuning.
    pub fn load_into(&self, engine: &mut Engine) {
        let [first, second] = self.waves();
        engine.set_wave(first);
        engine.set_osc2_wave(second);
        engine.set_recordings(self.recordings.zones().clone());
        engine.set_lfo_curves(&self.wiring.curves);
    }
}

fn content(file: &Option<Named<Arc<str>>>) -> Option<&str> {
    Some(&file.as_ref()?.content)
}

fn named_text(path: &Path, bytes: &[u8]) -> Named<Arc<str>> {
    Named { name: file::name(path), content: text::decode(bytes).into() }
}
