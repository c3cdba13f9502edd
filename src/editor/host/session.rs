//! What every part of the window works with, for as long as it is open.

use std::any::Any;
use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::Result;
use atomic_float::AtomicF32;

use super::gestures::Gestures;
use super::history::{Direction, Step};
use super::worker::{Sequel, Worker};
use crate::editor::view::View;
use crate::editor::widgets::canvas::Canvas;
use crate::engine::Settings;
use crate::engine::internal::{Osc, Routing};
use crate::patch::library::{Entry, Library, Source};
use crate::patch::{Assets, Id, LiveParams, Store, Values, Waves};

pub struct Session {
    pub params: Arc<LiveParams>,
    pub gestures: Gestures,
    pub worker: Worker<Self>,
    pub library: Library,
    pub presets: Vec<Entry>,
    pub message: Option<Message>,
    pub dialog: Option<Box<dyn Dialog>>,
    /// The preset last asked for, even if it could not be loaded, which the arrows step on from.
    pub last_asked: Option<Source>,
    /// The same for a table or a tuning, with the name of the file that was heard then.
    pub last_tried: Option<(PathBuf, Option<String>)>,
    pub view: View,
    /// The index of the recording that is shown.
    pub zone: usize,
    pub analysis: Option<Analysis>,
    /// What is to be done once the worker has nothing left to change.
    waiting: VecDeque<Sequel<Self>>,
    /// The sound as it was at the start of this frame.
    pub values: Values,
    pub assets: Assets,
    pub waves: Waves,
    pub settings: Settings,
    pub routing: Routing,
}

pub struct Message {
    pub text: String,
    pub is_error: bool,
    /// The table that it is about, to try again if the user gives a frame size while it shows.
    pub refused_table: Option<PathBuf>,
    /// The file that it is about, if that was loaded as a table but may well be a recording.
    pub likely_recording: Option<PathBuf>,
}

impl Message {
    fn new(text: String, is_error: bool) -> Self {
        Self { text, is_error, refused_table: None, likely_recording: None }
    }
}

/// An analysis of recordings that the worker is busy with. To drop this cancels it.
pub struct Analysis {
    /// From 0 to 1.
    pub done: Arc<AtomicF32>,
    pub is_cancelled: Arc<AtomicBool>,
}

impl Drop for Analysis {
    fn drop(&mut self) {
        self.is_cancelled.store(true, Relaxed);
    }
}

pub trait Dialog: Any + Send {
    /// Returns whether it should close.
    fn show(&mut self, canvas: &Canvas, session: &mut Session) -> bool;
}

impl Session {
    pub fn new(
        params: Arc<LiveParams>,
        gestures: Gestures,
        worker: Worker<Self>,
        library: Library,
    ) -> Self {
        Self {
            gestures,
            params,
            worker,
            library,
            presets: Vec::new(),
            message: None,
            dialog: None,
            last_asked: None,
            last_tried: None,
            view: View::default(),
            zone: 0,
            analysis: None,
            waiting: VecDeque::new(),
            values: Values::default(),
            assets: Assets::default(),
            waves: Assets::default().waves(),
            settings: Settings::default(),
            routing: Routing::default(),
        }
    }

    /// Finishes the worker's jobs, and catches up with whatever else has changed the sound.
    pub fn refresh(&mut self) {
        while let Some((outcome, notices)) = self.worker.take_outcome() {
            match outcome {
                Ok(sequel) => {
                    if !notices.is_empty() {
                        self.notify(notices.join(" "));
                    }
                    sequel(self);
                }
                Err(error) => self.complain(format!("{error:#}")),
            }
        }
        // An analysis that has panicked has no sequel to end it.
        self.analysis.take_if(|_| self.worker.pending == 0);
        self.catch_up();
        while let Some(sequel) = self.waiting.pop_front_if(|_| self.worker.pending == 0) {
            sequel(self);
            self.catch_up();
        }
    }

    /// Does this in its turn, when all that was asked for before has been done.
    pub fn afterwards(&mut self, sequel: impl FnOnce(&mut Self) + Send + 'static) {
        self.waiting.push_back(Box::new(sequel));
    }

    /// Whether another frame would get further without the worker.
    pub fn is_behind(&self) -> bool {
        self.worker.pending == 0 && !self.waiting.is_empty()
    }

    /// Reads the sound again.
    pub fn catch_up(&mut self) {
        self.values = self.gestures.values();
        let mut contents = self.params.store.lock();
        (self.assets, self.waves) = (contents.assets().clone(), contents.waves().clone());
        self.settings = self.assets.wiring.wired(self.values.settings());
        self.routing = Routing::of(&self.settings);
        contents.collect();
        if let Some(sound) = contents.displaced.take() {
            self.gestures.history().put_aside(sound.into());
        }
        if self.gestures.history().follow(contents.restored) {
            self.last_asked = None;
        }
        if let Some(text) = contents.complaint.take() {
            self.message = Some(Message::new(text, true));
        }
    }

    pub fn open(&mut self, dialog: impl Dialog) {
        self.dialog = Some(Box::new(dialog));
    }

    /// The open dialog, if it is of this kind.
    pub fn dialog<D: Dialog>(&mut self) -> Option<&mut D> {
        (self.dialog.as_deref_mut()? as &mut dyn Any).downcast_mut()
    }

    pub fn notify(&mut self, text: String) {
        self.message = Some(Message::new(sentence(&text), false));
    }

    pub fn complain(&mut self, text: String) {
        self.message = Some(Message::new(sentence(&text), true));
    }

    /// Changes the assets on the worker, and tells the host. If `edit` fails they stay as they are.
    /// `then` may add to the step that the history is about to get.
    pub fn edit_assets(
        &mut self,
        name: &str,
        edit: impl Fn(&mut Assets, &mut Vec<String>) -> Result<()> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<&mut Step, &anyhow::Error>) + Send + 'static,
    ) {
        self.message = None;
        let job = move |store: &Store, notices: &mut Vec<String>| {
            let before = store.lock().assets().clone();
            let mut after = before.clone();
            let outcome = edit(&mut after, notices).map(|()| (store.waves_for(&after), after));
            Ok((edit, before, outcome))
        };
        let mut step = Step { name: name.into(), ..Step::default() };
        // Only the window installs them, so that closing it leaves nothing half done.
        self.worker.run(job, move |session, (edit, before, outcome)| match outcome {
            // Something else has changed them meanwhile, so it starts again on those.
            _ if !session.params.store.holds(&before) => {
                session.edit_assets(&step.name, edit, then)
            }
            Ok((waves, after)) => {
                let changed = after != before;
                session.params.store.lock().install(after, waves);
                session.gestures.touch();
                then(session, Ok(&mut step));
                if changed || !step.travels.is_empty() {
                    session.gestures.history().record(Step { assets: Some(before), ..step });
                }
            }
            Err(error) => {
                session.complain(format!("{error:#}"));
                then(session, Err(&error));
            }
        });
    }

    /// Makes an oscillator's Custom wave heard, as a part of `step`.
    pub fn choose_custom(&mut self, osc: Osc, step: &mut Step) {
        self.change_values(step, |values: &mut Values| values.choose_custom(osc));
    }

    /// Changes parameters as a part of `step`.
    pub fn change_values(&mut self, step: &mut Step, change: impl FnOnce(&mut Values)) {
        let (before, mut after): (Values, Values) = (self.params.values(), self.params.values());
        change(&mut after);
        let changed = Id::ALL.into_iter().filter(|&id: &Id| after[id] != before[id]);
        let travels: Vec<(Id, f32)> =
            changed.map(|id: Id| (id, id.kind.travel(after[id]))).collect();
        step.travels.extend(self.gestures.swap(&travels));
    }

    /// Makes a change that needs no wave to be built, as one step of the history.
    pub fn edit_at_once(&mut self, step: Step) {
        let reverse: Step = self.swap(step, None);
        self.gestures.history().record(reverse);
        self.catch_up();
    }

    /// Undoes or redoes one step.
    pub fn travel(&mut self, direction: Direction) {
        self.afterwards(move |session| {
            let assets = session.gestures.history().next(direction).map(|step| step.assets.clone());
            session.prepare(assets.flatten(), move |session, prepared| {
                let Some(step) = session.gestures.history().take(direction) else { return };
                let done = if direction == Direction::Back { "Undone" } else { "Redone" };
                session.notify(format!("{done}: {}", step.name));
                let reverse = session.swap(step, prepared);
                session.gestures.history().went(direction, reverse);
            });
        });
    }

    /// Builds the wave of these assets on the worker, if there are any, before it goes on.
    pub fn prepare(
        &mut self,
        assets: Option<Assets>,
        then: impl FnOnce(&mut Self, Option<Prepared>) + Send + 'static,
    ) {
        let Some(assets) = assets else { return then(self, None) };
        self.worker.run(|store, _| Ok(Some((store.waves_for(&assets), assets))), then);
    }

    /// Puts a step's parts into the sound, and returns those that they replace.
    pub fn swap(&mut self, step: Step, prepared: Option<Prepared>) -> Step {
        let Step { name, is_load, travels, assets, origin } = step;
        let (before, store) = (self.gestures.swap(&travels), &self.params.store);
        let assets = assets.map(|assets| {
            let ready = prepared.filter(|(_, of)| of.has_same_waves(&assets));
            let waves = ready.map_or_else(|| store.waves_for(&assets), |(waves, _)| waves);
            let mut contents = store.lock();
            let old = contents.assets().clone();
            contents.install(assets, waves);
            old
        });
        let origin = origin.map(|origin| std::mem::replace(&mut store.lock().origin, origin));
        if is_load {
            store.lock().announce_load();
        }
        if origin.is_some() {
            self.last_asked = None;
        }
        if assets.is_some() && before == travels {
            self.gestures.touch();
        }
        Step { name, is_load, travels: before, assets, origin }
    }
}

/// Waves, and the assets that they were built from.
pub type Prepared = (Waves, Assets);

/// With a capital and a full stop.
fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    let capital = letters.next().into_iter().flat_map(char::to_uppercase);
    capital.chain(letters).chain((!text.ends_with(['.', '?'])).then_some('.')).collect()
}
