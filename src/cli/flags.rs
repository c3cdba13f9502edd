//! The flags of `render`, and how their values are read.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, ArgAction, Command, value_parser};

use crate::formats::table::parse_frame_size;
use crate::patch::root::parse_root;
use crate::patch::{Assets, Field, Id, Instrument, Kind, Unit, key_of_name};

pub fn render() -> Command {
    let one_of = |choices: &[&'static str]| {
        PossibleValuesParser::new(choices.to_vec()).try_map(|choice| choice.parse::<u16>())
    };
    Command::new("render")
        .about("Render the drone, held keys or a MIDI file to a WAV file")
        .args_override_self(true)
        .arg(
            Arg::new("out")
                .value_name("OUT.wav")
                .required(true)
                .value_parser(value_parser!(PathBuf))
                .help("The WAV file to write, or - for standard output"),
        )
        .next_help_heading("What to play (the drone, if no notes are given)")
        .arg(
            flag("note", "KEY", "Hold a key, such as 60 or C4, at full velocity; can be repeated")
                .value_parser(key)
                .action(ArgAction::Append),
        )
        .arg(
            file("midi", "Play a Standard MIDI File of type 0 or 1")
                .conflicts_with_all(["note", "tempo"]),
        )
        .arg(
            flag("sweep", "FROM:TO", "Sweep Frequency logarithmically, such as 20:20k")
                .value_parser(sweep)
                .conflicts_with("frequency"),
        )
        .arg(
            Arg::new("linear")
                .long("linear")
                .action(ArgAction::SetTrue)
                .requires("sweep")
                .help("Sweep by the same number of hertz each second instead"),
        )
        .arg(
            flag(
                "seconds",
                "TIME",
                "The length, fades included [default: 2 s, or the MIDI file's]",
            )
            .value_parser(seconds),
        )
        .arg(
            flag("tempo", "BPM", "The tempo that Sync and LFO Sync follow")
                .value_parser(tempo)
                .default_value("120"),
        )
        .next_help_heading("The sound (flags override the preset)")
        .arg(
            file("preset", "Start from a preset: a name from `sinewright presets`, or a file")
                .value_name("NAME|FILE"),
        )
        .arg(file("table", "Play a WAV, .wt or .vitaltable wavetable as the Custom waveform"))
        .arg(
            flag("frame-size", "SAMPLES", "The table's frame size, in place of the file's own")
                .value_parser(parse_frame_size),
        )
        .arg(file(
            "osc2-table",
            "Play a wavetable as Osc 2's Custom waveform, and turn Osc 2 up if it is off",
        ))
        .arg(
            flag("osc2-frame-size", "SAMPLES", "The frame size of Osc 2's table")
                .value_parser(parse_frame_size),
        )
        .arg(
            file("recording", "Play a recorded note as sines, in the place of Osc 1; can be repeated, up to 16 times")
                .action(ArgAction::Append),
        )
        .arg(
            flag("root", "KEY", "The key that plays the --recording before it as recorded [default: found from the sound]")
                .value_parser(parse_root)
                .action(ArgAction::Append),
        )
        .arg(
            flag("instrument", "NAME", "Play the recordings of a factory instrument, in the place of Osc 1")
                .value_parser(Instrument::names())
                .ignore_case(true)
                .conflicts_with("recording"),
        )
        .arg(file("scale", "Tune the keys to a scale: Scala .scl, Ableton .ascl or AnaMark .tun"))
        .arg(file("keymap", "Lay a .scl or .ascl scale out by a Scala key map (.kbm)"))
        .arg(file("save-preset", "Also write the whole sound to a preset file"))
        .next_help_heading("The file")
        .arg(
            flag("rate", "HZ", "The sample rate, from 8k to 384k")
                .value_parser(sample_rate)
                .default_value("48000"),
        )
        .arg(
            flag("channels", "N", "Mono or stereo")
                .value_parser(one_of(&["1", "2"]))
                .default_value("2"),
        )
        .arg(
            flag("bits", "N", "16 and 24 are dithered integers; 32 is float")
                .value_parser(one_of(&["16", "24", "32"]))
                .default_value("32"),
        )
        .arg(
            Arg::new("no-dither")
                .long("no-dither")
                .action(ArgAction::SetTrue)
                .help("Round integers without dither"),
        )
        .next_help_heading("Parameters (`sinewright params` gives their ranges)")
        .args(Id::ALL.map(parameter))
        .next_help_heading("Drawn LFOs, macros' names, and routes 7 to 24")
        .args(Field::all().map(field))
}

/// A flag that takes a value, which may be negative.
fn flag(name: &'static str, value: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(value).help(help).allow_hyphen_values(true)
}

fn file(name: &'static str, help: &'static str) -> Arg {
    flag(name, "FILE", help).allow_hyphen_values(false).value_parser(value_parser!(PathBuf))
}

fn parameter(id: Id) -> Arg {
    let value = if let Kind::List(_) = id.kind { "CHOICE" } else { "VALUE" };
    flag(id.id, value, id.help).value_parser(move |text: &str| id.parse(text))
}

/// The text is checked here, and is written to the sound once the preset has been loaded.
fn field(field: Field) -> Arg {
    let check =
        move |text: &str| field.write(text, &mut Assets::default()).map(|()| text.to_owned());
    Arg::new(field.id()).long(field.id()).value_name("TEXT").help(field.help()).value_parser(check)
}

fn key(text: &str) -> Result<u8, &'static str> {
    let key =
        text.trim().parse().ok().or_else(|| key_of_name(text)).filter(|key| (0..128).contains(key));
    key.map(|key| key as u8)
        .ok_or("a key is a number from 0 to 127, or a name from C-1 to G9 such as F#3")
}

fn sweep(text: &str) -> anyhow::Result<(f64, f64)> {
    let (from, to) = text
        .split_once(':')
        .ok_or_else(|| anyhow::anyhow!("a sweep is two frequencies, such as 20:20k"))?;
    Ok((Id::Frequency.parse(from)?, Id::Frequency.parse(to)?))
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    Unit::Seconds
        .read(text)
        .filter(|&seconds| seconds > 0.0)
        .ok_or("a length is a time above zero, such as 2, 500ms or 10min")
}

fn tempo(text: &str) -> Result<f64, &'static str> {
    Unit::Count
        .read(text)
        .filter(|tempo| (1.0..=1000.0).contains(tempo))
        .ok_or("a tempo is from 1 to 1000 beats a minute")
}

fn sample_rate(text: &str) -> Result<u32, &'static str> {
    let whole = |hz: &f64| (8000.0..=384_000.0).contains(hz) && (hz - hz.round()).abs() < 1e-6;
    let hz = Unit::Hertz
        .read(text)
        .filter(whole)
        .ok_or("a sample rate is a whole number of hertz from 8k to 384k, such as 44100")?;
    Ok(hz.round() as u32)
}
