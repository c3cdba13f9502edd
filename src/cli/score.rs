//! What a render plays and for how long, worked out before any sound is made.

use std::path::PathBuf;

use anyhow::Result;
use clap::ArgMatches;

use super::tell;
use crate::engine::internal::{Routing, cc};
use crate::engine::{Engine, Event, Mode, Note, Notes, Parameter, Settings, Transport};
use crate::formats::file;
use crate::formats::midi::{self, Cue};

const DEFAULT_SECONDS: f64 = 2.0;

/// The longest that a render waits for the effects' tails.
const LONGEST_TAIL_SECONDS: f64 = 60.0;

/// How long the fade is where a song or a tail is cut short.
const CUT_FADE_SECONDS: f64 = 0.01;

pub struct Score {
    pub seconds: f64,
    /// The length of the fade at the very end, which is 0 unless the song is cut short or has a tail.
    pub fade_seconds: f64,
    settings: Settings,
    /// Where Frequency ends up.
    sweep: Option<f64>,
    linear: bool,
    cues: Vec<(f64, Cue)>,
}

impl Score {
    pub fn new(matches: &ArgMatches, mut settings: Settings) -> Result<Self> {
        let song = matches
            .get_one::<PathBuf>("midi")
            .map(|path: &PathBuf| {
                file::parse(path, |bytes: &[u8]| midi::parse(bytes, settings.mpe))
            })
            .transpose()?;
        let keys: Vec<u8> = matches.get_many("note").into_iter().flatten().copied().collect();
        let sweep = matches.get_one::<(f64, f64)>("sweep");
        if song.is_none() && keys.is_empty() {
            if matches.contains_id("scale") || matches.contains_id("keymap") {
                tell(
                    "warning",
                    "the drone has no key to tune; add --note or --midi to hear the tuning",
                );
            }
            settings.mode = Mode::Drone;
        } else if settings.mode == Mode::Drone {
            tell("warning", "Mode is Drone, which ignores the notes; add --mode poly to hear them");
        }
        if song.as_ref().is_some_and(|song| song.mixes_channels) && !settings.channel_mix {
            tell(
                "note",
                "the file sets its channels' volume or pan; add --channel-mix on to obey it",
            );
        }
        if let Some(&(from, _)) = sweep {
            (settings.frequency, settings.sync) = (from, None);
        }
        // The transport plays throughout, and stopping it is what releases the drone.
        settings.with_transport = true;

        let natural =
            song.as_ref().map_or(DEFAULT_SECONDS, |song| song.last_release + settings.release);
        let seconds = matches.get_one("seconds").copied().unwrap_or(natural);
        let is_cut: bool = song.is_some() && settings.mode != Mode::Drone && seconds < natural;
        let released: f64 =
            if song.is_some() && settings.mode != Mode::Drone { natural } else { seconds };
        let cues = song.map(|song| song.cues).unwrap_or_else(|| {
            fit_fades(&mut settings, seconds);
            let tempo = matches.get_one("tempo").copied();
            let start = Cue::Follow(Transport {
                playing: true,
                tempo,
                beats: Some(0.0),
                ..Transport::default()
            });
            let notes = keys.into_iter().map(|key| Cue::Play(Event::NoteOn(Note::key(key), 1.0)));
            [start].into_iter().chain(notes).map(|cue| (0.0, cue)).collect()
        });
        let mut score = Self {
            seconds,
            fade_seconds: if is_cut { CUT_FADE_SECONDS.min(seconds) } else { 0.0 },
            settings,
            sweep: sweep.map(|&(_, to)| to),
            linear: matches.get_flag("linear"),
            cues,
        };
        if is_cut {
            let cut = format!(
                "the song lasts {natural:.3} s, and is cut at {seconds} s with a short fade"
            );
            tell("note", cut);
        } else {
            score.end();
            score.wait_for_tail(released, matches.contains_id("seconds"));
        }
        Ok(score)
    }

    /// Readies an engine, and returns the cues with the samples at which they are due.
    pub fn begin(
        self,
        engine: &mut Engine,
        sample_rate: f64,
    ) -> impl Iterator<Item = (u64, Cue)> + use<> {
        engine.set(&self.settings);
        match self.sweep {
            Some(hz) if self.linear => engine.sweep_linear(hz, self.seconds),
            Some(hz) => engine.sweep(hz, self.seconds),
            None => {}
        }
        self.cues.into_iter().map(move |(seconds, mut cue)| {
            // The sample that the moment falls in, as hosts have it, forgiving rounding errors.
            let sample = (seconds * sample_rate + 1e-4).floor();
            if let Cue::Follow(Transport { beats: Some(beats), tempo: Some(tempo), .. }) = &mut cue
            {
                *beats -= (seconds - sample / sample_rate) * *tempo / 60.0;
            }
            (sample as u64, cue)
        })
    }

    /// Adds the effects' tail, and what routes can add to Release, to a sound that would end at
    /// `released` without them. A length that was given stays as it is.
    fn wait_for_tail(&mut self, released: f64, is_length_given: bool) {
        let transports = self.cues.iter().filter_map(|(_, cue)| match cue {
            Cue::Follow(transport) if transport.playing => Some(transport),
            _ => None,
        });
        let last: Transport = transports.copied().next_back().unwrap_or_default();
        let longest_release: f64 =
            self.settings.greatest(Parameter::Release, &Routing::of(&self.settings));
        let tail: f64 =
            self.settings.tail_seconds(&last) + (longest_release - self.settings.release);
        if tail == 0.0 {
            return;
        }
        self.fade_seconds = CUT_FADE_SECONDS.min(self.seconds);
        if !is_length_given {
            self.seconds += tail.min(LONGEST_TAIL_SECONDS);
        }
        if self.seconds + 1e-9 < released + tail {
            let cause: String = if is_length_given {
                "--seconds".into()
            } else {
                format!("the limit of {LONGEST_TAIL_SECONDS} s")
            };
            tell(
                "note",
                format!(
                    "the sound can ring for {tail:.1} s more, and is cut by {cause} with a short fade"
                ),
            );
        }
    }

    /// Lets go of everything, in time for the release to finish.
    fn end(&mut self) {
        if self.settings.release >= self.seconds {
            fit_fades(&mut self.settings, self.seconds);
        }
        let at = self.seconds - self.settings.release;
        self.cues.retain(|&(seconds, _)| seconds <= at + 1e-9);
        let pedals = (0..16).flat_map(|channel: u8| {
            [cc::SUSTAIN, cc::SOSTENUTO].map(|controller: u8| Event::Control {
                channel,
                controller,
                value: 0,
            })
        });
        let release = pedals.chain([Event::NoteOff(Notes::default())]).map(Cue::Play);
        self.cues.extend(release.chain([Cue::Follow(Transport::default())]).map(|cue| (at, cue)));
    }
}

/// Shortens Attack and Release alike, if together they are longer than the render.
fn fit_fades(settings: &mut Settings, seconds: f64) {
    let fades = settings.attack + settings.release;
    if fades > seconds + 1e-9 {
        tell("note", format_args!("Attack and Release were shortened to fit in {seconds} s"));
        settings.attack *= seconds / fades;
        settings.release = seconds - settings.attack;
    }
}
