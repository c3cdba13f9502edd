//! The engine itself, which hands each change to the part that it concerns.

use std::sync::Arc;

use super::input::cc;
use super::input::channels::{Channels, Effect};
use super::input::event::{Event, Note, Notes, Report, Transport};
use super::input::expression::{Converted, NoteExpression};
use super::input::keyboard::{self, Keyboard};
use super::input::open_notes::OpenNotes;
use super::input::tuning::{A4_HZ, Tuning};
use super::modulation::controls::Control;
use super::modulation::ramp::Ramp;
use super::output::pan::Layout;
use super::output::playback::Playback;
use super::route::RouteSource;
use super::settings::{Mode, Settings, within};
use super::voice::context::Setup;
use super::voice::sounding::{Reading, Sounding};
use super::voice::state::Voice;
use crate::dsp::{self, Isa, Phase, Wave};

/// To a quarter note: the grid on which Random takes a note's place in the song.
const TICKS: f64 = 96.0;

/// The whole instrument.
#[derive(Debug)]
pub struct Engine {
    setup: Box<Setup>,
    open_notes: OpenNotes,
    keyboard: Keyboard,
    playback: Playback,
    /// A heavier sound, and the sample by which the voices that it has no room for will have faded.
    postponed: Option<(Settings, u64)>,
}

impl Engine {
    /// An engine with the default settings, for a sample rate from 1 to 1,536 kHz.
    pub fn new(sample_rate: f64, layout: Layout) -> Self {
        Self::with_isa(sample_rate, layout, Isa::detect())
    }

    /// The same, but not with the processor's widest instructions.
    pub fn with_isa(sample_rate: f64, layout: Layout, isa: Isa) -> Self {
        let playback = Playback::new(supported(sample_rate), isa);
        let mut engine = Self {
            setup: Box::new(Setup::new(layout)),
            open_notes: OpenNotes::new(),
            keyboard: Keyboard::new(),
            playback,
            postponed: None,
        };
        engine.reset();
        engine
    }

    /// Silences it at once, and returns controllers, phases and noise to their start. Settings,
    /// wave, tuning and tempo stay.
    pub fn reset(&mut self) {
        self.restart(self.sample_rate());
    }

    /// A reset that keeps how the channels are set up, which songs and controllers send only once.
    /// The next render reports the notes that it ends.
    pub(crate) fn pause(&mut self) {
        self.apply_postponed();
        self.setup.channels.reset_controllers(0..=15);
        let pool = &mut self.playback.change().pool;
        pool.end_all();
        self.keyboard.stacked().for_each(|note: Note| pool.end(note));
        self.silence(self.sample_rate());
    }

    /// Resets it at another sample rate. The rate that it already has changes nothing.
    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        if supported(sample_rate) != self.sample_rate() {
            self.restart(supported(sample_rate));
        }
    }

    /// Takes new settings.
    pub fn set(&mut self, settings: &Settings) {
        let new = settings.clamped();
        let (room, postponed) = (new.oscillator_room(), self.postponed.take());
        if room < self.setup.settings.oscillator_room() {
            self.apply(new.as_heavy_as(&self.setup.settings));
            let Sounding { at, pool, .. } = self.playback.change();
            pool.free_finished(at.now);
            if pool.is_too_full_for(&new) {
                let sooner = postponed.filter(|(earlier, _)| earlier.oscillator_room() <= room);
                self.postponed = Some((new, sooner.map_or(at.now + at.cut(), |(_, due)| due)));
                return;
            }
        }
        self.apply(new);
    }

    /// Takes new settings, and moves what all voices share there in exactly this many samples.
    pub(crate) fn ramp(&mut self, settings: &Settings, samples: u64) {
        self.playback.change().ramp_samples = Some(samples);
        self.set(settings);
        self.playback.change().ramp_samples = None;
    }

    /// Crossfades to a new wave for the Custom waveform.
    ///
    /// The engine lets go of the old one while it renders. On an audio thread, keep another
    /// reference to it elsewhere, so that it is not freed there.
    pub fn set_wave(&mut self, wave: Arc<Wave>) {
        self.playback.change().globals.sound.wanted.timbre.custom = wave;
    }

    /// Retunes the keys, including those that are sounding.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        (0..16).for_each(|channel: u8| self.set_channel_tuning(channel, tuning));
    }

    /// The same for one channel, from 0 to 15.
    pub(crate) fn set_channel_tuning(&mut self, channel: u8, tuning: &Tuning) {
        let own: &mut Tuning = &mut self.setup.tunings[usize::from(channel % 16)];
        if own != tuning {
            own.clone_from(tuning);
            self.playback.change().for_each_voice(&self.setup, Voice::retune);
        }
    }

    /// Moves Frequency to `hz` in a logarithmic sweep that lasts `seconds`.
    pub fn sweep(&mut self, hz: f64, seconds: f64) {
        let (sounding, settings) = (self.playback.change(), &mut self.setup.settings);
        *settings = Settings { frequency: hz, ..*settings }.clamped();
        let (now, samples) = (sounding.at.now, sounding.at.samples(within(seconds, 0.0, 1e9)));
        sounding.globals.end_linear_sweep(now);
        sounding.globals.frequency.ramp_to((settings.frequency / A4_HZ).log2(), now, samples);
    }

    /// Moves Frequency to `hz` by the same number of hertz each second, for `seconds`.
    pub fn sweep_linear(&mut self, hz: f64, seconds: f64) {
        self.sweep(hz, seconds);
        let sounding = self.playback.change();
        let (now, octaves) = (sounding.at.now, sounding.globals.frequency);
        let (from, to) = (octaves.origin().exp2(), octaves.target().exp2());
        sounding.globals.linear_sweep = Ramp::between(from, to, now, octaves.end() - now);
    }

    /// Tells it where the song stands at the next sample.
    pub fn follow(&mut self, transport: &Transport) {
        if self.playback.is_running() && !transport.playing {
            self.open_notes.close_surplus();
            self.release_closed();
        }
        self.playback.follow(transport);
    }

    /// Plays an event at the next sample.
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::NoteOn(note, velocity) => self.note_on(note, velocity),
            Event::NoteOff(notes) => {
                self.open_notes.close(
                    notes,
                    self.playback.is_running(),
                    self.playback.sounding().at.now,
                );
                self.release_closed();
            }
            Event::Choke(notes) => self.choke(notes),
            Event::Express(notes, expression, value)
                if !value.is_nan() && self.is_playing(notes) =>
            {
                let sounding = self.playback.change();
                if let Some(control) = Control::expressed_by(expression).filter(|_| value != 0.0)
                    && !std::mem::replace(
                        &mut sounding.globals.knobs[control as usize].expressed,
                        true,
                    )
                {
                    sounding.retarget_globals(&self.setup);
                }
                let (pool, cx) = sounding.pool_and_context(&self.setup);
                self.keyboard.express(notes, expression, value, pool, &cx);
            }
            Event::Bend { channel: channel @ 0..16, value } => {
                self.setup.channels.bend(channel, value);
                self.follow_channel(channel);
            }
            Event::Pressure { channel: channel @ 0..16, value } => {
                self.setup.channels.press(channel, value);
                if self.setup.channels.zones.master_of(channel).is_some()
                    || self.setup.settings.listens_to(RouteSource::Pressure)
                {
                    self.follow_channel(channel);
                }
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
        let now = self.playback.sounding().at.now;
        let due = self.postponed.as_ref().map(|(_, due)| due.saturating_sub(now) as usize);
        let due = due.filter(|&due| due < length);
        if let Some(due) = due {
            self.playback.render(&self.setup, outputs, 0..due, &mut report);
            self.apply_postponed();
        }
        self.playback.render(&self.setup, outputs, due.unwrap_or(0)..length, &mut report);
    }

    /// How many voices are sounding, including those that are dying away.
    pub fn voices(&self) -> usize {
        self.playback.sounding().voices().count()
    }

    /// The rate that it renders at.
    pub fn sample_rate(&self) -> f64 {
        self.playback.sounding().at.sample_rate
    }

    /// The frequency, without vibrato, and the phase at the next sample, of the lowest voice. Voices
    /// that are held come before those that are dying away. It is for triggering a display.
    pub fn lowest_voice(&self) -> Option<(f64, Phase)> {
        self.playback.sounding().lowest_voice()
    }

    /// Roughly what it costs to begin a render after a change, in plain oscillators.
    pub(crate) fn overhead(&self) -> usize {
        let sounding = self.playback.sounding();
        let stretched = sounding.globals.sound.any(|sound| sound.stretched);
        let each = if stretched {
            32
        } else if sounding.globals.plain {
            1
        } else {
            4
        };
        each * sounding.voices().count() * sounding.globals.unison.copies().len()
    }

    /// Where the modulation of the newest voice stands.
    pub(crate) fn reading(&self) -> Option<Reading> {
        self.playback.sounding().reading()
    }

    /// The keys that are down, as one bit each.
    pub fn keys_down(&self) -> u128 {
        let voiced = self.playback.sounding().held().filter_map(|voice| voice.note);
        voiced.chain(self.keyboard.stacked()).fold(0, |keys, note| keys | 1 << note.key)
    }

    fn apply(&mut self, new: Settings) {
        let old = std::mem::replace(&mut self.setup.settings, new);
        if new == old {
            return;
        }
        let sounding = self.playback.change();
        let copies = sounding.globals.unison.copies().len();
        sounding.retarget_globals(&self.setup);
        // Automating Frequency is common, and moves hardly any voice's own controls.
        if (Settings { frequency: new.frequency, ..old }) == new {
            return sounding.for_each_voice(&self.setup, |voice, cx| {
                if voice.expression.follows_frequency() {
                    voice.retarget(cx);
                }
            });
        }

        self.setup.converted = Converted::from(&new);
        self.setup.channels.follow_settings(&old, &new);
        sounding.pool.limit(new.voices, None, sounding.at);
        sounding.for_each_voice(&self.setup, |voice, cx| voice.follow_settings(&old, copies, cx));
        let (pool, cx) = sounding.pool_and_context(&self.setup);
        if new.mode != old.mode {
            self.keyboard.change_mode(pool, &cx);
        }
        pool.shed(&new);
        keyboard::release_unsustained(pool, &cx);
    }

    /// A sweep may have moved Frequency since.
    fn apply_postponed(&mut self) {
        if let Some((settings, _)) = self.postponed.take() {
            self.apply(Settings { frequency: self.setup.settings.frequency, ..settings });
        }
    }

    fn restart(&mut self, sample_rate: f64) {
        self.apply_postponed();
        self.setup.channels = Channels::new(&self.setup.settings);
        self.playback.change().pool.ended.clear();
        self.silence(sample_rate);
    }

    fn silence(&mut self, sample_rate: f64) {
        self.keyboard.reset();
        self.open_notes.reset();
        self.playback.reset(sample_rate, &self.setup);
    }

    fn is_playing(&self, notes: Notes) -> bool {
        let voiced = self.playback.sounding().voices().filter_map(|voice| voice.note);
        voiced.chain(self.keyboard.stacked()).any(|note| notes.contain(note))
    }

    fn note_on(&mut self, note: Note, velocity: f64) {
        if note.channel >= 16 || note.key >= 128 || velocity.is_nan() {
            return self.playback.refuse(note);
        }
        let strike = self.open_notes.open(note, self.playback.sounding().at.now);
        self.release_closed();
        if self.setup.settings.mode == Mode::Drone {
            return self.playback.refuse(note);
        }
        let mut expression = NoteExpression::new(strike, note.channel, velocity);
        // By its place in the song, a note draws the same value wherever playing began.
        let draw =
            self.playback.position().map_or(strike as i64, |beats| (beats * TICKS).round() as i64);
        expression.random =
            dsp::random((draw as u32) << 11 | u32::from(note.channel) << 7 | u32::from(note.key));
        let (pool, cx) = self.playback.change().pool_and_context(&self.setup);
        self.keyboard.note_on(note, expression, pool, &cx);
    }

    fn release_closed(&mut self) {
        if let closed @ [_, ..] = self.open_notes.closed() {
            let (pool, cx) = self.playback.change().pool_and_context(&self.setup);
            self.keyboard.note_off(closed, pool, &cx);
        }
    }

    fn choke(&mut self, notes: Notes) {
        self.open_notes.close_all(notes);
        if self.is_playing(notes) {
            let (pool, cx) = self.playback.change().pool_and_context(&self.setup);
            self.keyboard.choke(notes, pool, &cx);
        }
    }

    fn follow_channel(&mut self, channel: u8) {
        let reach = self.setup.channels.zones.reach(channel);
        let reached = |voice: &Voice| reach.contains(&voice.expression.channel);
        if self.playback.sounding().voices().any(reached) {
            self.playback.change().for_each_voice(&self.setup, |voice, cx| {
                if reached(voice) {
                    voice.retarget(cx);
                }
            });
        }
    }

    fn control(&mut self, channel: u8, controller: u8, value: u8) {
        let Setup { settings, channels, .. } = &mut *self.setup;
        let on = |channel: u8| Notes { channel: Some(channel), ..Notes::default() };
        let zones = channels.zones;
        let reach = zones.reach(channel);
        let keys_down = || zones.keys_around(channel, self.open_notes.notes());
        match controller {
            cc::ALL_SOUND_OFF => return reach.for_each(|channel| self.choke(on(channel))),
            cc::ALL_NOTES_OFF..128 => {
                return reach.for_each(|channel| self.handle(Event::NoteOff(on(channel))));
            }
            _ => match channels.control(channel, (controller, value), settings, keys_down) {
                Effect::Unheard => return,
                Effect::Heard => {}
                Effect::Rezoned(moved) => {
                    let channels = (0..16).filter(|channel| moved >> channel & 1 == 1);
                    channels.for_each(|channel| self.handle(Event::NoteOff(on(channel))));
                }
            },
        }
        let sounding = self.playback.change();
        sounding.retarget_globals(&self.setup);
        sounding.for_each_voice(&self.setup, Voice::retarget);
        let (pool, cx) = sounding.pool_and_context(&self.setup);
        keyboard::release_unsustained(pool, &cx);
    }
}

fn supported(sample_rate: f64) -> f64 {
    within(sample_rate, 1e3, 1536e3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn events_that_change_nothing_leave_the_voices_rendered_ahead() {
        let mut engine = Engine::new(48_000.0, Layout::Mono);
        engine.handle(Event::NoteOn(Note::key(60), 1.0));
        (0..201).for_each(|_| engine.render(&mut [&mut [0.0; 32]], |_, _| {}));
        let mut is_ahead_after = |event| {
            engine.handle(event);
            let sounding = engine.playback.sounding();
            sounding.voices().all(|voice| voice.rendered > sounding.at.now)
        };
        assert!(is_ahead_after(Event::Control { channel: 0, controller: 91, value: 9 }));
        assert!(is_ahead_after(Event::Pressure { channel: 0, value: 9 }));
        assert!(is_ahead_after(Event::Bend { channel: 5, value: 9 }));
        assert!(is_ahead_after(Event::NoteOff(Note::key(61).into())));
        assert!(is_ahead_after(Event::NoteOn(Note::key(200), 1.0)));
        assert!(!is_ahead_after(Event::Bend { channel: 0, value: 9 }));
    }
}
