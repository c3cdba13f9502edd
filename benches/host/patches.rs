//! What whole patches cost, in nanoseconds a sample, from the moment at which a chord is struck.

use std::time::Instant;

use serde_json::{Value, json};

use crate::host::*;
use crate::measure::rms;
use crate::{Patch, RATE, factory_presets};

const PAD: Patch = &[
    ("Waveform", "Saw"),
    ("Unison", "7"),
    ("Detune", "20"),
    ("Filter", "Low 24"),
    ("Cutoff", "400"),
    ("Resonance", "30"),
    ("Key Track", "50"),
    ("Vibrato", "0.1"),
    ("Decay", "10 s"),
    ("Sustain", "50"),
    ("Env 2 Decay", "10 s"),
    ("Route 1 Source", "Env 2"),
    ("Route 1 Target", "Cutoff"),
    ("Route 1 Amount", "40"),
];

/// A chord is timed for this many stretches of so many samples, which is three seconds.
const STRETCHES: usize = 35;
const STRETCH: usize = 4096;

/// A chord that is struck again and again.
struct Chord {
    host: Host,
    notes: i16,
    block: usize,
    /// The fastest timing of each stretch, which is the one that other work has disturbed least.
    seconds: [f64; STRETCHES],
}

impl Chord {
    fn new(host: Host, notes: i16, block: usize) -> Self {
        Self { host, notes, block, seconds: [f64::MAX; STRETCHES] }
    }

    /// Its keys are spread evenly from 48 to 69.
    fn strike(&mut self) {
        self.host.deck().push(0, Message::Choke(note(-1, -1, -1)));
        self.host.play(2048);
        for index in 0..self.notes {
            let key: i16 = 48 + index * 21 / (self.notes - 1);
            self.host.deck().push(0, Message::On(note(0, key, -1), 1.0));
        }
    }

    fn time(&mut self) {
        self.strike();
        for fastest in &mut self.seconds {
            let (deck, start) = (self.host.deck(), Instant::now());
            (0..STRETCH / self.block).for_each(|_| _ = deck.process(self.block));
            *fastest = fastest.min(start.elapsed().as_secs_f64());
        }
    }

    fn cost(&mut self) -> f64 {
        self.strike();
        // A drone may be waiting for the song to start, or sound on one side.
        let is_drone: bool = self.host.shown("Mode") == "Drone";
        assert!(is_drone || rms(&self.host.play(RATE as usize)) > 1e-4, "a chord was silent");
        1e9 * self.seconds.iter().sum::<f64>() / (STRETCHES * STRETCH) as f64
    }
}

/// Times the chords in turns, so that all see the same machine.
fn race(chords: &mut [Chord], rounds: usize) -> Vec<f64> {
    (0..rounds).for_each(|_| chords.iter_mut().for_each(Chord::time));
    chords.iter_mut().map(Chord::cost).collect()
}

/// One note of the pad, from a chord of 16, as it is and with one thing added.
pub fn pads() -> Value {
    let ways: [(&str, Patch, usize); 5] = [
        ("pad", &[], 256),
        ("damped", &[("Damping", "2")], 256),
        ("stretched", &[("Stretch", "1")], 256),
        ("driven", &[("Filter Drive", "20")], 256),
        ("short", &[], 32),
    ];
    let mut chords =
        ways.map(|(_, more, block)| Chord::new(Host::new(&[PAD, more].concat()), 16, block));
    ways.iter().zip(race(&mut chords, 7)).map(|(way, cost)| (way.0, json!(cost / 16.0))).collect()
}

/// Eight notes of each factory preset, and of the pad beside it.
pub fn presets() -> Value {
    let measure = |text: &String| {
        let preset: toml::Table = text.parse().unwrap();
        let mut chords = [Host::with_preset(text), Host::new(PAD)].map(|it| Chord::new(it, 8, 256));
        let costs: Vec<f64> = race(&mut chords, 3);
        (preset["name"].as_str().unwrap().to_owned(), json!(costs))
    };
    factory_presets().iter().map(measure).collect()
}
