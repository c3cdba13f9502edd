//! The real window, on an X server with a window manager. `cargo xtask host-test` provides those.

mod drag;
mod formats;
mod reader;
mod track;
mod view;

use std::f64::consts::FRAC_1_PI;
use std::process::Command;
use std::sync::atomic::Ordering::Relaxed;

use formats::{Clap, Format, Vst};
use track::{Density, Track, xdotool};
use x11rb::protocol::xproto::{ChangeWindowAttributesAux, ConnectionExt, EventMask};

use crate::apart::*;
use crate::host::*;
use crate::measure::*;

/// The window's size at first, and places in it.
const SIZE: (u32, u32) = (1280, 720);
const SAW: (u32, u32) = (166, 318);
const FREQUENCY: (u32, u32) = (1094, 130);
const FREQUENCY_VALUE: (u32, u32) = (1094, 187);
const GRIP: (u32, u32) = (1273, 713);
const KEY_A4: (u32, u32) = (876, 704);

fn times(scale: f64, (x, y): (u32, u32)) -> (u32, u32) {
    ((scale * f64::from(x)) as u32, (scale * f64::from(y)) as u32)
}

macro_rules! in_both_formats {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            #[test]
            #[ignore = "needs a display"]
            fn clap() {
                super::$test::<super::Clap>();
            }

            #[test]
            #[ignore = "needs a display"]
            fn vst3() {
                super::$test::<super::Vst>();
            }
        }
    )*};
}

in_both_formats![
    a_click_changes_the_sound_of_one_of_two_open_editors,
    two_windows_open_and_close_two_hundred_times_during_automation,
    the_first_frame_is_drawn_however_long_the_host_takes_to_show_it,
    it_may_be_closed_at_once_or_lose_its_frame,
    closing_lets_go_of_its_key,
    its_size_comes_back_with_the_song,
    all_of_it_shows_on_a_dense_screen,
    keys_that_it_does_not_use_reach_the_host,
    a_knob_turned_while_the_host_is_not_processing_keeps_its_value,
    a_text_field_keeps_the_keys_from_a_frame_that_takes_them_late,
    a_text_field_leaves_the_keys_to_whatever_the_user_turns_to,
    the_grip_works_in_a_frame_that_intercepts_resizes,
    no_size_from_the_host_harms_it,
    a_dropped_preset_is_loaded,
];

fn a_click_changes_the_sound_of_one_of_two_open_editors<F: Format>() {
    let [mut first, mut second] = [(); 2].map(|()| Track::<F>::drone());
    first.open(0);
    second.open(1300);
    second.mouse(SAW, "click 1");
    second.hears(880.0, FRAC_1_PI);
    second.until("the gesture", |track| track.plugin.gestures() == ["begin", "set", "end"]);
    first.hears(440.0, 1.0);
    first.mouse(FREQUENCY, "click 1 type 1k");
    xdotool("key Return");
    first.hears(1000.0, 1.0);
    assert_eq!(second.plugin.shown("Frequency"), "440 Hz");
}

fn two_windows_open_and_close_two_hundred_times_during_automation<F: Format>() {
    let open_files = || std::fs::read_dir("/proc/self/fd").unwrap().count();
    let (mut tracks, mut at_first) = ([(); 2].map(|()| Track::<F>::drone()), 0);
    tracks.iter().for_each(|track| track.transport.automated.store(true, Relaxed));
    tracks[1].open(1300);
    for round in 0..200 {
        // One stays open while the other comes and goes, in turns.
        tracks[round % 2].open(1300 * (round as i32 % 2));
        tracks[1 - round % 2].close();
        at_first = if round == 4 { open_files() } else { at_first };
    }
    assert_eq!(open_files(), at_first);
    for track in &tracks {
        let tape = track.transport.tape.lock().unwrap().clone();
        assert_near(error(&tape[240..], |n| sine(440.0 * (n + 241) as f64 / 48_000.0)), 0.0, 1e-6);
    }
}

fn the_first_frame_is_drawn_however_long_the_host_takes_to_show_it<F: Format>() {
    let mut track = Track::<F>::drone();
    for samples in [0, 1000, 10_000] {
        let size = track.plugin.create(None).unwrap();
        track.wait(samples);
        track.show(0, size);
        assert!(track.shows_the_accent());
        track.close();
    }
}

fn it_may_be_closed_at_once_or_lose_its_frame<F: Format>() {
    let mut track = Track::<F>::drone();
    for _ in 0..10 {
        track.plugin.create(None).unwrap();
        track.plugin.destroy();
        let size = track.plugin.create(None).unwrap();
        track.attach(0, size);
        track.close();
    }
    track.open(0);
    track.x.destroy_window(std::mem::take(&mut track.frame)).unwrap().check().unwrap();
    track.wait(10_000);
    track.plugin.destroy();
    track.open(0);
    track.hears(440.0, 1.0);
}

fn closing_lets_go_of_its_key<F: Format>() {
    let mut track = Track::new(F::start(&[("Level", "0")]));
    track.open(0);
    track.mouse(KEY_A4, "mousedown 1");
    track.hears(440.0, 1.0);
    track.close();
    xdotool("mouseup 1");
    track.hears(440.0, 0.0);
}

fn its_size_comes_back_with_the_song<F: Format>() {
    let mut track = Track::<F>::drone();
    assert_eq!(track.open(0), SIZE);
    track.mouse(GRIP, "mousedown 1 sleep 0.3 mousemove_relative -- -127 -72 sleep 0.3 mouseup 1");
    track.saves("1152x648");
    track.until("the frame to follow", |track| track.sizes() == [(1152, 648); 2]);
    track.resize((1920, 1080));
    track.saves("1920x1080");
    track.close();

    let mut restored = Track::new(F::start(&[]));
    restored.plugin.load(&track.plugin.save());
    assert_eq!(restored.open(0), (1920, 1080));
    restored.mouse(times(1.5, SAW), "click 1");
    restored.hears(880.0, FRAC_1_PI);
}

fn all_of_it_shows_on_a_dense_screen<F: Format>() {
    for (dpi, from_host, scale) in
        [(Some(192), None, 2.0), (Some(192), Some(2.0), 2.0), (None, Some(1.5), 1.5)]
    {
        let (_screen, mut track) = (dpi.map(Density::new), Track::new(F::start(&[("Level", "0")])));
        for _ in 0..2 {
            let size = track.plugin.create(from_host).unwrap();
            track.show(0, size);
            assert_eq!(track.sizes(), [times(scale, SIZE); 2], "{dpi:?} {from_host:?}");
            track.mouse(times(scale, KEY_A4), "mousedown 1");
            track.hears(440.0, 1.0);
            xdotool("mouseup 1");
            track.hears(440.0, 0.0);
            track.close();
        }
    }
}

fn keys_that_it_does_not_use_reach_the_host<F: Format>() {
    // The key codes of Xvfb's keyboard.
    let (space, a, up, one) = (65, 38, 111, 10);
    let mut track = Track::<F>::drone();
    let reach_the_host = |track: &mut Track<F>, keys: &str, expected: &[u8]| {
        // F5 is nobody's, and shows that all before it have been dealt with.
        xdotool(&format!("key {keys} F5"));
        let mut heard = vec![];
        track.until(keys, |track| {
            heard.extend(track.keys());
            heard.last() == Some(&(71, false))
        });
        let strokes: Vec<_> =
            expected.iter().chain(&[71]).flat_map(|&key| [(key, true), (key, false)]).collect();
        assert_eq!(heard, strokes, "{keys}");
    };
    track.open(0);
    track.mouse((60, 20), "click 1");
    reach_the_host(&mut track, "space a Up 1", &[space, a, up, one]);
    track.mouse(FREQUENCY, "click 1");
    reach_the_host(&mut track, "space a Up", &[space, a]);
    track.hears(466.16, 1.0);
    reach_the_host(&mut track, "2 space k Return space", &[space]);
    track.hears(2000.0, 1.0);
    // Ctrl itself is the host's, and the Z is not.
    reach_the_host(&mut track, "ctrl+z", &[37]);
    track.hears(466.16, 1.0);
}

fn a_knob_turned_while_the_host_is_not_processing_keeps_its_value<F: Format>() {
    let mut track = Track::<F>::drone();
    track.open(0);
    track.transport.bypassed.store(true, Relaxed);
    track.mouse(SAW, "click 1");
    track.until("the change", |track| track.plugin.shown("Waveform") == "Saw");
    track.saves(r#""waveform":{"i32":2}"#);
    track.transport.bypassed.store(false, Relaxed);
    track.hears(880.0, FRAC_1_PI);
    track.until("the gesture", |track| track.plugin.gestures() == ["begin", "set", "end"]);
}

/// Clicks Frequency's value, and waits for its text field.
fn start_typing<F: Format>(track: &mut Track<F>) {
    // The left edge of the field's outline, which is in the accent colour.
    let shows_field = |track: &mut Track<F>| track.has_accent((1038, 182), (10, 10), 1);
    assert!(!shows_field(track));
    track.mouse(FREQUENCY_VALUE, "click 1");
    track.until("the text field", shows_field);
}

fn a_text_field_keeps_the_keys_from_a_frame_that_takes_them_late<F: Format>() {
    let mut track = Track::<F>::drone();
    track.open(0);
    let (inner, proxy) = (track.inner(), track.add_focus_proxy());
    start_typing(&mut track);
    for key in ["2", "space", "k", "Return"] {
        track.give_focus(proxy);
        track.until("the keyboard to come back", |track| track.focus() == inner);
        xdotool(&format!("key {key}"));
    }
    track.hears(2000.0, 1.0);
    assert_eq!(track.keys(), []);
}

fn a_text_field_leaves_the_keys_to_whatever_the_user_turns_to<F: Format>() {
    let [mut track, mut other] = [(); 2].map(|()| Track::<F>::drone());
    other.open(1300);
    track.open(0);
    let proxy = track.add_focus_proxy();
    start_typing(&mut track);
    // Another of the host's windows, and then a control in the frame, which the pointer is on.
    for (holder, pointer) in [(other.frame, FREQUENCY), (proxy, (60, SIZE.1 + 10))] {
        track.mouse(pointer, "");
        track.give_focus(holder);
        track.wait(12_000);
        track.mouse(FREQUENCY, "");
        track.wait(12_000);
        assert_eq!(track.focus(), holder);
    }
}

/// The socket that Ardour embeds a window in does so.
fn the_grip_works_in_a_frame_that_intercepts_resizes<F: Format>() {
    let mut track = Track::<F>::drone();
    track.open(0);
    let intercept = ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_REDIRECT);
    track.x.change_window_attributes(track.frame, &intercept).unwrap().check().unwrap();
    track.mouse(GRIP, "mousedown 1 sleep 0.3 mousemove_relative -- -127 -72 sleep 0.3 mouseup 1");
    track.until("the frame to follow", |track| track.sizes()[0] == (1152, 648));
    track.saves("1152x648");
}

fn no_size_from_the_host_harms_it<F: Format>() {
    let mut track = Track::<F>::drone();
    track.open(0);
    for empty in [(0, 0), (0, 640), (1200, 0)] {
        assert!(!track.plugin.resize(empty));
    }
    for size in [(1, 1), (65_535, 1), (1, 65_535), (65_536, 640), (u32::MAX, 1)] {
        track.plugin.resize(size);
        track.wait(2000);
        let (width, height) = track.sizes()[1];
        assert!(width <= 4 * SIZE.0 && height <= 4 * SIZE.1, "{size:?}");
    }
    track.resize(SIZE);
    track.until("the picture", |track| track.shows_the_accent());
    track.mouse(SAW, "click 1");
    track.hears(880.0, FRAC_1_PI);
}

fn a_dropped_preset_is_loaded<F: Format>() {
    let mut track = Track::<F>::drone();
    track.open(0);
    drag::drop_file(
        &mut track,
        concat!(env!("CARGO_MANIFEST_DIR"), "/presets/1-khz-reference.toml"),
    );
    track.hears(1000.0, 0.1);
}

#[test]
#[ignore = "needs a display"]
fn the_library_is_unloaded_and_loaded_again() {
    if !is_apart() {
        // With a session bus it stays loaded, for the screen reader's thread.
        return run_apart(&[("DBUS_SESSION_BUS_ADDRESS", ""), ("XDG_RUNTIME_DIR", "")]);
    }
    let name = library().file_name().unwrap().to_str().unwrap().to_owned();
    for _ in 0..5 {
        // The thread that used it ends only after it has gone.
        let session = || {
            let mut track = Track::<Vst>::drone();
            track.transport.automated.store(true, Relaxed);
            track.open(0);
            track.hears(440.0, 1.0);
        };
        std::thread::spawn(session).join().unwrap();
        drop(crate::vst3_host::Module::load());
        assert!(
            !std::fs::read_to_string("/proc/self/maps").unwrap().contains(&name),
            "it is still loaded"
        );
    }
}

#[test]
#[ignore = "starts itself again"]
fn without_a_display_it_declines_a_window_and_goes_on_playing() {
    fn declines<F: Format>() {
        let (mut plugin, mut play) = F::start(&[("Mode", "drone"), ("Level", "0")]);
        assert!(plugin.create(None).is_none() || !plugin.embed(1));
        let played: Vec<f32> = (0..20).flat_map(|_| play(None)).collect();
        assert_near(level(&played[256..], 440.0), 1.0, 1e-5);
    }
    if is_apart() {
        declines::<Clap>();
        return declines::<Vst>();
    }
    for display in ["", "no display"] {
        run_apart(&[("DISPLAY", display)]);
    }
}

/// Leaves `editor-WIDTH.png` in Cargo's temporary folder. The README's picture is one of
/// them, and `editor-1600.png` shows the other tabs.
#[test]
#[ignore = "needs a display"]
fn it_draws_a_chord_at_every_size() {
    let mut host = Host::new(&[]);
    let assets =
        format!("{}[table]\nname = 'Vowels'", include_str!("../../../instruments/Violin.toml"));
    host.load(&framed(
        &serde_json::json!({"params": {}, "fields": {"assets": assets, "preset": "Morphing Pad", "macro1-name": "Bloom",
 "route7-source": "lfo2", "route7-target": "osc2-harmonics", "route7-via": "macro1"}})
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
        ("Stretch", "0.4"),
        ("Sine 2 Ratio", "1/2"),
        ("Sine 2 Mix", "15"),
        ("Filter", "low 24"),
        ("Resonance", "30"),
        ("Env 2 Attack", "80ms"),
        ("Env 2 Sustain", "30"),
        ("Route 1 Source", "env 2"),
        ("Route 1 Target", "cutoff"),
        ("Route 1 Amount", "25"),
        ("Route 2 Source", "wheel"),
        ("Route 2 Target", "fm"),
        ("Route 2 Amount", "10"),
        ("Route 7 Amount", "40"),
        ("Macro 1", "60"),
        ("Osc 2 Level", "35"),
        ("Osc 2 Harmonics", "12"),
        ("LFO 2 Shape", "drawn"),
        ("Resynth Level", "40"),
        ("Resynth Loop", "on"),
    ] {
        host.set(0, name, text);
    }
    host.on(0, 48).on(0, 55).on(0, 64);
    let mut track = Track::new(Clap::with(host));
    track.open(0);
    track.mouse((700, 2), "");
    for (width, height) in [(960, 600), (1280, 720), (1920, 1080), (1600, 900)] {
        track.resize((width, height));
        // The larger pictures are of Resynth with the Effects page, and then of the other tabs.
        let tabs: &[(u32, u32)] = match width {
            1920 => &[(176, 438), (300, 239)],
            1600 => &[(65, 438), (185, 239), (738, 467), (1066, 467)],
            _ => &[],
        };
        for &tab in tabs {
            track.wait(24_000);
            track.mouse(times(f64::from(width) / 1280.0, tab), "click 1");
        }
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
