//! Files that are dropped on the window, which are loaded as if they had been chosen.

use std::path::{Path, PathBuf};

use super::files::{self, Wanted};
use super::session::Session;
use super::{presets, recordings};
use crate::editor::view::Tab;
use crate::engine::internal::Osc;
use crate::formats::file;
use crate::patch::library::{self, Source};

/// What a file holds, by its name. Files that are dropped together are loaded in this order, since
/// a preset replaces the table and may replace the tuning, and a key map belongs to a scale.
const KINDS: [Kind; 5] = [
    Kind::Preset,
    Kind::Part(Wanted::Table(Osc::One)),
    Kind::Part(Wanted::Recording),
    Kind::Part(Wanted::Scale),
    Kind::Part(Wanted::KeyMap),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Preset,
    Part(Wanted),
}

impl Kind {
    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Preset => &[library::EXTENSION],
            Self::Part(wanted) => wanted.extensions(),
        }
    }
}

/// A WAV file could be either a table or a recording. It is a recording while Resynth's tab is in view.
fn kind_of(path: &Path, session: &Session) -> Option<Kind> {
    let recording = Kind::Part(Wanted::Recording);
    let favoured: Option<Kind> = session.view.has(Tab::Resynth).then_some(recording);
    favoured
        .into_iter()
        .chain(KINDS)
        .find(|kind: &Kind| file::has_extension(path, kind.extensions()))
}

/// Loads all the recordings, and the first file of each other kind. A table goes to Osc 2 while its tab is
/// in view. If nothing can be used, the message says what can be dropped.
pub fn load(session: &mut Session, paths: &[PathBuf]) {
    let all_of = |kind: Kind| {
        let paths: Vec<PathBuf> = paths
            .iter()
            .filter(|it: &&PathBuf| kind_of(it, session) == Some(kind))
            .cloned()
            .collect();
        Some((kind, paths.first()?.clone(), paths))
    };
    let usable: Vec<(Kind, PathBuf, Vec<PathBuf>)> = KINDS.into_iter().filter_map(all_of).collect();
    if let (true, Some(path)) = (usable.is_empty(), paths.first()) {
        let mut known: Vec<&str> = KINDS.map(Kind::extensions).concat();
        known.sort_unstable();
        known.dedup();
        let known: String = known.join(", .");
        let name = file::name(path);
        return session.complain(format!(
            "the file {name} is not a preset, a table, a recording, a scale or a key map (.{known})"
        ));
    }
    for (kind, path, all) in usable {
        session.dialog = None;
        session.afterwards(move |session: &mut Session| match kind {
            Kind::Preset => presets::load(session, Source::File(path)),
            Kind::Part(Wanted::Table(_)) if session.view.has(Tab::Osc(Osc::Two)) => {
                files::load(session, Wanted::Table(Osc::Two), path, None)
            }
            Kind::Part(Wanted::Recording) => recordings::load(session, all, false),
            Kind::Part(wanted) => files::load(session, wanted, path, None),
        });
    }
}
