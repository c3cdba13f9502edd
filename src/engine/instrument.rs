//! The engine itself, which hands each change to the part that it concerns.

use std::sync::Arc;

use super::cc_out::CcOut;
use super::channels::{Channels, MASTER, cc};
use super::clock::Clock;
use super::common::Common;
use super::drone::Drone;
use super::envelope::Envelope;
use super::event::{Event, Notes, Report, Transport};
use super::keyboard::{self, Keyboard};
use super::mix::{Layout, Mix};
use super::pool::Pool;
use super::renderer::Renderer;
use super::settings::{Settings, within};
use super::time::{Moment, Span};
use super::touch::Derived;
use super::tuning::{A4_HZ, Tuning};
use super::voice::{Context, Hold, Voice};
use crate::dsp::{Isa, Phase, Run, Wave, Workspace};

/// The whole instrument.
#[derive(Debug)]
pub struct Engine {
    isa: Isa,
    state: Box<State>,
    players: Box<Players>,
    clock: Clock,
    cc_out: CcOut,
    renderer: Box<Renderer>,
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
        self.state.common.timbre.wanted.custom = wave;
    }

    /// Retunes the keys, including those that are sounding.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        if self.state.tuning == *tuning {
            return;
        }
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

    /// Overwrites `outputs` with the next samples: left and right, or the one channel of
    /// [`Layout::Mono`]. Each [`Report`] comes with the index of its sample, in order.
    pub fn render(&mut self, outputs: &mut [&mut [f32]], mut report: impl FnMut(usize, Report)) {
        let length = outputs.iter().map(|output| output.len()).min().unwrap_or(0);
        self.players.pool.ended.drain(..).for_each(|note| report(0, Report::Ended(note)));
        let mut done = 0;
        while done < length {
            let span = self.begin_run(length - done);
            let range = done..done + span.run.samples();
            let sounded = self.mix_run(span, |n, control| report(done + n, control));
            for (side, output) in outputs.iter_mut().enumerate() {
                let (common, output) = (&self.state.common, &mut output[range.clone()]);
                if sounded {
                    self.mix.write(span, side, &common.pan, &common.signals.tremolo, output);
                } else {
                    output.fill(0.0);
                }
            }
            done = range.end;
            self.state.at.now = span.end();
            self.players.pool.sweep(span.end());
            self.players
                .pool
                .ended
                .drain(..)
                .for_each(|note| report(done - 1, Report::Ended(note)));
        }
    }

    /// How many voices are sounding, including those that are dying away.
    pub fn voices(&self) -> usize {
        self.players.pool.voices.len() + usize::from(self.players.drone.voice.is_some())
    }

    /// The rate that it renders at.
    pub fn sample_rate(&self) -> f64 {
        self.state.at.sample_rate
    }

    /// The frequency, without vibrato, and the phase at the next sample, of the lowest voice. Voices
    /// that are held come before those that are dying away. It is for triggering a display.
    pub fn lowest_voice(&self) -> Option<(f64, Phase)> {
        let State { at, common, .. } = &*self.state;
        let octaves = |voice: &Voice| voice.key.at(at.now) + voice.bend.at(at.now);
        let voices = self.players.pool.voices.iter().chain(&self.players.drone.voice);
        let voice =
            voices.min_by(|a, b| b.hold.cmp(&a.hold).then(octaves(a).total_cmp(&octaves(b))))?;
        let free = A4_HZ * (octaves(voice) + common.frequency.at(at.now)).exp2();
        Some((voice.locked_rate.map_or(free, |rate| rate * at.sample_rate), voice.phase()))
    }

    /// The keys that are down, as one bit each.
    pub fn keys_down(&self) -> u128 {
        let held = self.players.pool.voices.iter().filter(|voice| voice.hold == Hold::Key);
        let notes = held.filter_map(|voice| voice.note).chain(self.players.keyboard.covered());
        notes.fold(0, |keys, note| keys | 1 << note.key)
    }

    /// This moment, for a change to what all voices share. If none has been heard yet, the change
    /// needs no smoothing.
    fn shared_moment(&mut self) -> Moment {
        let at = self.state.at;
        at.abrupt_if(self.players.voices().all(|voice| voice.is_new(at.now)))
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

    /// Settles what starts now, and how long it can go on before something changes by itself.
    fn begin_run(&mut self, wanted: usize) -> Span {
        let Players { pool, drone, .. } = &mut *self.players;
        drone.follow(&self.clock, pool, &self.state.context());
        let at = self.shared_moment();
        self.state.common.timbre.follow(at);
        let deadlines = [
            self.state.common.timbre.deadline(),
            self.clock.deadline(),
            self.players.drone.deadline(),
        ];
        let ahead = deadlines.into_iter().filter(|&deadline| deadline > at.now);
        let samples = ahead.map(|deadline| (deadline - at.now) as usize).fold(wanted, usize::min);
        Span { run: Run::new(self.isa, samples), now: at.now }
    }

    /// Sums the voices into the mix, if there are any.
    fn mix_run(&mut self, span: Span, report: impl FnMut(usize, Report)) -> bool {
        let sounding = self.voices() > 0;
        let State { at, settings, common, .. } = &mut *self.state;
        if !sounding {
            common.lfo.step(span, settings, &self.clock, *at, None);
            return false;
        }
        common.prepare(span, settings, &self.clock, *at, &mut self.renderer.sounder.workspace);
        if let (Some(controller), Some(drone)) = (settings.cc_out, &self.players.drone.voice) {
            self.cc_out.send(controller, self.renderer.shape(span, drone, common), *at, report);
        }
        self.mix.clear(span.run);
        for voice in self.players.voices() {
            self.renderer.render(span, voice, common, &mut self.mix);
        }
        true
    }
}

fn supported(sample_rate: f64) -> f64 {
    within(sample_rate, 1e3, 1536e3)
}
