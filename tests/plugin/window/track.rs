//! An instance that plays in real time on its own thread, with a frame for its window.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::formats::{Audio, Format, Size};
use crate::measure::level;

#[derive(Default)]
pub struct Transport {
    pub tape: Mutex<Vec<f32>>,
    pub automated: AtomicBool,
    /// The host makes no calls to process, and does not say so.
    pub bypassed: AtomicBool,
    stop: AtomicBool,
}

pub struct Track<F: Format> {
    pub plugin: F,
    pub transport: Arc<Transport>,
    pub x: RustConnection,
    pub frame: u32,
    audio: Option<JoinHandle<()>>,
}

impl<F: Format> Track<F> {
    pub fn drone() -> Self {
        Self::new(F::start(&[("Mode", "drone"), ("Level", "0")]))
    }

    pub fn new((plugin, mut play): (F, Audio)) -> Self {
        let transport = Arc::<Transport>::default();
        let shared = transport.clone();
        let audio = std::thread::spawn(move || {
            let mut random = fastrand::Rng::with_seed(1);
            while !shared.stop.load(Relaxed) {
                if !shared.bypassed.load(Relaxed) {
                    let block = play(shared.automated.load(Relaxed).then(|| random.f64()));
                    shared.tape.lock().unwrap().extend(block);
                }
                std::thread::sleep(Duration::from_millis(5));
            }
        });
        Self { plugin, transport, x: x11rb::connect(None).unwrap().0, frame: 0, audio: Some(audio) }
    }

    pub fn open(&mut self, left: i32) -> Size {
        let size = self.plugin.create(None).unwrap();
        self.show(left, size);
        size
    }

    /// Makes a frame for a window that has been created, and waits for its first picture.
    pub fn show(&mut self, left: i32, size: Size) {
        self.attach(left, size);
        self.until("the first frame", |track| track.shows_the_accent());
    }

    pub fn attach(&mut self, left: i32, (width, height): Size) {
        let (root, class) = (self.x.setup().roots[0].root, WindowClass::INPUT_OUTPUT);
        let keys = CreateWindowAux::new().event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        let (frame, width, height) = (self.x.generate_id().unwrap(), width as u16, height as u16);
        self.x.create_window(0, frame, root, 0, 0, width, height, 0, class, 0, &keys).unwrap();
        self.x.map_window(frame).unwrap();
        self.frame = frame;
        self.until("the frame to show", |track| {
            track.x.get_window_attributes(frame).unwrap().reply().unwrap().map_state
                == MapState::VIEWABLE
        });
        self.x.configure_window(frame, &ConfigureWindowAux::new().x(left).y(0)).unwrap();
        self.x.sync().unwrap();
        assert!(self.plugin.embed(frame));
    }

    pub fn close(&mut self) {
        self.plugin.destroy();
        self.x.destroy_window(std::mem::take(&mut self.frame)).unwrap();
        self.x.sync().unwrap();
    }

    pub fn resize(&mut self, size: Size) {
        self.resize_frame(size);
        assert!(self.plugin.resize(size));
    }

    fn resize_frame(&self, (width, height): Size) {
        self.x
            .configure_window(self.frame, &ConfigureWindowAux::new().width(width).height(height))
            .unwrap();
        self.x.sync().unwrap();
    }

    /// The plugin's window.
    pub fn inner(&self) -> u32 {
        self.x.query_tree(self.frame).unwrap().reply().unwrap().children[0]
    }

    /// The window that has the keyboard.
    pub fn focus(&self) -> u32 {
        self.x.get_input_focus().unwrap().reply().unwrap().focus
    }

    pub fn give_focus(&self, window: u32) {
        let (revert, now) = (InputFocus::PARENT, x11rb::CURRENT_TIME);
        self.x.set_input_focus(revert, window, now).unwrap().check().unwrap();
    }

    /// A window in the frame that takes the keyboard for the host, as those of GTK and JUCE do.
    pub fn add_focus_proxy(&self) -> u32 {
        let (proxy, class) = (self.x.generate_id().unwrap(), WindowClass::INPUT_ONLY);
        let plain = CreateWindowAux::new();
        self.x.create_window(0, proxy, self.frame, -1, -1, 1, 1, 0, class, 0, &plain).unwrap();
        self.x.map_window(proxy).unwrap().check().unwrap();
        proxy
    }

    /// Of the frame, and of the plugin's window in it.
    pub fn sizes(&self) -> [Size; 2] {
        let inner = self.inner();
        let shapes =
            [self.frame, inner].map(|window| self.x.get_geometry(window).unwrap().reply().unwrap());
        shapes.map(|shape| (shape.width.into(), shape.height.into()))
    }

    pub fn shows_the_accent(&self) -> bool {
        self.has_accent((0, 0), (700, 400), 9)
    }

    /// Looks at one in every `stride` pixels of a rectangle.
    pub fn has_accent(&self, (x, y): (u32, u32), (width, height): Size, stride: usize) -> bool {
        let (x, y, width, height) = (x as i16, y as i16, width as u16, height as u16);
        let image = self.x.get_image(ImageFormat::Z_PIXMAP, self.frame, x, y, width, height, !0);
        let is_accent = |pixel: &[u8]| pixel[2] > 250 && pixel[0] < 80;
        image.unwrap().reply().is_ok_and(|image| image.data.chunks(4 * stride).any(is_accent))
    }

    /// The keys that have reached the host since the last call, by code, and whether each went down.
    pub fn keys(&self) -> Vec<(u8, bool)> {
        let events = std::iter::from_fn(|| self.x.poll_for_event().unwrap());
        let key = |event: Event| match event {
            Event::KeyPress(key) => Some((key.detail, true)),
            Event::KeyRelease(key) => Some((key.detail, false)),
            _ => None,
        };
        events.filter_map(key).collect()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed().as_secs() < 30, "gave up waiting for {what}");
            self.plugin.idle().into_iter().for_each(|size| self.resize_frame(size));
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    pub fn wait(&mut self, samples: usize) {
        let end = self.transport.tape.lock().unwrap().len() + samples;
        self.until("the audio thread", |track| track.transport.tape.lock().unwrap().len() >= end);
    }

    /// Moves the mouse, and goes on with more of xdotool's commands.
    pub fn mouse(&mut self, (x, y): (u32, u32), then: &str) {
        xdotool(&format!("mousemove --window {} {x} {y} sleep 0.2 {then}", self.frame));
    }

    #[track_caller]
    pub fn hears(&mut self, hz: f64, expected: f64) {
        self.until(&format!("{hz} Hz at {expected}"), |track| {
            let last = track.transport.tape.lock().unwrap().last_chunk::<4800>().copied();
            last.is_some_and(|last| (level(&last, hz) - expected).abs() < 1e-5)
        });
    }

    #[track_caller]
    pub fn saves(&mut self, text: &str) {
        self.until(text, |track| String::from_utf8_lossy(&track.plugin.save()).contains(text));
    }
}

impl<F: Format> Drop for Track<F> {
    fn drop(&mut self) {
        if self.frame != 0 {
            self.close();
        }
        self.transport.stop.store(true, Relaxed);
        self.audio.take().map(JoinHandle::join);
    }
}

pub fn xdotool(commands: &str) {
    assert!(Command::new("xdotool").args(commands.split_whitespace()).status().unwrap().success());
}

/// The screen has this `Xft.dpi` until it is dropped.
pub struct Density(RustConnection);

impl Density {
    pub fn new(dpi: u32) -> Self {
        let density = Self(x11rb::connect(None).unwrap().0);
        density.write(&format!("Xft.dpi:\t{dpi}\n"));
        density
    }

    fn write(&self, resources: &str) {
        let (root, name) = (self.0.setup().roots[0].root, AtomEnum::RESOURCE_MANAGER);
        self.0
            .change_property8(PropMode::REPLACE, root, name, AtomEnum::STRING, resources.as_bytes())
            .unwrap();
        self.0.sync().unwrap();
    }
}

impl Drop for Density {
    fn drop(&mut self) {
        self.write("");
    }
}
