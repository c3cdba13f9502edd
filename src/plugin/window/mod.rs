//! The editor in a window of the system's, inside a host's frame.
//!
//! The framework's own adapter for egui is not used. It asks for frames before X11 can deliver
//! them, which leaves a window blank for good; it panics when a click cannot take the focus or a
//! frame cannot be shown; and it cannot give keys back to an X11 host.

mod focus;
mod frame;
mod input;
pub mod offered;
mod reader;
mod surface;
#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(not(target_os = "linux"), path = "native.rs")]
mod system;

use std::error::Error;
use std::ops::RangeInclusive;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use baseview::gl::GlConfig;
use baseview::{HandlerError, WindowSettings, WindowSize};
use keyboard_types::KeyboardEvent;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};

use super::instance::Instance;
use crate::editor::{App, DESIGN, SCALES};
use crate::sync::lock;
use frame::{Courier, Frame};
use surface::{Content, Surface, contain};

/// The scales that a screen may have. Any other is a mistake of the host's or the system's.
const SCREEN_SCALES: RangeInclusive<f64> = 0.25..=8.0;

const FAILED_TO_OPEN: &str = "the window failed to open";

/// An instance's window, open or not.
#[derive(Clone)]
pub struct Window(Arc<Shared>);

struct Shared {
    instance: Arc<Instance>,
    /// It counts only where the system has no scale of its own.
    host_scale: Mutex<Option<f64>>,
    content: Mutex<Option<Arc<Content>>>,
    /// Closing does not wait for a slow disk, but these end before the instance does.
    workers: Mutex<Vec<JoinHandle<()>>>,
}

impl Drop for Shared {
    fn drop(&mut self) {
        lock(&self.workers).drain(..).for_each(|worker| _ = worker.join());
    }
}

impl Window {
    /// `None` where no window can be opened. The plugin plays all the same.
    pub fn new(instance: Arc<Instance>) -> Option<Self> {
        let (host_scale, content, workers) = Default::default();
        system::has_windows()
            .then(|| Self(Arc::new(Shared { instance, host_scale, content, workers })))
    }

    /// `None` if that is no scale, or this system has no use for one.
    pub fn suggest_scale(&self, scale: f64) -> Option<()> {
        let usable = SCREEN_SCALES.contains(&scale) && !cfg!(target_os = "macos");
        usable.then(|| *lock(&self.0.host_scale) = Some(scale))
    }

    /// The nearest size that it can have.
    pub fn allowed(&self, size: NativeSize<u32>) -> NativeSize<u32> {
        self.resize_hint().adjust_size(size, size, self.extent().scale_factor)
    }

    pub fn open(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        host: Option<HostMethods>,
    ) -> Result<Open, Box<dyn Error>> {
        let Instance { params, link, tell_host, history, .. } = &*self.0.instance;
        let (app, worker) =
            App::open(params.clone(), link.clone(), tell_host.clone(), history.clone())?;
        lock(&self.0.workers).retain(|worker| !worker.is_finished());
        lock(&self.0.workers).push(worker);

        let extent = self.extent();
        let settings = WindowSettings::new()
            .with_title("Sinewright")
            .with_size(system::initial_size(extent))
            .with_min_size::<Size>(Size::from(at_scale(SCALES.min)))
            .with_max_size::<Size>(Size::from(at_scale(SCALES.max)))
            .with_resizable(true)
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(*lock(&self.0.host_scale))
            .with_gl_config(GlConfig::default());
        let Frame { requests, courier, direct } = host
            .map(|host: HostMethods| Frame::new(host, system::HAS_OWN_THREAD))
            .unwrap_or_default();
        let (content, (alive, ended)) = (Arc::new(Content::new(app, extent)), channel());
        let shown = content.clone();
        let surface = move |window| {
            system::keep_while_thread_lives(alive);
            contain(|| Surface::new(window, shown, requests))
                .unwrap_or_else(|| Err(HandlerError::from_boxed(FAILED_TO_OPEN.into())))
        };
        let window = baseview::Window::create_with_host(settings, surface, direct)?;
        system::wait_until_running(&window)?;
        *lock(&self.0.content) = Some(content.clone());
        Ok(Open { window: Some(window), content, courier, ended, owner: self.clone() })
    }

    /// As it is, or as it would open.
    fn extent(&self) -> WindowSize {
        if let Some(content) = &*lock(&self.0.content) {
            return content.extent();
        }
        let saved = self.0.instance.params.store.lock().window;
        let size = saved.map_or(DESIGN, |size| size.map(|side| side as f32).into());
        let size = size.clamp(DESIGN * SCALES.min, DESIGN * SCALES.max);
        let scale = system::scale()
            .filter(|scale: &f64| SCREEN_SCALES.contains(scale))
            .or(*lock(&self.0.host_scale))
            .unwrap_or(1.0);
        WindowSize::from_logical(LogicalSize::new(size.x, size.y).cast(), scale)
    }
}

fn at_scale(scale: f32) -> LogicalSize<f32> {
    LogicalSize::new(DESIGN.x * scale, DESIGN.y * scale)
}

/// An open window, which closes when this is dropped.
pub struct Open {
    /// Taken only in closing.
    window: Option<baseview::Window>,
    content: Arc<Content>,
    courier: Option<Courier>,
    /// Hangs up when the window's own thread has ended, if it has one.
    ended: Receiver<()>,
    owner: Window,
}

type Outcome = Result<(), baseview::Error>;

impl Open {
    pub fn show(&self) -> Outcome {
        self.with(baseview::Window::show)
    }

    /// A frame may be smaller than the window would like. An empty size is refused, and one past
    /// the largest is cut down, since the system might fail to find the memory for it.
    pub fn resize(&self, size: NativeSize<u32>) -> Outcome {
        if size.width == 0 || size.height == 0 {
            return Err(refusal("a window cannot be empty"));
        }
        let most = self.owner.allowed(size);
        let size = NativeSize::new(size.width.min(most.width), size.height.min(most.height));
        self.with(|window| window.resize(size))
    }

    pub fn suggest_scale(&self, scale: f64) -> Outcome {
        if self.owner.suggest_scale(scale).is_none() {
            return Err(refusal("that is no scale for this system"));
        }
        self.with(|window| window.suggest_fallback_scale_factor(scale))
    }

    /// Takes a key that the host offers, if a text field is open, and says whether it did.
    pub fn offer_key(&self, press: KeyboardEvent) -> bool {
        self.content.offer_key(press)
    }

    /// Whether a text field is open.
    pub fn is_typing(&self) -> bool {
        self.content.is_typing()
    }

    /// Makes the calls to the host that the window's own thread has left for the main thread.
    pub fn serve_host(&self) {
        let before = self.content.extent().physical;
        let agreed = self.courier.as_ref().and_then(Courier::deliver);
        // A host that agrees need not set the size itself. If it has set one, that one stands.
        if let Some(size) = agreed.filter(|_: &WindowSize| self.content.extent().physical == before)
        {
            let _ = self.resize(NativeSize::from_logical_or_physical(size.logical, size.physical));
        }
    }

    fn with(&self, action: impl FnOnce(&baseview::Window) -> Outcome) -> Outcome {
        contain(|| self.window.as_ref().map_or(Ok(()), action))
            .unwrap_or_else(|| Err(refusal("the window has failed")))
    }
}

fn refusal(reason: &'static str) -> baseview::Error {
    HandlerError::from_boxed(reason.into()).into()
}

impl Drop for Open {
    fn drop(&mut self) {
        // The window library passes on a panic of its thread here, and does not always join it.
        contain(|| drop(self.window.take()));
        let _ = self.ended.recv();
        contain(|| self.content.close());
        lock(&self.owner.0.content).take_if(|content| Arc::ptr_eq(content, &self.content));
    }
}

impl Editor for Window {
    type Handle = Self;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        _: Option<f64>,
        _: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self>, Box<dyn Error>> {
        // Only `play` opens a window that has neither a host nor a frame.
        if host.is_none() && parent.is_none() && !wait_for_parent {
            system::prepare_own_process();
        }
        let window =
            contain(|| self.open(parent, wait_for_parent, host)).ok_or(FAILED_TO_OPEN)??;
        Ok(SpawnedEditor { handle: self.clone(), window })
    }

    fn size(&self) -> NativeSize<u32> {
        let WindowSize { logical, physical, .. } = self.extent();
        NativeSize::from_logical_or_physical(logical, physical)
    }

    fn resize_hint(&self) -> ResizeHint {
        let [least, most] = [SCALES.min, SCALES.max].map(at_scale).map(Some);
        ResizeHint::resizable().with_min_max_logical_size(least, most)
    }
}

impl EditorHandle for Window {
    type Window = Open;
    type Error = baseview::Error;

    fn run_until_closed(mut open: Open) -> Outcome {
        let outcome = open.window.take().map_or(Ok(()), baseview::Window::run_until_closed);
        super::standalone::HAS_CLOSED.store(true, std::sync::atomic::Ordering::Relaxed);
        outcome
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Open) -> Outcome {
        open.with(|window| window.set_parent(&parent))
    }

    fn show(&self, open: &Open) -> Outcome {
        open.show()
    }

    fn hide(&self, open: &Open) -> Outcome {
        open.with(baseview::Window::hide)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Open) -> Outcome {
        open.resize(size)
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Open) -> Option<NativeSize<u32>> {
        contain(|| self.allowed(size))
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &Open) -> Outcome {
        open.suggest_scale(scale)
    }

    fn host_main_thread_callback(&self, open: &Open) {
        contain(|| open.serve_host());
    }

    // The window watches the parameters for itself.
    fn param_value_changed(&self, _: &str, _: f32) {}
    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
