//! All that is sounding: the voices, and what they share.

use super::context::{Context, Setup};
use super::drone::Drone;
use super::pool::Pool;
use super::state::{Hold, Voice};
use crate::dsp::Phase;
use crate::engine::input::tuning::A4_HZ;
use crate::engine::modulation::globals::Globals;
use crate::engine::modulation::ramp::Moment;
use crate::engine::route::RouteSource;

/// Where one voice's modulation stands, for a display.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Reading {
    /// Its pitch before vibrato and routes.
    pub hz: f64,
    pub sources: [f64; RouteSource::ALL.len()],
    /// What routes added to the travel of Attack and Decay as it started.
    pub time_travels: [f64; 2],
}

#[derive(Debug)]
pub(crate) struct Sounding {
    /// The next sample.
    pub at: Moment,
    pub globals: Globals,
    pub pool: Pool,
    pub drone: Drone,
    /// While a host's ramp is being applied, its length in place of the smoothing time.
    pub ramp_samples: Option<u64>,
}

impl Sounding {
    pub fn new(sample_rate: f64) -> Self {
        let (at, globals) = (Moment::new(0, sample_rate), Globals::new(sample_rate));
        Self { at, globals, pool: Pool::new(), drone: Drone::default(), ramp_samples: None }
    }

    pub fn voices(&self) -> impl Iterator<Item = &Voice> {
        self.pool.voices.iter().chain(&self.drone.voice)
    }

    pub fn for_each_voice(&mut self, setup: &Setup, mut change: impl FnMut(&mut Voice, &Context)) {
        let cx = setup.context(self.at, &self.globals);
        self.pool
            .voices
            .iter_mut()
            .chain(&mut self.drone.voice)
            .for_each(|voice| change(voice, &cx));
    }

    pub fn pool_and_context<'a>(&'a mut self, setup: &'a Setup) -> (&'a mut Pool, Context<'a>) {
        (&mut self.pool, setup.context(self.at, &self.globals))
    }

    /// This moment, for a change to what all voices share. If none has been heard yet, the change
    /// needs no smoothing.
    pub fn shared_moment(&self) -> Moment {
        self.at.abrupt_if(self.voices().all(|voice| voice.is_new(self.at.now)))
    }

    pub fn retarget_globals(&mut self, setup: &Setup) {
        if self.pool.voices.is_empty() {
            self.globals.knobs.iter_mut().for_each(|knob| knob.expressed = false);
        }
        let ramp = |smoothing: u64| Moment { smoothing, ..self.at };
        let at: Moment = self.ramp_samples.map_or(self.shared_moment(), ramp);
        self.globals.retarget(&setup.settings, setup.channels.wheel(), setup.layout, at);
    }

    /// The frequency and phase of the lowest voice, with those that are held before the others.
    pub fn lowest_voice(&self) -> Option<(f64, Phase)> {
        let at = self.at;
        let octaves = |voice: &Voice| voice.key.at(at.now) + voice.bend.at(at.now);
        let voice = self
            .voices()
            .min_by(|a, b| b.hold.cmp(&a.hold).then(octaves(a).total_cmp(&octaves(b))))?;
        let (hz, ahead) = (self.hz(voice), voice.rendered.saturating_sub(at.now));
        Some((hz, voice.phase() - Phase::after(hz / at.sample_rate, ahead as usize)))
    }

    /// Of the voice that was struck last.
    pub fn reading(&self) -> Option<Reading> {
        let Self { at, globals, .. } = self;
        let heard = self.voices().filter(|voice| voice.hold != Hold::Fading);
        let voice = heard.max_by_key(|voice| (voice.struck, voice.serial))?;
        let level =
            |index: usize| voice.envelopes[index].at(at.now, globals.sustains[index].at(at.now));
        let sources = RouteSource::ALL.map(|source| {
            let own = voice.sources[source as usize].ramp(at.smoothing).at(at.now);
            match source {
                RouteSource::Env1 => (level(0) + own).clamp(0.0, 1.0),
                RouteSource::Env2 => level(1) * own,
                RouteSource::Lfo => globals.lfo.last.unwrap_or(0.0).into(),
                _ => own,
            }
        });
        Some(Reading { hz: self.hz(voice), sources, time_travels: voice.time_travels })
    }

    fn hz(&self, voice: &Voice) -> f64 {
        let Self { at, globals, .. } = self;
        let octaves = voice.key.at(at.now) + voice.bend.at(at.now) + globals.frequency.at(at.now);
        voice.locked_rate.map_or_else(|| A4_HZ * octaves.exp2(), |rate| rate * at.sample_rate)
    }

    /// The voices whose keys are down.
    pub fn held(&self) -> impl Iterator<Item = &Voice> {
        self.pool.voices.iter().filter(|voice| voice.hold == Hold::Key)
    }
}
