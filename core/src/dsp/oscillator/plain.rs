//! The commonest work: all the unison copies of a built-in wave, read from its tables in one go.
//!
//! They sound just as they do by way of `periodic`, which in a short run takes longer to choose a
//! copy's tables than to read them. The pitch and the gain may move, but
//! Harmonics, Detune and Spread must stand still, and a square must be symmetrical.

use fearless_simd::prelude::*;

use super::periodic::Workspace;
use super::take::{CopyState, Take};
use super::timbre::{Method, Sound, Waveform};
use crate::dsp::harmonics::bands::{Band, TopBand};
use crate::dsp::kernels::sidebands::HIGHEST_WHOLE_RATE;
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::table::spline::Interpolation;
use crate::dsp::table::wave::Frame;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, vectorised};
use crate::dsp::vector::wide::{both, narrow};

/// The most copies that can wait to be read.
const MOST_COPIES: usize = 16;

/// One run of a built-in wave that is simply read from its tables.
#[derive(Clone, Copy)]
pub(crate) struct PlainWave {
    frame: &'static Frame,
    interpolation: Interpolation,
    harmonics: f32,
    /// The last band that Harmonics lets be heard.
    limit: Band,
}

#[derive(Clone, Copy, Debug, Default)]
struct Waiting {
    start: Phase,
    rate: f64,
    /// Left and right.
    gains: [f32; 2],
    top: TopBand,
}

/// The copies that wait to be read. They differ in pitch only by their rates.
#[derive(Debug, Default)]
pub(crate) struct PlainCopies {
    waiting: [Waiting; MOST_COPIES],
    count: usize,
}

impl PlainWave {
    /// `None` if the take is anything else. Its pitch does not matter here.
    #[inline(always)]
    pub fn find(take: &Take, workspace: &Workspace) -> Option<Self> {
        let Take {
            sounds: [(Sound { timbre, .. }, _)],
            modulators: None,
            hard_sync: None,
            controls,
            ..
        } = *take
        else {
            return None;
        };
        let frame: &Frame = match timbre.waveform {
            Waveform::Saw => &workspace.classics.saw,
            Waveform::Triangle => &workspace.classics.triangle,
            Waveform::Square if controls.width.steady() == Some(0.5) => &workspace.classics.square,
            _ => return None,
        };
        let Method::Table(interpolation) = timbre.method() else { return None };
        let harmonics: f32 = controls.harmonics.steady()?;
        Some(Self { frame, interpolation, harmonics, limit: Band::reaching(harmonics) })
    }
}

impl PlainCopies {
    /// Takes in a copy at `ratio` times the take's pitch, and advances it. `None` if its pitch is an
    /// LFO's, is too near Nyquist, or sweeps through several bands.
    #[inline(always)]
    pub fn push(
        &mut self,
        (wave, take): (PlainWave, &Take),
        (ratio, gains): (f64, [f32; 2]),
        state: &mut CopyState,
        workspace: &Workspace,
    ) -> Option<()> {
        let pitch = Pitch { rate: take.pitch.rate * ratio, ..take.pitch };
        let rates: (f32, f32) = pitch.range();
        (workspace.shape_rates[1] <= rates.0 && rates.1 <= HIGHEST_WHOLE_RATE).then_some(())?;
        let limit: (Band, f32) = (wave.limit, wave.harmonics);
        let top = TopBand::find(&mut state.top_band, rates, limit, workspace.ceiling)?;
        *self.waiting.get_mut(self.count)? =
            Waiting { start: state.oscillator.phase, rate: pitch.rate, gains, top };
        self.count += 1;
        state.oscillator.advance(take.run, pitch);
        Some(())
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Whether each copy is as loud on the left as on the right.
    pub fn are_centred(&self) -> bool {
        self.waiting.iter().take(self.count).all(|it: &Waiting| it.gains[0] == it.gains[1])
    }

    /// Adds all the copies to the centre channel, or to left and right.
    #[inline(always)]
    pub fn finish<const SIDES: usize>(
        &mut self,
        (wave, take): (PlainWave, &Take),
        workspace: &mut Workspace,
        outs: &mut [Block; SIDES],
    ) {
        let copies: &[Waiting] = &self.waiting[..std::mem::take(&mut self.count).min(MOST_COPIES)];
        vectorised!(take.run, |simd| for copy in copies {
            copy.add(simd, (wave, take), workspace, outs);
        });
    }
}

impl Waiting {
    /// A table holds its own band and all below. So while the top band fades, the copy is a crossfade
    /// from that band's table to the one before.
    #[inline(always)]
    fn add<S: Simd, const SIDES: usize>(
        &self,
        simd: S,
        (wave, &Take { run, pitch, gain, .. }): (PlainWave, &Take),
        Workspace { positions, spare: [upper, lower, _], .. }: &mut Workspace,
        outs: &mut [Block; SIDES],
    ) {
        let Self { start, rate, gains, top } = *self;
        let mut layers: [(&Signal, f32); 2] = [(gain, top.level), (gain, 1.0 - top.level)];
        if let (Some(curve), Some(_)) = (pitch.curve, top.slope) {
            for tile in run.tiles() {
                let (ratio, gain) = (curve.ratios().wide(simd, tile), gain.tile(simd, tile));
                let share = top.level_at(narrow(both!(|i| ratio[i] * rate))) * gain;
                share.store_array(upper.overwrite().tile_mut(tile));
                (gain - share).store_array(lower.overwrite().tile_mut(tile));
            }
            layers = [(upper, 1.0), (lower, 1.0)];
        }
        let phases = Phases::new(start, Pitch { rate, ..pitch });
        for (below, (gain, level)) in layers.into_iter().enumerate().filter(|(_, it)| it.1 != 0.0) {
            let table = wave.frame.table(Band(top.band.0.wrapping_sub(below)));
            let gains: [f32; SIDES] = std::array::from_fn(|side: usize| gains[side % 2] * level);
            table.read_into(
                simd,
                run,
                (phases, wave.interpolation),
                (gain, gains),
                positions,
                outs,
            );
        }
    }
}
