//! `sinewright render`: the engine, streamed to a WAV file.

use std::f64::consts::FRAC_PI_2;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::ArgMatches;

use super::outputs::{self, is_piped};
use super::progress::Progress;
use super::score::Score;
use super::{sound, tell};
use crate::engine::{Engine, Layout};
use crate::formats::file;
use crate::formats::midi::Cue;
use crate::formats::recorder::{Format, Levels, Recorder};
use crate::patch::Id;
use crate::plugin::guard::mts;

const BLOCK: usize = 4096;

#[derive(Clone, Copy)]
struct Length {
    frames: u64,
    /// How many of the last frames fade out.
    fade_frames: u64,
}

pub fn run(matches: &ArgMatches) -> Result<()> {
    let out: PathBuf = given(matches, "out")?;
    let format = Format {
        sample_rate: given(matches, "rate")?,
        channels: given(matches, "channels")?,
        bits: given(matches, "bits")?,
        dither: !matches.get_flag("no-dither"),
    };
    let preset = matches.get_one("preset").map(|name: &PathBuf| sound::find(name)).transpose()?;
    outputs::check(preset.as_ref(), matches)?;
    let sound = sound::gather(preset.as_ref(), matches)?;
    let score = Score::new(matches, sound.settings())?;
    let sample_rate = f64::from(format.sample_rate);
    let frames: u64 = frames(score.seconds, format)?;
    let length = Length { frames, fade_frames: (score.fade_seconds * sample_rate).round() as u64 };

    let mut engine =
        Engine::new(sample_rate, if format.channels == 1 { Layout::Mono } else { Layout::Stereo });
    sound.assets.load_into(&mut engine);
    let client = (sound.values[Id::MtsEsp] > 0.0).then(mts::Client::new);
    if let Some(name) = client.as_ref().and_then(|_| mts::scale_name()) {
        tell(
            "note",
            format_args!(
                "keys are tuned to \"{name}\" by an MTS-ESP master; --mts-esp off ignores it"
            ),
        );
    }
    engine.set_tuning(sound.assets.tuning());
    client.iter().for_each(|client: &mts::Client| client.tune(&mut engine, u16::MAX));
    let cues = score.begin(&mut engine, sample_rate);
    let progress = Progress::start()?;
    let levels = if is_piped(&out) {
        match record(&mut engine, cues, length, format, io::stdout().lock(), progress) {
            // The reader has heard enough.
            Err(error)
                if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) =>
            {
                None
            }
            levels => Some(levels?),
        }
    } else {
        Some(file::replace(&out, |file| record(&mut engine, cues, length, format, file, progress))?)
    };
    if let Some(path) = matches.get_one::<PathBuf>("save-preset") {
        // The path may have been given a file since the render began.
        outputs::PRESET.check_kind(path)?;
        sound::save(sound, path)?;
    }
    let Some(levels) = levels else { return Ok(()) };

    let (seconds, peak) = (frames as f64 / sample_rate, 20.0 * f64::from(levels.peak).log10());
    if levels.clipped > 0 {
        let (clipped, excess) = (levels.clipped, (peak * 10.0).ceil() / 10.0);
        tell(
            "warning",
            format_args!(
                "{clipped} samples clipped; lower --level by {excess} dB, or use --bits 32"
            ),
        );
    } else if levels.peak == 0.0 {
        tell(
            "warning",
            "the render is silent, as are unmapped keys, tones from half the sample rate up, and recordings past their end",
        );
    }
    let summary = format!("{seconds:.3} s, peak {peak:.2} dBFS");
    if is_piped(&out) {
        tell("note", summary);
        return Ok(());
    }
    super::print(&format!("{}: {summary}\n", out.display()))
}

/// The value of an argument that is required or has a default.
fn given<T: Clone + Send + Sync + 'static>(matches: &ArgMatches, name: &str) -> Result<T> {
    matches.get_one(name).cloned().with_context(|| format!("--{name} is missing"))
}

fn frames(seconds: f64, format: Format) -> Result<u64> {
    let frames = (seconds * f64::from(format.sample_rate)).round() as u64;
    let longest = format.max_frames() / u64::from(format.sample_rate);
    ensure!(frames > 0, "{seconds} s is shorter than one sample");
    ensure!(
        frames <= format.max_frames(),
        "{seconds:.0} s is too long for a WAV file, which ends at 4 GiB: {longest} s at this rate, depth and number of channels"
    );
    Ok(frames)
}

fn record(
    engine: &mut Engine,
    cues: impl Iterator<Item = (u64, Cue)>,
    Length { frames, fade_frames }: Length,
    format: Format,
    file: impl Write,
    mut progress: Progress,
) -> Result<Levels> {
    let (mut recorder, mut cues) =
        (Recorder::new(BufWriter::new(file), format, frames.try_into()?)?, cues.peekable());
    let (mut left, mut right, mut now) = ([0.0; BLOCK], [0.0; BLOCK], 0);
    while now < frames {
        while let Some((_, cue)) = cues.next_if(|&(due, _)| due <= now) {
            match cue {
                Cue::Play(event) => engine.handle(event),
                Cue::Follow(transport) => engine.follow(&transport),
            }
        }
        let until = cues.peek().map_or(frames, |&(due, _)| due.min(frames));
        let len = (until - now).min(BLOCK as u64) as usize;
        let channels = &mut [&mut left[..len], &mut right[..len]][..format.channels.into()];
        engine.render(channels, |_, _| {});
        for frame in now.max(frames.saturating_sub(fade_frames))..now + len as u64 {
            let remaining: f64 = (frames - 1 - frame) as f64 / fade_frames as f64;
            let gain = (FRAC_PI_2 * remaining).sin().powi(2) as f32;
            channels.iter_mut().for_each(|channel| channel[(frame - now) as usize] *= gain);
        }
        recorder.write(channels)?;
        now += len as u64;
        progress.update(now as f64 / frames as f64)?;
    }
    Ok(recorder.finish()?)
}
