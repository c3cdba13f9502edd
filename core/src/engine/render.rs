//! One run of samples: the shared signals, then every voice into the mix, then the mix to the
//! outputs and through the effects.

use std::ops::Range;

use super::api::event::Report;
use super::api::route::RouteSource;
use super::api::settings::Mode;
use super::cc_out::CcOut;
use super::effects::chain::Chain;
use super::effects::slot::EffectFrame;
use super::modulation::clock::Clock;
use super::modulation::lfo::Lfo;
use super::modulation::ramp::{Ramp, Span};
use super::modulation::voice_lfo::VOICE_LFO_ROWS;
use super::notes::channels::Channels;
use super::notes::drone::running_drone;
use super::notes::played::{Context, PlayedNote};
use super::notes::pool::Pool;
use super::notes::routes::{NewestNote, read_note_on_routes};
use super::parameters::{Parameter, ParameterSet};
use super::voice::amplifier::{tremolo_gain, write_pan};
use super::voice::bus::Bus;
use super::voice::chain::Buffers;
use super::voice::shared::{Frame, Osc, Shared};
use super::voice::steady_sine::SteadySine;
use crate::dsp::{Block, Signal, Sound};

/// The parameters through which the LFO is heard without a route.
const LFO_DEPTHS: ParameterSet =
    ParameterSet::of(&[Parameter::Vibrato, Parameter::Tremolo, Parameter::LfoMorph]);

#[derive(Debug)]
pub(crate) struct Renderer {
    pub clock: Clock,
    pub lfo: Lfo,
    pub buffers: Buffers,
    pub effects: Chain,
    newest_note: NewestNote,
    cc_out: CcOut,
    mix: Bus,
    tremolo: Signal,
    gain: Signal,
}

impl Renderer {
    pub fn new(sample_rate: f64) -> Self {
        let (clock, newest_note, cc_out, mix, tremolo, gain) = Default::default();
        Self {
            clock,
            lfo: Lfo::new(),
            buffers: Buffers::new(sample_rate),
            effects: Chain::new(sample_rate),
            newest_note,
            cc_out,
            mix,
            tremolo,
            gain,
        }
    }

    /// Starts time again, without allocating.
    pub fn reset(&mut self, sample_rate: f64) {
        self.buffers.set_sample_rate(sample_rate);
        self.clock.reset();
        self.lfo.reset();
        self.effects.reset();
        (self.newest_note, self.cc_out) = Default::default();
    }

    /// Overwrites `range` of each output. Reports come with their sample's index in the run.
    pub fn render(
        &mut self,
        span: Span,
        shared: &mut Shared,
        (pool, channels): (&mut Pool, &Channels),
        (outputs, range): (&mut [&mut [f32]], Range<usize>),
        report: impl FnMut(usize, Report),
    ) {
        self.newest_note.read_ticked_routes(shared, pool);
        self.write_shared_signals(span, shared, !pool.notes.is_empty() || self.effects.is_awake());
        if pool.notes.is_empty() {
            outputs.iter_mut().for_each(|output: &mut &mut [f32]| output[range.clone()].fill(0.0));
        } else {
            read_note_on_routes(
                span,
                &mut self.buffers.signals,
                pool,
                Context { shared, channels },
            );
            self.buffers.begin_run(shared);
            self.send_controller(span, shared, pool, report);
            self.mix_voices(span, shared, pool);
            self.write_outputs(span, shared, outputs, range.clone());
        }
        if self.effects.is_awake() {
            let (signals, clock) = (&self.buffers.signals, &self.clock);
            self.effects.render(EffectFrame { span, shared, signals, clock }, outputs, range);
        }
    }

    /// The LFO comes first, since routes from it are part of the other signals.
    fn write_shared_signals(&mut self, span: Span, shared: &mut Shared, is_sounding: bool) {
        let Buffers { signals, oscillator, .. } = &mut self.buffers;
        signals.write_shared(span, &mut shared.matrix, ParameterSet::of(&[Parameter::LfoRate]));
        let is_heard: bool = is_sounding
            && ((shared.matrix.in_use() | shared.modulated_per_note).meets(LFO_DEPTHS)
                || shared.has_wheel_vibrato()
                || shared.matrix.listens_to(RouteSource::Lfo));
        let workspace = is_heard.then_some(&mut *oscillator.synthesiser.workspace);
        let offset: &Ramp = &shared.matrix.global_offsets[Parameter::LfoRate];
        let fastest_hz: f64 =
            shared.settings.lfo_rate * offset.target().max(offset.origin()).exp2();
        let rate = (
            signals.shared(Parameter::LfoRate),
            fastest_hz.min(Parameter::LfoRate.scale().range().1),
        );
        match self.lfo.render((span, shared.at), rate, &shared.settings, &self.clock, workspace) {
            Some(wave) => signals.sources.lfo.fill(span.run, |n: usize| wave[n]),
            None => signals.sources.lfo.hold(0.0),
        }
        shared.matrix.lfo_level = self.lfo.last_output.unwrap_or(0.0);
        for (lfo, [rate, ..]) in shared.matrix.voice_lfos.iter_mut().zip(VOICE_LFO_ROWS) {
            lfo.begin_run(span, shared.at, &shared.matrix.knobs[rate].ramp, &self.clock);
        }
        if is_sounding {
            signals.write_shared(span, &mut shared.matrix, ParameterSet::ALL);
            shared.prepare_choices(span);
        }
    }

    /// Sends the drone's shape to CC Out.
    fn send_controller(
        &mut self,
        span: Span,
        shared: &Shared,
        pool: &mut Pool,
        report: impl FnMut(usize, Report),
    ) {
        if let (Some(controller), Mode::Drone) = (shared.settings.cc_out, shared.settings.mode)
            && let Some(index) = running_drone(pool)
        {
            let shape: &Block = pool.notes[index].voice.preview(span, shared, &mut self.buffers);
            self.cc_out.send(controller, &shape[..span.run.samples()], shared.at, report);
            self.buffers.signals.own = ParameterSet::default();
        }
    }

    fn mix_voices(&mut self, span: Span, shared: &Shared, pool: &mut Pool) {
        // In Mono the next key takes over the voice with its phase and its filter, so those run on.
        let is_poly: bool = shared.settings.mode == Mode::Poly;
        let is_heard = |note: &PlayedNote| !(is_poly && note.has_died());
        let is_stretched: bool =
            shared.oscillators[Osc::One].sound.any(|sound: &Sound| sound.features.stretch);
        if is_stretched || pool.holds_banks() {
            pool.share_out_banks(&mut self.buffers.oscillator.synthesiser, |note: &PlayedNote| {
                is_stretched && is_heard(note)
            });
        }

        let steady = SteadySine::find(Frame { span, shared, signals: &self.buffers.signals });
        self.mix.clear();
        for note in pool.notes.iter_mut().filter(|note: &&mut PlayedNote| is_heard(note)) {
            let batch = |steady: &SteadySine| {
                steady.render(
                    span.run,
                    span.now,
                    &mut note.voice,
                    self.mix.centre_and_tones(span.run).1,
                )
            };
            if steady.as_ref().and_then(batch).is_none() {
                note.voice.render(span, shared, &mut self.buffers, &mut self.mix);
            }
        }
    }

    /// Applies what is the same for every voice: Tremolo, and Pan unless voices have their own.
    fn write_outputs(
        &mut self,
        span: Span,
        shared: &Shared,
        outputs: &mut [&mut [f32]],
        range: Range<usize>,
    ) {
        self.buffers.signals.own = ParameterSet::default();
        let (run, frame) = (span.run, Frame { span, shared, signals: &self.buffers.signals });
        self.tremolo.hold(1.0);
        if frame.signals[Parameter::Tremolo].steady() != Some(0.0) {
            self.tremolo.set(run, &frame.signals[Parameter::Tremolo], |depth: f64| depth as f32);
            self.tremolo.join(run, &frame.signals.sources.lfo, tremolo_gain);
        }
        let channels: &[Block] = self.mix.channels(run);
        for (side, output) in outputs.iter_mut().enumerate() {
            self.gain.hold(1.0);
            if !shared.pans_each_voice() {
                write_pan(frame, side, &mut self.gain);
            }
            self.gain.scale(run, &self.tremolo);
            let samples =
                output[range.clone()].iter_mut().zip(channels[side % channels.len()].iter());
            match self.gain.steady() {
                Some(gain) => samples.for_each(|(out, sample)| *out = flushed(sample * gain)),
                None => samples
                    .enumerate()
                    .for_each(|(n, (out, sample))| *out = flushed(sample * self.gain.at(n))),
            }
        }
    }
}

/// Subnormal numbers would slow down whatever the host plays them through.
#[inline(always)]
fn flushed(sample: f32) -> f32 {
    if sample.abs() < f32::MIN_POSITIVE { 0.0 } else { sample }
}
