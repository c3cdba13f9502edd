//! Measures Resynth's instruments from the SoundFont in Debian's `musescore-general-soundfont-lossless`.
//!
//! FluidSynth plays each note dry, with the font's own loops and envelopes, and the command analyses them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use crate::workspace::{Workspace, cargo, run};

const FONT: &str = "/usr/share/sounds/sf2/MuseScore_General_Full.sf2";

struct Instrument {
    name: &'static str,
    /// In General MIDI, counted from 0.
    program: u8,
    /// Each becomes a zone.
    keys: &'static [u8],
    seconds: f64,
    /// Whether it is bowed, blown or sung, and so is looped.
    is_held: bool,
}

const fn held(name: &'static str, program: u8, keys: &'static [u8], seconds: f64) -> Instrument {
    Instrument { name, program, keys, seconds, is_held: true }
}

const fn ringing(name: &'static str, program: u8, keys: &'static [u8], seconds: f64) -> Instrument {
    Instrument { name, program, keys, seconds, is_held: false }
}

const INSTRUMENTS: [Instrument; 16] = [
    held("Violin", 40, &[57, 64, 72, 80, 88], 2.0),
    held("Cello", 42, &[38, 46, 54, 62, 70], 2.0),
    held("Strings", 48, &[40, 50, 60, 70, 80], 3.0),
    held("Flute", 73, &[63, 70, 78, 86], 2.0),
    held("Clarinet", 71, &[53, 62, 71, 81], 1.4),
    held("Oboe", 68, &[63, 71, 80], 1.6),
    held("Saxophone", 66, &[48, 55, 63, 71], 2.0),
    held("Horn", 60, &[46, 58, 70], 2.0),
    ringing("Marimba", 12, &[48, 60, 72, 84], 1.8),
    ringing("Bell", 14, &[72], 5.0),
    ringing("Tines", 4, &[40, 55, 70, 84], 4.0),
    ringing("Guitar", 24, &[43, 54, 62, 70, 78], 3.5),
    ringing("Harp", 46, &[45, 55, 65, 75, 85], 3.5),
    ringing("Pizzicato", 45, &[40, 50, 62, 74], 1.2),
    held("Choir", 52, &[45, 53, 61, 69, 77], 3.0),
    held("Voice", 53, &[51, 60, 72], 2.2),
];

pub fn measure(workspace: &Workspace) -> Result<()> {
    ensure!(
        Path::new(FONT).is_file(),
        "install the Debian packages musescore-general-soundfont-lossless, fluidsynth and sox first"
    );
    run(cargo().args(["build", "--release", "--bin", "sinewright"]))?;
    let folder: PathBuf = workspace.target.join("tmp/instruments");
    fs::create_dir_all(&folder)?;
    for instrument in &INSTRUMENTS {
        let mut command = Command::new(workspace.target.join("release/sinewright"));
        command.arg("render").arg(folder.join("heard.wav"));
        for &key in instrument.keys {
            command.arg("--recording").arg(record(instrument, key, &folder)?);
        }
        if instrument.is_held {
            command.args(["--resynth-loop=on", "--resynth-loop-start=40", "--resynth-loop-end=92"]);
        }
        run(command.arg("--save-preset").arg(format!("instruments/{}.toml", instrument.name)))?;
    }
    Ok(())
}

/// Writes one note to a file, whose name has its key. A note that rings on is faded out.
fn record(instrument: &Instrument, key: u8, folder: &Path) -> Result<PathBuf> {
    const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    let (song, played) = (folder.join("note.mid"), folder.join("note.wav"));
    fs::write(&song, one_note(instrument.program, key))?;
    let options =
        "-niq -R 0 -C 0 -r 44100 -O float -o synth.dynamic-sample-loading=1 -F".split(' ');
    run(Command::new("fluidsynth")
        .args(options)
        .arg(&played)
        .arg(FONT)
        .arg(&song)
        .stdout(Stdio::null()))?;

    let path: PathBuf = folder.join(format!(
        "{} {}{}",
        instrument.name,
        NAMES[usize::from(key % 12)],
        key / 12 - 1
    ));
    let fade: f64 = instrument.seconds * if instrument.is_held { 0.06 } else { 0.4 };
    // The two sides of a stereo sample would comb if they were mixed.
    let effects: String = format!("remix 1 fade h 0 {} {fade}", instrument.seconds);
    run(Command::new("sox")
        .args(["-V1", "-D"])
        .arg(&played)
        .args(["-t", "wav"])
        .arg(&path)
        .args(effects.split(' ')))?;
    Ok(path)
}

/// A MIDI file in which a key is held for 8 s.
fn one_note(program: u8, key: u8) -> Vec<u8> {
    let track: [u8; 16] =
        [0, 0xc0, program, 0, 0x90, key, 100, 0x8c, 0, 0x80, key, 0, 0, 0xff, 0x2f, 0];
    [&b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x10"[..], &track].concat()
}
