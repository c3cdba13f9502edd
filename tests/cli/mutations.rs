//! A short, seeded run of what the fuzz targets do at length.

use sinewright::dsp::Recording;
use sinewright::harness;

use crate::{midi, recordings, scale_formats, vital};

/// Damages a file in many ways. Some must still be read and some refused, and none may panic.
#[track_caller]
fn survives(seed: &[u8], rounds: usize, reads: impl Fn(&[u8]) -> bool) {
    const WORDS: [&str; 10] = ["0", "-1", "9999999999", "1e38", "1e308", "“", "\"", "\n", "/", "é"];
    assert!(reads(seed));
    let (mut random, mut read) = (fastrand::Rng::with_seed(13), 0);
    for _ in 0..rounds {
        let mut bytes = seed.to_vec();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..bytes.len());
            match random.u8(..4) {
                0 => bytes[at] = random.u8(..),
                1 => bytes[at] = random.u8(b'0'..=b'9'),
                2 => drop(bytes.drain(at..bytes.len().min(at + random.usize(1..4)))),
                _ => drop(bytes.splice(at..=at, WORDS[random.usize(..WORDS.len())].bytes())),
            }
        }
        read += usize::from(reads(&bytes));
    }
    assert!(0 < read && read < rounds, "{read} of {rounds} were read");
}

#[test]
fn the_fuzz_targets_read_their_seeds() {
    let seeds = |target: &str| {
        let files = std::fs::read_dir(format!("fuzz/seeds/{target}")).unwrap();
        files.map(|file| std::fs::read(file.unwrap().path()).unwrap())
    };
    assert_eq!(
        Vec::from_iter(seeds("table").map(|seed| harness::table(&seed).is_some())),
        [true; 3]
    );
    assert_eq!(
        Vec::from_iter(seeds("tuning").map(|seed| harness::tuning(&seed, b"")[0])),
        [true; 2]
    );
    assert_eq!(
        Vec::from_iter(seeds("preset").map(|seed| harness::preset(&seed).is_some())),
        [true; 3]
    );
    let recording = Recording::from_bytes(&seeds("recording").next().unwrap(), 57.0).unwrap();
    assert!(harness::played(recording).iter().any(|&sample| sample > 0.1));
}

#[test]
fn damaged_songs_never_panic() {
    let track = [
        0, 0xff, 0x51, 3, 7, 0xa1, 0x20, 0, 0xbf, 101, 0, 0, 100, 6, 0, 6, 3, 0, 0x90, 60, 99, 5,
        0xf0, 1, 0xf7, 5, 60, 99, 5, 0xb0, 66, 127, 5, 0x80, 60, 0, 5, 0xb0, 123, 0,
    ];
    survives(&midi::song(&[&track, &track]), 20_000, |bytes| harness::song(bytes).is_some());
}

#[test]
fn damaged_tunings_never_panic() {
    for seed in [scale_formats::a432().as_str(), scale_formats::TUN] {
        survives(seed.as_bytes(), 3000, |bytes| harness::tuning(bytes, b"")[0]);
    }
}

#[test]
fn damaged_vital_tables_never_panic() {
    let mut audio = vital::audio_source(0);
    audio["audio_file"] = "AAAAQAAAAMA=".into();
    for mut source in [audio, vital::line_source()] {
        // One keyframe makes one frame, which is quick.
        source["keyframes"].as_array_mut().unwrap().remove(0);
        source["keyframes"][0]["start_position"] = 0.5.into();
        let seed = vital::table(&[&[source]]).to_string();
        survives(seed.as_bytes(), 1500, |bytes| harness::table(bytes).is_some());
    }
}

#[test]
fn damaged_pasted_presets_never_panic_and_survive_saving() {
    survives(crate::pasted::PASTED.as_bytes(), 3000, |bytes| {
        let saved = harness::preset(bytes);
        saved
            .inspect(|saved| assert_eq!(harness::preset(saved.as_bytes()).as_ref(), Some(saved)))
            .is_some()
    });
}

#[test]
fn damaged_audio_files_never_panic() {
    for name in recordings::FIXTURES {
        // Most of the damage should fall on the headers. Ogg has a checksum, so some must miss it.
        let file = [recordings::fixture(name), vec![0; 2000]].concat();
        let (start, rest) = file.split_at(if name == "note.ogg" { file.len() } else { 120 });
        survives(start, 60, |start| harness::analysed(&[start, rest].concat()).is_some());
    }
}
