//! A stretched wave, as one sine for each partial.

use std::ops::Range;

use fearless_simd::{f32x16, f64x8, prelude::*};

use super::gridding::{Bundle, Grid, Layout};
use super::inverse_fft::InverseFft;
use super::tones::{FASTEST_LOSS, Tone, Tones};
use crate::dsp::harmonics::loss_series::{INAUDIBLE_LOSS, LossSeries};
use crate::dsp::harmonics::sideband_gate::SidebandGate;
use crate::dsp::harmonics::spectrum::Spectrum;
use crate::dsp::phase::banks::{STRETCHED_PARTIALS, Stretched};
use crate::dsp::phase::pitch::running_sum;
use crate::dsp::phase::tiles::{Phases, wrapped};
use crate::dsp::vector::polynomial::{attenuation, bent_to_a_sine, exp2, triangle};
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::{Block, Run, vectorised};
use crate::dsp::vector::wide::{self, both, narrow, widen};

/// In nanoseconds a sample: what a moving partial costs by the polynomial, undamped and damped.
const PARTIAL_COST: [f32; 2] = [0.55, 1.0];

/// One run of a stretched wave.
#[derive(Clone, Copy)]
pub(crate) struct Partials<'a> {
    pub stretched: Stretched<'a>,
    pub sideband_gate: &'a SidebandGate,
    /// The Harmonics control.
    pub highest: &'a Signal,
    /// Octaves of amplitude that a partial has lost for each 1 by which its ratio exceeds 1.
    pub loss: Option<&'a Signal>,
    /// The same at the run's start, and what each sample adds to it, if that is all there is to it.
    pub linear_loss: Option<[f64; 2]>,
}

/// Room to sum the partials.
#[derive(Debug, Default)]
pub(crate) struct PartialSum {
    /// In cycles, what a partial's ratio multiplies: FM, and the phase that the pitch covers unless
    /// Stretch moves.
    warp: Signal<f64>,
    /// The pitch, while Stretch moves.
    rates: Signal<f64>,
    tones: Tones,
    grid: Box<Grid>,
    /// One moving partial on its way to being a sine, and its gain.
    triangle: Block,
    gain: Block,
    sum: Block,
}

impl Partials<'_> {
    /// Whether the partials keep their pitch, and either keep their level or die away evenly.
    fn are_tones(&self, phases: Phases) -> bool {
        self.keep_their_ratios(phases)
            && Phases { lag: None, ..phases }.are_steady()
            && (self.loss.is_none() || self.linear_loss.is_some())
    }

    /// Whether the partials move together, if they move at all.
    fn keep_their_ratios(&self, phases: Phases) -> bool {
        self.stretched.stretch.steady().is_some()
            && phases.lag.is_none_or(|lag: &Signal| lag.steady().is_some())
    }

    /// How many partials can be heard.
    fn count(&self, run: Run, spectrum: &Spectrum) -> usize {
        let loss = self.loss.map_or(0.0, |loss| loss.range(run).0);
        let heard = |&ratio: &f64| {
            self.sideband_gate.lets_through(ratio as f32)
                && (ratio as f32 - 1.0) * loss < INAUDIBLE_LOSS
        };
        let most = (self.highest.range(run).1.ceil() as usize)
            .min(spectrum.harmonics())
            .min(STRETCHED_PARTIALS);
        let all = self.stretched.ratios.moving().map_or(&[][..], |all| &all[..most]);
        if all.last().is_none_or(heard) { most } else { all.partition_point(heard).max(1) }
    }
}

impl PartialSum {
    /// Adds the partials that can be heard to `out`. Those that move are summed in single precision, and
    /// so from the highest, whose rounding errors are then those of small numbers.
    pub fn add_all(
        &mut self,
        run: Run,
        spectrum: &Spectrum,
        (phases, partials): (Phases, Partials),
        fft: &mut InverseFft,
        gain: &Signal,
        out: &mut Block,
    ) {
        let Stretched { stretch, ratios, phase_offsets, .. } = partials.stretched;
        let fewest = partials.highest.range(run).0;
        let [lost, losing] = partials.loss.and(partials.linear_loss).unwrap_or_default();
        let settled = partials.are_tones(phases);
        let is_tone = |&ratio: &f64| {
            partials.sideband_gate.keeps_whole(ratio as f32)
                && (ratio - 1.0) * losing < FASTEST_LOSS
        };
        let count = partials.count(run, spectrum).min(STRETCHED_PARTIALS);
        let all = ratios
            .moving()
            .filter(|_| settled)
            .map_or(&[][..], |all| &all[..count.min(fewest as usize)]);
        // The partials below this count are tones, which the recurrence can play.
        let steady =
            if all.last().is_some_and(is_tone) { all.len() } else { all.partition_point(is_tone) };
        let cycles = phases.start.cycles() - phases.lag.map_or(0.0, |lag| lag.at(0).into());
        for (index, (&ratio, (sine, cosine))) in
            all[..steady].iter().zip(spectrum.partials()).enumerate()
        {
            if sine.abs() + cosine.abs() >= 1e-9 {
                let start = f64::from_index(index + 1) * cycles + phase_offsets.at(index);
                let (rate, lost, losing) =
                    (phases.pitch.rate * ratio, (ratio - 1.0) * lost, (ratio - 1.0) * losing);
                self.tones.add(run, Tone { start, rate, sine, cosine, lost, losing });
            }
        }

        if steady == count {
            return self.tones.finish(run, gain, out);
        }
        self.sum.clear(run);
        self.warp.hold(0.0);
        match stretch.steady() {
            Some(_) => phases.pitch.write_cycles(run, 0.0, &mut self.warp),
            None => phases.pitch.write(run, &mut self.rates),
        }
        if let Some((wave, depth)) = phases.shift {
            self.warp.join(run, wave, move |warp, wave| warp + wave * depth);
        }
        let mut gridded: Range<usize> = 0..0;
        if !settled && partials.keep_their_ratios(phases) {
            let ratios: &[f64] =
                ratios.moving().map_or(&[], |all| &all[..count.min(fewest as usize)]);
            let whole: usize =
                ratios.partition_point(|&it: &f64| partials.sideband_gate.keeps_whole(it as f32));
            // The fundamental is left to the polynomial, which is a little purer than the grid.
            gridded =
                self.add_gridded(run, spectrum, (1..whole, cycles), partials, fft).unwrap_or(0..0);
        }
        let apart = (steady..count).rev().filter(|index: &usize| !gridded.contains(index));
        vectorised!(run, |simd| for index in apart {
            let (amplitude, angle) = spectrum.polar(index);
            if amplitude.abs() >= 1e-9 {
                let start =
                    phases.start.times(index + 1).cycles() + phase_offsets.at(index) + angle;
                let partial = ModulatedPartial {
                    index,
                    amplitude,
                    start,
                    lag: phases.lag,
                    whole: fewest >= index as f32 + 1.0,
                };
                match stretch.steady() {
                    Some(_) => self.add::<_, false>(simd, run, partial, partials),
                    None => self.add::<_, true>(simd, run, partial, partials),
                }
            }
        });
        self.tones.finish(run, Signal::ONE, &mut self.sum);
        out.add(run, &self.sum, gain);
    }

    /// Adds these partials all at once and returns them, unless that would cost more. The
    /// oscillator stands at `start`.
    fn add_gridded(
        &mut self,
        run: Run,
        spectrum: &Spectrum,
        (indices, start): (Range<usize>, f64),
        Partials { stretched, loss, .. }: Partials,
        fft: &mut InverseFft,
    ) -> Option<Range<usize>> {
        let highest: f64 = stretched.ratios.at(indices.clone().last()?);
        let series: LossSeries = match loss {
            Some(loss) => LossSeries::new(loss.range(run), highest as f32 - 1.0)?,
            None => LossSeries::UNDAMPED,
        };
        let apart: f32 =
            PARTIAL_COST[usize::from(loss.is_some())] * (indices.len() * run.padded()) as f32;
        let (warp, loss) = (&self.warp, loss.unwrap_or(Signal::ZERO));
        let bundle = Bundle { spectrum, stretched, indices, start, warp, loss, series };
        let layout = Layout::cheaper_than(apart, run, &bundle)?;
        self.grid.add(run, (&bundle, layout), fft, &mut self.sum);
        Some(bundle.indices)
    }

    /// FM moves a partial by its ratio. A pulse's width moves it by its number, so that it keeps
    /// the amplitude that it has unstretched.
    #[inline(always)]
    fn add<S: Simd, const STRETCH_MOVES: bool>(
        &mut self,
        simd: S,
        run: Run,
        partial: ModulatedPartial,
        partials: Partials,
    ) {
        let (
            ModulatedPartial { index, amplitude, start, lag, whole },
            Partials { sideband_gate, highest, .. },
        ) = (partial, partials);
        let Stretched { stretch, octaves, ratios, .. } = partials.stretched;
        let (octaves, least) = (octaves.at(index), ratios.at(index));
        let fades = index > 0 && (STRETCH_MOVES || !sideband_gate.keeps_whole(least as f32));
        let (loss, mut covered) = (partials.loss.filter(|_| index > 0), f64x8::splat(simd, start));
        for tile in run.tiles() {
            let (mut ratio, mut cycles) = (wide::splat(simd, least), [covered; 2]);
            if STRETCH_MOVES {
                let (stretch, rates) = (stretch.wide(simd, tile), self.rates.wide(simd, tile));
                if index > 0 {
                    ratio = both!(|i| exp2(stretch[i].mul_add(octaves, octaves)));
                }
                cycles = both!(|i| running_sum(ratio[i] * rates[i], &mut covered));
            }
            let warp = self.warp.wide(simd, tile);
            cycles = both!(|i| warp[i].mul_add(ratio[i], cycles[i]));
            if let Some(lag) = lag {
                let lag = widen(lag.tile(simd, tile));
                cycles = both!(|i| lag[i].mul_add(-f64::from_index(index + 1), cycles[i]));
            }

            let mut gain = f32x16::splat(simd, amplitude);
            if !whole {
                gain *= (highest.tile(simd, tile) - index as f32).clamp(0.0, 1.0);
            }
            if fades {
                gain *= sideband_gate.tile(narrow(ratio), tile);
            }
            if let Some(loss) = loss {
                gain *= attenuation(narrow(both!(|i| ratio[i] - 1.0)) * loss.tile(simd, tile));
            }
            triangle(wrapped(cycles, 1.0)).store_array(self.triangle.tile_mut(tile));
            gain.store_array(self.gain.tile_mut(tile));
        }
        // Two short loops are faster than a long one, whose rounds the processor cannot overlap.
        for tile in run.tiles() {
            let wave = bent_to_a_sine(f32x16::load_array_ref(simd, self.triangle.tile(tile)));
            self.sum.add_tile(tile, wave, f32x16::load_array_ref(simd, self.gain.tile(tile)));
        }
    }
}

/// A partial whose pitch or level moves, so that it needs a sine at each sample. The fundamental's index is 0.
#[derive(Clone, Copy)]
struct ModulatedPartial<'a> {
    index: usize,
    amplitude: f32,
    /// In cycles.
    start: f64,
    lag: Option<&'a Signal>,
    /// Whether Harmonics leaves it alone.
    whole: bool,
}
