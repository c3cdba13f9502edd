//! A scratch folder to run the command in.

use std::path::PathBuf;
use std::process::{Command, Output};

pub use crate::measure::*;

/// The least that counts as a WAV file, and so may be replaced by a render.
pub const EARLIER_RENDER: &[u8] = b"RIFF\x04\0\0\0WAVE";

pub struct Shell(tempfile::TempDir);

pub struct Render {
    pub spec: hound::WavSpec,
    pub left: Vec<f32>,
    pub right: Vec<f32>,
    pub stdout: String,
    pub stderr: String,
}

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn files(&self) -> Vec<(PathBuf, Vec<u8>)> {
        let paths = std::fs::read_dir(self.0.path()).unwrap().map(|entry| entry.unwrap().path());
        let mut files: Vec<_> =
            paths.map(|path| (path.clone(), std::fs::read(path).unwrap_or_default())).collect();
        files.sort();
        files
    }

    /// Words are split at spaces, and `~` stands for a space within one.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sinewright"));
        command.args(line.split_whitespace().map(|word| word.replace('~', " ")));
        command.current_dir(self.0.path()).env("SINEWRIGHT_PRESETS", self.path("presets"));
        command
    }

    /// Standard output and standard error of a command that must succeed.
    #[track_caller]
    pub fn run(&self, line: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|text| String::from_utf8(text).unwrap());
        assert!(status.success(), "{line}: {stderr}");
        (stdout, stderr)
    }

    #[track_caller]
    pub fn render(&self, flags: &str) -> Render {
        let (stdout, stderr) = self.run(&format!("render out.wav {flags}"));
        let mut reader = hound::WavReader::open(self.path("out.wav")).unwrap();
        let spec = reader.spec();
        let samples: Vec<f32> = match spec.bits_per_sample {
            32 => reader.samples().map(Result::unwrap).collect(),
            bits => reader
                .samples::<i32>()
                .map(|sample| sample.unwrap() as f32 / (1 << (bits - 1)) as f32)
                .collect(),
        };
        let frames = || samples.chunks(spec.channels.into());
        let (left, right) = (
            frames().map(|frame| frame[0]).collect(),
            frames().map(|frame| frame[frame.len() - 1]).collect(),
        );
        Render { spec, left, right, stdout, stderr }
    }

    /// Checks that a render fails with one message that names `cause`, and changes no file.
    #[track_caller]
    pub fn refuses(&self, flags: &str, cause: &str) {
        self.write("out.wav", EARLIER_RENDER);
        self.fails(self.command(&format!("render out.wav {flags}")), cause);
    }

    #[track_caller]
    pub fn fails(&self, mut command: Command, cause: &str) {
        let before = self.files();
        let output = command.output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)),
            "{command:?}: {} {message}",
            output.status
        );
        assert!(
            message.contains(cause) && message.matches("error:").count() == 1,
            "{command:?}: {message}"
        );
        assert!(self.files() == before, "{command:?} changed the folder");
    }
}
