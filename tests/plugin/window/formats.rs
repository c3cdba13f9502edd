//! The two formats, as far as a window's tests need to tell them apart.
#![allow(unsafe_code, reason = "the plugin is given a raw window")]
#![allow(clippy::undocumented_unsafe_blocks, reason = "each is a call as its format specifies it")]

use std::sync::{Arc, Mutex};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use vst3::Steinberg::{IPlugView, IPlugViewTrait, ViewRect};
use vst3::Steinberg::{IPlugViewContentScaleSupport, IPlugViewContentScaleSupportTrait};
use vst3::{ComPtr, ComWrapper};

use crate::host::*;
use crate::vst3_host::{self, IEditControllerTrait, Vst3, kResultOk};

pub type Size = (u32, u32);

/// Plays 256 samples, with Width at this travel if there is one.
pub type Audio = Box<dyn FnMut(Option<f64>) -> Vec<f32> + Send>;

pub trait Format: Sized {
    fn start(values: &[(&str, &str)]) -> (Self, Audio);
    /// The size that it asks for, unless it declines.
    fn create(&mut self, scale: Option<f64>) -> Option<Size>;
    fn embed(&mut self, frame: u32) -> bool;
    fn destroy(&mut self);
    /// Turns the main thread's loop, and returns any size that has been asked for.
    fn idle(&mut self) -> Option<Size>;
    /// Whether the window takes the size.
    fn resize(&mut self, size: Size) -> bool;
    fn shown(&mut self, name: &str) -> String;
    fn save(&mut self) -> Vec<u8>;
    fn load(&mut self, state: &[u8]);
    /// The steps of the gestures that the host has been told of.
    fn gestures(&mut self) -> Vec<&'static str>;
}

pub struct Clap {
    pub host: Host,
    deck: Arc<Mutex<Option<Deck>>>,
    gestures: Arc<Mutex<Vec<&'static str>>>,
}

impl Clap {
    pub fn with(mut host: Host) -> (Self, Audio) {
        host.play(1);
        let (width, deck) = (host.id("Width"), Arc::new(Mutex::new(host.deck.take())));
        let clap = Self { host, deck: deck.clone(), gestures: Arc::default() };
        let gestures = clap.gestures.clone();
        let audio = move |travel: Option<f64>| {
            use clack_host::events::spaces::CoreEventSpace::*;
            let mut deck = deck.lock().unwrap();
            let deck = deck.as_mut().unwrap();
            travel.into_iter().for_each(|travel| deck.push(0, Message::Set(width, travel)));
            deck.process(256);
            let steps = deck.sent.iter().filter_map(|event| match event.as_core_event()? {
                ParamGestureBegin(_) => Some("begin"),
                ParamValue(_) => Some("set"),
                ParamGestureEnd(_) => Some("end"),
                _ => None,
            });
            gestures.lock().unwrap().extend(steps);
            deck.channels[0][..256].to_vec()
        };
        (clap, Box::new(audio))
    }
}

impl Drop for Clap {
    fn drop(&mut self) {
        self.host.deck = self.deck.lock().unwrap().take();
    }
}

impl Format for Clap {
    fn start(values: &[(&str, &str)]) -> (Self, Audio) {
        Self::with(Host::new(values))
    }

    fn create(&mut self, scale: Option<f64>) -> Option<Size> {
        let plugin = self.host.instance.plugin_handle();
        let gui = plugin.get_extension::<PluginGui>()?;
        gui.create(
            &plugin,
            GuiConfiguration {
                api_type: GuiApiType::default_for_current_platform()?,
                is_floating: false,
            },
        )
        .ok()?;
        scale.into_iter().for_each(|scale| gui.set_scale(&plugin, scale).unwrap());
        gui.get_size(&plugin).map(|size| (size.width, size.height))
    }

    fn embed(&mut self, frame: u32) -> bool {
        let (gui, plugin) =
            (self.host.extension::<PluginGui>(), self.host.instance.plugin_handle());
        #[cfg(windows)]
        let frame =
            unsafe { Window::from_win32_hwnd(std::ptr::without_provenance_mut(frame as usize)) };
        #[cfg(not(windows))]
        let frame = Window::from_x11_handle(frame.into());
        unsafe { gui.set_parent(&plugin, frame) }.is_ok() && gui.show(&plugin).is_ok()
    }

    fn destroy(&mut self) {
        self.host.extension::<PluginGui>().destroy(&self.host.instance.plugin_handle());
    }

    fn idle(&mut self) -> Option<Size> {
        self.host.instance.call_on_main_thread_callback();
        let wanted =
            self.host.instance.access_shared_handler(|host| host.wanted.lock().unwrap().take());
        wanted.map(|size| (size.width, size.height))
    }

    fn resize(&mut self, (width, height): Size) -> bool {
        let (gui, plugin) =
            (self.host.extension::<PluginGui>(), self.host.instance.plugin_handle());
        gui.adjust_size(&plugin, GuiSize { width, height });
        gui.set_size(&plugin, GuiSize { width, height }).is_ok()
    }

    fn shown(&mut self, name: &str) -> String {
        self.host.shown(name)
    }

    fn save(&mut self) -> Vec<u8> {
        self.host.save()
    }

    fn load(&mut self, state: &[u8]) {
        assert!(self.host.load(state));
    }

    fn gestures(&mut self) -> Vec<&'static str> {
        self.gestures.lock().unwrap().clone()
    }
}

pub struct Vst {
    pub view: Option<ComPtr<IPlugView>>,
    frame: ComWrapper<vst3_host::Frame>,
    plugin: Vst3,
}

impl Format for Vst {
    fn start(values: &[(&str, &str)]) -> (Self, Audio) {
        let (plugin, mut processor) = Vst3::new(values);
        let width = plugin.id("Width");
        processor.play(1);
        let audio = move |travel: Option<f64>| {
            travel.into_iter().for_each(|travel| _ = processor.set(0, width, travel));
            processor.play(256)
        };
        (Self { view: None, frame: ComWrapper::new(Default::default()), plugin }, Box::new(audio))
    }

    fn create(&mut self, scale: Option<f64>) -> Option<Size> {
        let mut rect = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        unsafe {
            let view = self
                .view
                .insert(ComPtr::from_raw(self.plugin.controller.createView(c"editor".as_ptr()))?);
            view.setFrame(vst3_host::pointer(&self.frame));
            if let Some(scale) = scale {
                view.cast::<IPlugViewContentScaleSupport>()
                    .unwrap()
                    .setContentScaleFactor(scale as f32);
            }
            view.getSize(&mut rect);
        }
        Some((rect.right as u32, rect.bottom as u32))
    }

    fn embed(&mut self, frame: u32) -> bool {
        let kind = if cfg!(windows) { c"HWND" } else { c"X11EmbedWindowID" };
        let parent = std::ptr::without_provenance_mut(frame as usize);
        unsafe { self.view.as_ref().unwrap().attached(parent, kind.as_ptr()) == kResultOk }
    }

    fn destroy(&mut self) {
        let view = self.view.take().unwrap();
        unsafe {
            view.removed();
            view.setFrame(std::ptr::null_mut());
        }
        assert!(
            std::thread::panicking() || self.frame.registered() == 0,
            "it is still on the run loop"
        );
    }

    fn idle(&mut self) -> Option<Size> {
        self.frame.turn();
        self.frame.wanted.lock().unwrap().take()
    }

    fn resize(&mut self, (width, height): Size) -> bool {
        let mut rect = ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        unsafe { self.view.as_ref().unwrap().onSize(&mut rect) == kResultOk }
    }

    fn shown(&mut self, name: &str) -> String {
        self.plugin.shown(name)
    }

    fn save(&mut self) -> Vec<u8> {
        self.plugin.save()
    }

    fn load(&mut self, state: &[u8]) {
        assert!(self.plugin.load(state));
    }

    fn gestures(&mut self) -> Vec<&'static str> {
        let calls = self.plugin.handler.0.lock().unwrap();
        assert!(
            calls.iter().all(|call| call.2 == std::thread::current().id()),
            "not on the main thread"
        );
        calls.iter().map(|call| call.0).collect()
    }
}
