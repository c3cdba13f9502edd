//! The built CLAP plugin in a host, at 48 kHz in stereo. It prints JSON for `cargo xtask compare`.

mod blocks;
#[path = "../../tests/support/host.rs"]
mod host;
#[path = "../../tests/support/measure.rs"]
mod measure;
mod patches;
mod voices;
#[path = "../../tests/support/wavetables.rs"]
mod wavetables;

use std::time::Instant;

use host::*;
use serde_json::{Value, json};

/// Parameters by name, as they would be typed.
type Patch<'a> = &'a [(&'a str, &'a str)];

type Measure = fn() -> Value;

const RATE: f64 = 48_000.0;

/// Measures the parts that are named as arguments, or else all.
fn main() {
    // Instances first, since the first activation in a process builds the shared tables.
    let parts: [(&str, Measure); 8] = [
        ("instances", instances),
        ("pads", patches::pads),
        ("presets", patches::presets),
        ("voices", voices::per_voice),
        ("whole_voices", voices::whole_voices),
        ("by_key", voices::by_key),
        ("effects", voices::effects),
        ("blocks", blocks::worst),
    ];
    let named: Vec<String> = std::env::args().skip(1).filter(|arg| !arg.starts_with('-')).collect();
    let wanted =
        parts.into_iter().filter(|(name, _)| named.is_empty() || named.iter().any(|it| it == name));
    println!("{}", wanted.map(|(name, measure)| (name, measure())).collect::<Value>());
}

fn instances() -> Value {
    let activate = |entry: &PluginEntry| {
        let (start, mut host) = (Instant::now(), Host::inactive(entry));
        host.activate(RATE);
        (1e3 * start.elapsed().as_secs_f64(), host)
    };
    let [(first, _first), (further, _further), _linked] =
        [&BUILT, &BUILT, &LINKED].map(|entry| activate(entry));
    let mebibytes = Host::footprint() as f64 / f64::from(1 << 20);
    json!({"first_ms": first, "further_ms": further, "further_mib": mebibytes})
}

/// A plugin with room for every voice, and with these keys down.
fn holding(patch: Patch, keys: impl IntoIterator<Item = i16>) -> Host {
    let mut host = Host::new(&[&[("Voices", "256")], patch].concat());
    for (id, key) in (0..).zip(keys) {
        host.send(0, Message::On(note(0, key, id), 1.0));
    }
    host.play(4800);
    host
}

/// The text of each one, in a fixed order.
fn factory_presets() -> Vec<String> {
    let files = std::fs::read_dir("presets").expect("run this in the source folder").flatten();
    let mut texts: Vec<String> =
        files.flat_map(|file| std::fs::read_to_string(file.path())).collect();
    texts.sort();
    texts
}

/// Keys 30 to 93, and round again.
fn keys(count: i16) -> impl Iterator<Item = i16> {
    (0..count).map(|index| 30 + index % 64)
}
