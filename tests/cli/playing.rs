//! The factory's instruments under repeats, rolls, trills and loops: every note is heard.

use crate::midi::song;
use crate::shell::*;

const SAMPLES_PER_TICK: usize = 250;

/// The tick at which a note starts, its key and its velocity.
type Note = (usize, u8, u8);

/// A file in which each note lasts `ticks`. At 120 BPM a beat has 96 ticks.
fn file(notes: &[Note], ticks: usize, pedal: u8) -> Vec<u8> {
    let both = |&(at, key, velocity): &Note| [(at, key, velocity), (at + ticks, key, 0)];
    let mut events: Vec<Note> = notes.iter().flat_map(both).collect();
    events.sort_by_key(|&(at, _, velocity)| (at, velocity));
    let (mut track, mut now) = (vec![0, 0xb0, 64, pedal], 0);
    for (at, key, velocity) in events {
        let delay = at - std::mem::replace(&mut now, at);
        track.extend([0x80 | (delay >> 7) as u8, delay as u8 & 127, 0x90, key, velocity]);
    }
    song(&[&track])
}

fn instruments() -> Vec<String> {
    let paths = std::fs::read_dir("presets").unwrap().map(|entry| entry.unwrap().path());
    let is_played =
        |path: &std::path::PathBuf| !std::fs::read_to_string(path).unwrap().contains("\"Drone\"");
    paths.filter(is_played).map(|path| path.file_stem().unwrap().to_str().unwrap().into()).collect()
}

/// In dB, over both channels, for `ticks` from the tick `at`.
fn power(Render { left, right, .. }: &Render, at: usize, ticks: usize) -> f64 {
    let range = at * SAMPLES_PER_TICK..(at + ticks) * SAMPLES_PER_TICK;
    db(rms(&left[range.clone()]).hypot(rms(&right[range])))
}

/// The least that any note of any instrument is heard at, in dB against the same note played at
/// the same place in the song with no other. Mono sounds that glide are left at their pitch.
fn weakest(keys: &[u8], velocities: &[u8], gap: usize, pedal: u8) -> Vec<(f64, String)> {
    let (shell, ticks) = (Shell::new(), gap - 2);
    let note = |n: usize| (n * gap, keys[n % keys.len()], velocities[n % velocities.len()]);
    let notes: Vec<Note> = (0..6).map(note).collect();
    let play = |preset: &str, notes: &[Note]| {
        let seconds = (notes[notes.len() - 1].0 + gap + 4) as f64 / 192.0;
        shell.write("song.mid", file(notes, ticks, pedal));
        shell.render(&format!("--preset {preset} --midi song.mid --seconds {seconds} --glide 0"))
    };
    let survey = |preset: String| {
        let all = play(&preset, &notes);
        let change = |note: &Note| {
            power(&all, note.0, ticks) - power(&play(&preset, &[*note]), note.0, ticks)
        };
        (notes[2..].iter().map(change).fold(f64::INFINITY, f64::min), preset)
    };
    let mut found: Vec<_> = instruments().into_iter().map(survey).collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    assert!(found.len() >= 80);
    found
}

#[test]
fn survey() {
    for (name, found) in [
        ("eighths", weakest(&[66], &[100], 48, 0)),
        ("pedalled", weakest(&[60, 64, 60], &[120, 60, 90, 30], 48, 127)),
        ("roll", weakest(&[48], &[110, 70], 12, 0)),
        ("trill", weakest(&[72, 74], &[90], 14, 0)),
    ] {
        println!("{name}: {:.1?}", &found[..14]);
    }
    panic!();
}

#[test]
fn seconds_cuts_a_song_short_with_a_fade_and_drops_no_note() {
    let shell = Shell::new();
    let notes: Vec<Note> = (0..16).map(|n| (48 * n, 60 + n as u8, 100)).collect();
    shell.write("song.mid", file(&notes, 40, 0));
    let whole = shell.render("--preset bell --midi song.mid");
    assert!(!whole.stderr.contains("cut"));
    for seconds in [0.1, 3.0, 5.0] {
        let Render { left, stderr, .. } =
            shell.render(&format!("--preset bell --midi song.mid --seconds {seconds}"));
        assert!(stderr.contains(&format!("cut at {seconds} s")), "{stderr}");
        assert_eq!(left.len(), (seconds * 48_000.0) as usize);
        let kept = left.len() - 480;
        assert!(difference(&left[..kept], &whole.left[..kept]) < 1e-6);
        let fade = |n: usize| 0.5 + 0.5 * (std::f64::consts::PI * (n + 1) as f64 / 480.0).cos();
        assert!(error(&left[kept..], |n| fade(n) * f64::from(whole.left[kept + n])) < 1e-6);
    }
}

#[test]
fn the_mpe_presets_keep_their_overtones_and_level_wherever_the_slide_rests() {
    let shell = Shell::new();
    for preset in ["mpe-reed", "mpe-saws", "mpe-string", "mpe-glass"] {
        let levels = [0, 16, 32, 64, 96, 127].map(|slide| {
            let track = [0, 0xb1, 74, slide, 0, 0xd1, 100, 0, 0x91, 48, 100, 120, 48, 0];
            shell.write("song.mid", song(&[&track]));
            let played =
                &shell.render(&format!("--preset {preset} --midi song.mid")).left[4800..][..16_384];
            let spectrum = Analyser::new(16_384, 48_000.0).spectrum(played);
            let overtones = db(spectrum.between(200.0, 8000.0) / spectrum.between(100.0, 160.0));
            assert!(overtones > -20.0, "{preset} at {slide}: {overtones} dB");
            db(rms(played))
        });
        assert!(levels.iter().all(|level| (level - levels[3]).abs() < 4.0), "{preset}: {levels:?}");
    }
}

#[test]
fn a_saved_preset_has_only_the_parts_of_the_setup_that_were_asked_for() {
    let shell = Shell::new();
    shell.render("--preset mpe-reed --bend-range 7 --seconds 0.5 --save-preset a.toml");
    let text = std::fs::read_to_string(shell.path("a.toml")).unwrap();
    let named = ["mpe", "bend-range", "tune", "channel-mix", "mts-esp"]
        .map(|id| text.contains(&format!("\n{id} = ")));
    assert_eq!(named, [true, true, false, false, false]);
}
