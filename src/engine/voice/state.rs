//! One voice's state, and what can happen to it. How it sounds is in `renderer`.

use super::context::Context;
use super::damping::Damped;
use super::envelope::{Adsr, Envelope};
use super::filter::FilterMemory;
use super::unison::Unison;
use crate::dsp::{ModulationState, Oscillator, Phase, SteadyBands, Tone};
use crate::engine::input::event::Note;
use crate::engine::input::expression::{CLAMPED, NoteExpression};
use crate::engine::modulation::controls::Control;
use crate::engine::modulation::globals::{Globals, Steady};
use crate::engine::modulation::ramp::{CUT, Moment, Ramp, Smoothed};
use crate::engine::output::pan::{Layout, StereoGain, balance};
use crate::engine::route::{RouteSource, RouteTarget};
use crate::engine::settings::{MAX_UNISON, Settings};

/// In seconds: a sounding voice never changes key faster, or the corner in its wave would click.
const SHORTEST_GLIDE: f64 = 0.002;

/// What keeps a voice sounding, in the order in which voices are stolen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Hold {
    /// It has been cut off, and no longer counts towards Voices.
    Fading,
    Released,
    Pedal,
    Key,
}

#[derive(Clone, Debug)]
pub(crate) struct Voice {
    /// The note whose end it must report. The drone has none.
    pub note: Option<Note>,
    pub expression: NoteExpression,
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
    pub envelopes: [Envelope; 2],
    /// The sample at which they last started.
    pub struck: u64,
    /// What routes then added to the travel of Attack and Decay.
    pub time_travels: [f64; 2],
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
    pub sides: StereoGain,
    /// How many of them it has taken up. One that starts while copies fade out goes without those,
    /// and one that is cut off takes up no more.
    pub copies: usize,
    pub oscillators: [Oscillator; MAX_UNISON],
    pub modulations: [ModulationState; MAX_UNISON],
    /// Level's part in `loudness`, which bounds a route to it.
    pub level: Ramp,
    /// Where each of the routes' sources stands, and what is added to each control's travel. Env 1's
    /// place holds what a retrigger has yet to take from it, and Env 2's its depth.
    pub sources: [Smoothed; RouteSource::ALL.len()],
    pub travels: [Smoothed; Control::COUNT],
    /// How far its own modulation would take each of [`CLAMPED`] past an end, in travel.
    pub excess: [Smoothed; CLAMPED.len()],
    pub bands: SteadyBands,
    pub damped: Damped,
    pub filter: FilterMemory,
}

impl Voice {
    /// A voice for `note`, or for the drone, on a key this many octaves from 440 Hz.
    pub fn new(
        note: Option<Note>,
        expression: NoteExpression,
        octaves: f64,
        serial: u64,
        cx: &Context,
    ) -> Self {
        let seed =
            |copy: usize| (serial as usize).wrapping_mul(MAX_UNISON).wrapping_add(copy) as u32;
        let mut voice = Self {
            note,
            expression,
            hold: Hold::Key,
            serial,
            is_drone: note.is_none(),
            locked_rate: None,
            born: cx.at.now,
            rendered: 0,
            resting: (0.0, 1.0),
            envelopes: cx.globals.times.map(|times| Envelope::start(0.0, times, cx.at)),
            struck: cx.at.now,
            time_travels: [0.0; 2],
            fade: Ramp::new(1.0),
            loudness: Ramp::default(),
            key: Ramp::new(octaves),
            bend: Ramp::default(),
            harmonics: Ramp::default(),
            width: Ramp::default(),
            position: Ramp::default(),
            unipolar: Ramp::default(),
            sides: StereoGain::new(1.0),
            copies: cx.globals.unison.count,
            oscillators: std::array::from_fn(|copy| Oscillator::new(Phase::default(), seed(copy))),
            modulations: Default::default(),
            level: Ramp::default(),
            sources: Default::default(),
            travels: Default::default(),
            excess: Default::default(),
            bands: SteadyBands::default(),
            damped: Damped::default(),
            filter: FilterMemory::default(),
        };
        voice.set_phases(Phase::from_cycles(cx.settings.phase), 0, &cx.globals.unison);
        voice.retarget(cx);
        voice
    }

    /// Whether it has yet to make its first sample.
    pub fn is_new(&self, now: u64) -> bool {
        self.born == now
    }

    /// The sample from which it is silent for good, or the last there is while it is held.
    pub fn end(&self) -> u64 {
        let faded = if self.fade.target() == 0.0 { self.fade.end() } else { u64::MAX };
        self.envelopes[0].end().min(faded)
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

    /// Its phase, rate and gain, if it stands still in the centre.
    #[inline(always)]
    pub fn as_tone(&mut self, now: u64, steady: Steady) -> Option<Tone> {
        let level = self.envelopes[0].settled(now, steady.sustain)?;
        let sine = level * self.loudness.settled(now)? * self.fade.settled(now)?;
        let centred = self.sides.rest_at(1.0, now) && self.unipolar.settled(now) == Some(0.0);
        (centred && self.holds_its_pitch(now)).then(|| {
            let rate = steady.reference_rate * self.resting_ratio() * steady.ratio;
            Tone { start: self.phase().cycles(), rate, sine, ..Tone::default() }
        })
    }

    /// Brings its oscillators back to the present. Under vibrato, `summed` is the sum of the shared
    /// frequency ratios over so many samples from now.
    pub fn rewind(&mut self, now: u64, globals: &Globals, summed: Option<&[f64]>) {
        let ahead = std::mem::take(&mut self.rendered).saturating_sub(now) as usize;
        let (rate, shared) =
            (globals.reference_rate * self.resting.1, globals.frequency.target().exp2());
        for (oscillator, copy) in self.oscillators.iter_mut().zip(globals.unison.first(self.copies))
        {
            let covered = match summed.and_then(|summed| summed.get(ahead)) {
                Some(sum) => Phase::from_cycles(rate * copy.ratio * sum),
                None => Phase::after(rate * copy.ratio * shared, ahead),
            };
            oscillator.rewind(covered, ahead);
        }
    }

    /// Spreads the copies from `first` on, as if the voice were starting at `phase`. Each Sine 2
    /// has its copy's head start, or they would add up to far more than one.
    pub fn set_phases(&mut self, phase: Phase, first: usize, unison: &Unison) {
        let copies = self.oscillators.iter_mut().zip(&mut self.modulations);
        for (copy, (oscillator, modulation)) in copies.enumerate().skip(first) {
            oscillator.phase = phase + unison.head_start(copy);
            *modulation = ModulationState::lagging_by(phase);
        }
    }

    /// Steers its controls to where the settings and its expression now put them.
    pub fn retarget(&mut self, cx: &Context) {
        // After its key is up, a member channel may belong to another note.
        if self.hold == Hold::Key {
            self.expression.member =
                cx.channels.get(self.expression.channel).controllers.dimensions;
        }
        let targets = self.expression.targets(cx.settings, cx.converted, cx.channels);
        let at = cx.at.abrupt_if(self.is_new(cx.at.now));
        self.steer_loudness(targets.loudness, targets.level, at);
        self.bend.smooth_to(targets.octaves, at);
        self.harmonics.smooth_to(targets.harmonics, at);
        self.width.smooth_to(targets.width, at);
        self.position.smooth_to(targets.position, at);
        let ([left, right], mix) = (balance(targets.pan), targets.channel_pan);
        let stereo = cx.layout == Layout::Stereo;
        self.sides.smooth_to(if stereo { [left * mix[0], right * mix[1]] } else { [1.0; 2] }, at);
        self.unipolar.smooth_to(f64::from(self.is_drone && cx.settings.unipolar), at);
        if cx.globals.routes.any() {
            let key = self.note.map(|note| note.key);
            for (source, smoothed) in RouteSource::ALL.into_iter().zip(&mut self.sources) {
                let value = self.expression.source(source, key, cx.settings, cx.channels);
                smoothed.smooth_to(value as f32, at);
            }
        }
        for (smoothed, travel) in self.travels.iter_mut().zip(self.expression.travels) {
            smoothed.smooth_to(travel, at);
        }
        for (smoothed, excess) in self.excess.iter_mut().zip(targets.excess) {
            smoothed.smooth_to(excess as f32, at);
        }
    }

    /// Takes new settings in place of `old`, under which it had this many `copies`.
    pub fn follow_settings(&mut self, old: &Settings, copies: usize, cx: &Context) {
        let (new, unison) = (cx.settings, &cx.globals.unison);
        self.retarget(cx);
        let copies = self.copies.min(copies);
        self.copies = if self.hold == Hold::Fading { copies } else { copies.max(unison.count) };
        if (new.algorithm, new.waveform) != (old.algorithm, old.waveform) {
            self.oscillators.iter_mut().for_each(Oscillator::clear_fallback);
        }
        if self.is_new(cx.at.now) && self.hold >= Hold::Pedal {
            // A change on a note's first sample belongs to it, whichever of the two came first.
            self.envelopes = cx.globals.times.map(|times| Envelope::start(0.0, times, cx.at));
            self.set_phases(Phase::from_cycles(new.phase), 0, unison);
        } else {
            let (old, new) = (self.times(Adsr::both(old)), self.times(cx.globals.times));
            for (index, envelope) in self.envelopes.iter_mut().enumerate() {
                envelope.retime(old[index], new[index], cx.at);
            }
            if self.copies > copies {
                self.set_phases(self.phase(), copies, unison);
            }
        }
    }

    /// Follows its key to a new tuning, in which the key may be silent.
    pub fn retune(&mut self, cx: &Context) {
        match self.note.filter(|_| self.hold != Hold::Fading).map(|note| cx.octaves(note)) {
            Some(Some(octaves)) => self.key.smooth_to(octaves, cx.at),
            Some(None) => self.cut(cx.at),
            None => {}
        }
    }

    /// Slides to another key's pitch over `seconds`.
    pub fn glide(&mut self, octaves: f64, seconds: f64, at: Moment) {
        let shortest = if self.is_new(at.now) { 0.0 } else { SHORTEST_GLIDE };
        self.key.ramp_to(octaves, at.now, at.samples(seconds.max(shortest)));
    }

    /// Restarts the envelopes from where they are, the first towards its new loudness.
    pub fn retrigger(&mut self, cx: &Context) {
        let (at, target, level) = (cx.at, self.loudness.target(), self.level.target());
        let [first, second] = self.envelope_levels(cx);
        let amplitude = first * self.loudness.at(at.now);
        let routed = cx.globals.routes.reach(RouteTarget::Level) && level > 0.0;
        let present = if routed { self.level.at(at.now) / level } else { 1.0 };
        let loudness = (target * present).max(amplitude);
        self.loudness = Ramp::new(loudness);
        self.steer_loudness(target, level, at);

        // Routes must hear no step: neither as Env 1 is rescaled, nor from Env 2 while it is loud.
        let rescaled = amplitude / loudness.max(f64::MIN_POSITIVE);
        let lift = &mut self.sources[RouteSource::Env1 as usize];
        let heard = (first + lift.ramp(at.smoothing).at(at.now)).clamp(0.0, 1.0);
        *lift = Smoothed::fading((heard - rescaled) as f32, at);
        let [times, second_times] = cx.globals.times;
        let shortest = if self.is_new(at.now) { 0.0 } else { CUT * first.sqrt() };
        self.envelopes = [
            Envelope::start(rescaled, times, at),
            Envelope::start(second, second_times.rising_in_at_least(shortest), at),
        ];
        (self.struck, self.time_travels) = (at.now, [0.0; 2]);
        self.damped.give_back(at);
    }

    pub fn release(&mut self, cx: &Context) {
        self.hold = self.hold.min(Hold::Released);
        let Globals { sustains, times, .. } = cx.globals;
        for (index, envelope) in self.envelopes.iter_mut().enumerate() {
            envelope.release(sustains[index].at(cx.at.now), times[index], cx.at);
        }
    }

    /// Fades it out as fast as is clean.
    pub fn cut(&mut self, at: Moment) {
        if self.hold != Hold::Fading {
            self.hold = Hold::Fading;
            self.fade.ramp_to(0.0, at.now, if self.is_new(at.now) { 0 } else { at.cut() });
        }
    }

    /// The envelopes' times, with what routes have made of them for this note.
    pub fn times(&self, [first, second]: [Adsr; 2]) -> [Adsr; 2] {
        [first.moved(self.time_travels), second]
    }

    /// A route to Level divides one by the other, so they always set off together.
    fn steer_loudness(&mut self, loudness: f64, level: f64, at: Moment) {
        if loudness == self.loudness.target() {
            self.level.smooth_to(level, at);
        } else {
            self.level.ramp_to(level, at.now, at.smoothing);
        }
        self.loudness.smooth_to(loudness, at);
    }

    fn envelope_levels(&self, cx: &Context) -> [f64; 2] {
        let now = cx.at.now;
        [0, 1].map(|index| self.envelopes[index].at(now, cx.globals.sustains[index].at(now)))
    }
}
