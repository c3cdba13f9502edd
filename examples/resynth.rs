//! Analyses a note, and plays it as a frozen chord. Any one channel of samples will do for the note.

use std::f32::consts::TAU;

use sinewright::dsp::{Recording, RecordingError};
use sinewright::engine::{Engine, Event, Layout, Note, Settings};

fn main() -> Result<(), RecordingError> {
    // A plucked string at 196 Hz, whose higher harmonics die sooner.
    let string = |n: u16| {
        let time: f32 = f32::from(n) / 44_100.0;
        (1..20u8)
            .map(f32::from)
            .map(|k: f32| (TAU * 196.0 * k * time).sin() / k * (-k * time).exp())
            .sum()
    };
    let samples: Vec<f32> = (0..44_100).map(string).collect();
    let recording = Recording::analyse(&samples, 44_100.0)?;
    println!(
        "The root is key {:.2}, and there are {} partials.",
        recording.root(),
        recording.partials()
    );

    let mut settings = Settings::default();
    settings.osc1_level = 0.0;
    settings.resynth.start = 0.1;
    settings.resynth.speed = 0.0;

    let mut engine = Engine::new(48_000.0, Layout::Mono);
    engine.set(&settings);
    engine.set_recordings([recording].into());
    for key in [60, 64, 67] {
        engine.handle(Event::NoteOn(Note::key(key), 1.0));
    }
    let mut out: Vec<f32> = vec![0.0; 48_000];
    for second in 0..4 {
        engine.render(&mut [&mut out], |_, _| {});
        let power: f32 =
            out.iter().map(|sample: &f32| sample * sample).sum::<f32>() / out.len() as f32;
        println!("{second} s: {:6.1} dBFS", 10.0 * power.log10());
    }
    Ok(())
}
