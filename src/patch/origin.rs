//! The preset that a sound comes from, and what loading another one keeps.

use super::assets::Assets;
use super::parameters::values::Values;
use super::preset::Preset;
use super::setup::{Choice, Part};

#[derive(Clone)]
pub struct Origin {
    /// As it was heard when it was loaded, with the player's set-up.
    pub preset: Preset,
    /// The sound had been edited when the song was saved, so `preset` has only its name.
    pub edited: bool,
    /// The player's own choices for the parts of the set-up that the preset names.
    pub put_by: Vec<Choice>,
}

impl Origin {
    /// A preset that takes the place of a sound, whose values, assets and origin are given.
    pub fn follow(
        mut preset: Preset,
        values: &Values,
        assets: &Assets,
        old: Option<&Self>,
    ) -> Self {
        let earlier: Vec<Choice> =
            old.map_or(Vec::new(), |old: &Self| old.still_put_by(values, assets));
        let own = Part::ALL.into_iter().map(|part: Part| {
            let earlier = earlier.iter().find(|choice: &&Choice| choice.part() == part);
            earlier.cloned().unwrap_or_else(|| part.read(values, assets))
        });
        let (put_by, kept): (Vec<Choice>, Vec<Choice>) =
            own.partition(|choice: &Choice| preset.setup.contains(&choice.part()));
        for choice in kept {
            choice.write(&mut preset.values, &mut preset.assets);
        }
        Self { preset, edited: false, put_by }
    }

    /// A part that the player has changed since the preset was loaded is their own from then on.
    pub fn still_put_by(&self, values: &Values, assets: &Assets) -> Vec<Choice> {
        let is_unchanged = |choice: &&Choice| {
            let part: Part = choice.part();
            part.read(values, assets) == part.read(&self.preset.values, &self.preset.assets)
        };
        self.put_by.iter().filter(is_unchanged).cloned().collect()
    }

    /// Whether the sound has been edited since.
    pub fn differs(&self, values: &Values, assets: &Assets) -> bool {
        self.edited || self.preset.values != *values || self.preset.assets != *assets
    }

    /// The same, where a sound with no origin comes from the defaults.
    pub fn is_edited(origin: Option<&Self>, values: &Values, assets: &Assets) -> bool {
        match origin {
            Some(origin) => origin.differs(values, assets),
            None => *values != Values::default() || *assets != Assets::default(),
        }
    }
}
