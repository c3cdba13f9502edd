//! The factory's instruments under repeats, rolls, trills and loops: every note is heard.

use sinewright::engine::*;

use crate::measure::*;

/// Keys and velocities, which each go round; the samples from one note to the next; the pedal.
struct Pattern(&'static [u8], &'static [f64], usize, u8);

const PATTERNS: [(&str, Pattern); 4] = [
    ("eighths", Pattern(&[66], &[0.8], 12_000, 0)),
    ("a pedalled loop", Pattern(&[60, 64, 60], &[0.95, 0.5, 0.7, 0.25], 12_000, 127)),
    ("a roll", Pattern(&[48], &[0.87, 0.55], 3000, 0)),
    ("a trill", Pattern(&[72, 74], &[0.7], 3500, 0)),
];

/// Plays these notes of a pattern at their place in the song, and returns each one's level in dB.
fn levels(engine: &mut Engine, pattern: &Pattern, notes: std::ops::Range<usize>) -> Vec<f64> {
    let &Pattern(keys, velocities, gap, pedal) = pattern;
    engine.reset();
    let beats = Some((notes.start * gap) as f64 / 24_000.0);
    engine.follow(&Transport { playing: true, beats, ..Transport::default() });
    engine.handle(Event::Control { channel: 0, controller: 64, value: pedal });
    let play = |n: usize| {
        let (note, [mut left, mut right]) =
            (Note::key(keys[n % keys.len()]), [(); 2].map(|_| vec![0.0; gap - 500]));
        engine.handle(Event::NoteOn(note, velocities[n % velocities.len()]));
        engine.render(&mut [&mut left, &mut right], |_, _| {});
        engine.handle(Event::NoteOff(note.into()));
        engine.render(&mut [&mut [0.0; 500], &mut [0.0; 500]], |_, _| {});
        db(rms(&left).hypot(rms(&right)))
    };
    notes.map(play).collect()
}

/// The most that any note of any instrument is under the same note played alone, in dB.
fn worst_loss(restrike: Restrike, patterns: &[(&str, Pattern)]) -> (f64, String) {
    let (mut engine, mut worst) = (Engine::new(48_000.0, Layout::Stereo), (0.0, String::new()));
    for entry in std::fs::read_dir("presets").unwrap() {
        let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let (preset, mut settings, wave) = sinewright::harness::sound(&text).unwrap();
        assert_eq!(settings.restrike, Restrike::Join, "{preset}");
        if settings.mode == Mode::Drone {
            continue;
        }
        // A note that glides would be at another pitch than it is alone.
        (settings.restrike, settings.glide) = (restrike, 0.0);
        engine.set_wave(wave);
        engine.set(&settings);
        for (name, pattern) in patterns {
            for (n, heard) in levels(&mut engine, pattern, 0..6).into_iter().enumerate().skip(1) {
                let loss = levels(&mut engine, pattern, n..n + 1)[0] - heard;
                if loss > worst.0 {
                    worst = (loss, format!("note {n} of {name} on {preset}"));
                }
            }
        }
    }
    worst
}

/// A joined note carries on in the beating of its unison copies, where a note alone starts it anew.
/// That is the loss that is left.
#[test]
fn every_note_is_heard_at_about_the_level_that_it_has_alone() {
    let (loss, place) = worst_loss(Restrike::Join, &PATTERNS);
    println!("{place}: {loss:.1} dB");
    assert_figure(&place, loss, 4.0);
}

#[test]
fn under_overlap_the_same_survey_finds_notes_that_are_swallowed() {
    let (loss, place) = worst_loss(Restrike::Overlap, &PATTERNS[2..3]);
    println!("{place}: {loss:.1} dB");
    assert!(loss > 8.0, "{place}: {loss} dB");
}
