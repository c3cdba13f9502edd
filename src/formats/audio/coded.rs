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

use super::{Decoded, recognises};

const KINDS: &str = "WAV, AIFF, FLAC, Ogg Vorbis or MP3";

/// In seconds: a file that lacks more than this of its stated length is cut short.
const SLACK: f64 = 0.1;

pub(super) fn parse(bytes: &[u8], seconds: f64) -> Result<Decoded> {
    // Symphonia would search any file for what looks like a frame of MP3.
    let after_padding: &[u8] = &bytes[bytes.iter().take_while(|&&byte: &&u8| byte == 0).count()..];
    ensure!(recognises(after_padding), "it is not a {KINDS} file");
    catch_unwind(|| decode(bytes, seconds)).unwrap_or_else(|_| Err(anyhow!("it is damaged")))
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
    let mut decoder: Box<dyn AudioDecoder> = symphonia::default::get_codecs()
        .make_audio_decoder(codec, &AudioDecoderOptions::default())
        .map_err(explain)?;

    let (mut decoded, mut block) = (Decoded::default(), Vec::<f32>::new());
    while decoded.samples.is_empty() || decoded.samples.len() < decoded.enough_for(seconds) {
        let Ok(Some(packet)) = reader.next_packet() else {
            let length: usize = decoded.samples.len() / decoded.channels.max(1);
            let slack: f64 = SLACK * f64::from(decoded.sample_rate);
            decoded.is_cut_short =
                stated_length.is_some_and(|it: u64| it as f64 > length as f64 + slack);
            break;
        };
        if packet.track_id != id {
            continue;
        }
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
