//! Loading tables, recordings and tunings, and stepping through their folders.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::history::Direction;
use super::recordings;
use super::session::Session;
use crate::engine::internal::Osc;
use crate::formats::table::NoFrameSize;
use crate::formats::{audio, file, folder};
use crate::patch::Assets;
use crate::patch::library::Library;
use crate::patch::recent::Recent;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    Table(Osc),
    /// In the place of all of Resynth's, or beside them.
    Recording,
    AnotherRecording,
    Scale,
    KeyMap,
}

impl Wanted {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Table(_) => "table",
            Self::Recording | Self::AnotherRecording => "recording",
            Self::Scale => "scale",
            Self::KeyMap => "key map",
        }
    }

    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Table(_) => &["wav", "wt", "vitaltable"],
            Self::Recording | Self::AnotherRecording => audio::EXTENSIONS,
            Self::Scale => &["scl", "ascl", "tun"],
            Self::KeyMap => &["kbm"],
        }
    }

    /// The name of the file that is heard.
    pub fn heard(self, assets: &Assets) -> Option<String> {
        match self {
            Self::Table(osc) => assets.customs[osc].table.as_ref().map(|table| table.name.clone()),
            Self::Recording | Self::AnotherRecording => assets.recordings.name(0).map(String::from),
            Self::Scale => assets.scale().map(|scale| scale.name.clone()),
            Self::KeyMap => assets.keymap().map(|keymap| keymap.name.clone()),
        }
    }

    /// The folders that such files have come from, the latest first. It reads the disk.
    pub fn recent(self, library: &Library) -> Vec<PathBuf> {
        std::mem::take(self.among(&mut Recent::read(library)))
    }

    /// The latest of those that has the file that is heard, or else the latest that is still there.
    pub fn folder(self, library: &Library, heard: Option<&str>) -> Option<PathBuf> {
        let recent = self.recent(library);
        let home = heard.and_then(|name| recent.iter().find(|folder| folder.join(name).is_file()));
        home.or_else(|| recent.iter().find(|folder| folder.is_dir())).cloned()
    }

    fn among(self, recent: &mut Recent) -> &mut Vec<PathBuf> {
        match self {
            Self::Table(_) => &mut recent.tables,
            Self::Recording | Self::AnotherRecording => &mut recent.recordings,
            Self::Scale | Self::KeyMap => &mut recent.tunings,
        }
    }
}

/// `frame_size` is for a table that does not give its own.
pub fn load(session: &mut Session, wanted: Wanted, path: PathBuf, frame_size: Option<usize>) {
    session.last_tried = Some((path.clone(), wanted.heard(&session.assets)));
    if let Wanted::Recording | Wanted::AnotherRecording = wanted {
        return recordings::load(session, vec![path], wanted == Wanted::AnotherRecording);
    }
    let (library, tried) = (session.library.clone(), path.clone());
    let edit = move |assets: &mut Assets, notices: &mut Vec<String>| {
        // The file loads all the same if its folder cannot be noted.
        let _ = path.parent().map(|folder| Recent::add(&library, |all| wanted.among(all), folder));
        match wanted {
            Wanted::Table(osc) => assets.customs[osc].load_table(&path, frame_size, notices),
            Wanted::Scale => {
                assets.load_scale(&path).inspect(|()| notices.extend(assets.tuning_notices()))
            }
            _ => assets.load_keymap(&path),
        }
    };
    session.edit_assets(&format!("Load {}", wanted.noun()), edit, move |session, outcome| {
        let is_audio: bool = matches!(wanted, Wanted::Table(_)) && audio::is_named(&tried);
        match (outcome, &mut session.message) {
            (Ok(step), message) => {
                match message {
                    // A recording can pass for a table that states no frame size.
                    Some(notice) => notice.likely_recording = is_audio.then(|| tried.clone()),
                    None => session.notify(format!("Loaded {}", file::name(&tried))),
                }
                step.is_load = true;
                if let Wanted::Table(osc) = wanted {
                    session.choose_custom(osc, step);
                }
                session.last_tried = Some((tried.clone(), Some(file::name(&tried))));
            }
            (Err(error), Some(message)) => {
                let wants_size: bool = error.is::<NoFrameSize>() || frame_size.is_some();
                message.refused_table = wants_size.then(|| tried.clone());
                message.likely_recording = is_audio.then_some(tried);
            }
            (Err(_), None) => {}
        }
    });
}

/// Loads the neighbour of the file that is heard, or of one that has just failed to load.
pub fn step(session: &mut Session, wanted: Wanted, direction: Direction) {
    session.afterwards(move |session| {
        let (library, heard) = (session.library.clone(), wanted.heard(&session.assets));
        let tried = session.last_tried.clone().filter(|(path, beside)| {
            *beside == heard && file::has_extension(path, wanted.extensions())
        });
        let find = move |_: &_, _: &mut _| {
            let (folder, from) = match &tried {
                Some((path, _)) => (path.parent().map(Path::to_owned), Some(file::name(path))),
                None => (wanted.folder(&library, heard.as_deref()), heard),
            };
            let noun = wanted.noun();
            let folder = folder
                .with_context(|| format!("load a {noun} first, to step through its folder"))?;
            neighbour(&folder, wanted, from.as_deref(), direction)
        };
        session.worker.run(find, move |session, path| load(session, wanted, path, None));
    });
}

/// Round the end, and from where `from` would be if it is not there.
fn neighbour(
    folder: &Path,
    wanted: Wanted,
    from: Option<&str>,
    direction: Direction,
) -> Result<PathBuf> {
    let mut files = folder::list(folder, wanted.extensions())?;
    files.retain(|item| !item.is_folder);
    let (from, order) =
        (from.map(folder::order), |path: &Path| Some(folder::order(&file::name(path))));
    let found = match direction {
        Direction::Forward => files.iter().find(|item| order(&item.path) > from).or(files.first()),
        Direction::Back => files.iter().rfind(|item| order(&item.path) < from).or(files.last()),
    };
    let found =
        found.with_context(|| format!("there is no {} in {}", wanted.noun(), folder.display()))?;
    Ok(found.path.clone())
}
