//! The command line: `render`, `play` and the listings.

mod export;
mod flags;
mod kind;
mod listings;
mod outputs;
mod play;
mod progress;
mod recordings;
mod render;
mod score;
mod sound;
#[cfg(feature = "standalone")]
mod watchdog;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Arg, Command, value_parser};

const EXAMPLES: &str = "\
Examples:
  sinewright render tone.wav --frequency \"1 kHz\" --level -20dB --seconds 10
  sinewright render saw.wav --waveform saw --note C3 --note G3 --unison 7 --bits 24
  sinewright render sweep.wav --sweep 20:20k --seconds 30 --channels 1
  sinewright render song.wav --midi song.mid --waveform triangle --release 400ms
  sinewright render pad.wav --preset morphing-pad --note C3 --scale 31edo.scl --seconds 6
  sinewright render mine.wav --table mine.wt --position 40 --save-preset mine.toml
  sinewright render fifth.wav --recording note.flac --root A3 --note C3 --note G3 --resynth-loop on
  sinewright render ah.wav --instrument choir --note C4 --resynth-speed 0 --resynth-start 40
  sinewright render - --fm 3 --sine2-ratio 3/2 --note C4 | sox -t wav - bell.flac
  sinewright params";

/// Runs the command that the program was started with.
pub fn main() -> ExitCode {
    let matches = Command::new("sinewright")
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(EXAMPLES)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand(flags::render().after_help(EXAMPLES))
        .subcommand(play::command())
        .subcommand(
            Command::new("params").about("List the parameters, with their ranges and defaults"),
        )
        .subcommand(
            Command::new("presets").about("List the factory's presets and your own").arg(
                Arg::new("vst3")
                    .long("vst3")
                    .value_name("FOLDER")
                    .value_parser(value_parser!(PathBuf))
                    .help("Instead, write the factory's to this folder as .vstpreset files"),
            ),
        )
        .get_matches();
    let outcome = match matches.subcommand() {
        Some(("render", matches)) => render::run(matches),
        Some(("play", matches)) => play::run(matches),
        Some(("presets", matches)) => {
            matches.get_one::<PathBuf>("vst3").map_or_else(listings::presets, |to| export::vst3(to))
        }
        _ => listings::params(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tell("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
    }
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
fn tell(kind: &str, message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{kind}: {message}");
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is not an error.
fn print(text: &str) -> anyhow::Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}
