//! One voice's state, and what can happen to it. How it sounds is in `renderer`.

use super::channels::Channels;
use super::common::Common;
use super::envelope::Envelope;
use super::event::Note;
use super::mix::{Layout, Sides, balance};
use super::settings::{MAX_UNISON, Settings};
use super::time::{Moment, Ramp};
use super::touch::{Derived, Touch};
use super::tuning::Tuning;
use super::unison::Unison;
use crate::dsp::{Oscillator, Phase};

/// In seconds: a sounding voice never changes key faster, or the corner in its wave would click.
const SHORTEST_GLIDE: f64 = 0.002;

/// What a voice needs to know of the engine when something changes.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub at: Moment,
    pub settings: &'a Settings,
    pub derived: Derived,
    pub layout: Layout,
    pub channels: &'a Channels,
    pub tuning: &'a Tuning,
    pub common: &'a Common,
}

/// What keeps a voice sounding, in the order in which voices are stolen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    /// It has been cut off, and no longer counts towards Voices.
    Fading,
    Released,
    Pedal,
    Key,
}

#[derive(Clone, Debug)]
pub(super) struct Voice {
    /// The note whose end it must report. The drone has none.
    pub note: Option<Note>,
    pub touch: Touch,
    pub hold: Hold,
    /// Counts voices in the order in which their keys were struck.
    pub serial: u64,
    pub is_drone: bool,
    /// A synced drone's rate, which overrides all else.
    pub locked_rate: Option<f64>,
    born: u64,
    /// Its oscillators stand at this sample, if that is in the future: see `lookahead`.
    pub rendered: u64,
    /// The octaves from 440 Hz at which it last stood still, and their ratio.
    resting: (f64, f64),
    pub envelope: Envelope,
    pub fade: Ramp,
    pub loudness: Ramp,
    /// Octaves from 440 Hz to the key, and from there to the pitch.
    pub key: Ramp,
    pub bend: Ramp,
    /// The base-2 logarithm of the highest harmonic.
    pub harmonics: Ramp,
    pub width: Ramp,
    pub position: Ramp,
    pub unipolar: Ramp,
    pub sides: Sides,
    pub oscillators: [Oscillator; MAX_UNISON],
}

impl Voice {
    /// A voice for `note`, or for the drone, on a key this many octaves from 440 Hz.
    pub fn new(note: Option<Note>, touch: Touch, octaves: f64, serial: u64, cx: &Context) -> Self {
        let seed =
            |copy: usize| (serial as usize).wrapping_mul(MAX_UNISON).wrapping_add(copy) as u32;
        let mut voice = Self {
            note,
            touch,
            hold: Hold::Key,
            serial,
            is_drone: note.is_none(),
            locked_rate: None,
            born: cx.at.now,
            rendered: 0,
            resting: (0.0, 1.0),
            envelope: Envelope::start(0.0, cx.settings, cx.at),
            fade: Ramp::new(1.0),
            loudness: Ramp::default(),
            key: Ramp::new(octaves),
            bend: Ramp::default(),
            harmonics: Ramp::default(),
            width: Ramp::default(),
            position: Ramp::default(),
            unipolar: Ramp::default(),
            sides: Sides::new(1.0),
            oscillators: std::array::from_fn(|copy| Oscillator::new(Phase::default(), seed(copy))),
        };
        voice.place(Phase::from_cycles(cx.settings.phase), 0, &cx.common.unison);
        voice.aim(cx);
        voice
    }

    /// Whether it has yet to make its first sample.
    pub fn is_new(&self, now: u64) -> bool {
        self.born == now
    }

    /// The sample from which it is silent for good, or the last there is while it is held.
    pub fn end(&self) -> u64 {
        let faded = if self.fade.target() == 0.0 { self.fade.end() } else { u64::MAX };
        self.envelope.end().min(faded)
    }

    pub fn phase(&self) -> Phase {
        self.oscillators[0].phase
    }

    /// Whether its own part in its pitch stands still.
    pub fn holds_its_pitch(&self, now: u64) -> bool {
        now >= self.key.end().max(self.bend.end()) && self.locked_rate.is_none()
    }

    /// That part as a ratio to 440 Hz, once it does.
    #[inline]
    pub fn resting_ratio(&mut self) -> f64 {
        let octaves = self.key.target() + self.bend.target();
        if octaves != self.resting.0 {
            self.resting = (octaves, octaves.exp2());
        }
        self.resting.1
    }

    /// Brings its oscillators back to the present.
    pub fn rewind(&mut self, now: u64, common: &Common) {
        let ahead = std::mem::take(&mut self.rendered).saturating_sub(now) as usize;
        let (rate, shared) =
            (common.reference_rate * self.resting.1, common.frequency.target().exp2());
        for (oscillator, member) in self.oscillators.iter_mut().zip(common.unison.members()) {
            oscillator.rewind(rate * member.ratio * shared, ahead);
        }
    }

    /// Spreads the copies from `first` on, as if the voice were starting at `phase`.
    pub fn place(&mut self, phase: Phase, first: usize, unison: &Unison) {
        for (copy, oscillator) in self.oscillators.iter_mut().enumerate().skip(first) {
            oscillator.phase = phase + unison.head_start(copy);
        }
    }

    /// Steers its controls to where the settings and its touch now put them.
    pub fn aim(&mut self, cx: &Context) {
        // After its key is up, a member channel may belong to another note.
        if self.hold == Hold::Key {
            self.touch.member = cx.channels.gesture(self.touch.channel);
        }
        let targets = self.touch.targets(cx.settings, cx.derived, cx.channels);
        let at = cx.at.abrupt_if(self.is_new(cx.at.now));
        self.loudness.aim(targets.loudness, at);
        self.bend.aim(targets.octaves, at);
        self.harmonics.aim(targets.harmonics, at);
        self.width.aim(targets.width, at);
        self.position.aim(targets.position, at);
        self.sides.aim(balance(cx.layout.place(targets.pan)), at);
        self.unipolar.aim(f64::from(self.is_drone && cx.settings.unipolar), at);
    }

    /// Slides to another key's pitch over `seconds`.
    pub fn glide(&mut self, octaves: f64, seconds: f64, at: Moment) {
        let shortest = if self.is_new(at.now) { 0.0 } else { SHORTEST_GLIDE };
        self.key.go(octaves, at.now, at.samples(seconds.max(shortest)));
    }

    /// Restarts the envelope from the amplitude that the voice has now, towards its new loudness.
    pub fn retrigger(&mut self, cx: &Context) {
        let (at, target) = (cx.at, self.loudness.target());
        let amplitude = self.level(cx) * self.loudness.at(at.now);
        let loudness = target.max(amplitude);
        self.loudness = Ramp::new(loudness);
        self.loudness.aim(target, at);
        self.envelope =
            Envelope::start(amplitude / loudness.max(f64::MIN_POSITIVE), cx.settings, at);
    }

    pub fn release(&mut self, cx: &Context) {
        self.hold = self.hold.min(Hold::Released);
        self.envelope.release(cx.common.sustain.at(cx.at.now), cx.settings, cx.at);
    }

    /// Fades it out as fast as is clean.
    pub fn cut(&mut self, at: Moment) {
        if self.hold != Hold::Fading {
            self.hold = Hold::Fading;
            self.fade.go(0.0, at.now, if self.is_new(at.now) { 0 } else { at.cut() });
        }
    }

    fn level(&self, cx: &Context) -> f64 {
        self.envelope.at(cx.at.now, cx.common.sustain.at(cx.at.now))
    }
}
