//! The slowest blocks of 256 samples, as shares of their deadline.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::host::*;
use crate::measure::peak;
use crate::{Patch, RATE, factory_presets, holding, keys, wavetables};

const BLOCK: usize = 256;

/// A change is over within this many blocks.
const AFTERMATH: usize = 5;

/// Settings among which to look for the dearest.
const TRIES: usize = 300;

/// Makes a change `rounds` times, and times the blocks that follow each.
fn time(
    name: &str,
    mut host: Host,
    rounds: usize,
    mut change: impl FnMut(&mut Host, usize),
) -> Value {
    let (mut shares, mut sounded) = (Vec::new(), 0);
    for block in 0..rounds * AFTERMATH {
        change(&mut host, block);
        shares.push(time_block(&mut host));
        sounded += usize::from(peak(&host.deck().channels[0][..BLOCK]) > 0.0);
    }
    assert!(sounded > shares.len() * 3 / 4, "{name} was mostly silent");
    let [wall, thread] = [0, 1].map(|clock| {
        shares.sort_by(|a, b| a[clock].total_cmp(&b[clock]));
        [0.5, 0.999, 1.0].map(|rank| shares[((shares.len() - 1) as f64 * rank) as usize][clock])
    });
    json!({"name": name, "blocks": shares.len(), "wall": wall, "thread": thread})
}

/// By the wall's clock, and by the thread's own.
fn time_block(host: &mut Host) -> [f64; 2] {
    let (wall, thread) = (Instant::now(), thread_clock());
    host.deck().process(BLOCK);
    [wall.elapsed(), thread_clock() - thread].map(|time| time.as_secs_f64() * RATE / BLOCK as f64)
}

#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "the standard library has no such clock")]
fn thread_clock() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it writes only to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

#[cfg(not(target_os = "linux"))]
fn thread_clock() -> Duration {
    Duration::ZERO
}

/// The dearest of many settings of 256 held keys, in each of which a parameter is either at its
/// default or anywhere.
fn dearest(random: &mut fastrand::Rng) -> Host {
    let mut host = with_frames(512, 2048, 1);
    let parameters = host.parameters();
    let defaults: Vec<f64> = parameters.iter().map(|(name, ..)| host.value(name)).collect();
    let set_up = |host: &mut Host, seed: u64| {
        let (mut random, lowest) = (fastrand::Rng::with_seed(seed), [0, 21, 60][seed as usize % 3]);
        for ((name, id, most), &default) in parameters.iter().zip(&defaults) {
            let kept = ["Mode", "Voices", "Level", "Sustain", "Frequency"].contains(&name.as_str());
            let value = if kept || random.bool() { default } else { most * random.f64() };
            host.deck().push(0, Message::Set(*id, value));
        }
        host.set(0, "Voices", "256").deck().push(0, Message::Choke(note(-1, -1, -1)));
        host.play(2048);
        (0..256).for_each(|index| _ = host.on(0, lowest + index % 64));
        host.play(1024);
    };
    let mut cost = |seed: u64| {
        set_up(&mut host, seed);
        (0..5).map(|_| time_block(&mut host)[0]).fold(f64::MAX, f64::min)
    };
    let tried: Vec<(f64, u64)> =
        (0..TRIES).map(|_| random.u64(..)).map(|seed| (cost(seed), seed)).collect();
    let (_, seed) = tried.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    set_up(&mut host, seed);
    host
}

fn strike(host: &mut Host, count: i16) {
    host.deck().push(0, Message::Off(note(-1, -1, -1)));
    keys(count).for_each(|key| host.deck().push(0, Message::On(note(0, key, -1), 1.0)));
}

/// Each state in turn, under 64 held keys.
fn loads(name: &str, states: &[Vec<u8>]) -> Value {
    time(name, holding(&[], keys(64)), 400, |host, block| {
        if block % AFTERMATH == 0 {
            assert!(host.load(&states[block / AFTERMATH % states.len()]));
        }
    })
}

/// The factory's polyphonic presets, as songs would hold them.
fn presets() -> Vec<Vec<u8>> {
    let mut texts: Vec<String> = factory_presets();
    texts.retain(|text| !text.contains("mode =") && !text.contains("sustain = \"0"));
    texts.iter().map(|text| Host::with_preset(text).save()).collect()
}

fn with_frames(count: usize, size: usize, seed: u64) -> Host {
    let mut random = fastrand::Rng::with_seed(seed);
    let noise: Vec<f64> = (0..count * size).map(|_| random.f64() - 0.5).collect();
    Host::with_preset(&wavetables::preset(&noise, size, ""))
}

pub fn worst() -> Value {
    let random = &mut fastrand::Rng::with_seed(1);
    let (mut automated, lowest) = (holding(&[], keys(64)), || (0..256).map(|index| index % 24));
    let parameters = automated.parameters();
    let restless: Patch = &[
        ("Voices", "256"),
        ("Unison", "4"),
        ("Algorithm", "Goertzel"),
        ("Harmonics", "300"),
        ("Position", "50"),
        ("LFO Rate", "100"),
        ("Vibrato", "24"),
    ];
    let mut scanning = with_frames(512, 2048, 1);
    restless.iter().for_each(|(name, text)| _ = scanning.set(0, name, text));
    keys(256).for_each(|key| _ = scanning.on(0, key - 30));
    scanning.play(4800);

    let saws: Patch = &[("Waveform", "Saw"), ("Algorithm", "Goertzel"), ("Unison", "16")];
    let whole: Patch = &[
        ("Waveform", "Square"),
        ("Width", "30"),
        ("Unison", "16"),
        ("Vibrato", "1"),
        ("LFO Rate", "100"),
        ("Stretch", "-20"),
        ("Damping", "0.001"),
        ("FM", "1"),
        ("Ring", "50"),
        ("Filter", "Low 24"),
        ("Key Track", "100"),
        ("Route 1 Source", "LFO"),
        ("Route 1 Target", "Stretch"),
        ("Route 1 Amount", "100"),
    ];
    let mut saws_256 = holding(&[("Waveform", "Saw")], keys(256));
    let level = saws_256.id("Level");
    json!([
        time(
            "64 saws start at once, and steal 64",
            holding(&[("Waveform", "Saw"), ("Voices", "64")], []),
            2000,
            |host, block| {
                if block % AFTERMATH == 0 {
                    strike(host, 64);
                }
            }
        ),
        loads(
            "A table of 64 frames is swapped under 64 keys",
            &[1, 2].map(|seed| with_frames(64, 2048, seed).save())
        ),
        loads("The preset changes under 64 keys", &presets()),
        time(
            "Every parameter jumps at random in every block, with 64 keys",
            automated,
            2000,
            |host, block| {
                parameters.iter().for_each(|&(_, id, most)| {
                    host.deck().push(0, Message::Set(id, most * random.f64()))
                });
                strike(host, if block % 2 == 0 { 64 } else { 8 });
            }
        ),
        time(
            "Goertzel saws, Unison 16, 256 of the lowest keys",
            holding(saws, lowest()),
            400,
            |_, _| {}
        ),
        time(
            "Every part of the voice moves, Unison 16, the lowest keys",
            holding(whole, lowest()),
            400,
            |_, _| {}
        ),
        time("A table of noise under Goertzel, with the fastest vibrato", scanning, 400, |_, _| {}),
        time(&format!("The dearest of {TRIES} random settings"), dearest(random), 400, |_, _| {}),
        time("Level is automated at every sample, 256 saws", saws_256, 400, |host, block| {
            let wobble = |at: usize| 0.8 + 0.1 * ((block * BLOCK + at) as f64 / 999.0).sin();
            (0..BLOCK).for_each(|at| host.deck().push(at, Message::Set(level, wobble(at))));
        }),
    ])
}
