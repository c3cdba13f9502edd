//! Files that are dropped on the window, which are loaded as if they had been chosen.

use std::path::{Path, PathBuf};

use super::files::{self, Wanted};
use super::presets;
use super::session::Session;
use crate::editor::view::Tab;
use crate::engine::internal::Osc;
use crate::formats::file;
use crate::patch::library::{self, Source};

/// What a file holds, by its name. Files that are dropped together are loaded in this order, since
/// a preset replaces the table and may replace the tuning, and a key map belongs to a scale.
const KINDS: [Kind; 4] = [
    Kind::Preset,
    Kind::Part(Wanted::Table(Osc::One)),
    Kind::Part(Wanted::Scale),
    Kind::Part(Wanted::KeyMap),
];

#[derive(Clone, Copy)]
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

    fn names(self, path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default();
        self.extensions().iter().any(|known: &&str| extension.eq_ignore_ascii_case(known))
    }
}

/// Loads the first file of each kind. A table goes to Osc 2 while its tab is in view. If there is none, the message says what can be dropped.
pub fn load(session: &mut Session, paths: &[PathBuf]) {
    let first_of = |kind: Kind| {
        paths.iter().find(|path: &&PathBuf| kind.names(path)).map(|path: &PathBuf| (kind, path))
    };
    let usable: Vec<(Kind, &PathBuf)> = KINDS.into_iter().filter_map(first_of).collect();
    if let (true, Some(path)) = (usable.is_empty(), paths.first()) {
        let known = KINDS.map(Kind::extensions).concat().join(", .");
        let name = file::name(path);
        return session.complain(format!(
            "the file {name} is not a preset, a table, a scale or a key map (.{known})"
        ));
    }
    for (kind, path) in usable {
        let path = path.clone();
        session.dialog = None;
        session.afterwards(move |session: &mut Session| match kind {
            Kind::Preset => presets::load(session, Source::File(path)),
            Kind::Part(Wanted::Table(_)) if session.view.has(Tab::Osc(Osc::Two)) => {
                files::load(session, Wanted::Table(Osc::Two), path, None)
            }
            Kind::Part(wanted) => files::load(session, wanted, path, None),
        });
    }
}
