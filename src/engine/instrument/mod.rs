//! The engine itself, which hands each change to the part that it concerns.

mod output;

use std::sync::Arc;

use super::cc_out::CcOut;
use super::channels::{Channels, MASTER, cc};
use super::clock::Clock;
use super::common::Common;
use super::drone::Drone;
use super::envelope::Envelope;
use super::event::{Event, Notes, Transport};
use super::keyboard::{self, Keyboard};
use super::lookahead::Lookahead;
use super::mix::{Layout, Mix};
use super::pool::Pool;
use super::renderer::Renderer;
use super::settings::{Settings, within};
use super::time::Moment;
use super::touch::Derived;
use super::tuning::{A4_HZ, Tuning};
use super::voice::{Context, Hold, Voice};
use crate::dsp::{Isa, Oscillator, Phase, Wave, Workspace};

/// The whole instrument.
#[derive(Debug)]
pub struct Engine {
    isa: Isa,
    state: Box<State>,
    players: Box<Players>,
    clock: Clock,
    cc_out: CcOut,
    renderer: Box<Renderer>,
    lookahead: Box<Lookahead>,
    mix: Box<Mix>,
}

/// What voices look to.
#[derive(Debug)]
struct State {
    at: Moment,
    layout: Layout,
    settings: Settings,
    derived: Derived,
    channels: Channels,
    tuning: Tuning,
    common: Common,
}

impl State {
    fn context(&self) -> Context<'_> {
        let Self { at, layout, settings, derived, channels, tuning, common } = self;
        Context { at: *at, layout: *layout, settings, derived: *derived, channels, tuning, common }
    }
}

/// The voices, and those who play them.
#[derive(Debug)]
struct Players {
    pool: Pool,
    keyboard: Keyboard,
    drone: Drone,
}

impl Players {
    fn voices(&mut self) -> impl Iterator<Item = &mut Voice> {
        self.pool.voices.iter_mut().chain(&mut self.drone.voice)
    }
}

impl Engine {
    /// An engine with the default settings, for a sample rate from 1 to 1,536 kHz.
    pub fn new(sample_rate: f64, layout: Layout) -> Self {
        Self::with_isa(sample_rate, layout, Isa::detect())
    }

    /// The same, but not with the processor's widest instructions.
    pub fn with_isa(sample_rate: f64, layout: Layout, isa: Isa) -> Self {
        let (sample_rate, settings) = (supported(sample_rate), Settings::default());
        let mut engine = Self {
            isa,
            state: Box::new(State {
                at: Moment::new(0, sample_rate),
                layout,
                settings,
                derived: Derived::from(&settings),
                channels: Channels::default(),
                tuning: Tuning::default(),
                common: Common::new(sample_rate),
            }),
            players: Box::new(Players {
                pool: Pool::new(),
                keyboard: Keyboard::new(),
                drone: Drone::default(),
            }),
            clock: Clock::default(),
            cc_out: CcOut::default(),
            renderer: Box::new(Renderer::new(sample_rate)),
            lookahead: Box::new(Lookahead::new()),
            mix: Box::default(),
        };
        engine.reset();
        engine
    }

    /// Silences it at once, and returns controllers, phases and noise to their start. Settings,
    /// wave, tuning and tempo stay.
    pub fn reset(&mut self) {
        self.players.pool.reset();
        self.players.keyboard.reset();
        self.players.drone = Drone::default();
        self.state.at.now = 0;
        self.rewind();
        self.state.channels = Channels::default();
        self.state.common.reset();
        self.clock.reset();
        self.cc_out = CcOut::default();
        self.aim_common();
    }

    /// Resets it at another sample rate. The rate that it already has changes nothing.
    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        let sample_rate = supported(sample_rate);
        if sample_rate != self.state.at.sample_rate {
            self.state.at = Moment::new(0, sample_rate);
            self.state.common.reference_rate = A4_HZ / sample_rate;
            self.renderer.sounder.workspace = Workspace::new(sample_rate);
            self.reset();
        }
    }

    /// Takes new settings.
    pub fn set(&mut self, settings: &Settings) {
        let new = settings.clamped();
        let old = std::mem::replace(&mut self.state.settings, new);
        if new == old {
            return;
        }
        self.rewind();
        let copies = self.state.common.unison.members().len();
        self.aim_common();
        // Automating Frequency is common, and moves hardly any voice's own controls.
        if (Settings { frequency: new.frequency, ..old }) == new {
            let cx = self.state.context();
            return self
                .players
                .voices()
                .filter(|voice| voice.touch.follows_frequency())
                .for_each(|voice| voice.aim(&cx));
        }

        self.state.derived = Derived::from(&new);
        let cx = self.state.context();
        for voice in self.players.voices() {
            voice.aim(&cx);
            if (new.algorithm, new.waveform) != (old.algorithm, old.waveform) {
                voice.oscillators.iter_mut().for_each(Oscillator::forget_relief);
            }
            if voice.is_new(cx.at.now) && voice.hold >= Hold::Pedal {
                // A change on a note's first sample belongs to it, whichever of the two came first.
                voice.envelope = Envelope::start(0.0, &new, cx.at);
                voice.place(Phase::from_cycles(new.phase), 0, &cx.common.unison);
            } else {
                voice.envelope.retime(&old, &new, cx.at);
                if cx.common.unison.members().len() > copies {
                    voice.place(voice.phase(), copies, &cx.common.unison);
                }
            }
        }
        let Players { pool, keyboard, .. } = &mut *self.players;
        if new.mode != old.mode {
            keyboard.change_mode(pool, &cx);
        }
        pool.limit(new.voices, cx.at);
        keyboard::release_unsustained(pool, &cx);
    }

    /// Crossfades to a new wave for the Custom waveform.
    ///
    /// The engine lets go of the old one while it renders. On an audio thread, keep another
    /// reference to it elsewhere, so that it is not freed there.
    pub fn set_wave(&mut self, wave: Arc<Wave>) {
        self.rewind();
        self.state.common.timbre.wanted.custom = wave;
    }

    /// Retunes the keys, including those that are sounding.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        if self.state.tuning == *tuning {
            return;
        }
        self.rewind();
        self.state.tuning.clone_from(tuning);
        let at = self.state.at;
        for voice in self.players.pool.playing() {
            match voice.note.map(|note| tuning.octaves(note.key)) {
                Some(Some(octaves)) => voice.key.aim(octaves, at),
                Some(None) => voice.cut(at),
                None => {}
            }
        }
    }

    /// Moves Frequency to `hz` in a logarithmic sweep that lasts `seconds`.
    pub fn sweep(&mut self, hz: f64, seconds: f64) {
        self.rewind();
        let State { at, settings, common, .. } = &mut *self.state;
        *settings = Settings { frequency: hz, ..*settings }.clamped();
        let samples = at.samples(within(seconds, 0.0, 1e9));
        common.frequency.go((settings.frequency / A4_HZ).log2(), at.now, samples);
    }

    /// Tells it where the song stands at the next sample.
    pub fn follow(&mut self, transport: &Transport) {
        self.clock.follow(transport, self.state.at);
    }

    /// Plays an event at the next sample.
    pub fn handle(&mut self, event: Event) {
        self.rewind();
        let cx = self.state.context();
        let Players { pool, keyboard, .. } = &mut *self.players;
        match event {
            Event::NoteOn(note, velocity)
                if note.channel < 16 && note.key < 128 && !velocity.is_nan() =>
            {
                keyboard.press(note, velocity, pool, &cx);
            }
            Event::NoteOn(note, _) => pool.end(note),
            Event::NoteOff(notes) => keyboard.lift(notes, pool, &cx),
            Event::Choke(notes) => keyboard.choke(notes, pool, &cx),
            Event::Express(notes, expression, value) if !value.is_nan() => {
                keyboard.express(notes, expression, value, pool, &cx);
            }
            Event::Bend { channel: channel @ 0..16, value } => {
                self.state.channels.bend(channel, value);
                self.aim_channel(channel);
            }
            Event::Pressure { channel: channel @ 0..16, value } => {
                self.state.channels.press(channel, value);
                self.aim_channel(channel);
            }
            Event::Control { channel: channel @ 0..16, controller, value } => {
                self.control(channel, controller, value)
            }
            _ => {}
        }
    }

    /// This moment, for a change to what all voices share. If none has been heard yet, the change
    /// needs no smoothing.
    fn shared_moment(&mut self) -> Moment {
        let at = self.state.at;
        at.abrupt_if(self.players.voices().all(|voice| voice.is_new(at.now)))
    }

    /// Comes before any change to what is sounding.
    fn rewind(&mut self) {
        self.players.pool.next_end = 0;
        self.lookahead.rewind(self.state.at, &mut self.players.pool.voices, &self.state.common);
    }

    fn aim_common(&mut self) {
        let at = self.shared_moment();
        let State { settings, channels, layout, common, .. } = &mut *self.state;
        common.aim(settings, channels.wheel, *layout, at);
    }

    /// The notes that a channel's messages reach.
    fn reach(&self, channel: u8) -> Notes {
        let whole_zone = self.state.settings.mpe && channel == MASTER;
        Notes { channel: (!whole_zone).then_some(channel), ..Notes::default() }
    }

    fn aim_channel(&mut self, channel: u8) {
        let (cx, reach) = (self.state.context(), self.reach(channel));
        for voice in self.players.voices() {
            if reach.channel.is_none_or(|channel| channel == voice.touch.channel) {
                voice.aim(&cx);
            }
        }
    }

    fn control(&mut self, channel: u8, controller: u8, value: u8) {
        match controller {
            cc::ALL_SOUND_OFF => self.handle(Event::Choke(self.reach(channel))),
            // The mode messages that follow it all imply it.
            cc::ALL_NOTES_OFF..128 => self.handle(Event::NoteOff(self.reach(channel))),
            _ => {
                self.state.channels.control(channel, controller, value, &self.state.settings);
                self.aim_common();
                let cx = self.state.context();
                self.players.voices().for_each(|voice| voice.aim(&cx));
                keyboard::release_unsustained(&mut self.players.pool, &cx);
            }
        }
    }
}

fn supported(sample_rate: f64) -> f64 {
    within(sample_rate, 1e3, 1536e3)
}
