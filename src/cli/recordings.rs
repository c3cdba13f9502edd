//! The recordings that `--instrument`, `--recording` and `--root` come to.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ArgMatches;

use crate::dsp::Recording;
use crate::patch::recordings::{self, Recordings};
use crate::patch::{Instrument, Named, Preset};

/// They replace the preset's own. A `--root` with no `--recording` is for a sound's only recording.
pub fn gather(sound: &mut Preset, matches: &ArgMatches, notices: &mut Vec<String>) -> Result<()> {
    if let Some(name) = matches.get_one::<String>("instrument") {
        let Instrument { recordings, values } = Instrument::load(name)?;
        sound.assets.recordings = recordings;
        values.into_iter().for_each(|(id, value)| sound.values[id] = value);
        sound.values.choose_resynth();
    }
    let files: Vec<(usize, &PathBuf)> = placed(matches, "recording");
    let roots: Vec<(usize, &f64)> = placed(matches, "root");
    recordings::check_count(files.len())?;
    let mut all: Vec<Named<Recording>> = sound.assets.recordings.to_vec();
    match (files.first(), roots.first()) {
        (None, None) => return Ok(()),
        (None, Some(_)) => {
            ensure!(
                all.len() == 1,
                "--root is for the --recording before it, or for a preset's only recording"
            );
            roots.iter().for_each(|(_, root)| all[0].content = all[0].content.with_root(**root));
        }
        (Some((first, _)), root) => {
            let is_early: bool = root.is_some_and(|(place, _)| place < first);
            let owner =
                |root: usize| files.iter().rposition(|(place, _)| *place < root).unwrap_or(0);
            ensure!(
                files.len() == 1
                    || !is_early
                        && roots.windows(2).all(|pair| owner(pair[0].0) != owner(pair[1].0)),
                "each --root must come straight after the --recording that it is for"
            );
            let analyse = |(index, (_, path)): (usize, &(usize, &PathBuf))| {
                let root: Option<f64> =
                    roots.iter().rfind(|(place, _)| owner(*place) == index).map(|(_, root)| **root);
                recordings::analyse(path, root, &mut |_| true, notices)
            };
            all = files.iter().enumerate().map(analyse).collect::<Result<_>>()?;
            sound.values.choose_resynth();
        }
    }
    sound.assets.recordings = Recordings::new(all)?;
    notices.extend(sound.assets.recordings.clashes());
    Ok(())
}

/// A flag's values, each with its place on the command line.
fn placed<'a, T: Clone + Send + Sync + 'static>(
    matches: &'a ArgMatches,
    flag: &str,
) -> Vec<(usize, &'a T)> {
    matches
        .indices_of(flag)
        .into_iter()
        .flatten()
        .zip(matches.get_many::<T>(flag).into_iter().flatten())
        .collect()
}
