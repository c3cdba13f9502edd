//! Opening the window in a host.
//!
//! The framework's own editor keeps its first size for good, and never says that it has closed. So
//! a new one is made for each opening, at the size in the song, and closing drops the [`App`].

use std::cell::RefCell;
use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::thread::JoinHandle;

use egui::{Context, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{Editor, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorHandle, EguiEditorState, EguiNiceSettings, Frame, Key, KeyCapture, NiceEguiApp,
    create_egui_editor,
};

use super::app::App;
use super::canvas::{DESIGN, SCALES};
use super::link::Link;
use super::session::Session;
use super::theme;
use super::worker::Worker;
use crate::patch::HostParams;
use crate::patch::library::Library;

pub struct Window {
    params: Arc<HostParams>,
    link: Arc<Link>,
    /// Of the last opening.
    state: RefCell<Option<Arc<EguiEditorState>>>,
    /// Closing does not wait for a slow disk, but these must end before the library is unloaded.
    workers: RefCell<Vec<JoinHandle<()>>>,
}

impl Window {
    pub fn new(params: Arc<HostParams>, link: Arc<Link>) -> Self {
        Self { params, link, state: RefCell::default(), workers: RefCell::default() }
    }

    fn saved_state(&self) -> Arc<EguiEditorState> {
        let size = self
            .params
            .store
            .lock()
            .window
            .map_or(DESIGN, |size| size.map(|side| side as f32).into());
        let size = size.clamp(DESIGN * SCALES.min, DESIGN * SCALES.max);
        EguiEditorState::from_size(LogicalSize::new(size.x, size.y), 1.0)
    }
}

impl Editor for Window {
    type Handle = EguiEditorHandle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        scale_factor: Option<f64>,
        host: GuiContext,
        methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<EguiEditorHandle>, Box<dyn Error>> {
        let (worker, thread) = Worker::start(self.params.clone(), self.link.clone())?;
        self.workers.borrow_mut().retain(|thread| !thread.is_finished());
        self.workers.borrow_mut().push(thread);
        let app = App::new(
            Session::new(self.params.clone(), host.clone(), worker, Library::default()),
            self.link.clone(),
        );

        let state = self.saved_state();
        self.state.replace(Some(state.clone()));
        let settings =
            EguiNiceSettings::new().with_tile("Sinewright").with_resize_hint(self.resize_hint());
        let editor = create_egui_editor(state, self.link.repaint.clone(), settings, app)
            .ok_or("no editor")?;
        editor.spawn(parent, wait_for_parent, scale_factor, host, methods)
    }

    fn size(&self) -> NativeSize<u32> {
        let open = self.state.borrow().clone().filter(|state| state.is_open());
        let state = open.unwrap_or_else(|| self.saved_state());
        NativeSize::from_logical_or_physical(state.logical_size().cast(), state.physical_size())
    }

    fn resize_hint(&self) -> ResizeHint {
        let size = |scale: f32| Some(LogicalSize::new(DESIGN.x * scale, DESIGN.y * scale));
        ResizeHint::resizable().with_min_max_logical_size(size(SCALES.min), size(SCALES.max))
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // A worker lives as long as its window, which a careless host may not have closed.
        let closed = self.state.take().is_none_or(|state| !state.is_open());
        if closed {
            self.workers.take().into_iter().for_each(|thread| _ = thread.join());
        }
    }
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: Context,
        _: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        theme::install(&context);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, frame: &mut Frame) {
        // The space bar stays with the host's transport, unless it is being typed.
        let typing = ui.ctx().text_edit_focused();
        let space = || vec![Key::Character(" ".into())];
        frame.set_key_capture(if typing {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(space())
        });
        // A panic that reached the host would take the song with it.
        if catch_unwind(AssertUnwindSafe(|| self.show(ui))).is_err() {
            theme::apologise(ui);
        }
    }

    fn resized(&mut self, size: WindowSize) {
        let sides = [size.logical.width, size.logical.height];
        self.session.params.store.lock().window = Some(sides.map(|side| side.round() as u32));
    }
}
