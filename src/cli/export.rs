//! The factory's presets, as files for a VST3 host's own browser.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use nice_plug::prelude::Vst3Plugin;

use crate::formats::{file, vstpreset};
use crate::patch::library::{self, Entry};
use crate::patch::state;
use crate::plugin::Sinewright;

/// The category is a part of each name, since not every host looks into folders. Hosts save the
/// user's own presets in the same place, so no file is replaced.
pub fn vst3(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let mut count: usize = 0;
    for Entry { label, source } in library::factory() {
        let state: Vec<u8> = state::of_preset(source.load(&mut Vec::new())?)?;
        let bytes = vstpreset::write(Sinewright::VST3_CLASS_ID, &state);
        let path = folder.join(format!("{} - {}.vstpreset", label.category, label.name));
        let is_same =
            || path.is_file() && std::fs::read(&path).is_ok_and(|old: Vec<u8>| old == bytes);
        if path.symlink_metadata().is_ok() && !is_same() {
            super::tell("note", format_args!("{} differs, and is left as it is", path.display()));
            continue;
        }
        file::replace(&path, |file| Ok(file.write_all(&bytes)?))?;
        count += 1;
    }
    super::print(&format!("{}: {count} presets\n", folder.display()))
}
