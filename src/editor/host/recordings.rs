//! Loading recordings and instruments into Resynth, and changing them.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use atomic_float::AtomicF32;

use super::history::Step;
use super::session::{Analysis, Session};
use crate::dsp::Recording;
use crate::editor::view::Tab;
use crate::patch::recent::Recent;
use crate::patch::recordings::{self, Recordings};
use crate::patch::{Assets, Id, Instrument, Named, Store, Values};

/// Analyses files on the worker. They join the recordings that are there if `keeps`, and else replace them.
/// If one fails, or the user cancels, nothing changes.
pub fn load(session: &mut Session, paths: Vec<PathBuf>, keeps: bool) {
    let kept: usize = if keeps { session.assets.recordings.zones().len() } else { 0 };
    if let Err(error) = recordings::check_count(kept + paths.len()) {
        return session.complain(error.to_string());
    }
    let (done, is_cancelled): (Arc<AtomicF32>, Arc<AtomicBool>) = Default::default();
    // This cancels any analysis that is still under way.
    session.analysis = Some(Analysis { done: done.clone(), is_cancelled: is_cancelled.clone() });
    session.message = None;
    session.view.choose(Tab::Resynth);
    let (library, own) = (session.library.clone(), done.clone());
    let job = move |_: &Store, _: &mut Vec<String>| {
        let mut notices: Vec<String> = Vec::new();
        let analyse = |(index, path): (usize, &PathBuf)| {
            // The file loads all the same if its folder cannot be noted.
            let _ = path
                .parent()
                .map(|folder| Recent::add(&library, |all| &mut all.recordings, folder));
            let progress = &mut |share: f32| {
                done.store((index as f32 + share) / paths.len() as f32, Relaxed);
                !is_cancelled.load(Relaxed)
            };
            recordings::analyse(path, None, progress, &mut notices)
        };
        let loaded: Result<Vec<Named<Recording>>> = paths.iter().enumerate().map(analyse).collect();
        Ok((loaded, notices))
    };
    session.worker.run(job, move |session: &mut Session, (loaded, notices)| {
        let Some(analysis) =
            session.analysis.take_if(|it: &mut Analysis| Arc::ptr_eq(&it.done, &own))
        else {
            return;
        };
        match loaded {
            _ if analysis.is_cancelled.load(Relaxed) => {
                session.notify("The analysis was cancelled.".into())
            }
            Ok(loaded) => install(session, "Load recording", (loaded, keeps), notices, vec![]),
            Err(error) => session.complain(format!("{error:#}")),
        }
    });
}

pub fn load_instrument(session: &mut Session, name: &'static str) {
    session.worker.run(
        move |_: &Store, _: &mut Vec<String>| Instrument::load(name),
        move |session: &mut Session, Instrument { recordings, values }| {
            let notices: Vec<String> = vec![format!("Loaded the instrument {name}.")];
            install(
                session,
                "Load instrument",
                (recordings.to_vec(), false),
                notices,
                values.into(),
            );
        },
    );
}

/// The first recordings of a sound take the place of Osc 1. Later ones leave the levels as the user has them.
fn install(
    session: &mut Session,
    name: &str,
    (loaded, keeps): (Vec<Named<Recording>>, bool),
    notices: Vec<String>,
    values: Vec<(Id, f64)>,
) {
    let (is_first, shown) =
        (session.assets.recordings.zones().is_empty(), loaded.get(loaded.len() / 2).cloned());
    let edit = move |assets: &mut Assets, all_notices: &mut Vec<String>| {
        let kept: Vec<Named<Recording>> =
            if keeps { assets.recordings.to_vec() } else { Vec::new() };
        assets.recordings = Recordings::new([kept, loaded.clone()].concat())?;
        all_notices.extend(notices.iter().cloned().chain(assets.recordings.clashes()));
        Ok(())
    };
    session.edit_assets(name, edit, move |session: &mut Session, outcome: Result<&mut Step, _>| {
        let Ok(step) = outcome else { return };
        step.is_load = true;
        session.change_values(step, |all: &mut Values| {
            values.iter().for_each(|&(id, value)| all[id] = value);
            if is_first {
                all.choose_resynth();
            }
        });
        show(session, shown.as_ref());
    });
}

/// Gives the recording that is shown another root.
pub fn set_root(session: &mut Session, root: f64) {
    let mut all: Vec<Named<Recording>> = session.assets.recordings.to_vec();
    let Some(shown) = all.get_mut(session.zone) else { return };
    shown.content = shown.content.with_root(root);
    let shown: Named<Recording> = shown.clone();
    replace(session, "Root", all);
    show(session, Some(&shown));
}

/// Removes the recording that is shown. Without any, Osc 1 is turned up again if nothing else sounds.
pub fn remove(session: &mut Session) {
    let mut all: Vec<Named<Recording>> = session.assets.recordings.to_vec();
    if session.zone < all.len() {
        all.remove(session.zone);
        replace(session, "Remove recording", all);
    }
}

fn replace(session: &mut Session, name: &str, all: Vec<Named<Recording>>) {
    let (Ok(recordings), mut assets) = (Recordings::new(all), session.assets.clone()) else {
        return;
    };
    let levels: [Id; 3] = [Id::Osc1Level, Id::Osc2Level, Id::NoiseLevel];
    let is_silent: bool =
        recordings.zones().is_empty() && levels.iter().all(|&id: &Id| session.values[id] == 0.0);
    let travels: Vec<(Id, f32)> = is_silent.then_some((Id::Osc1Level, 1.0)).into_iter().collect();
    session.message = None;
    recordings.clashes().for_each(|notice: String| session.notify(notice));
    assets.recordings = recordings;
    session.edit_at_once(Step {
        name: name.into(),
        travels,
        assets: Some(assets),
        ..Step::default()
    });
}

fn show(session: &mut Session, wanted: Option<&Named<Recording>>) {
    session.catch_up();
    session.zone =
        session.assets.recordings.to_vec().iter().position(|it| Some(it) == wanted).unwrap_or(0);
}
