//! The oscillator module, which a voice has twice: its unison copies, added to a bus.
//!
//! Only Osc 1 is given Sine 2, Stretch and Damping, and only Osc 2 a pitch of its own and hard sync.

use super::bus::Bus;
use super::damping::DampingLoss;
use super::fm_onset::FmOnset;
use super::hard_sync::{HardSyncBuffers, VoiceHardSync};
use super::oscillator_controls::{ModulatorBuffers, ShapeBuffers};
use super::pitch::{Contour, Tuned};
use super::shared::{Frame, Osc, Shared, SharedOscillator};
use super::unison::Unison;
use crate::dsp::{
    self, Block, CopyState, FreeBanks, Phase, PlainCopies, PlainWave, Signal, Sound, Synthesiser,
    Take,
};
use crate::engine::api::settings::{Layout, MAX_UNISON};
use crate::engine::modulation::ramp::Moment;
use crate::engine::parameters::{Parameter, ParameterSet};

#[derive(Clone, Debug)]
pub(crate) struct VoiceOscillator {
    osc: Osc,
    /// How many copies this voice plays. A new voice skips copies that are fading out, and a
    /// stolen voice gains none.
    count: usize,
    pub copies: [CopyState; MAX_UNISON],
    scatter: Scatter,
    damping: DampingLoss,
    fm_onset: FmOnset,
    hard_sync: VoiceHardSync,
    /// Whether the phases come from an older voice, and not from Phase.
    pub is_continued: bool,
}

/// How far at random each copy starts from its place.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scatter {
    /// The width of the range, from 0 to 1.
    pub cycles: f64,
    pub seed: u32,
}

#[derive(Debug)]
pub(crate) struct OscillatorBuffers {
    pub synthesiser: Synthesiser,
    plain: PlainCopies,
    shapes: Box<[ShapeBuffers; 2]>,
    modulators: Box<ModulatorBuffers>,
    hard_sync: Box<HardSyncBuffers>,
    /// Osc 2's pitch, and a copy's while its detuning moves.
    transposed: Box<Contour>,
    detuned: Box<Contour>,
    /// The voice's gain times the oscillator's level.
    gain: Signal,
    /// One copy on its way to being panned, its two gains, and room to work those out.
    wave: Block,
    side_gains: ([Signal; 2], Signal),
}

impl OscillatorBuffers {
    pub fn new(sample_rate: f64) -> Self {
        let (modulators, hard_sync, transposed, detuned, gain, wave, side_gains) =
            Default::default();
        let (synthesiser, shapes) = (Synthesiser::new(sample_rate), dsp::on_heap(Default::default));
        Self {
            synthesiser,
            plain: PlainCopies::default(),
            shapes,
            modulators,
            hard_sync,
            transposed,
            detuned,
            gain,
            wave,
            side_gains,
        }
    }

    pub fn begin_run(&mut self, shared: &Shared) {
        Osc::BOTH.into_iter().for_each(|osc: Osc| self.shapes[osc].begin_run(osc, shared));
        self.modulators.begin_run(shared);
        self.synthesiser.begin_run();
    }

    /// How much of a wave's DC is kept at audio rates. A unipolar drone needs all of it.
    #[inline(always)]
    pub fn dc_share(&mut self, osc: Osc) -> &mut Signal {
        &mut self.shapes[osc].controls.dc
    }
}

impl VoiceOscillator {
    /// Different seeds give independent noise. [`start`](Self::start) must follow.
    pub fn new(osc: Osc, seed: u64) -> Self {
        let first = (seed as u32).wrapping_mul(MAX_UNISON as u32) ^ (osc as u32) << 30;
        let copies = std::array::from_fn(|copy: usize| CopyState::new(first + copy as u32));
        let (scatter, damping, fm_onset, hard_sync) = Default::default();
        Self { osc, count: 0, copies, scatter, damping, fm_onset, hard_sync, is_continued: false }
    }

    /// Starts every copy, with the first at `phase` before it is scattered.
    pub fn start(&mut self, phase: Phase, scatter: Scatter, shared: &Shared) {
        let unison: &Unison = &shared.oscillators[self.osc].unison;
        self.scatter = scatter;
        if self.is_continued {
            return self.take_up_copies(self.phase(), unison);
        }
        self.count = 0;
        self.take_up_copies(phase, unison);
    }

    /// Follows a change of Unison, before which `sounding` copies were heard.
    pub fn follow_unison(&mut self, sounding: usize, shared: &Shared) {
        self.count = self.count.min(sounding);
        self.take_up_copies(self.phase(), &shared.oscillators[self.osc].unison);
    }

    /// Spreads the new copies as if the voice were starting at `phase`. Each Sine 2 has its copy's
    /// phase offset, or together they would add up to far more than one.
    fn take_up_copies(&mut self, phase: Phase, unison: &Unison) {
        let (count, Scatter { cycles, seed }) = (unison.shape.count, self.scatter);
        for (index, copy) in self.copies.iter_mut().enumerate().take(count).skip(self.count) {
            let draw: f32 =
                dsp::random(seed.wrapping_add((MAX_UNISON * self.osc as usize + index) as u32));
            let scattered = Phase::from_cycles(cycles * f64::from(draw) / 2.0);
            copy.restart(phase + unison.phase_offset(index) + scattered, Phase::default() - phase);
        }
        self.count = self.count.max(count);
    }

    /// The phase of the first copy.
    pub fn phase(&self) -> Phase {
        self.copies[0].oscillator.phase
    }

    /// Moves every copy on by this much of a cycle.
    pub fn shift(&mut self, by: Phase) {
        self.copies
            .iter_mut()
            .for_each(|it: &mut CopyState| it.oscillator.phase = it.oscillator.phase + by);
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
    pub fn render(
        &mut self,
        frame: Frame,
        pitch: Tuned,
        gain: &Signal,
        buffers: &mut OscillatorBuffers,
        bus: &mut Bus,
    ) {
        let (Frame { span, shared, signals }, run, rows) = (frame, frame.span.run, self.osc.rows());
        let is_modulated: bool = self.write_controls(frame, pitch, buffers);
        let OscillatorBuffers {
            synthesiser,
            plain,
            shapes,
            modulators,
            detuned,
            wave,
            side_gains,
            ..
        } = buffers;
        let (pitch, hard_sync) = match self.osc {
            Osc::One => (pitch, None),
            Osc::Two => (
                pitch.of_osc2(frame, &mut buffers.transposed),
                self.hard_sync.render(frame, &mut buffers.hard_sync),
            ),
        };
        let gain: &Signal = if signals[rows.level].steady() == Some(1.0) {
            gain
        } else {
            buffers.gain.copy(run, gain);
            buffers
                .gain
                .join(run, &signals[rows.level], |gain: f32, level: f64| gain * level as f32);
            &buffers.gain
        };
        let SharedOscillator { sound, unison } = &shared.oscillators[self.osc];
        let (alone, both) = ([(sound.current(), Signal::ONE)], sound.both());
        let sounds: &[(&Sound, &Signal)] = both.as_ref().map_or(&alone, |both| both);
        let (controls, modulators) =
            (&shapes[self.osc].controls, is_modulated.then_some(&modulators.modulators));
        let modulated: ParameterSet = shared.matrix.routed | signals.own;
        let detune = modulated.contains(rows.detune).then(|| &signals[rows.detune]);
        let is_spread: bool = modulated.contains(rows.spread)
            && shared.layout == Layout::Stereo
            && unison.copies().len() > 1;

        let copies: usize = unison.first(self.count).len();
        let common = Take {
            run,
            pitch: pitch.of_voice(),
            sounds,
            gain,
            controls,
            modulators,
            copies,
            hard_sync,
        };
        let plain_wave = PlainWave::find(&common, &synthesiser.workspace)
            .filter(|_| detune.is_none() && !is_spread);
        for (state, copy) in self.copies.iter_mut().zip(unison.first(self.count)) {
            let gains: Option<[f32; 2]> = copy.sides.settled(span.now).filter(|_| !is_spread);
            if let (Some(wave), Some(placing)) =
                (plain_wave, pitch.resting_ratio_of(span, copy).zip(gains))
                && plain.push((wave, &common), placing, state, &synthesiser.workspace).is_some()
            {
                continue;
            }
            let take = Take { pitch: pitch.of_copy(span, copy, detune, detuned), ..common };
            let is_centred: bool = gains == Some([1.0; 2]);
            let (out, batch) = if is_centred {
                let (centre, tones) = bus.centre_and_tones(run);
                (centre, Some(tones))
            } else {
                wave.clear(run);
                (&mut *wave, None)
            };
            synthesiser.render(&take, state, out, batch);
            if is_spread {
                copy.write_gains(span, &signals[rows.spread], &mut side_gains.0, &mut side_gains.1);
                bus.sides(run)
                    .iter_mut()
                    .zip(&side_gains.0)
                    .for_each(|(side, gain)| side.add(run, wave, gain));
            } else if !is_centred {
                bus.add_panned(span, wave, &copy.sides);
            }
        }
        match plain_wave.filter(|_| !plain.is_empty()) {
            Some(wave) if plain.are_centred() => {
                let centre = std::array::from_mut(bus.centre(run));
                plain.finish((wave, &common), &mut synthesiser.workspace, centre);
            }
            Some(wave) => plain.finish((wave, &common), &mut synthesiser.workspace, bus.sides(run)),
            None => {}
        }
    }

    /// Keeps time while the oscillator is not heard, since the scope and the drone go by its phase.
    pub fn skip(&mut self, frame: Frame, pitch: Tuned) {
        self.copies[0].oscillator.advance(frame.span.run, pitch.of_voice());
    }

    /// The next run of the first copy's bare shape, from -1 to 1, without advancing it. It has
    /// Sine 2, but not Stretch or Damping, which would take it out of that range.
    pub fn preview<'a>(
        &self,
        frame: Frame,
        pitch: Tuned,
        buffers: &'a mut OscillatorBuffers,
    ) -> &'a Block {
        let (Frame { span, shared, .. }, mut copy) = (frame, self.clone());
        let is_modulated: bool = copy.write_controls(frame, pitch, buffers);
        let OscillatorBuffers { synthesiser, shapes, modulators, detuned, wave, .. } = buffers;
        let (SharedOscillator { sound, unison }, controls) =
            (&shared.oscillators[self.osc], &mut shapes[self.osc].controls);
        let mut sound: Sound = sound.current().clone();
        (sound.features.stretch, sound.features.damping, copy.copies[0].bank) =
            (false, false, None);
        controls.dc.hold(1.0);
        wave.clear(span.run);
        let take = Take {
            run: span.run,
            pitch: pitch.of_copy(span, &unison.copies()[0], None, detuned),
            sounds: &[(&sound, Signal::ONE)],
            gain: Signal::ONE,
            controls,
            modulators: is_modulated.then_some(&modulators.modulators),
            copies: 1,
            hard_sync: None,
        };
        synthesiser.render(&take, &mut copy.copies[0], wave, None);
        wave
    }

    /// Returns whether Sine 2, Stretch or Damping needs any work.
    #[inline(always)]
    fn write_controls(
        &mut self,
        frame: Frame,
        pitch: Tuned,
        buffers: &mut OscillatorBuffers,
    ) -> bool {
        let (Frame { span, shared, .. }, OscillatorBuffers { shapes, modulators, .. }) =
            (frame, buffers);
        shapes[self.osc].write(self.osc, frame);
        let is_modulated: bool = self.osc == Osc::One && modulators.are_needed(frame);
        if is_modulated {
            modulators.write(frame, &mut self.damping);
            // An envelope is as fast as it is meant to be.
            if modulators.features.fm && !shared.matrix.enveloped.contains(Parameter::Fm) {
                self.fm_onset.apply(span, shared.at, pitch.of_voice(), &mut modulators.modulators);
            }
        }
        is_modulated
    }
}
