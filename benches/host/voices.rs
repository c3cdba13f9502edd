//! What one more voice costs, in nanoseconds a sample.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::time::Instant;

use serde_json::{Map, Value, json};

use crate::host::*;
use crate::measure::{db, gain, key_hz, rms};
use crate::{Patch, holding, keys};

/// Samples in one timing.
const STRETCH: usize = 4096;

struct Case {
    host: Host,
    block: usize,
    /// That its output should have, and how many dB from that it may be.
    rms: f64,
    tolerance: f64,
    /// Moved in every block, as a host's own vibrato would move it.
    frequency: Option<ClapId>,
    /// Of each timing, per sample.
    nanoseconds: Vec<f64>,
}

impl Case {
    fn new(patch: Patch, keys: impl IntoIterator<Item = i16>, block: usize) -> Self {
        // Harmonics that coincide add as amplitudes, and the others as powers.
        let (keys, mut lines) = (Vec::from_iter(keys), HashMap::<i64, f64>::new());
        let saw = patch.contains(&("Waveform", "Saw"));
        for (&key, k) in
            keys.iter().flat_map(|key| (1..=if saw { 64 } else { 1 }).map(move |k| (key, k)))
        {
            let hz = key_hz(key as u8) * f64::from(k);
            let amplitude = if saw { -2.0 / PI * (-1f64).powi(k) / f64::from(k) } else { 1.0 };
            *lines.entry((1e3 * hz).round() as i64).or_default() += amplitude;
        }
        let rms = gain(-12.0)
            * (lines.values().map(|amplitude| amplitude * amplitude / 2.0).sum::<f64>()).sqrt();
        Self {
            host: holding(patch, keys),
            block,
            rms,
            tolerance: 1.0,
            frequency: None,
            nanoseconds: Vec::new(),
        }
    }

    /// The other cases have had the caches, which no peer has to share. So a stretch is played first
    /// that is not timed.
    fn time(&mut self) {
        self.play();
        let start = Instant::now();
        self.play();
        self.nanoseconds.push(start.elapsed().as_nanos() as f64 / STRETCH as f64);
    }

    fn play(&mut self) {
        let deck = self.host.deck();
        for block in 0..STRETCH / self.block {
            if let Some(id) = self.frequency {
                deck.push(0, Message::Set(id, 0.737 + 0.002 * (block as f64 * PI / 8.0).sin()));
            }
            deck.process(self.block);
        }
    }

    /// The median timing, once it is clear that the voices sounded.
    fn cost(mut self) -> f64 {
        let miss = db(rms(&self.host.play(96_000)) / self.rms);
        assert!(miss.abs() < self.tolerance, "the voices were {miss:.1} dB from their level");
        self.nanoseconds.sort_by(f64::total_cmp);
        self.nanoseconds[self.nanoseconds.len() / 2]
    }
}

/// Times them in turns, so that all see the same machine.
fn race(cases: &mut [Case], rounds: usize) {
    (0..rounds).for_each(|_| cases.iter_mut().for_each(Case::time));
}

pub fn per_voice() -> Value {
    let mut figures = Map::new();
    for waveform in ["Sine", "Saw"] {
        let (plain, vibrato) =
            (&[("Waveform", waveform)], &[("Waveform", waveform), ("Vibrato", "0.5")]);
        let decaying = &[("Waveform", waveform), ("Decay", "10"), ("Sustain", "99")];
        let ways: [(&str, Patch, usize); 5] = [
            ("steady", plain, 256),
            ("vibrato", vibrato, 256),
            ("automated", plain, 256),
            ("short", plain, 32),
            ("decaying", decaying, 256),
        ];
        let mut cases = Vec::new();
        for ((way, patch, block), count) in ways.into_iter().flat_map(|way| [(way, 64), (way, 1)]) {
            let mut case = Case::new(patch, keys(count), block);
            case.frequency = (way == "automated").then(|| case.host.id("Frequency"));
            cases.push(case);
        }
        // Nine seconds, which is within the decay.
        race(&mut cases, 53);

        let costs: Vec<f64> = cases.into_iter().map(Case::cost).collect();
        let each = ways
            .iter()
            .zip(costs.chunks(2))
            .map(|((way, ..), pair)| (way.to_string(), json!((pair[0] - pair[1]) / 63.0)));
        figures.insert(waveform.into(), each.collect());
    }
    figures.into()
}

/// The voices that peers are given too. Their spectra are not worked out here, but each has about
/// the power of its plain wave.
pub fn whole_voices() -> Value {
    const FM: Patch = &[("Sine 2 Ratio", "3"), ("FM", "2")];
    const SAW: (&str, &str) = ("Waveform", "Saw");
    const STRETCHED: [(&str, &str); 3] = [SAW, ("Harmonics", "32"), ("Stretch", "1")];
    // All 32 partials fit on the keys up to 73.
    let (all, low) = (Vec::from_iter(keys(64)), Vec::from_iter(30..74));
    let ways: [(&str, Patch, &[i16]); 5] = [
        ("sine", &[], &all),
        ("saw", &[SAW], &all),
        ("fm", FM, &all),
        ("stretched", &STRETCHED, &low),
        ("filtered", &[SAW, ("Filter", "Low 12")], &all),
    ];
    let case = |patch: Patch, keys: &[i16]| Case {
        tolerance: 4.0,
        ..Case::new(patch, keys.to_vec(), 256)
    };
    let pairs =
        ways.iter().flat_map(|&(_, patch, keys)| [case(patch, keys), case(patch, &keys[..1])]);
    let mut cases: Vec<Case> = pairs.collect();
    race(&mut cases, 53);
    let costs: Vec<f64> = cases.into_iter().map(Case::cost).collect();
    let each = |((way, _, keys), pair): ((&str, Patch, &[i16]), &[f64])| {
        (way.to_owned(), json!((pair[0] - pair[1]) / (keys.len() - 1) as f64))
    };
    ways.into_iter().zip(costs.chunks(2)).map(each).collect()
}

/// From 17 voices on one key, and one.
pub fn by_key() -> Value {
    let mut figures = Map::new();
    for waveform in ["Sine", "Saw"] {
        for algorithm in ["Goertzel", "Wavetable", "Direct"] {
            let cost = |key: i16| {
                let patch = [("Waveform", waveform), ("Algorithm", algorithm)];
                let mut cases = [17, 1].map(|count| Case::new(&patch, vec![key; count], 256));
                race(&mut cases, 21);
                let [many, one] = cases;
                (key.to_string(), json!((many.cost() - one.cost()) / 16.0))
            };
            figures.insert(
                format!("{waveform} {algorithm}"),
                (24..=108).step_by(12).map(cost).collect(),
            );
        }
    }
    figures.into()
}

/// What each effect adds to one held saw.
pub fn effects() -> Value {
    const SAW: (&str, &str) = ("Waveform", "Saw");
    const FOUR: [(&str, &str); 4] =
        [("Chorus Mix", "30"), ("Delay Mix", "30"), ("Reverb Mix", "30"), ("Limiter", "On")];
    let ways: [(&str, Patch); 8] = [
        ("", &[]),
        ("Drive", &[("Drive", "20")]),
        ("EQ", &[("EQ Low", "3"), ("EQ Mid", "-3"), ("EQ High", "3")]),
        ("Chorus", &FOUR[0..1]),
        ("Delay", &FOUR[1..2]),
        ("Reverb", &FOUR[2..3]),
        ("Limiter, below its threshold", &FOUR[3..4]),
        ("Chorus, delay, reverb and limiter", &FOUR),
    ];
    let mut cases = ways.map(|(_, patch)| Case {
        tolerance: 12.0,
        ..Case::new(&[&[SAW], patch].concat(), [60], 256)
    });
    race(&mut cases, 101);
    let costs = cases.map(Case::cost);
    ways.iter().zip(costs).skip(1).map(|(way, cost)| (way.0, json!(cost - costs[0]))).collect()
}
