//! The engine itself: what a program calls, and the main loop, which cuts time into runs.

mod changes;
mod events;
mod queries;

use std::sync::Arc;

use super::api::event::{Note, Report, Transport};
use super::api::settings::{Layout, Mode, Settings};
use super::api::tuning::Tuning;
use super::api::voice_lfo::LfoCurve;
use super::cost::bound::{Bound, Wanted};
use super::effects::slot::Upstream;
use super::modulation::ramp::{Moment, Span};
use super::notes::channels::Channels;
use super::notes::drone::Drone;
use super::notes::keyboard::Keyboard;
use super::notes::open_notes::OpenNotes;
use super::notes::played::{Context, Hold, PlayedNote};
use super::notes::pool::Pool;
use super::parameters::scale::within;
use super::parameters::{Parameter, ParameterSet};
use super::render::Renderer;
use super::voice::shared::{Osc, Shared, SharedOscillator, choose_sounds};
use crate::dsp::{Isa, Recording, Run, Wave, on_heap};

/// The whole instrument.
#[derive(Debug)]
pub struct Engine {
    isa: Isa,
    wanted: Box<Wanted>,
    shared: Box<Shared>,
    channels: Box<Channels>,
    open_notes: OpenNotes,
    keyboard: Keyboard,
    pool: Pool,
    drone: Drone,
    bound: Bound,
    /// Whether notes have started that the bound has yet to see. A chord is priced once, and not note by note.
    has_unpriced_notes: bool,
    /// The sample at which there will be room for the changes that are waiting, if any are.
    pending_changes_at: Option<u64>,
    renderer: Box<Renderer>,
}

impl Engine {
    /// An engine with the default settings, for a sample rate from 1 to 1,536 kHz.
    pub fn new(sample_rate: f64, layout: Layout) -> Self {
        Self::with_isa(sample_rate, layout, Isa::detect())
    }

    /// The same, but not with the processor's widest instructions.
    pub fn with_isa(sample_rate: f64, layout: Layout, isa: Isa) -> Self {
        let shared = on_heap(|| Shared::new(supported(sample_rate), layout));
        Self {
            isa,
            wanted: Box::new(Wanted {
                settings: shared.settings,
                routing: shared.routing,
                sounds: shared
                    .oscillators
                    .each_ref()
                    .map(|it: &SharedOscillator| it.sound.wanted.clone()),
            }),
            renderer: on_heap(|| Renderer::new(shared.at.sample_rate)),
            shared,
            channels: on_heap(Channels::default),
            open_notes: OpenNotes::new(),
            keyboard: Keyboard::new(),
            pool: Pool::new(),
            drone: Drone::default(),
            bound: Bound::default(),
            has_unpriced_notes: false,
            pending_changes_at: None,
        }
    }

    /// Silences the engine at once, and returns controllers, phases and noise to their start.
    /// Settings, wave, tuning and tempo stay.
    pub fn reset(&mut self) {
        self.restart(self.sample_rate());
    }

    /// A reset that keeps how the channels are set up, which songs and controllers send only once.
    /// The next render reports the notes that it ends.
    #[doc(hidden)]
    pub fn pause(&mut self) {
        self.channels.reset_controllers(0..=15);
        self.silence(self.sample_rate());
    }

    /// Resets the engine at another sample rate. The rate that it already has changes nothing.
    ///
    /// This does not allocate. So above both 96 kHz and the rate that the engine was made for, the
    /// longest delays and the largest reverbs are cut short. Make a new engine to avoid that.
    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        if supported(sample_rate) != self.sample_rate() {
            self.restart(supported(sample_rate));
        }
    }

    /// Fades out what the effects hold, in 10 ms, and leaves the notes playing. Call this with a whole
    /// new sound, whose effects could otherwise make the old one's tail far louder.
    pub fn cut_tails(&mut self) {
        self.renderer.effects.choke(self.shared.at);
    }

    /// Takes new settings.
    pub fn set(&mut self, settings: &Settings) {
        self.set_over(settings, None);
    }

    /// Takes new settings, and moves their knobs there in exactly this many samples.
    #[doc(hidden)]
    pub fn ramp(&mut self, settings: &Settings, samples: u64) {
        self.set_over(settings, Some(samples));
    }

    /// Crossfades to a new wave for the Custom waveform.
    ///
    /// The engine lets go of the old one while it renders. On an audio thread, keep another
    /// reference to it elsewhere, so that it is not freed there.
    pub fn set_wave(&mut self, wave: Arc<Wave>) {
        self.set_wave_of(Osc::One, wave);
    }

    /// The same for Osc 2's Custom waveform.
    pub fn set_osc2_wave(&mut self, wave: Arc<Wave>) {
        self.set_wave_of(Osc::Two, wave);
    }

    /// Gives Resynth its recordings, of which the first 16 are used. A note plays the one whose root is
    /// nearest, and notes that are sounding start again on the new ones. Osc 1 goes on sounding beside
    /// them until its level is set to 0.
    ///
    /// The engine lets go of the old ones here. On an audio thread, keep another reference to them
    /// elsewhere, so that they are not freed there.
    pub fn set_recordings(&mut self, recordings: Arc<[Recording]>) {
        self.price_new_notes();
        if self.shared.recordings.replace(recordings, self.shared.at.now) {
            self.bound.enforce(&self.wanted, &mut self.shared, &mut self.pool);
        }
    }

    /// Takes the Drawn shapes of LFO 2 and LFO 3.
    pub fn set_lfo_curves(&mut self, curves: &[LfoCurve; 2]) {
        self.shared
            .matrix
            .voice_lfos
            .iter_mut()
            .zip(curves)
            .for_each(|(lfo, curve)| lfo.curve = *curve);
    }

    /// Retunes the keys, including those that are sounding.
    pub fn set_tuning(&mut self, tuning: &Tuning) {
        (0..16).for_each(|channel: u8| self.set_channel_tuning(channel, tuning));
    }

    /// The same for one channel, from 0 to 15.
    #[doc(hidden)]
    pub fn set_channel_tuning(&mut self, channel: u8, tuning: &Tuning) {
        if self.channels.retune(channel, tuning) {
            let (pool, cx) = self.pool_and_context();
            pool.notes.iter_mut().for_each(|note: &mut PlayedNote| note.retune(cx));
            self.bound.record_movement(ParameterSet::of(&[Parameter::Pitch]), self.shared.at);
            self.bound.enforce(&self.wanted, &mut self.shared, &mut self.pool);
        }
    }

    /// Moves Frequency to `hz` in a logarithmic sweep that lasts `seconds`.
    pub fn sweep(&mut self, hz: f64, seconds: f64) {
        self.start_sweep(hz, seconds, false);
    }

    /// Moves Frequency to `hz` by the same number of hertz each second, for `seconds`.
    pub fn sweep_linear(&mut self, hz: f64, seconds: f64) {
        self.start_sweep(hz, seconds, true);
    }

    /// Tells the engine where the song stands at the next sample.
    pub fn follow(&mut self, transport: &Transport) {
        if self.renderer.clock.playing && !transport.playing {
            self.open_notes.close_surplus();
            self.release_closed();
        }
        if self.renderer.clock.follow(transport, self.shared.at) {
            self.begin_take();
        }
    }

    /// Overwrites `outputs` with the next samples: left and right, or the one channel of
    /// [`Layout::Mono`]. Each [`Report`] comes with the index of its sample, in order.
    pub fn render(&mut self, outputs: &mut [&mut [f32]], mut report: impl FnMut(usize, Report)) {
        self.render_reporting(outputs, &mut report);
    }

    /// This is not generic, so that it is compiled and optimised once, with the engine.
    fn render_reporting(
        &mut self,
        outputs: &mut [&mut [f32]],
        report: &mut dyn FnMut(usize, Report),
    ) {
        let length: usize =
            outputs.iter().map(|output: &&mut [f32]| output.len()).min().unwrap_or(0);
        let mut done: usize = 0;
        self.pool.ended.drain(..).for_each(|note: Note| report(0, Report::Ended(note)));
        while done < length {
            let span: Span = self.begin_run(length - done);
            let range = done..done + span.run.samples();
            let report_in_run = |n: usize, news: Report| report(done + n, news);
            self.renderer.render(
                span,
                &mut self.shared,
                (&mut self.pool, &self.channels),
                (outputs, range.clone()),
                report_in_run,
            );
            self.shared.matrix.has_tail = self.renderer.effects.is_awake();
            (done, self.shared.at.now) = (range.end, span.end());
            self.end_run();
            self.pool.ended.drain(..).for_each(|note: Note| report(done - 1, Report::Ended(note)));
        }
    }

    /// The song has started or jumped. Whatever runs free is put where a bounce would have it.
    fn begin_take(&mut self) {
        let Renderer { lfo, clock, .. } = &mut *self.renderer;
        let settings: &Settings = &self.shared.settings;
        // A drone that always runs has nothing to do with the song.
        let follows_song: bool = settings.mode != Mode::Drone || settings.with_transport;
        if follows_song && settings.lfo_sync.is_none() {
            lfo.move_to(clock.seconds(self.shared.at) * settings.lfo_rate);
        }
        if follows_song {
            let seconds: f64 = clock.seconds(self.shared.at);
            self.shared.matrix.voice_lfos.iter_mut().for_each(|lfo| lfo.move_to(seconds));
        }
        self.pool.restart_seeds();
        self.keyboard.forget_last_key(&mut self.pool);
    }

    /// Settles what starts now, and how long the run can be before something changes by itself.
    fn begin_run(&mut self, most: usize) -> Span {
        self.price_new_notes();
        let (now, voices) = (self.shared.at.now, self.pool.notes.len());
        let cx = Context { shared: &self.shared, channels: &self.channels };
        self.drone.follow(&self.renderer.clock, &mut self.pool, cx);
        let drone_started: bool = self.pool.notes.len() > voices;
        self.pool.free_finished(now);
        let is_due = |deadline: Option<u64>| deadline.is_some_and(|deadline: u64| deadline <= now);
        if is_due(self.pending_changes_at) {
            self.pending_changes_at = None;
            if self.make_room() {
                self.apply(None);
                self.steer(|_| true);
            }
        } else if is_due(self.bound.next_review) || drone_started {
            self.bound.enforce(&self.wanted, &mut self.shared, &mut self.pool);
        }
        if self.pool.modulated_per_note != self.shared.modulated_per_note && self.make_room() {
            self.apply(None);
        }
        self.pool.free_finished(now);

        let at: Moment = self.shared_moment();
        self.shared.is_unheard = at.smoothing == 0;
        self.shared.matrix.prune(now);
        let choices = self.shared.follow_choices(at);
        let voices: Upstream = match (self.pool.notes.is_empty(), self.shared.is_unheard) {
            (true, _) => Upstream::Silent,
            (false, true) => Upstream::Starting,
            (false, false) => Upstream::Sounding,
        };
        let deadlines: [u64; 6] = [
            self.renderer.effects.follow(&self.shared, voices),
            self.shared.matrix.deadline(at).unwrap_or(0),
            self.renderer.clock.deadline(),
            self.pending_changes_at.unwrap_or(0),
            self.bound.next_review.unwrap_or(0),
            // The sound may change as a note with modulation of its own ends.
            if self.pool.modulated_per_note.is_empty() { 0 } else { self.pool.next_end },
        ];
        let ahead = choices
            .chain(deadlines)
            .chain(self.drone.deadlines)
            .filter(|&deadline: &u64| deadline > now);
        let samples: u64 = ahead.map(|deadline: u64| deadline - now).fold(most as u64, u64::min);
        Span { run: Run::new(self.isa, samples as usize), now }
    }

    fn end_run(&mut self) {
        let now: u64 = self.shared.at.now;
        let matrix = &self.shared.matrix;
        if matrix.knobs[Parameter::Sustain].ramp.settled(now) == Some(0.0)
            && !matrix.routed.contains(Parameter::Sustain)
        {
            for PlayedNote { voice, hold, .. } in
                self.pool.notes.iter_mut().filter(|it| !it.is_drone)
            {
                if !voice.modulation.own.contains(Parameter::Sustain) {
                    voice.modulation.envelopes[0].lose_sustain(now, *hold < Hold::Key);
                }
            }
        }
        self.pool.free_finished(now);
    }

    fn restart(&mut self, sample_rate: f64) {
        self.silence(sample_rate);
        self.channels.reset(&self.shared.settings);
        self.pool.ended.clear();
    }

    fn silence(&mut self, sample_rate: f64) {
        self.pool.reset();
        self.keyboard.reset(&mut self.pool);
        self.open_notes.reset();
        (self.drone, self.bound, self.pending_changes_at) = Default::default();
        self.shared.reset(sample_rate);
        self.renderer.reset(sample_rate);
        choose_sounds(&mut self.wanted.sounds, &self.wanted.settings, self.wanted.routing.targets);
        self.apply(None);
        self.shared.wheels = Default::default();
    }
}

fn supported(sample_rate: f64) -> f64 {
    within(sample_rate, 1e3, 1536e3)
}
