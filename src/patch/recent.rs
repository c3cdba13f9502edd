//! The folders that tables and tunings were last loaded from, for every instance and every song.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::{Deserialize, Serialize};

use super::library::Library;
use super::stored::from_toml;
use crate::formats::{file, text};

/// Beside the user's presets.
const FILE: &str = ".recent-folders";

const KEPT: usize = 6;

/// Each list has the latest first.
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Recent {
    pub tables: Vec<PathBuf>,
    pub recordings: Vec<PathBuf>,
    pub tunings: Vec<PathBuf>,
}

impl Recent {
    /// With no file, or a damaged one, there are none.
    pub fn read(library: &Library) -> Self {
        let parse = |bytes: &[u8]| from_toml(&text::decode(bytes));
        let read = |folder: &PathBuf| file::parse(&folder.join(FILE), parse).ok();
        library.folder.as_ref().and_then(read).unwrap_or_default()
    }

    /// Puts a folder first in the list that `which` picks.
    pub fn add(
        library: &Library,
        which: impl Fn(&mut Self) -> &mut Vec<PathBuf>,
        folder: &Path,
    ) -> Result<()> {
        let mut recent = Self::read(library);
        let list = which(&mut recent);
        let is_new = list.first().is_none_or(|first| first != folder);
        let Some(home) = library.folder.as_ref().filter(|_| is_new) else { return Ok(()) };
        list.retain(|other| other != folder);
        list.insert(0, folder.into());
        list.truncate(KEPT);
        std::fs::create_dir_all(home)?;
        let text = toml::to_string(&recent)?;
        file::replace(&home.join(FILE), |file| Ok(file.write_all(text.as_bytes())?))
    }
}
