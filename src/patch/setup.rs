//! The player's set-up: what belongs to their controller and their tuning, and not to a sound.
//!
//! Browsing presets leaves the set-up alone. A preset may name a part of it all the same, as the
//! MPE presets do. The player's own value is then put by, and comes back with the next preset.

use super::assets::Assets;
use super::parameters::list::Id;
use super::parameters::values::Values;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Parameter(Id),
    /// The scale and the key map.
    Tuning,
}

impl Part {
    pub const ALL: [Self; 6] = [
        Self::Parameter(Id::Mpe),
        Self::Parameter(Id::BendRange),
        Self::Parameter(Id::ChannelMix),
        Self::Parameter(Id::MtsEsp),
        Self::Parameter(Id::Tune),
        Self::Tuning,
    ];

    /// Its name in a host's state.
    pub fn id(self) -> &'static str {
        match self {
            Self::Parameter(id) => id.id,
            Self::Tuning => "tuning",
        }
    }

    pub fn read(self, values: &Values, assets: &Assets) -> Choice {
        match self {
            Self::Parameter(id) => Choice::Parameter(id, values[id]),
            Self::Tuning => Choice::Tuning(Box::new(Assets::default().tuned_like(assets))),
        }
    }
}

/// What one part is set to.
#[derive(Clone, Debug, PartialEq)]
pub enum Choice {
    Parameter(Id, f64),
    /// These assets have nothing but the scale and the key map.
    Tuning(Box<Assets>),
}

impl Choice {
    pub fn part(&self) -> Part {
        match self {
            Self::Parameter(id, _) => Part::Parameter(*id),
            Self::Tuning(_) => Part::Tuning,
        }
    }

    pub fn write(&self, values: &mut Values, assets: &mut Assets) {
        match self {
            Self::Parameter(id, value) => values[*id] = *value,
            Self::Tuning(tuned) => *assets = assets.clone().tuned_like(tuned),
        }
    }
}
