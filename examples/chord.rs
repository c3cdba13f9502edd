//! Plays a chord of your own wave through the engine, and prints its level as it goes.

use std::sync::Arc;

use sinewright::dsp::{Spectrum, Wave, Waveform};
use sinewright::engine::{Engine, Event, Layout, Note, Notes, Settings};

fn main() {
    let mut settings = Settings::default();
    settings.waveform = Waveform::Custom;
    settings.level = -18.0;
    settings.attack = 0.2;
    settings.release = 0.4;

    let mut engine = Engine::new(48_000.0, Layout::Stereo);
    engine.set(&settings);
    engine.set_wave(Arc::new(Wave::new(vec![Spectrum::from_sines([1.0, 0.0, 0.3])])));
    for key in [60, 64, 67] {
        engine.handle(Event::NoteOn(Note::key(key), 1.0));
    }

    let (mut left, mut right) = ([0.0; 4800], [0.0; 4800]);
    for tenth in 0..10 {
        if tenth == 5 {
            engine.handle(Event::NoteOff(Notes::default()));
        }
        engine.render(&mut [&mut left, &mut right], |_, _| {});
        let peak = left.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
        println!("0.{tenth} s: {:6.1} dBFS", 20.0 * peak.log10());
    }
}
