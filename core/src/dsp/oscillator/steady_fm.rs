//! A cheaper kernel for FM of a sine, while its pitch and its index stand still.
//!
//! It sounds just as it does by way of `modulated`. The gain may move.

use std::f64::consts::TAU;

use super::take::{CopyState, Modulators, Take};
use crate::dsp::harmonics::sideband_gate::highest_sideband;
use crate::dsp::kernels::goertzel;
use crate::dsp::kernels::sidebands::{HIGHEST_WHOLE_RATE, HIGHEST_WHOLE_SIDEBAND, Sidebands};
use crate::dsp::kernels::tones::{Tone, Tones};
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::simd::Block;

#[derive(Debug, Default)]
pub(super) struct SteadyFm {
    /// The last index, and the highest sideband that matters at it.
    sidebands: (f64, usize),
    tones: Tones,
    room: Block,
}

impl SteadyFm {
    /// Adds the take, and advances Sine 2. `None` if the take is anything else, or moves. `batch`
    /// holds tones that will be added to `out` later, if there is such a batch.
    #[inline(always)]
    pub fn add(
        &mut self,
        take: &Take,
        modulators: &Modulators,
        state: &mut CopyState,
        sidebands: &mut Sidebands,
        (out, batch): (&mut Block, Option<&mut Tones>),
    ) -> Option<()> {
        let (Take { run, pitch, sounds: [(sound, _)], gain, .. }, None) = (*take, take.pitch.curve)
        else {
            return None;
        };
        let is_fm_alone: bool = modulators.mix.steady()? == 0.0 && modulators.ring.steady()? == 0.0;
        (is_fm_alone && sound.timbre.is_goertzel_sine() && pitch.rate <= HIGHEST_WHOLE_RATE.into())
            .then_some(())?;
        let index: f64 = modulators.index.steady()?;
        let sine2_rate: f64 =
            pitch.rate * modulators.ratio.steady()? + modulators.offset.steady()?;
        if self.sidebands.0 != index || self.sidebands.1 == 0 {
            self.sidebands = (index, highest_sideband(index as f32));
        }

        let (carrier, sine2_start) =
            (state.oscillator.phase, (state.oscillator.phase + state.sine2_offset).cycles());
        if pitch.rate + self.sidebands.1 as f64 * sine2_rate.abs() < HIGHEST_WHOLE_SIDEBAND.into() {
            let modulator =
                Tone { start: sine2_start, rate: sine2_rate, sine: index / TAU, ..Tone::default() };
            goertzel::steady_fm(
                run,
                Phases::new(carrier, pitch),
                modulator,
                gain,
                [&mut self.room, out],
            );
        } else {
            // Not all of the sidebands fit, so each one that does is played as a tone.
            let (tones, level): (&mut Tones, f64) = match (batch, gain.steady()) {
                (Some(batch), Some(gain)) => (batch, gain.into()),
                _ => (&mut self.tones, 1.0),
            };
            for (order, bessel) in sidebands.bessel(run, index).enumerate() {
                let lower_sign: f64 = if order % 2 == 0 { 1.0 } else { -1.0 };
                let lines = [(order as f64, bessel), (-(order as f64), lower_sign * bessel)];
                let fades_from =
                    f64::from(if order == 0 { HIGHEST_WHOLE_RATE } else { HIGHEST_WHOLE_SIDEBAND });
                for (k, amplitude) in lines.into_iter().take(1 + order) {
                    let (start, rate) =
                        (carrier.cycles() + k * sine2_start, pitch.rate + k * sine2_rate);
                    if rate.abs() < 0.5 {
                        let sine: f64 =
                            amplitude * ((0.5 - rate.abs()) * (0.5 - fades_from).recip()).min(1.0);
                        tones.add(run, Tone { start, rate, sine: sine * level, ..Tone::default() });
                    }
                }
            }
            self.tones.finish(run, gain, out);
        }
        let gained: Phase = Phase::after(sine2_rate, run.samples()) - Phase::covered(run, pitch);
        state.sine2_offset = state.sine2_offset + gained;
        Some(())
    }
}
