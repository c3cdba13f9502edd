//! Songs that are cut short, MPE slides, and the player's set-up in a saved preset.

use crate::midi::song;
use crate::shell::*;

/// The tick at which a note starts, its key and its velocity.
type Note = (usize, u8, u8);

/// A file in which each note lasts `ticks`. At 120 BPM a beat has 96 ticks.
fn file(notes: &[Note], ticks: usize) -> Vec<u8> {
    let both = |&(at, key, velocity): &Note| [(at, key, velocity), (at + ticks, key, 0)];
    let mut events: Vec<Note> = notes.iter().flat_map(both).collect();
    events.sort_by_key(|&(at, _, velocity)| (at, velocity));
    let (mut track, mut now) = (vec![], 0);
    for (at, key, velocity) in events {
        let delay = at - std::mem::replace(&mut now, at);
        track.extend([0x80 | (delay >> 7) as u8, delay as u8 & 127, 0x90, key, velocity]);
    }
    song(&[&track])
}

#[test]
fn seconds_cuts_a_song_short_with_a_fade_and_drops_no_note() {
    let shell = Shell::new();
    let notes: Vec<Note> = (0..16).map(|n| (48 * n, 60 + n as u8, 100)).collect();
    shell.write("song.mid", file(&notes, 40));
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
