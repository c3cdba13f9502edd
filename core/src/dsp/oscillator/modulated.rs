//! An oscillator with Sine 2, Stretch and Damping: `(1 - mix)·w·(1 - ring + ring·s) + mix·s`.
//!
//! The ringed share of the wave reaches higher than the rest, so it is made in a pass of its own.
//! In each pass, only the partials whose sidebands all fit are kept. When not even the
//! fundamental's do, it crosses over to a sum of those that still fit.

use std::f64::consts::TAU;

use super::layers::Synthesis;
use super::periodic::{Request, Workspace, below_nyquist};
use super::take::{CopyState, Modulators, Take};
use super::timbre::{Method, Sound};
use crate::dsp::harmonics::sideband_gate::{SidebandGate, Spread};
use crate::dsp::kernels::partials::Partials;
use crate::dsp::kernels::sidebands::{HIGHEST_WHOLE_SIDEBAND, Sidebands, Work};
use crate::dsp::kernels::sine2::Sine2;
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::banks::{Bank, StretchedPhases};
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::table::damped::Damped;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::Block;

/// Scratch space, in which oscillators take turns.
#[derive(Debug)]
pub(crate) struct Modulation {
    pub stretched: StretchedPhases,
    sine2: Sine2,
    /// FM in cycles, while its index moves.
    shift: Signal<f64>,
    /// Sine 2 as it is heard, which is not at all from Nyquist up.
    heard: Signal,
    sideband_gate: SidebandGate,
    pub sidebands: Sidebands,
    /// The gain of one pass, and of a part of that pass.
    gain: Signal,
    part: Signal,
    /// The share of a pass that is not left to the sum of sidebands.
    level: Signal,
}

impl Modulation {
    pub fn new() -> Self {
        let (sine2, shift, heard, sideband_gate, gain, part, level) = Default::default();
        let (stretched, sidebands) = (StretchedPhases::new(), Sidebands::new());
        Self { stretched, sine2, shift, heard, sideband_gate, sidebands, gain, part, level }
    }

    /// Adds a take to `out`, and advances Sine 2 and the partials, but not the oscillator.
    pub fn add(
        &mut self,
        take: &Take,
        modulators: &Modulators,
        state: &mut CopyState,
        workspace: &mut Workspace,
        out: &mut Block,
    ) {
        let Take { run, pitch, sounds, gain, .. } = *take;
        let Modulators { stretch, mix, ring, .. } = modulators;
        let sine2_covers: Phase = self.sound_sine2(take, modulators, state);
        let is_stretched: bool = sounds.iter().any(|(sound, _)| sound.features.stretch);
        if let Some(bank) = state.bank.as_mut().filter(|_| is_stretched) {
            self.stretched.begin(run, bank, stretch);
        }

        for &(sound, share) in sounds {
            // Noise has no partials to keep below Nyquist, and Direct does not try.
            let is_direct = sound.timbre.method() == Method::Direct;
            for ringed in [false, true].into_iter().take(if is_direct { 1 } else { 2 }) {
                let (base, slope) = if ringed { (0.0, 1.0) } else { (1.0, -1.0) };
                self.gain
                    .combine(run, mix, ring, move |mix, ring| (1.0 - mix) * (base + slope * ring));
                if is_direct && ring.steady() != Some(0.0) {
                    self.part.combine(run, mix, ring, |mix, ring| (1.0 - mix) * ring);
                    if sound.timbre.waveform.is_noise() {
                        self.part.scale(run, &self.heard);
                    } else {
                        self.part.join(run, &self.sine2.wave, |gain, sine| gain * sine as f32);
                    }
                    self.gain.add(run, &self.part);
                }
                if self.gain.steady() != Some(0.0) || is_direct {
                    self.gain.scale(run, share);
                    self.gain.scale(run, gain);
                    self.pass((take, modulators), (sound, ringed), state, workspace, out);
                }
            }
        }
        if mix.steady() != Some(0.0) {
            self.gain.combine(run, gain, mix, |gain, mix| gain * mix);
            out.add_product(run, &self.heard, &self.gain);
        }

        state.sine2_offset = state.sine2_offset + sine2_covers - Phase::covered(run, pitch);
        if let Some(bank) = state.bank.filter(|_| is_stretched) {
            self.stretched.advance(run, bank, pitch, stretch);
        }
    }

    /// Writes Sine 2 as far as it is needed, and returns the phase that it covers.
    fn sound_sine2(&mut self, take: &Take, modulators: &Modulators, state: &CopyState) -> Phase {
        let (&Take { run, pitch, sounds, .. }, Modulators { ratio, offset, mix, index, ring, .. }) =
            (take, modulators);
        let heard: bool = mix.steady() != Some(0.0) || ring.steady() != Some(0.0);
        let is_needed: bool = heard
            || index.steady() != Some(0.0)
            || sounds.iter().any(|(sound, _)| sound.features.fm);
        if let (false, Some(ratio), Some(offset)) = (is_needed, ratio.steady(), offset.steady()) {
            let pitch = Pitch { rate: pitch.rate * ratio, ..pitch };
            return Phase::covered(run, pitch) + Phase::after(offset, run.samples());
        }
        self.sine2.tune(run, state.oscillator.phase + state.sine2_offset, pitch, [ratio, offset]);
        if is_needed {
            self.sine2.sound(run);
        }
        if index.steady().is_none() {
            self.shift.set(run, index, |index| index * TAU.recip());
            self.shift.scale(run, &self.sine2.wave);
        }
        if heard {
            self.heard.set(run, self.sine2.rates(), |rate| below_nyquist(rate.abs() as f32));
            self.heard.join(run, &self.sine2.wave, |level, sine| level * sine as f32);
        }
        Phase::covered(run, self.sine2.pitch())
    }

    /// Adds the ringed share of a sound, or the rest, at `self.gain`.
    fn pass(
        &mut self,
        (&Take { run, pitch, controls, copies, .. }, modulators): (&Take, &Modulators),
        (sound, ringed): (&Sound, bool),
        CopyState { oscillator, bank, .. }: &mut CopyState,
        workspace: &mut Workspace,
        out: &mut Block,
    ) {
        let Self { stretched, sine2, shift, sideband_gate, sidebands, gain, part, level, .. } =
            self;
        let (Sound { timbre, .. }, index) = (sound, &modulators.index);
        let (is_direct, rich) =
            (timbre.method() == Method::Direct, timbre.waveform.has_harmonics());
        let modulated =
            if rich && !is_direct { sound.features.fm } else { index.steady() != Some(0.0) };
        let carrier = Phases::new(oscillator.phase, pitch);
        let phases = match index.steady() {
            _ if !modulated => carrier,
            Some(0.0) => carrier,
            Some(index) => carrier.shifted(&sine2.wave, index * TAU.recip()),
            None => carrier.shifted(shift, 1.0),
        };
        let mut request = Request { gain, ..Request::plain(run, timbre, phases, controls) };

        let spreads = (modulated || ringed) && !is_direct;
        if spreads || sound.features.stretch {
            let ceiling = if rich { workspace.ceiling } else { 0.5 };
            let ceiling = if spreads { ceiling.min(HIGHEST_WHOLE_SIDEBAND) } else { ceiling };
            let spread =
                Spread { spacing: sine2.rates(), index: modulated.then_some(index), ringed };
            sideband_gate.trace(run, pitch, spread, ceiling);
            request.sideband_gate = Some(sideband_gate);
        }
        level.hold(1.0);
        if spreads && !sideband_gate.keeps_whole(1.0) {
            let index = if modulated { index } else { Signal::NONE };
            let work = Work::of(run, pitch, sine2, index);
            if sideband_gate.lets_through(1.0) {
                sideband_gate.gate(run, level)
            } else {
                level.hold(0.0)
            }
            part.combine(run, gain, level, |gain, level| gain * (1.0 - level));
            sidebands.trace(run, work, pitch, sine2, index, ringed);
            let synthesis = Synthesis::Sidebands(sidebands);
            oscillator.add_request(
                Request { phases: carrier, gain: part, synthesis, ..request },
                workspace,
                out,
            );
        }
        if level.steady() == Some(0.0) {
            return;
        }
        if level.steady() != Some(1.0) || ringed {
            level.scale(run, gain);
            if ringed {
                level.join(run, &sine2.wave, |gain, sine| gain * sine as f32);
            }
            request.gain = level;
        }
        let loss = sound.features.damping.then_some(&modulators.loss);
        if sound.features.stretch {
            // The bound on work leaves a bank for every copy.
            let Some(bank): Option<Bank> = *bank else { return };
            let stretched = stretched.of(bank, &modulators.stretch);
            request.synthesis = Synthesis::Stretched(Partials {
                stretched,
                sideband_gate,
                highest: &controls.harmonics,
                loss,
                linear_loss: modulators.linear_loss,
            });
        } else if let Some(loss) = loss {
            request.synthesis =
                Synthesis::Damped(Damped { loss, range: modulators.loss_range, copies });
        }
        oscillator.add_request(request, workspace, out);
    }
}
