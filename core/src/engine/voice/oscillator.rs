//! The oscillator module: a voice's unison copies, each with its Sine 2, added to a bus.

use super::bus::Bus;
use super::damping::DampingLoss;
use super::pitch::Tuned;
use super::shared::{Frame, HARMONIC_OCTAVES, Shared};
use super::unison::{Unison, UnisonCopy};
use crate::dsp::{
    Block, Controls, CopyState, Curve, Features, FreeBanks, Modulators, Phase, Pitch, Signal,
    Sound, Synthesiser, Take,
};
use crate::engine::api::settings::MAX_UNISON;
use crate::engine::modulation::ramp::Moment;
use crate::engine::parameters::Parameter::{
    Damping, EnvHarmonics, Fm, Harmonics, LfoMorph, Position, Ring, Sine2Mix, Sine2Offset,
    Sine2Ratio, Stretch, Width,
};
use crate::engine::parameters::ParameterSet;
use crate::engine::parameters::scale::OCTAVES_PER_DECIBEL;

/// The parameters that shape a wave with harmonics.
const SHAPE_PARAMETERS: ParameterSet =
    ParameterSet::of(&[Harmonics, Width, Position, LfoMorph, EnvHarmonics]);

pub(crate) const SINE2_PARAMETERS: ParameterSet =
    ParameterSet::of(&[Sine2Ratio, Sine2Offset, Sine2Mix, Fm, Ring]);

#[derive(Clone, Debug)]
pub(crate) struct VoiceOscillator {
    /// How many copies this voice plays. A new voice skips copies that are fading out, and a
    /// stolen voice gains none.
    count: usize,
    pub copies: [CopyState; MAX_UNISON],
    damping: DampingLoss,
    /// Whether the phases come from an older voice, and not from Phase.
    pub is_continued: bool,
}

#[derive(Debug)]
pub(crate) struct OscillatorBuffers {
    pub synthesiser: Synthesiser,
    controls: Controls,
    /// Whether `controls` holds this run's shape for voices that have none of their own.
    holds_shared_shape: bool,
    modulators: Modulators,
    /// Whether the sounds of this run have harmonics, and any of Stretch, Damping and FM.
    has_harmonics: bool,
    features: Features,
    harmonic_octaves: Signal<f64>,
    scratch: Signal<f64>,
    loss_rate: Curve,
    /// One copy, on its way to being panned.
    wave: Block,
}

impl OscillatorBuffers {
    pub fn new(sample_rate: f64) -> Self {
        Self {
            synthesiser: Synthesiser::new(sample_rate),
            controls: Controls::default(),
            holds_shared_shape: false,
            modulators: Modulators::default(),
            has_harmonics: false,
            features: Features::default(),
            harmonic_octaves: Signal::default(),
            scratch: Signal::default(),
            loss_rate: Curve::default(),
            wave: Block::default(),
        }
    }

    pub fn begin_run(&mut self, shared: &Shared) {
        self.holds_shared_shape = false;
        self.has_harmonics =
            shared.sound.any(|sound: &Sound| sound.timbre.waveform.has_harmonics());
        self.features = shared.sound.current().features;
        if let Some([_, (outgoing, _)]) = shared.sound.both() {
            self.features = self.features | outgoing.features;
        }
    }

    /// How much of a wave's DC is kept at audio rates. A unipolar drone needs all of it.
    #[inline(always)]
    pub fn dc_share(&mut self) -> &mut Signal {
        &mut self.controls.dc
    }

    /// Writes the highest harmonic, the width and the position.
    #[inline(never)]
    fn write_shape(&mut self, Frame { span, shared, signals }: Frame) {
        let (run, Self { controls, harmonic_octaves, scratch, .. }) = (span.run, self);
        scratch.copy(run, &signals[LfoMorph]);
        if scratch.steady() != Some(0.0) {
            scratch.join(run, &signals.sources.lfo, morph_offset);
        }
        for (control, parameter) in
            [(&mut controls.width, Width), (&mut controls.position, Position)]
        {
            let [least, most] = parameter.scale().ends().map(|end: f64| end as f32);
            control.set(run, &signals[parameter], |value: f64| value as f32);
            if scratch.steady() != Some(0.0) {
                control.join(run, scratch, move |value: f32, morph: f64| {
                    (value + morph as f32).max(least).min(most)
                });
            }
        }

        harmonic_octaves.copy(run, &signals[Harmonics]);
        if signals[EnvHarmonics].steady() != Some(0.0) {
            scratch.copy(run, &signals[EnvHarmonics]);
            scratch.join(run, signals.sources.env1(), open_share);
            harmonic_octaves.scale(run, scratch);
        }
        if shared.partial_limit.settled(span.now) != Some(HARMONIC_OCTAVES) {
            shared.partial_limit.apply(span, harmonic_octaves, f64::min);
        }
        scratch.set_exp2(run, harmonic_octaves);
        controls.harmonics.set(run, scratch, |highest: f64| highest as f32);
    }

    /// Writes the signals of Sine 2, Stretch and Damping, and advances the voice's loss.
    #[inline(never)]
    fn write_modulators(&mut self, frame: Frame, damping: &mut DampingLoss) {
        let Frame { span, shared, signals } = frame;
        let (run, per_sample, modulators) =
            (span.run, shared.at.inverse_sample_rate, &mut self.modulators);
        modulators.ratio.copy(run, &signals[Sine2Ratio]);
        modulators.offset.set(run, &signals[Sine2Offset], move |hz: f64| hz * per_sample);
        modulators.index.copy(run, &signals[Fm]);
        modulators.mix.set(run, &signals[Sine2Mix], |share: f64| share as f32);
        modulators.ring.set(run, &signals[Ring], |share: f64| share as f32);
        if self.features.stretch {
            modulators.stretch.copy(run, &signals[Stretch]);
        }
        if self.features.damping {
            self.loss_rate
                .follow(run, |decibels: &mut Signal<f64>| decibels.copy(run, &signals[Damping]));
            let losing = Pitch::along(OCTAVES_PER_DECIBEL * per_sample, &self.loss_rate);
            modulators.linear_loss = damping.write(span, losing, &mut modulators.loss);
        }
    }
}

/// What LFO Morph adds to Width and Position, at this level of the LFO.
#[inline(always)]
pub(crate) fn morph_offset(depth: f64, lfo: f32) -> f64 {
    depth * f64::from(lfo) / 2.0
}

/// The share of Harmonics' octaves that Env Harmonics leaves open, at this level of Env 1.
#[inline(always)]
pub(crate) fn open_share(depth: f64, envelope: f32) -> f64 {
    1.0 - depth * (1.0 - f64::from(envelope))
}

impl VoiceOscillator {
    /// Different seeds give independent noise. [`start`](Self::start) must follow.
    pub fn new(seed: u64) -> Self {
        let seed = |copy: usize| (seed as usize).wrapping_mul(MAX_UNISON).wrapping_add(copy) as u32;
        let copies = std::array::from_fn(|copy: usize| CopyState::new(seed(copy)));
        Self { count: 0, copies, damping: DampingLoss::default(), is_continued: false }
    }

    /// Starts every copy, with the first at `phase`.
    pub fn start(&mut self, phase: Phase, unison: &Unison) {
        if self.is_continued {
            return self.take_up_copies(self.phase(), unison);
        }
        self.count = 0;
        self.take_up_copies(phase, unison);
    }

    /// Follows a change of Unison, before which `sounding` copies were heard.
    pub fn follow_unison(&mut self, sounding: usize, unison: &Unison) {
        self.count = self.count.min(sounding);
        self.take_up_copies(self.phase(), unison);
    }

    /// Spreads the new copies as if the voice were starting at `phase`. Each Sine 2 has its copy's
    /// phase offset, or together they would add up to far more than one.
    fn take_up_copies(&mut self, phase: Phase, unison: &Unison) {
        for (index, copy) in self.copies.iter_mut().enumerate().take(unison.count).skip(self.count)
        {
            copy.restart(phase + unison.phase_offset(index), Phase::default() - phase);
        }
        self.count = self.count.max(unison.count);
    }

    /// The phase of the first copy.
    pub fn phase(&self) -> Phase {
        self.copies[0].oscillator.phase
    }

    /// Takes over the phases of an older voice's copies, and their noise.
    pub fn continue_from(&mut self, older: &Self) {
        let copies = self.copies.iter_mut().zip(&older.copies).take(older.count);
        copies.for_each(|(copy, older): (&mut CopyState, &CopyState)| copy.continue_from(older));
        self.is_continued = true;
    }

    /// For a new note on the same voice.
    pub fn retrigger(&mut self, at: Moment) {
        self.damping.give_back(at);
    }

    /// Takes a bank of partials for each copy that has none.
    pub fn take_banks(&mut self, banks: &mut FreeBanks, synthesiser: &mut Synthesiser) {
        for copy in self.copies.iter_mut().take(self.count).filter(|it| it.bank.is_none()) {
            copy.bank = banks.take();
            synthesiser.inherit_partials(copy);
        }
    }

    pub fn give_back_banks(&mut self, banks: &mut FreeBanks) {
        self.copies.iter_mut().for_each(|copy: &mut CopyState| banks.give_back(&mut copy.bank));
    }

    /// Adds one run of every copy to `bus`, times `gain`, and advances them.
    #[inline(always)]
    pub fn render(
        &mut self,
        frame: Frame,
        pitch: &mut Tuned,
        gain: &Signal,
        buffers: &mut OscillatorBuffers,
        bus: &mut Bus,
    ) {
        let Frame { span, shared, .. } = frame;
        let is_modulated: bool = self.write_controls(frame, buffers);
        let OscillatorBuffers { synthesiser, controls, modulators, wave, .. } = buffers;
        let (alone, both) = ([(shared.sound.current(), Signal::ONE)], shared.sound.both());
        let sounds: &[(&Sound, &Signal)] = both.as_ref().map_or(&alone, |both| both);
        let modulators: Option<&Modulators> = is_modulated.then_some(modulators);

        for (state, copy) in self.copies.iter_mut().zip(shared.unison.first(self.count)) {
            let pitch: Pitch = pitch.of_copy(frame, copy);
            let take = Take { run: span.run, pitch, sounds, gain, controls, modulators };
            let is_centred: bool = copy.sides.rest_at(1.0, span.now);
            let (out, batch) = if is_centred {
                (&mut bus.centre, Some(&mut bus.tones))
            } else {
                wave.clear(span.run);
                (&mut *wave, None)
            };
            synthesiser.render(&take, state, out, batch);
            if !is_centred {
                bus.add_panned(span, wave, &copy.sides);
            }
        }
    }

    /// The next run of the first copy's bare shape, from -1 to 1, without advancing it. It has
    /// Sine 2, but not Stretch or Damping, which would take it out of that range.
    pub fn preview<'a>(
        &self,
        frame: Frame,
        pitch: &mut Tuned,
        buffers: &'a mut OscillatorBuffers,
    ) -> &'a Block {
        let (Frame { span, shared, .. }, mut copy) = (frame, self.clone());
        let is_modulated: bool = copy.write_controls(frame, buffers);
        let OscillatorBuffers { synthesiser, controls, modulators, wave, .. } = buffers;
        let mut sound: Sound = shared.sound.current().clone();
        (sound.features.stretch, sound.features.damping, copy.copies[0].bank) =
            (false, false, None);
        controls.dc.hold(1.0);
        wave.clear(span.run);
        let first: &UnisonCopy = &shared.unison.copies()[0];
        let take = Take {
            run: span.run,
            pitch: pitch.of_copy(frame, first),
            sounds: &[(&sound, Signal::ONE)],
            gain: Signal::ONE,
            controls,
            modulators: is_modulated.then_some(modulators),
        };
        synthesiser.render(&take, &mut copy.copies[0], wave, None);
        wave
    }

    /// Returns whether Sine 2, Stretch or Damping needs any work.
    #[inline(always)]
    fn write_controls(&mut self, frame: Frame, buffers: &mut OscillatorBuffers) -> bool {
        let Frame { shared, signals, .. } = frame;
        if buffers.has_harmonics {
            let is_shared: bool =
                !signals.own.meets(SHAPE_PARAMETERS) && signals[EnvHarmonics].steady() == Some(0.0);
            if !(is_shared && buffers.holds_shared_shape) {
                buffers.write_shape(frame);
            }
            buffers.holds_shared_shape = is_shared;
        }
        let is_modulated: bool = buffers.features.any()
            || (shared.matrix.in_use() | signals.own).meets(SINE2_PARAMETERS);
        if is_modulated {
            buffers.write_modulators(frame, &mut self.damping);
        }
        is_modulated
    }
}
