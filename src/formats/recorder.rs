//! Writing a WAV file as its samples arrive.
//!
//! The length is known beforehand, so the header is written once and nothing seeks. It is written
//! here because SoX warns of the float header that the `hound` crate makes.

use std::io::{self, Write};

#[derive(Clone, Copy, Debug)]
pub struct Format {
    pub sample_rate: u32,
    pub channels: u16,
    /// 16 and 24 are integers; 32 is float.
    pub bits: u16,
    pub dither: bool,
}

impl Format {
    /// The most frames that fit: a WAV file counts its bytes, header and all, in 32 bits.
    pub fn max_frames(self) -> u64 {
        (u64::from(u32::MAX) - 128) / u64::from(self.stride())
    }

    /// Bytes to a frame.
    fn stride(self) -> u16 {
        self.channels * self.bits / 8
    }

    fn header(self, frames: u32) -> Vec<u8> {
        let (float, data) = (self.bits == 32, frames * u32::from(self.stride()));
        let chunk = |name: &[u8], size: u32| [name, &size.to_le_bytes()].concat();
        let mut chunks = [
            &chunk(b"fmt ", if float { 18 } else { 16 })[..],
            &[if float { 3 } else { 1 }, 0],
            &self.channels.to_le_bytes(),
            &self.sample_rate.to_le_bytes(),
            &(self.sample_rate * u32::from(self.stride())).to_le_bytes(),
            &self.stride().to_le_bytes(),
            &self.bits.to_le_bytes(),
        ]
        .concat();
        if float {
            // Whatever is not integer PCM gives the size of its extension, and its length again.
            chunks.extend([&[0, 0], &chunk(b"fact", 4)[..], &frames.to_le_bytes()].concat());
        }
        chunks.extend(chunk(b"data", data));
        let size = 4 + chunks.len() as u32 + data.next_multiple_of(2);
        [&chunk(b"RIFF", size)[..], b"WAVE", &chunks].concat()
    }
}

/// How loud a recording turned out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Levels {
    pub peak: f32,
    /// Samples beyond what an integer format can hold.
    pub clipped: u64,
}

pub struct Recorder<W> {
    file: W,
    format: Format,
    frames: u32,
    bytes: Vec<u8>,
    dither: fastrand::Rng,
    levels: Levels,
}

impl<W: Write> Recorder<W> {
    /// Begins a file that is to be given this many frames, [`Format::max_frames`] at most.
    pub fn new(mut file: W, format: Format, frames: u32) -> io::Result<Self> {
        file.write_all(&format.header(frames))?;
        let (dither, levels) = (fastrand::Rng::with_seed(1), Levels::default());
        Ok(Self { file, format, frames, bytes: Vec::new(), dither, levels })
    }

    /// Appends one slice for each channel, all of one length.
    pub fn write(&mut self, channels: &[&mut [f32]]) -> io::Result<()> {
        self.bytes.clear();
        for frame in 0..channels.first().map_or(0, |channel| channel.len()) {
            for sample in channels.iter().map(|channel| channel[frame]) {
                self.levels.peak = self.levels.peak.max(sample.abs());
                if self.format.bits == 32 {
                    self.bytes.extend(sample.to_le_bytes());
                } else {
                    let whole = self.quantise(sample).to_le_bytes();
                    self.bytes.extend(&whole[..usize::from(self.format.bits / 8)]);
                }
            }
        }
        self.file.write_all(&self.bytes)
    }

    /// Rounds to the integer format, after triangular dither of one step either way.
    fn quantise(&mut self, sample: f32) -> i32 {
        let full_scale = f64::from(1 << (self.format.bits - 1));
        let dither = if self.format.dither { self.dither.f64() - self.dither.f64() } else { 0.0 };
        // A tone at exactly 0 dB loses its last step, which is not worth a warning.
        self.levels.clipped += u64::from(sample.abs() > 1.000_001);
        (f64::from(sample) * full_scale + dither).round().clamp(-full_scale, full_scale - 1.0)
            as i32
    }

    pub fn finish(mut self) -> io::Result<Levels> {
        // RIFF pads a chunk of odd size.
        if self.frames * u32::from(self.format.stride()) % 2 == 1 {
            self.file.write_all(&[0])?;
        }
        self.file.flush()?;
        Ok(self.levels)
    }
}
