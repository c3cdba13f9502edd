//! The sound that the flags of `render` come to.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use clap::ArgMatches;

use super::{recordings, tell};
use crate::engine::internal::Osc;
use crate::formats::audio;
use crate::patch::library::{self, Library, Source};
use crate::patch::setup::Part;
use crate::patch::{Assets, Field, Id, Label, Preset};

/// The flags for each oscillator's table and for its frame size.
const TABLE_FLAGS: [[&str; 2]; 2] = [["table", "frame-size"], ["osc2-table", "osc2-frame-size"]];

pub fn gather(preset: Option<&Source>, matches: &ArgMatches) -> Result<Preset> {
    let (path, notices) = (|flag: &str| matches.get_one::<PathBuf>(flag), &mut Vec::new());
    let mut sound = preset.map_or(Ok(Preset::default()), |source| source.load(notices))?;
    for (osc, [table, frame_size]) in Osc::BOTH.into_iter().zip(TABLE_FLAGS) {
        let (custom, frame_size) =
            (&mut sound.assets.customs[osc], matches.get_one::<usize>(frame_size).copied());
        if let Some(table) = path(table) {
            custom
                .load_table(table, frame_size, notices)
                .map_err(|error| offer_resynth(error, table))?;
            sound.values.choose_custom(osc);
        } else if let Some(frame_size) = frame_size {
            custom.set_frame_size(frame_size, notices)?;
        }
    }
    recordings::gather(&mut sound, matches, notices)?;
    let assets: &mut Assets = &mut sound.assets;
    for field in Field::all() {
        matches
            .get_one::<String>(&field.id())
            .map(|text: &String| field.write(text, assets))
            .transpose()?;
    }
    let had_keymap = assets.keymap().is_some();
    path("scale").map(|scale: &PathBuf| assets.load_scale(scale)).transpose()?;
    path("keymap").map(|keymap: &PathBuf| assets.load_keymap(keymap)).transpose()?;
    if had_keymap && assets.keymap().is_none() {
        notices.push("A .tun file takes no key map, so the preset's is not used.".into());
    }
    if path("scale").or(path("keymap")).is_some() {
        notices.extend(assets.tuning_notices());
    }
    for id in Id::ALL {
        if let Some(&value) = matches.get_one::<f64>(id.id) {
            sound.values[id] = value;
        }
    }
    // A flag for a part of the player's set-up asks for that part to be saved too.
    let is_given = |part: &Part| match part {
        Part::Parameter(id) => matches.contains_id(id.id),
        Part::Tuning => path("scale").or(path("keymap")).is_some(),
    };
    sound.setup.extend(Part::ALL.into_iter().filter(is_given));
    notices.iter().for_each(|notice| tell("note", notice));
    Ok(sound)
}

/// Adds to the error for a table that may well be a recording.
fn offer_resynth(error: anyhow::Error, path: &Path) -> anyhow::Error {
    match audio::is_named(path) && path.is_file() {
        true => {
            anyhow!("{error:#}.\nTo play a recorded note as sines, give it to --recording instead.")
        }
        false => error,
    }
}

/// Saves it under the name of its file.
pub fn save(sound: Preset, path: &Path) -> Result<()> {
    let label = Label {
        name: library::completed(Label::default(), path).name,
        category: library::natural_category(&sound.values).unwrap_or_default().into(),
        ..Label::default()
    };
    library::write(&Preset { label, ..sound }, path).map(drop)
}

/// A file, or else the preset of that name, in any case and spacing. The user's own come first.
pub fn find(wanted: &Path) -> Result<Source> {
    if wanted.exists() && !wanted.is_dir() {
        return Ok(Source::File(wanted.into()));
    }
    let (name, entries) = (wanted.to_string_lossy(), Library::default().list(&mut Vec::new()));
    let bare = |name: &str| name.to_lowercase().replace([' ', '-', '_'], "");
    let exact = entries.iter().rfind(|entry| entry.label.name == name);
    let entry =
        exact.or_else(|| entries.iter().rfind(|entry| bare(&entry.label.name) == bare(&name)));
    let missing =
        || format!("there is no file or preset named \"{name}\"; `sinewright presets` lists them");
    Ok(entry.with_context(missing)?.source.clone())
}
