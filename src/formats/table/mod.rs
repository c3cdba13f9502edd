//! An imported wavetable: one channel of samples, and how they are cut into frames.

mod audio;
mod evidence;
mod frame_size;
mod vital;
mod wav;
mod wt;

use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};

use self::frame_size::{Guess, MAX_FRAME_SIZE, MAX_FRAMES, MIN_FRAME_SIZE};
use crate::dsp::Spectrum;
use crate::formats::channels;

/// With room for a part of a frame that is left over.
pub const MAX_SAMPLES: usize = (MAX_FRAMES + 1) * MAX_FRAME_SIZE;

/// The tallest peak that is taken as meant. Ordinary `.wt` files reach it.
const MAX_PEAK: f32 = 2.0;

/// The error that a frame size from the user might mend.
#[derive(Debug)]
pub struct NoFrameSize;

impl std::fmt::Display for NoFrameSize {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("its samples look like a recording, in which no usual frame size fits. If it is a table, give its frame size")
    }
}

impl std::error::Error for NoFrameSize {}

/// A table that is within the limits, and so can always be played.
#[derive(Clone, Debug)]
pub struct Table {
    samples: Arc<[f32]>,
    frame_size: usize,
}

impl Table {
    pub fn new(samples: Arc<[f32]>, frame_size: usize) -> Result<Self> {
        ensure!(
            (MIN_FRAME_SIZE..=MAX_FRAME_SIZE).contains(&frame_size),
            "its frames have {frame_size} samples, and the limits are {MIN_FRAME_SIZE} and {MAX_FRAME_SIZE}"
        );
        ensure!(
            samples.iter().all(|sample| sample.abs() <= MAX_PEAK),
            "its samples are out of range"
        );
        let table = Self { samples, frame_size };
        let (len, frames) = (table.samples.len(), table.frames());
        ensure!(frames > 0, "its {len} samples do not fill a frame of {frame_size}");
        ensure!(
            frames <= MAX_FRAMES,
            "it has {frames} frames of {frame_size} samples, and the limit is {MAX_FRAMES} frames; \
             is it a recording rather than a wavetable?"
        );
        Ok(table)
    }

    /// Reads a WAV, `.wt` or `.vitaltable` file, whatever it is called. `frame_size` overrides the file's own.
    /// Whatever had to be assumed or changed is added to `notices`.
    pub fn parse(
        bytes: &[u8],
        frame_size: Option<usize>,
        notices: &mut Vec<String>,
    ) -> Result<Self> {
        let audio = match bytes.first_chunk() {
            Some(b"RIFF") => wav::parse(bytes)?,
            Some(b"vawt") => wt::parse(bytes)?,
            Some(b"FORM" | b"fLaC" | b"OggS" | b"RF64" | b"RIFX" | [b'I', b'D', b'3', _]) => {
                bail!("it is audio of another kind; save the table as an ordinary WAV file")
            }
            _ if vital::recognises(bytes) => vital::parse(bytes, notices)?,
            _ => bail!("it is neither a WAV file nor a .wt or .vitaltable file"),
        };
        let (stated, len) = (frame_size.or(audio.frame_size), audio.samples.len() / audio.channels);
        ensure!(len > 0, "it holds no samples");
        ensure!(
            audio.samples.iter().all(|sample| sample.is_finite()),
            "it is damaged: some of its samples are not numbers"
        );
        let samples =
            within_range(channels::mono(&audio.samples, audio.channels, notices), notices)?;
        let Guess { size, runner_up } = match stated {
            Some(size) => Guess { size, runner_up: None },
            None => frame_size::infer(&samples).ok_or(NoFrameSize)?,
        };
        let table = Self::new(samples.into(), size)?;
        if stated.is_none() {
            let doubt = runner_up.map(|other: usize| {
                format!(" That was a close call: if it sounds wrong, try a frame size of {other}.")
            });
            let doubt = doubt.unwrap_or_default();
            notices
                .push(format!("The file states no frame size, so it was taken as {table}.{doubt}"));
        }
        notices.extend(table.remainder());
        Ok(table)
    }

    /// The same samples, cut differently.
    pub fn with_frame_size(&self, frame_size: usize, notices: &mut Vec<String>) -> Result<Self> {
        let table =
            Self::new(self.samples.clone(), frame_size).context("cannot cut the table that way")?;
        notices.extend(table.remainder());
        Ok(table)
    }

    pub fn samples(&self) -> &[f32] {
        &self.samples
    }

    pub fn frame_size(&self) -> usize {
        self.frame_size
    }

    /// A last frame counts if more than half of it is there.
    pub fn frames(&self) -> usize {
        (self.samples.len() + (self.frame_size - 1) / 2) / self.frame_size
    }

    pub fn spectra(&self) -> Vec<Spectrum> {
        let mut whole = self.samples.to_vec();
        whole.resize(self.frames() * self.frame_size, 0.0);
        Spectrum::from_cycles(&whole, self.frame_size)
    }

    /// What is done about samples that do not make a whole frame.
    fn remainder(&self) -> Option<String> {
        let (len, whole) = (self.samples.len(), self.frames() * self.frame_size);
        match len.abs_diff(whole) {
            0 => None,
            gap if len < whole => {
                Some(format!("The last frame is {gap} samples short, and was filled with silence."))
            }
            gap => Some(format!("The last {gap} samples do not make a frame, and are not played.")),
        }
    }
}

impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        // The window compares clones each time it is drawn, and they share their samples.
        self.frame_size == other.frame_size
            && (Arc::ptr_eq(&self.samples, &other.samples) || self.samples == other.samples)
    }
}

impl std::fmt::Display for Table {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.frames() {
            1 => write!(f, "1 frame of {} samples", self.frame_size),
            frames => write!(f, "{frames} frames of {} samples", self.frame_size),
        }
    }
}

/// A frame size that the user has typed.
pub fn parse_frame_size(text: &str) -> Result<usize> {
    let size =
        text.trim().parse().ok().filter(|size| (MIN_FRAME_SIZE..=MAX_FRAME_SIZE).contains(size));
    size.with_context(|| format!("a frame has from {MIN_FRAME_SIZE} to {MAX_FRAME_SIZE} samples"))
}

fn within_range(mut samples: Vec<f32>, notices: &mut Vec<String>) -> Result<Vec<f32>> {
    let peak = samples.iter().fold(0.0, |peak: f32, sample| peak.max(sample.abs()));
    ensure!(peak > 1e-9, "it is silent");
    if peak > MAX_PEAK {
        notices.push(format!(
            "The table peaks {:.1} dB over full scale, and was turned down.",
            20.0 * peak.log10()
        ));
        samples.iter_mut().for_each(|sample| *sample /= peak);
    }
    Ok(samples)
}
