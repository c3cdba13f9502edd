//! Cheaper kernels for the commonest waves, while their pitch and their shape stand still.
//!
//! Each sounds just as it does by way of `periodic` and `modulated`. Choosing tables there is one
//! long chain of dependencies, which costs a third as much as reading them. The gain may move, so
//! these serve every filtered voice, unison copy and envelope.

use std::f64::consts::TAU;

use super::periodic::Workspace;
use super::take::{CopyState, Modulators, SteadyBands, Take};
use super::timbre::{Method, Timbre, Waveform};
use crate::dsp::harmonics::bands::{Band, Gates};
use crate::dsp::harmonics::sideband_gate::highest_sideband;
use crate::dsp::kernels::goertzel;
use crate::dsp::kernels::sidebands::{HIGHEST_WHOLE_RATE, HIGHEST_WHOLE_SIDEBAND, Sidebands};
use crate::dsp::kernels::tones::{Tone, Tones};
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::table::wave::Frame;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::Block;

/// Adds a built-in wave from its tables. `None` if the take is anything else, or moves.
#[inline(always)]
pub(super) fn add_table(
    take: &Take,
    timbre: &Timbre,
    state: &mut CopyState,
    workspace: &mut Workspace,
    out: &mut Block,
) -> Option<()> {
    let Take { run, pitch, gain, controls, .. } = *take;
    let Workspace { classics, ceiling, shape_rates, positions, spare: [share, rates, _], .. } =
        workspace;
    let frame: &Frame = match timbre.waveform {
        Waveform::Saw => &classics.saw,
        Waveform::Triangle => &classics.triangle,
        Waveform::Square if controls.width.steady() == Some(0.5) => &classics.square,
        _ => return None,
    };
    let (Method::Table(interpolation), None) = (timbre.method(), pitch.curve) else { return None };
    let asked: [f32; 2] = [pitch.rate as f32, controls.harmonics.steady()?];
    (shape_rates[1]..=HIGHEST_WHOLE_RATE).contains(&asked[0]).then_some(())?;

    if state.bands.rate_and_harmonics != asked {
        let gates = Gates::new(run, pitch, rates, &controls.harmonics, *ceiling);
        let sounding = gates.bands(frame.spectrum.harmonics());
        share.hold(0.0);
        sounding.fading().take(1).for_each(|band: Band| gates.write(run, band, share));
        state.bands = SteadyBands {
            rate_and_harmonics: asked,
            whole: sounding.whole.0 as u8,
            fading: share.at(0),
        };
    }
    let (SteadyBands { whole, fading, .. }, phases) =
        (state.bands, Phases::new(state.oscillator.phase, pitch));
    let mut read = |band: u8, gain: &Signal| {
        frame.table(Band(band.into())).read(run, phases, interpolation, gain, positions, out)
    };
    if fading == 0.0 {
        read(whole, gain);
    } else {
        for (band, level) in [(whole + 1, fading), (whole, 1.0 - fading)] {
            share.set(run, gain, move |gain: f32| gain * level);
            read(band, share);
        }
    }
    Some(())
}

/// FM of a sine.
#[derive(Debug, Default)]
pub(super) struct SteadyFm {
    /// The last index, and the highest sideband that matters at it.
    sidebands: (f64, usize),
    tones: Tones,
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
            goertzel::steady_fm(run, Phases::new(carrier, pitch), modulator, gain, out);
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
