//! The real window, on an X server with a window manager. `cargo xtask host-test` provides those.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    ConfigureWindowAux, ConnectionExt, CreateWindowAux, ImageFormat, MapState, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::host::*;
use crate::measure::*;

/// Places in the window, in its design's units.
const SAW: (u32, u32) = (319, 88);
const GRIP: (u32, u32) = (953, 593);
const KEY_A4: (u32, u32) = (351, 584);

/// An instance that plays in real time on its own thread.
struct Track {
    host: Host,
    tape: Arc<Mutex<Vec<f32>>>,
    stop: Arc<AtomicBool>,
    audio: Option<JoinHandle<Deck>>,
    x: RustConnection,
    frame: u32,
}

impl Track {
    fn new(mut host: Host, automated: Option<&str>) -> Self {
        host.play(1);
        let (automated, mut deck) =
            (automated.map(|name| host.id(name)), host.deck.take().unwrap());
        let (tape, stop) = (Arc::<Mutex<Vec<f32>>>::default(), Arc::<AtomicBool>::default());
        let (recording, stopped) = (tape.clone(), stop.clone());
        let audio = std::thread::spawn(move || {
            while !stopped.load(Ordering::Relaxed) {
                automated
                    .into_iter()
                    .for_each(|id| deck.push(0, Message::Set(id, fastrand::f64())));
                deck.process(256);
                recording.lock().unwrap().extend(&deck.channels[0][..256]);
                std::thread::sleep(Duration::from_millis(5));
            }
            deck
        });
        Self { host, tape, stop, audio: Some(audio), x: x11rb::connect(None).unwrap().0, frame: 0 }
    }

    /// Now and then no first frame is seen, for a cause that is not known, so it has three tries.
    fn open(&mut self, left: i16) -> GuiSize {
        for _ in 0..3 {
            let (size, start) = (self.attach(left), Instant::now());
            self.until("the first frame", |track| {
                track.shows_the_accent() || start.elapsed().as_secs() >= 10
            });
            if self.shows_the_accent() {
                return size;
            }
            eprintln!("no first frame was seen");
            self.close();
        }
        panic!("the window never drew");
    }

    fn attach(&mut self, left: i16) -> GuiSize {
        let (gui, plugin) =
            (self.host.extension::<PluginGui>(), self.host.instance.plugin_handle());
        gui.create(&plugin, GuiConfiguration { api_type: GuiApiType::X11, is_floating: false })
            .unwrap();
        let (size, root) = (gui.get_size(&plugin).unwrap(), self.x.setup().roots[0].root);
        let (width, height, options) =
            (size.width as u16, size.height as u16, CreateWindowAux::new());
        self.frame = self.x.generate_id().unwrap();
        self.x
            .create_window(
                0,
                self.frame,
                root,
                0,
                0,
                width,
                height,
                0,
                WindowClass::INPUT_OUTPUT,
                0,
                &options,
            )
            .unwrap();
        self.x.map_window(self.frame).unwrap();
        self.until("the frame to show", |track| {
            track.x.get_window_attributes(track.frame).unwrap().reply().unwrap().map_state
                == MapState::VIEWABLE
        });
        self.x
            .configure_window(self.frame, &ConfigureWindowAux::new().x(i32::from(left)).y(0))
            .unwrap();
        self.x.sync().unwrap();
        let plugin = self.host.instance.plugin_handle();
        #[allow(unsafe_code, reason = "the plugin is given a raw window")]
        // SAFETY: the frame is destroyed only after the plugin's window.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(self.frame.into())) }.unwrap();
        gui.show(&plugin).unwrap();
        size
    }

    fn close(&mut self) {
        self.host.extension::<PluginGui>().destroy(&self.host.instance.plugin_handle());
        self.x.destroy_window(std::mem::take(&mut self.frame)).unwrap();
        self.x.sync().unwrap();
    }

    fn resize(&mut self, width: u32, height: u32) {
        self.x
            .configure_window(self.frame, &ConfigureWindowAux::new().width(width).height(height))
            .unwrap();
        self.x.sync().unwrap();
        self.host
            .extension::<PluginGui>()
            .set_size(&self.host.instance.plugin_handle(), GuiSize { width, height })
            .unwrap();
    }

    fn shows_the_accent(&mut self) -> bool {
        let image = self
            .x
            .get_image(ImageFormat::Z_PIXMAP, self.frame, 0, 0, 700, 200, !0)
            .unwrap()
            .reply();
        image.is_ok_and(|image| image.data.chunks(4).any(|pixel| pixel[2] > 250 && pixel[0] < 80))
    }

    #[track_caller]
    fn until(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed().as_secs() < 60, "gave up waiting for {what}");
            self.host.instance.call_on_main_thread_callback();
            std::thread::sleep(Duration::from_millis(10));
        }
    }

    fn wait(&mut self, samples: usize) {
        let end = self.tape.lock().unwrap().len() + samples;
        self.until("the audio thread", |track| track.tape.lock().unwrap().len() >= end);
    }

    /// Moves the mouse, and goes on with more of xdotool's commands.
    fn mouse(&mut self, (x, y): (u32, u32), then: &str) {
        let line = format!("mousemove --window {} {x} {y} sleep 0.2 {then}", self.frame);
        assert!(Command::new("xdotool").args(line.split_whitespace()).status().unwrap().success());
    }

    fn level(&self, hz: f64) -> f64 {
        self.tape.lock().unwrap().last_chunk::<4800>().map_or(0.0, |last| level(last, hz))
    }

    #[track_caller]
    fn hears(&mut self, hz: f64, expected: f64) {
        self.until(&format!("{hz} Hz at {expected}"), |track| {
            (track.level(hz) - expected).abs() < 1e-5
        });
    }
}

impl Drop for Track {
    fn drop(&mut self) {
        if self.frame != 0 {
            self.close();
        }
        self.stop.store(true, Ordering::Relaxed);
        self.host.deck = self.audio.take().and_then(|audio| audio.join().ok());
    }
}

fn drone() -> Host {
    Host::new(&[("Mode", "drone"), ("Level", "0")])
}

#[test]
#[ignore = "needs a display"]
fn a_click_changes_the_sound_of_one_of_two_open_editors() {
    let [mut first, mut second] = [drone(), drone()].map(|host| Track::new(host, None));
    first.open(0);
    second.open(980);
    second.mouse(SAW, "click 1");
    second.hears(880.0, 1.0 / std::f64::consts::PI);
    first.hears(440.0, 1.0);
    first.mouse((68, 118), "click 1 sleep 0.2 type 1k");
    first.mouse((68, 118), "key Return");
    first.hears(1000.0, 1.0);
    assert_eq!(second.host.shown("Frequency"), "440 Hz");
}

#[test]
#[ignore = "needs a display"]
fn it_opens_and_closes_fifty_times_during_automation() {
    let mut track = Track::new(drone(), Some("Width"));
    for _ in 0..50 {
        track.open(0);
        track.close();
    }
    let tape = track.tape.lock().unwrap().clone();
    assert_near(error(&tape[240..], |n| sine(440.0 * (n + 241) as f64 / 48_000.0)), 0.0, 1e-6);
}

#[test]
#[ignore = "needs a display"]
fn closing_lets_go_of_its_key() {
    let mut track = Track::new(Host::new(&[("Level", "0")]), None);
    track.open(0);
    track.mouse(KEY_A4, "mousedown 1");
    track.hears(440.0, 1.0);
    track.close();
    track.hears(440.0, 0.0);
    assert!(Command::new("xdotool").args(["mouseup", "1"]).status().unwrap().success());
}

#[test]
#[ignore = "needs a display"]
fn its_size_comes_back_with_the_song() {
    let mut track = Track::new(drone(), None);
    assert_eq!(track.open(0), GuiSize { width: 960, height: 600 });
    track.mouse(GRIP, "mousedown 1 sleep 0.3 mousemove_relative -- -95 -60 sleep 0.3 mouseup 1");
    track
        .until("the grip", |track| String::from_utf8_lossy(&track.host.save()).contains("864x540"));
    track.resize(1440, 900);
    track.until("the new size", |track| {
        String::from_utf8_lossy(&track.host.save()).contains("1440x900")
    });
    track.close();

    let mut restored = Host::new(&[]);
    restored.load(&track.host.save());
    let mut restored = Track::new(restored, None);
    assert_eq!(restored.open(0), GuiSize { width: 1440, height: 900 });
    restored.mouse((SAW.0 * 3 / 2, SAW.1 * 3 / 2), "click 1");
    restored.hears(880.0, 1.0 / std::f64::consts::PI);
}

/// Leaves `editor-WIDTH.png` in Cargo's temporary folder. The README's picture is the largest.
#[test]
#[ignore = "needs a display"]
fn it_draws_a_chord_at_every_size() {
    let mut host = Host::new(&[]);
    let assets = "[table]\nname = 'Vowels'";
    host.load(&framed(
        &serde_json::json!({"params": {}, "fields": {"assets": assets, "preset": "Morphing Pad"}})
            .to_string(),
    ));
    for (name, text) in [
        ("Waveform", "custom"),
        ("Position", "40"),
        ("Attack", "40ms"),
        ("Sustain", "70"),
        ("Release", "0.9"),
        ("Unison", "3"),
        ("Harmonics", "32"),
    ] {
        host.set(0, name, text);
    }
    host.on(0, 48).on(0, 55).on(0, 64);
    let mut track = Track::new(host, None);
    track.open(0);
    track.mouse((950, 2), "");
    for (width, height) in [(768, 480), (960, 600), (1920, 1200)] {
        track.resize(width, height);
        track.wait(48_000);
        assert!(track.shows_the_accent());
        let path = format!("{}/editor-{width}.png", env!("CARGO_TARGET_TMPDIR"));
        assert!(
            Command::new("import")
                .args(["-window", &track.frame.to_string(), &path])
                .status()
                .unwrap()
                .success()
        );
    }
}
