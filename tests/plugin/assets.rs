//! Tables and tunings in a song, and what earlier releases saved.

use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_json::{Value, json};

use crate::host::*;
use crate::measure::*;
use crate::wavetables::*;

fn left_of(path: impl AsRef<std::path::Path>) -> Vec<f32> {
    hound::WavReader::open(path).unwrap().samples().step_by(2).map(Result::unwrap).collect()
}

/// A song's state that plays a table as Custom. A preset has the same sections as its assets.
pub fn with_table(samples: &[f64], size: usize) -> Value {
    let preset = preset(samples, size, "\n2\n3/2\n2");
    json!({"params": {"waveform": {"i32": 4}, "level": {"f32": 1}}, "fields": {"format": "1", "assets": preset}})
}

fn state(json: &Value) -> Vec<u8> {
    framed(&json.to_string())
}

#[test]
fn a_table_and_a_tuning_come_back_without_their_files() {
    let mut first = Host::new(&[]);
    assert!(first.load(&state(&with_table(&two_frames(600), 600))));
    let played = first.set(0, "Position", "50").on(0, 61).play(20_000);
    assert_near(level(&played[1000..], 1.5 * key_hz(60)), 0.25, 1e-6);
    assert_near(level(&played[1000..], 3.0 * key_hz(60)), 0.125, 1e-6);

    let (saved, mut restored) = (first.save(), Host::inactive(&BUILT));
    assert!(restored.load(&saved) && restored.save() == saved);
    assert!(restored.activate(48_000.0).on(0, 61).play(20_000) == played);

    assert!(restored.load(&Host::new(&[("Waveform", "custom")]).save()));
    assert_near(cents(&restored.settled(), key_hz(61)), 0.0, 0.005);
}

#[test]
fn a_table_of_16_bits_takes_about_the_room_of_its_file() {
    let table = frames(64, 2048, |frame, x| {
        ((x + 0.1 * frame * (3.0 * x).sin()).sin() * 32_767.0).round() / 32_768.0
    });
    let mut host = Host::new(&[]);
    assert!(host.load(&state(&with_table(&table, 2048))));
    assert!((10_000..3 * table.len()).contains(&host.save().len()), "{}", host.save().len());
}

#[test]
fn damaged_state_leaves_the_sound_as_it_was() {
    let mut host = Host::new(&[]);
    let mut good = with_table(&two_frames(256), 256);
    host.load(&state(&good));
    let before = host.save();
    good["params"] = json!({});
    let assets = good["fields"]["assets"].as_str().unwrap().to_owned();
    let cut = assets.len() - 20;
    for damaged in [
        &assets[..cut],
        &format!("{}{}", &assets[..cut], &assets[cut + 4..]),
        &assets.replace("3/2", "?"),
    ] {
        good["fields"]["assets"] = damaged.into();
        host.load(&state(&good));
        assert!(host.save() == before);
    }
    assert_near(level(&host.on(0, 60).settled(), key_hz(60)), 0.5, 1e-6);
}

#[test]
fn a_table_swapped_under_a_held_note_crossfades() {
    let mut host = Host::new(&[]);
    host.load(&state(&with_table(&frames(1, 64, |_, x| x.sin()), 64)));
    host.on(0, 59).play(1000);
    host.load(&state(&with_table(&frames(1, 64, |_, x| -x.cos()), 64)));
    assert_near(level(&host.settled(), 0.75 * key_hz(60)), 1.0, 1e-6);
    assert_figure("click of a table swap", click(&host.left[500..], 1.0), -50.0);
}

#[test]
fn restoring_during_playback_leaves_the_audio_thread_alone() {
    let states =
        [1, 2, 3].map(|k| state(&with_table(&frames(4, 64, |_, x| (f64::from(k) * x).sin()), 64)));
    let mut host = Host::inactive(&LINKED);
    host.activate(48_000.0).on(0, 60).play(1);
    let (mut deck, loading) = (host.deck.take().unwrap(), AtomicBool::new(true));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while loading.load(Ordering::Relaxed) {
                let counted = allocation_counter::measure(|| _ = deck.process(64));
                assert_eq!((counted.count_total, counted.count_current), (0, 0));
                assert!(peak(&deck.channels[0][..64]) < 1.001);
            }
        });
        let loaded = states.iter().cycle().take(600).filter(|state| host.load(state)).count();
        loading.store(false, Ordering::Relaxed);
        assert_eq!(loaded, 600);
    });
    host.deck = Some(deck);
    assert_near(level(&host.settled(), 3.0 * key_hz(60)), 1.0, 1e-6);
}

fn state_of(fixture: &str) -> Vec<u8> {
    framed(&std::fs::read_to_string(format!("tests/fixtures/{fixture}.json")).unwrap())
}

/// Key 61 from a fixture's preset, and from its state.
fn fixture(name: &str) -> [Vec<f32>; 2] {
    let out = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let mut command = Command::new(env!("CARGO_BIN_EXE_sinewright"));
    command
        .arg("render")
        .arg(&out)
        .args(format!("--preset tests/fixtures/{name}.toml --note 61").split(' '));
    assert!(command.output().unwrap().status.success());
    let rendered = left_of(&out);
    let mut host = Host::new(&[]);
    assert!(host.load(&state_of(name)));
    [rendered[..9600].into(), host.on(0, 61).play(9600)]
}

#[test]
fn format_1_with_a_table_and_a_tuning_sounds_as_it_must() {
    // `two_frames` at Position 25 % and -6 dB, on a fifth above 300 Hz.
    let expected =
        |x: f64| 0.375 * sine(x) + 0.0625 * sine(2.0 * x) + 0.03125 * sine(3.0 * x + 0.25);
    for played in fixture("format-1/table") {
        assert_near(
            error(&played, |n| gain(-6.0) * expected(450.0 * n as f64 / 48_000.0)),
            0.0,
            1e-6,
        );
    }
}

#[test]
fn format_1_with_drawn_harmonics_and_every_knob_moved_sounds_as_it_did() {
    let recording = left_of("tests/fixtures/format-1/drawn.wav");
    for played in fixture("format-1/drawn") {
        assert_figure(
            "change since format 1",
            db(difference(&played, &recording) / peak(&recording)),
            -100.0,
        );
    }
}

#[test]
fn format_2_with_every_new_parameter_moved_sounds_as_it_did() {
    let recording = left_of("tests/fixtures/format-2/voice.wav");
    for played in fixture("format-2/voice") {
        assert_figure(
            "change since format 2",
            db(difference(&played, &recording) / peak(&recording)),
            -100.0,
        );
    }
}

#[test]
fn format_3_with_every_new_parameter_moved_is_in_tune() {
    // Key 61, 12 semitones down and 25 cents up, at -6 dB.
    let hz = key_hz(49) * (25.0_f64 / 1200.0).exp2();
    for played in fixture("format-3/playing") {
        assert_near(error(&played, |n| gain(-6.0) * sine(hz * n as f64 / 48_000.0)), 0.0, 1e-5);
    }
}

#[test]
fn format_2_puts_every_newer_parameter_back_and_keeps_overlap() {
    let mut host = Host::new(&[]);
    let names = ["Transpose", "Tune", "Restrike", "Wheel Vibrato", "Brightness Depth"];
    assert!(host.load(&state_of("format-3/playing")));
    assert_eq!(names.map(|name| host.shown(name)), ["-12 st", "25 ct", "Overlap", "1 st", "50 %"]);
    host.set(0, "Restrike", "Join").play(1);
    assert!(host.load(&state_of("format-2/voice")));
    assert_eq!(names.map(|name| host.shown(name)), ["0 st", "0 ct", "Overlap", "0.5 st", "100 %"]);
}

#[test]
fn format_1_puts_every_newer_parameter_back() {
    let (mut used, mut fresh) = (Host::new(&[]), Host::new(&[]));
    assert!(used.load(&state_of("format-2/voice")));
    for (name, ..) in fresh.parameters().into_iter().take(70).skip(34) {
        assert_ne!(used.shown(&name), fresh.shown(&name), "the fixture leaves {name} alone");
    }
    assert!(used.load(&state_of("format-1/drawn")));
    for (name, ..) in fresh.parameters().into_iter().skip(34) {
        let expected = match &*name {
            "MTS-ESP" => "Off".into(),
            "Restrike" => "Overlap".into(),
            _ => fresh.shown(&name),
        };
        assert_eq!(used.shown(&name), expected);
    }
    let recording = left_of("tests/fixtures/format-1/drawn.wav");
    assert!(difference(&used.on(0, 61).play(9600), &recording) < 1e-5 * peak(&recording));
}

#[test]
fn format_3_keeps_osc_2s_wave_its_routes_and_its_drawn_lfo() {
    let cycles = |n: usize| key_hz(61) * n as f64 / 48_000.0;
    for played in fixture("format-3/whole-voice") {
        assert_near(
            error(&played, |n| 0.5 * sine(cycles(n)) + 0.25 * sine(4.0 * cycles(n) + 0.25)),
            0.0,
            1e-5,
        );
    }
}

#[test]
fn an_older_format_leaves_none_of_the_last_sounds_wiring() {
    let (mut used, mut fresh) = (Host::new(&[]), Host::new(&[]));
    assert!(used.load(&state_of("format-3/whole-voice")));
    assert!(String::from_utf8_lossy(&used.save()).contains(r#""route7-via":"macro1""#));
    for older in ["format-2/voice", "format-1/drawn"] {
        assert!(used.load(&state_of(older)) && fresh.load(&state_of(older)));
        assert!(used.save() == fresh.save());
    }
}

#[test]
fn a_route_to_an_unknown_target_is_damage_unless_the_song_is_from_a_newer_format() {
    let song = |format: &str| {
        let fields =
            json!({"format": format, "route7-source": "velocity", "route7-target": "new-thing"});
        state(&json!({"params": {"route7-amount": {"f32": 1}}, "fields": fields}))
    };
    let mut host = Host::new(&[]);
    assert!(!host.load(&song("3")) && host.load(&song("99")));
    assert_near(cents(&host.on(0, 69).settled(), 440.0), 0.0, 0.005);
}

/// A song's state that plays an instrument's recordings alone.
fn with_instrument(name: &str) -> Vec<u8> {
    let assets = std::fs::read_to_string(format!("instruments/{name}.toml")).unwrap();
    state(&json!({"params": {"osc1-level": {"f32": 0}}, "fields": {"assets": assets}}))
}

#[test]
fn recordings_come_back_in_a_song_and_are_never_freed_on_the_audio_thread() {
    let mut first = Host::new(&[]);
    assert!(first.load(&with_instrument("Oboe")));
    let played = first.on(0, 60).on(0, 79).play(20_000);
    assert!([60, 79].iter().all(|&key| level(&played[10_000..], key_hz(key)) > 0.005));

    let (saved, mut restored) = (first.save(), Host::inactive(&LINKED));
    assert!(restored.load(&saved) && restored.save() == saved);
    assert!(
        difference(&restored.activate(48_000.0).on(0, 60).on(0, 79).play(20_000), &played) == 0.0
    );

    let states = [with_instrument("Bell"), with_instrument("Marimba"), Host::new(&[]).save()];
    for (round, state) in states.iter().cycle().take(8).enumerate() {
        assert!(restored.load(state));
        if round % 4 != 2 {
            let counted = allocation_counter::measure(|| _ = restored.deck().process(1000));
            assert_eq!((counted.count_total, counted.count_current), (0, 0), "round {round}");
        }
    }
}
