//! The instruments that come with Resynth. `cargo xtask instruments` makes their files, and
//! `instruments/README.md` has their credits.

use anyhow::{Context, Result};

use super::parameters::list::Id;
use super::preset::Preset;
use super::recordings::Recordings;
use crate::formats::text::excerpt;

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../instruments/", $name, ".toml")))),*]
    };
}

/// Each one's name and its file, which is a preset. They are bowed, blown, struck, plucked and sung.
#[rustfmt::skip]
static FILES: [(&str, &str); 16] = embed![
    "Violin", "Cello", "Strings", "Flute", "Clarinet", "Oboe", "Saxophone", "Horn",
    "Marimba", "Bell", "Tines", "Guitar", "Harp", "Pizzicato", "Choir", "Voice",
];

pub struct Instrument {
    pub recordings: Recordings,
    /// The loop that suits it.
    pub values: [(Id, f64); 3],
}

impl Instrument {
    pub fn names() -> [&'static str; FILES.len()] {
        FILES.map(|(name, _)| name)
    }

    /// The name may be in any case.
    pub fn load(name: &str) -> Result<Self> {
        let file = FILES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let (_, text) =
            file.with_context(|| format!("there is no instrument {}", excerpt(name)))?;
        let Preset { values, assets, .. } = Preset::parse(text.as_bytes(), &mut Vec::new())?;
        let ids: [Id; 3] = [Id::ResynthLoop, Id::ResynthLoopStart, Id::ResynthLoopEnd];
        Ok(Self { recordings: assets.recordings, values: ids.map(|id: Id| (id, values[id])) })
    }
}
