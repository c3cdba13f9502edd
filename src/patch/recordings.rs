//! What Resynth plays: up to 16 recordings, each with the name of the file that it was made from.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::custom::Named;
use super::root::{Hint, show_root};
use crate::dsp::{Recording, RecordingError, RootOrigin};
use crate::formats::audio::{self, Audio};
use crate::formats::file;

/// In order of their roots. Cheap to clone. A method that fails leaves it as it was.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Recordings {
    names: Vec<String>,
    zones: Arc<[Recording]>,
}

impl Recordings {
    pub fn new(mut all: Vec<Named<Recording>>) -> Result<Self> {
        check_count(all.len())?;
        all.sort_by(|a, b| a.content.root().total_cmp(&b.content.root()));
        let (names, zones): (Vec<String>, Vec<Recording>) =
            all.into_iter().map(|it| (it.name, it.content)).unzip();
        Ok(Self { names, zones: zones.into() })
    }

    /// As an engine takes them.
    pub fn zones(&self) -> &Arc<[Recording]> {
        &self.zones
    }

    pub fn name(&self, index: usize) -> Option<&str> {
        self.names.get(index).map(String::as_str)
    }

    pub fn to_vec(&self) -> Vec<Named<Recording>> {
        let named = |(name, zone): (&String, &Recording)| Named {
            name: name.clone(),
            content: zone.clone(),
        };
        self.names.iter().zip(&*self.zones).map(named).collect()
    }

    /// A notice for each recording that no key can reach.
    pub fn clashes(&self) -> impl Iterator<Item = String> {
        let pairs = self.zones.windows(2).zip(self.names.windows(2));
        pairs.filter(|(zones, _)| zones[0].root().round() == zones[1].root().round()).map(
            |(_, names)| {
                format!(
                    "{} and {} have their roots on the same key, which plays only one of them.",
                    names[0], names[1]
                )
            },
        )
    }
}

pub fn check_count(count: usize) -> Result<()> {
    ensure!(
        count <= Recording::MAX_ZONES,
        "a sound holds up to {} recordings, and this would have {count}",
        Recording::MAX_ZONES
    );
    Ok(())
}

/// Reads a file and analyses it. Unless the root is given, a notice says which was found. `progress` is
/// given shares from 0 to 1, and cancels by returning `false`.
pub fn analyse(
    path: &Path,
    root: Option<f64>,
    progress: &mut dyn FnMut(f32) -> bool,
    notices: &mut Vec<String>,
) -> Result<Named<Recording>> {
    let (name, mut own_notices): (String, Vec<String>) = (file::name(path), Vec::new());
    let content: Recording = file::parse_start(path, audio::MAX_BYTES, |bytes: &[u8]| {
        let Audio { samples, sample_rate, key } =
            audio::parse(bytes, Recording::MAX_SECONDS, &mut own_notices)?;
        let hint: Option<Hint> = Hint::choose(key, path);
        let is_whole: bool = (samples.len() as f64) < Recording::MAX_SECONDS * sample_rate;
        let (found, origin) =
            match Recording::analyse_with(&samples, sample_rate, hint.map(Hint::key), progress) {
                Err(RecordingError::Silent) if !is_whole => {
                    bail!("its first 20 s are silent, and no more is used")
                }
                outcome => outcome?,
            };
        if let Some(root) = root {
            return Ok(found.with_root(root));
        }
        // A drum's name often has a number in it that is no key.
        let is_unfounded: bool =
            origin == RootOrigin::NoPitch && matches!(hint, Some(Hint::Number(_)));
        let found: Recording = if is_unfounded { found.with_root(60.0) } else { found };
        own_notices.insert(0, root_notice(&name, found.root(), origin, hint));
        Ok(found)
    })?;
    notices.extend(own_notices);
    Ok(Named { name, content })
}

fn root_notice(name: &str, root: f64, origin: RootOrigin, hint: Option<Hint>) -> String {
    let (root, source) =
        (show_root(root), if let Some(Hint::Tag(_)) = hint { "tag" } else { "name" });
    match origin {
        RootOrigin::Sound => format!("The root of {name} is {root}."),
        RootOrigin::Hint => {
            format!("The pitch of {name} is in doubt, so its root is {root}, as its {source} says.")
        }
        RootOrigin::NoPitch => {
            format!("There is no pitch in {name}, so it plays as recorded on {root}.")
        }
        _ => format!(
            "There is no one clear pitch in {name}. Its root was taken as {root}: set another if that sounds wrong."
        ),
    }
}
