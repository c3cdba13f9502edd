//! One open window: its events go to egui, and egui's frames to its screen.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use baseview::dpi::LogicalSize;
use baseview::{
    DropData, DropEffect, Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle,
    WindowContext, WindowHandler, WindowSize,
};
use egui::{CursorIcon, FullOutput, ViewportCommand, ViewportId};
use keyboard_types::{KeyState, KeyboardEvent};

use super::focus::Focus;
use super::frame::SizeRequests;
use super::input::Input;
use super::reader::ScreenReader;
use super::system::{self, KeyRelay, MonitorWatch};
use crate::editor::App;
use crate::plugin::guard::gl::Screen;
use crate::sync::lock;

/// How often to look for news, since the audio thread cannot wake a window.
const POLL: Duration = Duration::from_millis(16);

/// What a window shows. Some systems drop a window long after it has closed, so this is kept apart.
pub struct Content {
    app: Mutex<Option<App>>,
    extent: Mutex<WindowSize>,
    /// Whether a text field is open.
    typing: AtomicBool,
    /// The presses that the host has offered, until the window's thread types them.
    offered_keys: Mutex<Vec<KeyboardEvent>>,
}

impl Content {
    pub fn new(app: App, extent: WindowSize) -> Self {
        let (typing, offered_keys) = Default::default();
        Self { app: Mutex::new(Some(app)), extent: Mutex::new(extent), typing, offered_keys }
    }

    pub fn is_typing(&self) -> bool {
        self.typing.load(Relaxed)
    }

    /// Takes the key if a text field is open, and says whether it did.
    pub fn offer_key(&self, press: KeyboardEvent) -> bool {
        let wanted = self.is_typing();
        lock(&self.offered_keys).extend(wanted.then_some(press));
        wanted
    }

    pub fn extent(&self) -> WindowSize {
        *lock(&self.extent)
    }

    /// Ends the editor, unless the host is closing it from within one of its own edits.
    pub fn close(&self) {
        drop(self.app.try_lock().map(|mut app| app.take()));
    }

    /// Does nothing once it has closed, or from within another such call.
    fn with_app<T>(&self, action: impl FnOnce(&mut App) -> T) -> Option<T> {
        let mut app = self.app.try_lock().ok()?;
        contain(|| app.as_mut().map(action))?
    }
}

pub struct Surface {
    window: WindowContext,
    content: Arc<Content>,
    egui: egui::Context,
    input: RefCell<Input>,
    /// What egui has made since the last frame was painted.
    output: RefCell<FullOutput>,
    screen: RefCell<Screen>,
    relay: Option<KeyRelay>,
    focus: Focus,
    monitor: Option<MonitorWatch>,
    /// Where the window cannot ask the host for a size from its own thread.
    size_requests: Option<SizeRequests>,
    reader: RefCell<Option<ScreenReader>>,
    /// When the next frame is wanted, until it has been drawn.
    due: Cell<Option<Instant>>,
    /// On X11 the window library listens for frames only once the window is mapped. If one is asked
    /// for earlier, it waits for that answer for ever. So it asks for the first one itself.
    may_ask: Cell<bool>,
    cursor: Cell<MouseCursor>,
    _poll: TimerHandle,
}

impl Surface {
    pub fn new(
        window: WindowContext,
        content: Arc<Content>,
        size_requests: Option<SizeRequests>,
    ) -> Result<Self, HandlerError> {
        let (screen, egui) = (Screen::new(&window)?, egui::Context::default());
        App::install(&egui);
        *lock(&content.extent) = window.size();
        Ok(Self {
            input: RefCell::new(Input::new(screen.max_texture_side())),
            output: RefCell::default(),
            screen: RefCell::new(screen),
            relay: KeyRelay::new(&window),
            focus: Focus::default(),
            monitor: MonitorWatch::new(&window),
            size_requests,
            reader: RefCell::new(ScreenReader::new(&window)),
            due: Cell::new(None),
            may_ask: Cell::new(!system::DRAWS_WHEN_MAPPED),
            cursor: Cell::new(MouseCursor::Default),
            _poll: window.create_timer(POLL)?,
            window,
            content,
            egui,
        })
    }

    /// Runs the editor on the input so far.
    fn update(&self) {
        self.content.with_app(|app| {
            let mut input = self.input.borrow_mut().take(self.window.size());
            self.with_reader(|reader| reader.deliver(&self.egui, &mut input.events));
            let output = self.egui.run_ui(input, |ui| app.frame(ui));
            self.output.borrow_mut().append(output);
        });
        self.content.typing.store(self.egui.text_edit_focused(), Relaxed);
        self.keep_keyboard();
    }

    fn paint(&self) {
        let mut output = self.output.take();
        let WindowSize { physical, .. } = self.window.size();
        let shapes = self.egui.tessellate(output.shapes, output.pixels_per_point);
        let (pixels, textures) = ([physical.width, physical.height], &mut output.textures_delta);
        // It fails once the host has destroyed its frame, and the window is about to be closed.
        let _ = self.screen.borrow_mut().paint(pixels, output.pixels_per_point, &shapes, textures);
        textures.clear();

        if let Some(tree) = output.platform_output.accesskit_update {
            self.with_reader(|reader| reader.publish(tree, self.window.has_focus()));
        }
        self.input.borrow_mut().copy(output.platform_output.commands);
        let cursor = cursor(output.platform_output.cursor_icon);
        if self.cursor.replace(cursor) != cursor {
            let _ = self.window.set_mouse_cursor(cursor);
        }
        let Some(viewport) = output.viewport_output.remove(&ViewportId::ROOT) else { return };
        self.due.set(Instant::now().checked_add(viewport.repaint_delay));
        for command in viewport.commands {
            if let ViewportCommand::InnerSize(size) = command {
                self.ask_for_size(LogicalSize::new(size.x, size.y).cast());
            }
        }
    }

    fn ask_for_size(&self, size: LogicalSize<f64>) {
        match &self.size_requests {
            Some(host) => host.post(WindowSize::from_logical(size, self.window.scale_factor())),
            // If the system refuses, the window stays as it is.
            None => _ = self.window.resize(size),
        }
    }

    /// Does nothing from within another such call, which a screen reader's answer can bring about.
    fn with_reader<T>(&self, action: impl FnOnce(&mut ScreenReader) -> T) -> Option<T> {
        self.reader.try_borrow_mut().ok()?.as_mut().map(action)
    }

    fn ask_for_frame(&self) {
        self.due.set(Some(Instant::now()));
        if self.may_ask.get() {
            self.window.request_redraw();
        }
    }

    /// Whether the editor keeps it.
    fn key(&self, event: &KeyboardEvent) -> bool {
        // What came just before may move the focus, and a control claims its keys in a second pass.
        if event.state == KeyState::Down {
            self.update();
            self.update();
        }
        let wanted = |key: &egui::Event| self.content.with_app(|app| app.uses(&self.egui, key));
        self.input.borrow_mut().key(event, |key| wanted(key) == Some(true))
    }

    /// Types the keys that the host has offered. Some hosts never report a release.
    fn type_offered_keys(&self) {
        for press in std::mem::take(&mut *lock(&self.content.offered_keys)) {
            self.ask_for_frame();
            self.key(&press);
            self.key(&KeyboardEvent { state: KeyState::Up, ..press });
        }
    }

    fn keep_keyboard(&self) {
        let in_frame = || system::keyboard_in_frame(self.relay.as_ref()?);
        self.focus.follow(&self.window, self.content.is_typing(), in_frame);
    }

    fn event(&self, event: Event) -> EventStatus {
        self.ask_for_frame();
        let used = match event {
            Event::Keyboard(event) => {
                let kept = self.key(&event);
                self.relay.iter().for_each(|relay: &KeyRelay| relay.follow(&event, !kept));
                kept
            }
            Event::Mouse(event) => return self.mouse(event),
            Event::Window(event) => {
                self.input.borrow_mut().window(event);
                self.keep_keyboard();
                true
            }
            _ => false,
        };
        status(used)
    }

    fn mouse(&self, event: MouseEvent) -> EventStatus {
        // Any file is accepted, so that the editor can say why it has no use for one.
        let accepted = EventStatus::AcceptDrop(DropEffect::Copy);
        match event {
            MouseEvent::DragEntered { data: DropData::Files(_), .. }
            | MouseEvent::DragMoved { data: DropData::Files(_), .. } => return accepted,
            MouseEvent::DragDropped { data: DropData::Files(paths), .. } => {
                self.content.with_app(|app: &mut App| app.take_dropped(&paths));
                return accepted;
            }
            // The frame may have taken the keyboard back between a press and its release.
            MouseEvent::ButtonPressed { .. } | MouseEvent::ButtonReleased { .. } => {
                self.focus.take(&self.window);
            }
            _ => {}
        }
        status(self.input.borrow_mut().mouse(event, self.window.scale_factor()))
    }

    fn look_for_news(&self) {
        self.monitor.iter().for_each(|monitor: &MonitorWatch| monitor.follow(&self.window));
        self.type_offered_keys();
        self.keep_keyboard();
        let due = self.due.get().is_some_and(|due| due <= Instant::now());
        let asked = self.with_reader(|reader| reader.has_news()) == Some(true);
        if self.content.with_app(App::has_news) == Some(true) || due || asked {
            self.ask_for_frame();
        }
    }
}

fn status(used: bool) -> EventStatus {
    if used { EventStatus::Captured } else { EventStatus::Ignored }
}

/// `None` if `action` panicked. A panic that reached the host or the system would abort the host.
pub fn contain<T>(action: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(action)).ok()
}

impl Drop for Surface {
    fn drop(&mut self) {
        self.output.get_mut().textures_delta.clear();
    }
}

/// On Windows and macOS these are called on the host's own thread, which a panic would abort.
impl WindowHandler for Surface {
    fn draw(&self) -> Result<(), HandlerError> {
        self.may_ask.set(true);
        contain(|| {
            self.update();
            self.paint();
        });
        self.poll();
        Ok(())
    }

    fn poll(&self) {
        contain(|| self.look_for_news());
    }

    fn on_timer(&self, _: &TimerHandle) {
        self.poll();
    }

    fn resized(&self, extent: WindowSize) -> Result<(), HandlerError> {
        *lock(&self.content.extent) = extent;
        let sides = [extent.logical.width, extent.logical.height];
        self.content.with_app(|app| app.remember_size(sides.map(|side| side.round() as u32)));
        contain(|| self.ask_for_frame());
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        contain(|| self.event(event)).unwrap_or(EventStatus::Ignored)
    }
}

fn cursor(icon: CursorIcon) -> MouseCursor {
    match icon {
        CursorIcon::Text => MouseCursor::Text,
        CursorIcon::PointingHand => MouseCursor::Hand,
        CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
        _ => MouseCursor::Default,
    }
}
