//! The start of an audio file, as one channel.

mod aiff;
mod coded;
mod wav;

use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::channels;

/// What the files are called that can be read.
pub const EXTENSIONS: &[&str] =
    &["wav", "aif", "aiff", "aifc", "flac", "ogg", "oga", "mp3", "rf64", "bwf"];

/// As much of a file as is looked at. It holds 20 s of eight channels of float at 192 kHz.
pub const MAX_BYTES: u64 = 128 << 20;

/// In Hz.
const SAMPLE_RATES: std::ops::RangeInclusive<u32> = 1_000..=768_000;

/// No more samples than this are decoded, in all channels together. A small file can claim far more.
const MAX_SAMPLES: usize = 32 << 20;

/// A sound is called clipped once it has this many flat tops of three samples at full scale.
const CLIPPED_TOPS: usize = 8;

pub struct Audio {
    pub samples: Vec<f32>,
    pub sample_rate: f64,
    /// The key that a sampler's tag in the file names.
    pub key: Option<u8>,
}

/// What each reader hands back.
#[derive(Default)]
struct Decoded {
    /// Interleaved. There may be somewhat more than was asked for.
    samples: Vec<f32>,
    channels: usize,
    sample_rate: u32,
    /// Whether the sound ends before the file says that it should.
    is_cut_short: bool,
    /// How many damaged stretches were left out.
    gaps: usize,
}

impl Decoded {
    /// How many samples it takes to tell that the sound is longer than this.
    fn enough_for(&self, seconds: f64) -> usize {
        ((seconds * f64::from(self.sample_rate)) as usize + 1)
            .saturating_mul(self.channels)
            .min(MAX_SAMPLES)
    }
}

/// Reads up to `seconds` of a WAV, RF64, AIFF, FLAC, Ogg Vorbis or MP3 file, whatever it is called.
/// Whatever had to be left out or changed is added to `notices`.
pub fn parse(bytes: &[u8], seconds: f64, notices: &mut Vec<String>) -> Result<Audio> {
    let Decoded { mut samples, channels, sample_rate, is_cut_short, gaps } =
        match wav::parse(bytes, seconds)? {
            Some(plain) => plain,
            None => coded::parse(bytes, seconds)?,
        };
    if samples.len() < channels.max(1) {
        bail!(if is_cut_short || gaps > 0 {
            "it is damaged: none of its sound can be read"
        } else {
            "it holds no sound"
        });
    }
    ensure!(
        SAMPLE_RATES.contains(&sample_rate),
        "its sample rate is {sample_rate} Hz, and the limits are 1 and 768 kHz"
    );
    ensure!(
        samples.iter().all(|it: &f32| it.is_finite()),
        "it is damaged: some of its samples are not numbers"
    );
    let most: usize = (seconds * f64::from(sample_rate)) as usize * channels;
    let is_longer: bool = samples.len() > most || samples.len() >= MAX_SAMPLES;
    samples.truncate(most);
    let taken: f64 = (samples.len() / channels) as f64 / f64::from(sample_rate);
    if is_longer || is_cut_short && bytes.len() as u64 >= MAX_BYTES {
        notices.push(format!("Only the first {taken:.0} s of the file are used."));
    } else if is_cut_short {
        notices
            .push(format!("The file is cut short, and the {taken:.2} s that are there are used."));
    }
    if gaps > 0 {
        notices.push("The file is damaged, and what could not be read was left out.".into());
    }
    if (0..channels)
        .any(|channel: usize| is_clipped(samples.iter().skip(channel).step_by(channels)))
    {
        notices
            .push("The file is clipped, and its distortion is heard as a part of the note.".into());
    }
    let samples: Vec<f32> = channels::mono(&samples, channels, notices);
    Ok(Audio {
        samples,
        sample_rate: sample_rate.into(),
        key: wav::tagged_key(bytes).or_else(|| aiff::tagged_key(bytes)),
    })
}

/// Whether a file is named as one of the kinds that can be read.
pub fn is_named(path: &Path) -> bool {
    super::file::has_extension(path, EXTENSIONS)
}

/// Whether a file starts as one of them.
fn recognises(bytes: &[u8]) -> bool {
    matches!(
        bytes.first_chunk(),
        Some(
            b"RIFF"
                | b"RF64"
                | b"BW64"
                | b"FORM"
                | b"fLaC"
                | b"OggS"
                | [b'I', b'D', b'3', _]
                | [0xff, 0xe0..0xfe, _, _]
        )
    )
}

fn is_clipped<'a>(samples: impl Iterator<Item = &'a f32>) -> bool {
    let (mut last, mut repeats, mut tops) = (0.0, 0, 0);
    for &sample in samples {
        repeats = if sample == last && sample.abs() > 0.999 { repeats + 1 } else { 0 };
        (last, tops) = (sample, tops + usize::from(repeats == 2));
    }
    tops >= CLIPPED_TOPS
}
