//! The window under `egui_kittest`, with a host that records gestures and an engine behind it.

mod browsing;
mod controls;
mod displays;
mod files;
mod history;
mod keyboard;
mod pictures;
mod recordings;
mod routes;
mod sources;

use std::sync::{Arc, Mutex};

use egui::accesskit::{Action, ActionData, ActionRequest, TreeId};
use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, Vec2, vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};

use super::app::App;
use super::host::gestures::Gestures;
use super::host::session::Session;
use super::host::worker::Worker;
use super::layout::Section;
use super::widgets::canvas::{DESIGN, id_of};
use super::widgets::theme;
use super::{Edit, History, Link, Tap, layout};
use crate::engine::internal::Osc;
use crate::engine::{Engine, Layout};
use crate::patch::library::Library;
use crate::patch::{Id, Inbox, LiveParams};

struct Desk {
    window: Harness<'static, Option<App>>,
    params: Arc<LiveParams>,
    edits: Arc<Mutex<Vec<Edit>>>,
    link: Arc<Link>,
    history: Arc<Mutex<History>>,
    engine: Engine,
    tap: Tap,
    inbox: Inbox,
    folder: tempfile::TempDir,
}

impl Desk {
    fn new() -> Self {
        Self::linked(Link::default())
    }

    fn linked(link: Link) -> Self {
        let (params, link, folder) =
            (Arc::<LiveParams>::default(), Arc::new(link), tempfile::tempdir().unwrap());
        let (edits, history) = Default::default();
        let builder = Harness::builder()
            .with_size(DESIGN)
            .with_step_dt(0.02)
            .with_context_setup(theme::install);
        let window = builder.build_ui_state(
            |ui, app: &mut Option<App>| app.iter_mut().for_each(|app| app.show(ui)),
            None,
        );
        let (engine, tap, inbox) =
            (Engine::new(48_000.0, Layout::Mono), link.tap(48_000.0), params.store.connect());
        let mut desk = Self { window, params, edits, link, history, engine, tap, inbox, folder };
        desk.open();
        desk
    }

    /// A new window for the same instance.
    fn open(&mut self) {
        let (params, told) = (self.params.clone(), self.edits.clone());
        let tell_host = Arc::new(move |edit| told.lock().unwrap().push(edit));
        let gestures = Gestures::new(params.clone(), tell_host, self.history.clone());
        let (worker, _) = Worker::start(params.clone(), self.link.clone()).unwrap();
        let library = Library { folder: Some(self.folder.path().join("presets")) };
        let session = Session::new(params, gestures, worker, library);
        *self.window.state_mut() = Some(App::new(session, self.link.clone()));
        self.settle();
    }

    fn app(&self) -> &App {
        self.window.state().as_ref().unwrap()
    }

    /// Draws until the worker is done, and for long enough that the next click is a new one.
    fn settle(&mut self) {
        self.window.run_steps(2);
        while self.app().session.worker.pending > 0 || self.app().session.is_behind() {
            std::thread::yield_now();
            self.window.step();
        }
        let now = self.window.ctx.input(|input| input.time);
        self.window.input_mut().time = Some(now + 0.7);
        self.window.step();
        self.window.input_mut().time = None;
        self.window.run_steps(3);
    }

    /// Plays blocks of 10 ms as the plugin would, with a frame after each.
    fn play(&mut self, blocks: usize) -> Vec<f32> {
        let mut samples = vec![0.0; 480 * blocks];
        for block in samples.chunks_mut(480) {
            self.inbox.deliver(&mut self.engine, false);
            self.engine.set(&self.inbox.wiring.wired(self.params.values().settings()));
            self.tap.play(&mut self.engine);
            self.engine.render(&mut [&mut *block], |_, _| {});
            self.tap.feed(&mut self.engine, block, block);
            self.window.step();
        }
        samples
    }

    fn centre(&self, label: &str) -> Pos2 {
        self.window.get_by_label(label).rect().center()
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        self.window.hover_at(pos);
        let modifiers = self.window.ctx.input(|input| input.modifiers);
        self.window.event(Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers,
        });
        self.window.step();
    }

    fn click_at(&mut self, pos: Pos2, times: usize) {
        (0..2 * times).for_each(|half| self.button(pos, half % 2 == 0));
        self.settle();
    }

    fn click(&mut self, label: &str) {
        self.click_at(self.centre(label), 1);
    }

    fn drag(&mut self, from: Pos2, by: Vec2) {
        self.button(from, true);
        (1..=4u8).for_each(|step| self.window.hover_at(from + by * f32::from(step) / 4.0));
        self.button(from + by, false);
        self.settle();
    }

    /// Replaces the text of the field that has the focus.
    fn enter(&mut self, text: &str) {
        self.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.window.event(Event::Text(text.into()));
        self.window.key_press(Key::Enter);
        self.settle();
    }

    /// Goes to the page that has this parameter.
    fn reveal(&mut self, id: Id) {
        let has = |section: &Section| section.controls().iter().any(|control| control.0 == id);
        let section = Section::ALL.into_iter().find(has).unwrap_or(Section::Routes(0));
        self.window.state_mut().as_mut().unwrap().session.view.reveal(section);
        self.window.run_steps(2);
    }

    /// Sets a control that is in view, by its name.
    fn set_named(&mut self, name: &str, text: &str) {
        self.ask(name, Action::SetValue, Some(ActionData::Value(text.into())));
    }

    fn choose_from_menu(&mut self, knob: &str, entry: &str) {
        self.window.get_by_label(knob).click_secondary();
        self.settle();
        self.click(entry);
    }

    /// As a screen reader would.
    fn ask(&mut self, name: &str, action: Action, data: Option<ActionData>) {
        let (target_node, target_tree) = (id_of(name).accesskit_id(), TreeId::ROOT);
        let request = ActionRequest { action, target_node, target_tree, data };
        self.window.event(Event::AccessKitActionRequest(request));
        self.settle();
    }

    fn set(&mut self, id: Id, text: &str) {
        self.reveal(id);
        self.set_named(id.name, text);
    }

    fn press(&mut self, keys: &[Key]) {
        for &key in keys {
            self.window.key_press(key);
            self.window.run_steps(2);
        }
        self.settle();
    }

    fn description(&self, label: &str) -> String {
        self.window.get_by_label(label).accesskit_node().description().unwrap_or_default()
    }

    /// Loads a new file by way of its folder's listing.
    fn load(&mut self, button: &str, name: &str, bytes: &[u8]) {
        std::fs::write(self.folder.path().join(name), bytes).unwrap();
        self.click(button);
        self.enter(&self.folder.path().display().to_string());
        self.click(name);
    }

    fn shown(&self, id: Id) -> String {
        id.show(self.params.values()[id])
    }

    fn message(&self) -> String {
        self.window.get_by_role(Role::Status).accesskit_node().label().unwrap_or_default()
    }

    /// The parameters edited since the last call, each of which must have been a whole gesture.
    #[track_caller]
    fn gestures(&self) -> Vec<Id> {
        let (mut open, mut whole) = (Vec::new(), Vec::new());
        for edit in std::mem::take(&mut *self.edits.lock().unwrap()) {
            match edit {
                Edit::Begin(id) => {
                    assert!(!open.contains(&id), "{id:?} began twice");
                    open.push(id);
                }
                Edit::Set(id, _) => assert!(open.contains(&id), "{id:?} was set outside a gesture"),
                Edit::End(id) => {
                    whole.push(open.remove(open.iter().position(|&it| it == id).unwrap()))
                }
            }
        }
        assert_eq!(open, []);
        whole
    }
}

/// The sources and targets of routes 1 to 6 are cells of the one list, which `routes` tests.
fn knobs_and_lists() -> impl Iterator<Item = Id> {
    Id::ALL.into_iter().filter(|id| !Id::ROUTES.iter().any(|route| route[..2].contains(id)))
}

/// A `.wt` file of one frame, which holds two cycles of a sine at 0.5.
fn table() -> Vec<u8> {
    let samples = [0i16, 16_384, 0, -16_384].repeat(2).into_iter().flat_map(i16::to_le_bytes);
    b"vawt\x08\0\0\0\x01\0\x0c\0".iter().copied().chain(samples).collect()
}

/// The amplitude of the sine at `hz`, which must fit the samples a whole number of times.
fn level(samples: &[f32], hz: f64) -> f64 {
    let turn = |n: usize| {
        realfft::num_complex::Complex::cis(std::f64::consts::TAU * hz * n as f64 / 48_000.0)
    };
    let sum: realfft::num_complex::Complex<f64> =
        samples.iter().enumerate().map(|(n, &x)| turn(n) * f64::from(x)).sum();
    2.0 * sum.norm() / samples.len() as f64
}
