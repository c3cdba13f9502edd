//! Reading a WAV file, with the frame-size tags that wavetable editors add.

use anyhow::{Context, Result, ensure};

use super::audio::Audio;
use crate::formats::bytes::u32_at;
use crate::formats::riff::{Chunk, Wav};

pub fn parse(bytes: &[u8]) -> Result<Audio> {
    let wav: Wav = Wav::new(bytes).context("it is a RIFF file, but not a WAV file")?;
    let data: Chunk = wav.format().and_then(|_| wav.data())?;
    let (encoding, channels) = wav.layout()?;
    ensure!(!data.is_cut_short(), "it is cut short: {} bytes of sound are missing", data.missing);

    let serum = || {
        let text = wav.find(b"clm ")?.body.strip_prefix(b"<!>")?;
        let digits = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        str::from_utf8(&text[..digits]).ok()?.parse().ok()
    };
    let surge = || u32_at(wav.find(b"srge")?.body, 4);
    let u_he = || u32_at(wav.find(b"uhWT")?.body, 8);
    let frame_size = [serum(), surge(), u_he()].into_iter().flatten().find(|&size| size > 0);
    Ok(Audio { samples: encoding.decode(data.body), channels, frame_size })
}
