//! AIFF, FLAC, Ogg Vorbis, MP3 and compressed WAV files, which Symphonia decodes.

use std::io::Cursor;
use std::panic::catch_unwind;

use anyhow::{Context, Result, anyhow, ensure};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder, AudioDecoderOptions};
use symphonia::core::errors::Error;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatOptions, FormatReader, Track, TrackType};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::core::meta::MetadataOptions;
use symphonia::core::packet::Packet;

use super::{Decoded, aiff, recognises};

const KINDS: &str = "WAV, AIFF, FLAC, Ogg Vorbis or MP3";

/// In seconds: a file is said to lack sound if it lacks more than this.
const SLACK: f64 = 0.06;

pub(super) fn parse(bytes: &[u8], seconds: f64) -> Result<Decoded> {
    // Symphonia gives up on a tag of more than 1 MiB, which cover art can be.
    let bytes: &[u8] = after_padding(after_id3(bytes));
    ensure!(!bytes.starts_with(b"RIFX"), "it is a big-endian WAV file; save it as an ordinary one");
    ensure!(bytes.get(28..36) != Some(b"OpusHead"), "it is an Opus file; save it as {KINDS}");
    // It would also search any file at all for what looks like a frame of MP3.
    ensure!(recognises(bytes), "it is not a {KINDS} file");
    let resized: Option<Vec<u8>> = aiff::resized(bytes);
    let mut decoded: Decoded =
        catch_unwind(|| decode(resized.as_deref().unwrap_or(bytes), seconds))
            .unwrap_or_else(|_| Err(anyhow!("it is damaged")))?;
    decoded.is_cut_short |= aiff::is_cut_short(bytes);
    Ok(decoded)
}

/// An ID3 tag has a header of ten bytes, whose last four give the size of the rest, seven bits each.
fn after_id3(bytes: &[u8]) -> &[u8] {
    let Some([b'I', b'D', b'3', _, _, flags, size @ ..]) = bytes.first_chunk::<10>() else {
        return bytes;
    };
    let size: usize =
        size.iter().fold(0, |size: usize, byte: &u8| size << 7 | usize::from(byte & 0x7f));
    let footer: usize = if flags & 0x10 == 0 { 0 } else { 10 };
    bytes.get(10 + size + footer..).unwrap_or_default()
}

fn after_padding(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().take_while(|&&byte: &&u8| byte == 0).count()..]
}

fn decode(bytes: &[u8], seconds: f64) -> Result<Decoded> {
    let stream =
        MediaSourceStream::new(Box::new(Cursor::new(bytes)), MediaSourceStreamOptions::default());
    let mut reader: Box<dyn FormatReader> = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, FormatOptions::default(), MetadataOptions::default())
        .map_err(explain)?;
    let track: &Track = reader.default_track(TrackType::Audio).with_context(unsupported)?;
    let (id, stated_length): (u32, Option<u64>) = (track.id, track.num_frames);
    let codec: &AudioCodecParameters =
        track.codec_params.as_ref().and_then(|it| it.audio()).with_context(unsupported)?;
    let codec_rate: u32 = codec.sample_rate.unwrap_or(48_000);
    let mut decoder: Box<dyn AudioDecoder> = symphonia::default::get_codecs()
        .make_audio_decoder(codec, &AudioDecoderOptions::default())
        .map_err(explain)?;

    let (mut decoded, mut block) = (Decoded::default(), Vec::<f32>::new());
    let (slack, mut due): (f64, Option<i64>) = (SLACK * f64::from(codec_rate), None);
    while decoded.samples.is_empty() || decoded.samples.len() < decoded.enough_for(seconds) {
        let packet: Packet = match reader.next_packet() {
            Ok(Some(packet)) if packet.track_id == id => packet,
            Ok(Some(_)) => continue,
            end => {
                let is_short: bool = stated_length
                    .is_some_and(|it: u64| it as f64 > due.unwrap_or(0) as f64 + slack);
                decoded.is_cut_short = is_short || end.is_err() && bytes.starts_with(b"OggS");
                break;
            }
        };
        // A reader skips what is damaged without a word, but the next packet is then late.
        let time: i64 = packet.pts.get();
        decoded.gaps += usize::from(due.is_some_and(|due: i64| time as f64 > due as f64 + slack));
        due = Some(time.saturating_add_unsigned(packet.dur.get()));
        let Ok(buffer) = decoder.decode(&packet) else {
            decoded.gaps += 1;
            continue;
        };
        let shape: (usize, u32) = (buffer.spec().channels().count(), buffer.spec().rate());
        if decoded.samples.is_empty() {
            (decoded.channels, decoded.sample_rate) = shape;
        } else if shape != (decoded.channels, decoded.sample_rate) {
            decoded.gaps += 1;
            continue;
        }
        buffer.copy_to_vec_interleaved(&mut block);
        decoded.samples.extend(&block);
    }
    Ok(decoded)
}

fn unsupported() -> String {
    format!("it is damaged, or its sound is coded in a way that cannot be read; save it as {KINDS}")
}

fn explain(error: Error) -> anyhow::Error {
    match error {
        Error::Unsupported(_) => anyhow!(unsupported()),
        Error::IoError(_) => anyhow!("it is damaged: it ends before its sound begins"),
        other => anyhow!("it is damaged ({other})"),
    }
}
