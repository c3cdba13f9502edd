//! One voice, and the order of its modules. [`Voice::render`] runs them all, for any voice but
//! a [steady sine](super::steady_sine).

use super::amplifier::{AmplifierBuffers, VoiceAmplifier};
use super::bus::Bus;
use super::filter::{FilterBuffers, VoiceFilter};
use super::noise::{NoiseBuffers, VoiceNoise};
use super::oscillator::{OscillatorBuffers, Scatter, VoiceOscillator};
use super::pitch::{PitchBuffers, Tuned, VoicePitch};
use super::resynth::{NotePitch, ResynthBuffers, VoiceResynth};
use super::shared::{Frame, Osc, Shared};
use crate::dsp::{Block, Phase, Signal, on_heap};
use crate::engine::api::route::RouteSource;
use crate::engine::modulation::matrix::SourceLevels;
use crate::engine::modulation::note::{NoteModulation, Offsets};
use crate::engine::modulation::ramp::{Moment, Ramp, Span};
use crate::engine::modulation::signals::Signals;
use crate::engine::parameters::scale::gain_of;
use crate::engine::parameters::{Parameter, ParameterSet};

const KEY: usize = RouteSource::Key as usize;

const START_PHASES: ParameterSet =
    ParameterSet::of(&[Parameter::Phase, Parameter::Osc2Phase, Parameter::RandomPhase]);

#[derive(Clone, Debug)]
pub(crate) struct Voice {
    /// The sample at which the voice first sounds.
    born: u64,
    pub modulation: NoteModulation,
    pub pitch: VoicePitch,
    pub oscillators: [VoiceOscillator; 2],
    pub resynth: VoiceResynth,
    noise: VoiceNoise,
    filter: VoiceFilter,
    pub amplifier: VoiceAmplifier,
}

/// The buffers in which voices take turns.
#[derive(Debug)]
pub(crate) struct Buffers {
    pub signals: Box<Signals>,
    pitch: Box<PitchBuffers>,
    pub oscillator: Box<OscillatorBuffers>,
    resynth: Box<ResynthBuffers>,
    noise: Box<NoiseBuffers>,
    filter: Box<FilterBuffers>,
    amplifier: AmplifierBuffers,
    gain: Signal,
    bus: Bus,
}

/// What a player's hands ask of one voice.
pub(crate) struct Gesture {
    pub channel: u8,
    /// Velocity, pressure, volume and Channel Mix together.
    pub gain: f64,
    pub side_gains: [f64; 2],
    pub bend_octaves: f64,
    pub is_unipolar: bool,
    pub source_levels: SourceLevels,
    pub offsets: Offsets,
}

/// A key, as a pitch in octaves from 440 Hz and as the level of the Key source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub octaves: f64,
    pub level: f32,
}

impl Buffers {
    pub fn new(sample_rate: f64) -> Self {
        let (amplifier, gain, bus) = Default::default();
        let (signals, pitch, filter) = (
            on_heap(Signals::default),
            on_heap(PitchBuffers::default),
            on_heap(FilterBuffers::default),
        );
        let oscillator = on_heap(|| OscillatorBuffers::new(sample_rate));
        let resynth = on_heap(|| ResynthBuffers::new(sample_rate));
        let noise = on_heap(|| NoiseBuffers::new(sample_rate));
        Self { signals, pitch, oscillator, resynth, noise, filter, amplifier, gain, bus }
    }

    /// Works out again what depends on the sample rate, without allocating.
    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        self.oscillator.synthesiser.set_sample_rate(sample_rate);
        self.resynth.player.set_sample_rate(sample_rate);
        *self.noise = NoiseBuffers::new(sample_rate);
    }

    /// Forgets what was worked out for all the voices of the last run.
    pub fn begin_run(&mut self, shared: &Shared) {
        self.pitch.begin_run();
        self.oscillator.begin_run(shared);
    }
}

impl Voice {
    /// Adds one run of the voice to the mix, and advances it.
    #[inline(always)]
    pub fn render(&mut self, span: Span, shared: &Shared, buffers: &mut Buffers, mix: &mut Bus) {
        let Buffers { signals, pitch, oscillator, resynth, noise, filter, amplifier, gain, bus } =
            buffers;
        if let Some(carried) =
            signals.write_voice(span, shared.at, &shared.matrix, &self.modulation)
        {
            self.modulation.carried = carried;
        }
        let frame = Frame { span, shared, signals };
        let pitch: Tuned = self.pitch.render(frame, pitch);
        self.amplifier.write_gain(frame, gain);

        // With nothing between the sources and the mix but a gain, the sources apply it.
        let is_direct: bool = !shared.is_filtered()
            && !shared.pans_each_voice()
            && self.amplifier.only_scales(span.now);
        let (sources_gain, sources_bus): (&Signal, &mut Bus) =
            if is_direct { (gain, &mut *mix) } else { (Signal::ONE, bus.clear()) };
        for osc in Osc::BOTH {
            if shared.hears(osc.rows().level) {
                self.amplifier.unipolar.write(span, oscillator.dc_share(osc));
                self.oscillators[osc].render(frame, pitch, sources_gain, oscillator, sources_bus);
            } else if osc == Osc::One {
                self.oscillators[osc].skip(frame, pitch);
            }
        }
        if shared.hears_resynth() {
            let note = NotePitch {
                tuned: pitch,
                key: self.pitch.key.target(),
                is_new: self.is_new(span.now),
            };
            self.resynth.render(frame, note, sources_gain, resynth, sources_bus);
        }
        if shared.hears(Parameter::NoiseLevel) {
            self.noise.render(frame, sources_gain, noise, sources_bus);
        }
        if !is_direct {
            let channels: &mut [Block] = self.filter.render(frame, pitch, filter, bus);
            self.amplifier.render(frame, channels, gain, amplifier, mix);
        }
    }

    /// The next run of Osc 1's bare shape, without advancing the voice.
    pub fn preview<'a>(
        &mut self,
        span: Span,
        shared: &Shared,
        buffers: &'a mut Buffers,
    ) -> &'a Block {
        let Buffers { signals, pitch, oscillator, .. } = buffers;
        signals.write_voice(span, shared.at, &shared.matrix, &self.modulation);
        let frame = Frame { span, shared, signals };
        self.oscillators[Osc::One].preview(frame, self.pitch.render(frame, pitch), oscillator)
    }

    /// A voice on a key this many octaves from 440 Hz. Different seeds give independent noise.
    pub fn new(key_octaves: f64, seed: u64, gesture: &Gesture, shared: &Shared) -> Self {
        let mut voice = Self {
            born: shared.at.now,
            modulation: NoteModulation::new(&shared.matrix, shared.at),
            pitch: VoicePitch::new(key_octaves),
            oscillators: Osc::BOTH.map(|osc: Osc| VoiceOscillator::new(osc, seed)),
            resynth: VoiceResynth::new(seed, shared),
            noise: VoiceNoise::new(seed),
            filter: VoiceFilter::default(),
            amplifier: VoiceAmplifier::default(),
        };
        voice.steer(gesture, shared);
        voice.start_oscillators(shared);
        voice
    }

    /// Whether the voice has yet to make its first sample.
    pub fn is_new(&self, now: u64) -> bool {
        self.born == now
    }

    /// This moment, for a change to the voice. One that has yet to sound needs no smoothing.
    pub fn moment(&self, shared: &Shared) -> Moment {
        shared.at.abrupt_if(self.is_new(shared.at.now))
    }

    /// Puts the oscillators at the phases that Phase and Random Phase give them.
    pub fn start_oscillators(&mut self, shared: &Shared) {
        let value = |parameter: Parameter| self.modulation.value(parameter, &shared.matrix);
        let cycles: f64 =
            if shared.settings.is_control_signal() { 0.0 } else { value(Parameter::RandomPhase) };
        let scatter = Scatter { cycles, seed: self.modulation.seed() };
        for osc in Osc::BOTH {
            self.oscillators[osc].start(
                Phase::from_cycles(value(osc.rows().phase)),
                scatter,
                shared,
            );
        }
    }

    /// Follows a change of Unison, before which `sounding` copies of each oscillator were heard.
    pub fn follow_unison(&mut self, sounding: [usize; 2], shared: &Shared) {
        Osc::BOTH
            .into_iter()
            .for_each(|osc: Osc| self.oscillators[osc].follow_unison(sounding[osc], shared));
    }

    /// For a note that starts now: does again whatever was done with a value that modulation has
    /// since moved.
    pub fn follow_note_on_values(&mut self, shared: &Shared) {
        let (now, moved) = (shared.at.now, shared.matrix.routed | self.modulation.own);
        self.modulation.follow_times(&shared.matrix, shared.at);
        if moved.meets(START_PHASES) && self.is_new(now) && self.pitch.synced_rate.is_none() {
            self.start_oscillators(shared);
        }
        if moved.contains(Parameter::Glide) && self.pitch.glide_start == Some(now) {
            let (pitch, level) = (&mut self.pitch.key, &mut self.modulation.source_levels[KEY]);
            let key = Key { octaves: pitch.target(), level: level.target() as f32 };
            (*pitch, *level) = (Ramp::new(pitch.origin()), Ramp::new(level.origin()));
            self.move_to(key, true, shared);
        }
    }

    /// Moves smoothly to what a gesture asks.
    pub fn steer(&mut self, gesture: &Gesture, shared: &Shared) {
        let at: Moment = self.moment(shared);
        self.modulation.steer(&gesture.source_levels, &gesture.offsets, &shared.matrix, at);
        self.pitch.channel = gesture.channel;
        self.pitch.bend.smooth_to(gesture.bend_octaves, at);
        self.amplifier.note_gain.smooth_to(gesture.gain, at);
        self.amplifier.sides.smooth_to(gesture.side_gains, at);
        self.amplifier.unipolar.smooth_to(gesture.is_unipolar.into(), at);
    }

    /// Restarts the envelopes, for a new note on the same voice.
    pub fn retrigger(&mut self, is_tied: bool, shared: &Shared) {
        let Shared { at, matrix, .. } = shared;
        let [envelope, _] = self.modulation.envelope_levels(matrix, at.now);
        let rescale: f64 = self.amplifier.retrigger(envelope, *at);
        self.modulation.retrigger(rescale, is_tied, matrix, self.moment(shared));
        self.oscillators[Osc::One].retrigger(*at);
        self.resynth.retrigger(shared);
    }

    /// Takes the voice to another key: over Glide's time, or else as fast as is clean. The Key
    /// source keeps in step with the pitch.
    pub fn move_to(&mut self, Key { octaves, level }: Key, glides: bool, shared: &Shared) {
        let at: Moment = self.moment(shared);
        let seconds: f64 =
            if glides { self.modulation.value(Parameter::Glide, &shared.matrix) } else { 0.0 };
        self.pitch.glide(octaves, seconds, at);
        self.pitch.glide_start = glides.then_some(at.now);
        let source: &mut Ramp = &mut self.modulation.source_levels[KEY];
        source.ramp_to(level.into(), at.now, self.pitch.key.end() - at.now);
    }

    /// Has a new voice carry on from an older one's pitch, phases and filter.
    pub fn continue_from(&mut self, older: &Self) {
        (self.pitch.key, self.modulation.source_levels[KEY]) =
            (older.pitch.key, older.modulation.source_levels[KEY]);
        Osc::BOTH
            .into_iter()
            .for_each(|osc: Osc| self.oscillators[osc].continue_from(&older.oscillators[osc]));
        self.resynth.continue_from(&older.resynth);
        (self.noise, self.filter, self.pitch.glide_start) = (older.noise, older.filter, None);
    }

    /// The gain at the top of Env 1, apart from Level's knob and from what moves by itself.
    pub fn peak_gain(&self, shared: &Shared) -> f64 {
        let routed: f64 =
            gain_of(self.modulation.steady_offset(Parameter::Level, &shared.matrix, shared.at.now));
        self.amplifier.note_gain.target() * self.amplifier.fade.target() * routed
    }

    /// Fades the voice out as fast as is clean.
    pub fn cut(&mut self, at: Moment) {
        self.amplifier.fade.ramp_to(
            0.0,
            at.now,
            if self.is_new(at.now) { 0 } else { at.fade_out_samples() },
        );
    }

    /// The sample from which the voice is silent for good, or the last there is while it is held.
    pub fn end(&self) -> u64 {
        let fade = &self.amplifier.fade;
        let faded: u64 = if fade.target() == 0.0 { fade.end() } else { u64::MAX };
        self.modulation.envelopes[0].end().min(faded)
    }
}
