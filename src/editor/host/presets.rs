//! Listing, loading, stepping through, renaming and deleting presets.

use std::path::PathBuf;

use anyhow::ensure;

use super::history::{Direction, Step};
use super::session::{Prepared, Session};
use crate::patch::library::{self, Entry, LFO_CATEGORY, Source};
use crate::patch::{Label, Origin, Sound, Store};

/// Reads the list of presets again.
pub fn list(session: &mut Session) {
    let library = session.library.clone();
    session.worker.run(
        move |_, notices| Ok(library.list(notices)),
        |session, presets| session.presets = presets,
    );
}

/// The preset that the sound comes from, and whether the sound has been edited since.
pub fn loaded(session: &Session) -> (Option<Label>, bool) {
    let origin = &session.params.store.lock().origin;
    let label = origin.as_ref().map(|origin| origin.preset.label.clone());
    (label, Origin::is_edited(origin.as_ref(), &session.values, &session.assets))
}

/// Its place in the list. A song keeps only the name, which a user's preset may share with the
/// factory's.
pub fn current(session: &Session) -> Option<usize> {
    let presets = || session.presets.iter();
    let asked = presets().position(|entry| Some(&entry.source) == session.last_asked.as_ref());
    asked.or_else(|| {
        let label = loaded(session).0?;
        let exact = presets().position(|entry| entry.label == label);
        exact.or_else(|| presets().rposition(|entry| entry.label.name == label.name))
    })
}

/// Whether the sound comes from this preset.
pub fn is_loaded(session: &Session, source: &Source) -> bool {
    let entry = current(session)
        .map(|index| &session.presets[index])
        .filter(|entry| entry.source == *source);
    entry.zip(loaded(session).0).is_some_and(|(entry, label)| entry.label.name == label.name)
}

/// The LFOs put out DC at full scale without any key, so nothing steps into one unasked.
pub fn is_lfo(entry: &Entry) -> bool {
    entry.label.category == LFO_CATEGORY
}

pub fn step(session: &mut Session, direction: Direction) {
    let (presets, current) = (&session.presets, current(session));
    let (count, among_lfos) = (presets.len(), current.is_some_and(|index| is_lfo(&presets[index])));
    let at = |step: usize| match direction {
        Direction::Forward => current.map_or(0, |index| index + 1) + step,
        Direction::Back => current.unwrap_or(0) + count - 1 - step,
    };
    let mut candidates = (0..count).map(|step| &presets[at(step) % count]);
    if let Some(entry) = candidates.find(|entry| among_lfos || !is_lfo(entry)) {
        load(session, entry.source.clone());
    }
}

pub fn load(session: &mut Session, source: Source) {
    (session.message, session.last_asked) = (None, Some(source.clone()));
    let prepare = move |store: &Store, notices: &mut Vec<String>| {
        let preset = source.load(notices)?;
        Ok((store.waves_for(&preset.assets), preset))
    };
    session.worker.run(prepare, |session, (waves, preset)| {
        session.catch_up();
        let old: Option<Origin> = session.params.store.lock().origin.clone();
        let mut origin = Origin::follow(preset, &session.values, &session.assets, old.as_ref());
        let (travels, preset) = (origin.preset.settle(), &origin.preset);
        if session.message.is_none() {
            let Label { name, about, .. } = &preset.label;
            session.notify(format!("{name}{}{about}", if about.is_empty() { "" } else { ". " }));
        }
        let (assets, asked) = (preset.assets.clone(), session.last_asked.take());
        let sound = Sound { travels, assets: assets.clone(), origin: Some(origin) };
        replace(session, sound.into(), Some((waves, assets)));
        session.last_asked = asked;
    });
}

/// Goes back to the edited sound that was last set aside for a preset.
pub fn bring_back(session: &mut Session) {
    let Some(sound) = session.gestures.history().set_aside.clone() else { return };
    session.prepare(sound.assets.clone(), |session, prepared| {
        session.notify("Your edited sound is back".into());
        replace(session, sound, prepared);
    });
}

fn replace(session: &mut Session, sound: Step, prepared: Option<Prepared>) {
    session.catch_up();
    let (_, edited) = loaded(session);
    let before = session.swap(sound, prepared);
    let mut history = session.gestures.history();
    if edited {
        history.put_aside(before.clone());
    }
    history.record(before);
}

pub fn rename(session: &mut Session, path: PathBuf, name: String) {
    let is_loaded = is_loaded(session, &Source::File(path.clone()));
    let library = session.library.clone();
    let rename = move |_: &Store, notices: &mut Vec<String>| {
        ensure!(!name.is_empty(), "a preset needs a name");
        let listed = library.list(notices);
        let is_free = library::taken(&listed, &name).is_none_or(|taken| taken == path);
        ensure!(is_free, "you have a preset called \"{name}\" already");
        library::rename(&path, &name).map(|()| name)
    };
    session.worker.run(rename, move |session, name| {
        session.notify(format!("Renamed to \"{name}\""));
        if let Some(origin) = session.params.store.lock().origin.as_mut().filter(|_| is_loaded) {
            origin.preset.label.name = name;
        }
        list(session);
    });
}

pub fn delete(session: &mut Session, path: PathBuf) {
    let source = Source::File(path.clone());
    let is_loaded = is_loaded(session, &source);
    session.worker.run(
        move |_, _| library::delete(&path),
        move |session, ()| {
            session.notify("The preset has been deleted".into());
            session.presets.retain(|entry| entry.source != source);
            // The sound is now the only copy, which browsing must not lose.
            if let Some(origin) = session.params.store.lock().origin.as_mut().filter(|_| is_loaded)
            {
                origin.edited = true;
            }
        },
    );
}
