//! Refusing an output of `render` that would destroy a file, or be misnamed.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::ArgMatches;

use super::kind::FileKind;
use crate::formats::file;
use crate::patch::library::Source;

/// One of the files that `render` writes.
pub struct Output {
    argument: &'static str,
    kind: FileKind,
    extension: &'static str,
    /// What a message says writes the file.
    writer: &'static str,
    /// The flags whose files this output must not be.
    distinct_from: &'static [&'static str],
}

const WAV: Output = Output {
    argument: "out",
    kind: FileKind::Wav,
    extension: "wav",
    writer: "render",
    distinct_from: &[
        "midi",
        "table",
        "osc2-table",
        "recording",
        "scale",
        "keymap",
        "preset",
        "save-preset",
    ],
};

/// This may be the file of `--preset`, since that is how a preset is changed in place.
pub const PRESET: Output = Output {
    argument: "save-preset",
    kind: FileKind::Preset,
    extension: "toml",
    writer: "--save-preset",
    distinct_from: &["midi", "table", "osc2-table", "recording", "scale", "keymap"],
};

pub fn is_piped(out: &Path) -> bool {
    out.as_os_str() == "-"
}

/// Checks, before any work, that each output can be written and that no file would be lost.
pub fn check(preset: Option<&Source>, matches: &ArgMatches) -> Result<()> {
    let paths = |name: &str| -> Vec<&PathBuf> {
        match (name, preset) {
            ("preset", Some(Source::File(path))) => vec![path],
            ("preset", _) => vec![],
            _ => matches.get_many(name).into_iter().flatten().collect(),
        }
    };
    for output in [WAV, PRESET] {
        let Some(written) = paths(output.argument).pop() else { continue };
        if output.kind == FileKind::Wav && is_piped(written) {
            ensure!(
                !io::stdout().is_terminal(),
                "- writes a WAV to standard output: pipe it to a program or a file"
            );
            continue;
        }
        for flag in output.distinct_from {
            let is_same = |other: &PathBuf| file::real(other) == file::real(written);
            ensure!(
                !paths(flag).into_iter().any(is_same),
                "{} is also the file of --{flag}, which would be lost",
                written.display()
            );
        }
        output.check_kind(written)?;
        file::check_writable(written)?;
    }
    Ok(())
}

impl Output {
    /// Refuses a path that holds another kind of file, or that has another kind's extension.
    pub fn check_kind(&self, path: &Path) -> Result<()> {
        let (shown, ours) = (path.display(), self.kind.noun());
        let is_other = |kind: &FileKind| *kind != self.kind;
        let held = FileKind::of_content(path)
            .with_context(|| format!("cannot tell whether {shown} is {ours}, so it is kept"))?
            .filter(is_other);
        // A link has two names.
        let names = [FileKind::of_name(path), FileKind::of_name(&file::real(path))];
        let named = names.into_iter().flatten().find(is_other);
        let (kind, fault) = match (held, named) {
            (None, None) => return Ok(()),
            (Some(FileKind::Unknown), None) => bail!(
                "{shown} is not {ours} that Sinewright can read, so {} does not replace it. \
                 Choose another name, or delete the file first.",
                self.writer
            ),
            (None | Some(FileKind::Unknown), Some(kind)) => (kind, "is named as"),
            (Some(kind), _) => (kind, "is"),
        };
        bail!(
            "{shown} {fault} {}, but {} writes {ours}. Choose another name that ends in .{}.{}",
            kind.noun(),
            self.writer,
            self.extension,
            self.likely_intent(kind, path).unwrap_or_default()
        )
    }

    /// The command that the user probably meant, having given a file of this kind as the output.
    /// That command only ever reads the file, so it is safe to copy.
    fn likely_intent(&self, kind: FileKind, path: &Path) -> Option<String> {
        let path = quoted(path);
        let (purpose, command) = match (self.kind, kind) {
            (FileKind::Wav, FileKind::OtherAudio) => (
                "For another format, pipe the render to a converter",
                "render - | sox -t wav - OUT.flac".into(),
            ),
            (_, FileKind::Vst3Preset) => {
                ("To write the factory's presets for a host", "presets --vst3 FOLDER".into())
            }
            (_, FileKind::Preset) => (
                "To write a preset, add --save-preset FILE. To play one",
                format!("render OUT.wav --preset {path}"),
            ),
            _ => {
                ("To use it in a render", format!("render OUT.wav --{} {path}", kind.input_flag()?))
            }
        };
        Some(format!("\n{purpose}:\n\n    sinewright {command}"))
    }
}

/// A path as it would be typed in a command.
fn quoted(path: &Path) -> String {
    let text = path.display().to_string();
    let is_plain = text.chars().all(|c: char| c.is_alphanumeric() || "/\\:._-".contains(c));
    if is_plain { text } else { format!("\"{text}\"") }
}
