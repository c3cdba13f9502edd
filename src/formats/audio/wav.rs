//! Plain WAV and RF64 files. The crate that reads the other kinds knows no RF64, hides a sampler's tags,
//! and refuses the wrong sizes that real files have.

use anyhow::{Context, Result};

use super::Decoded;
use crate::formats::bytes::u32_at;
use crate::formats::riff::{Chunk, Wav};

/// `None` if the file is of another kind, or is compressed.
pub(super) fn parse(bytes: &[u8], seconds: f64) -> Result<Option<Decoded>> {
    let Some(wav) = Wav::new(bytes) else { return Ok(None) };
    if wav.is_compressed() {
        return Ok(None);
    }
    let (format, data) = (wav.format()?, wav.data()?);
    let sample_rate =
        u32_at(format.body, 4).context("it is damaged: its format is cut short")? as u32;
    let (encoding, channels) = wav.layout()?;
    let empty =
        Decoded { channels, sample_rate, is_cut_short: data.is_cut_short(), ..Decoded::default() };
    let length: usize = data.body.len().min(empty.enough_for(seconds) * encoding.width());
    Ok(Some(Decoded { samples: encoding.decode(&data.body[..length]), ..empty }))
}

/// The key in a sampler's chunk or an instrument chunk.
pub(super) fn tagged_key(bytes: &[u8]) -> Option<u8> {
    let wav: Wav = Wav::new(bytes)?;
    let sampler = wav.find(b"smpl").and_then(|it: Chunk| u8::try_from(u32_at(it.body, 12)?).ok());
    sampler
        .or_else(|| wav.find(b"inst")?.body.first().copied())
        .filter(|key: &u8| (1..128).contains(key))
}
