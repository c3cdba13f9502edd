//! Which harmonics sound at a given pitch.
//!
//! Harmonics come and go in bands: one each up to the 16th, then four to the octave. A band fades
//! out over the 2.9 % of pitch before its top harmonic would reach 22.05 kHz. Since
//! `18 kHz · 2^¼ < 22.05 kHz · 0.971`, everything up to 18 kHz is whole and nothing ever folds back.
//! Both algorithms follow these bands, and every sample rate from 44.1 kHz up has the same ceiling,
//! so all of them give the same harmonics. Below that rate the ceiling is Nyquist.

use std::ops::Range;

use fearless_simd::{f32x16, prelude::*};

use super::sideband_gate::{FADE, SidebandGate};
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::Run;

/// The most harmonics that a wave can have.
pub const MAX_HARMONICS: usize = 2048;

const CEILING_HZ: f64 = 22_050.0;

/// The highest harmonic of each band.
const TOPS: [u16; 44] = [
    1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 19, 23, 27, 32, 38, 45, 54, 64, 76, 91,
    108, 128, 152, 181, 215, 256, 304, 362, 431, 512, 609, 724, 861, 1024, 1218, 1448, 1722, 2048,
];

/// The band of each harmonic.
const BAND_OF: [u8; MAX_HARMONICS + 1] = {
    let mut bands = [0; MAX_HARMONICS + 1];
    let mut harmonic = 1;
    while harmonic <= MAX_HARMONICS {
        let below = bands[harmonic - 1];
        bands[harmonic] = below + (harmonic > TOPS[below as usize] as usize) as u8;
        harmonic += 1;
    }
    bands
};

/// The rate that no harmonic above the first may reach.
pub(crate) fn ceiling(sample_rate: f64) -> f32 {
    (CEILING_HZ / sample_rate).min(0.5) as f32
}

/// A group of neighbouring harmonics, numbered from 0 for the fundamental's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Band(pub usize);

impl Band {
    /// The band that holds a harmonic.
    pub fn of(harmonic: usize) -> Self {
        Self(BAND_OF[harmonic.min(MAX_HARMONICS)].into())
    }

    /// The last band that lies wholly at or below a harmonic, or else the first.
    fn up_to(harmonic: usize) -> Self {
        let band = Self::of(harmonic);
        Self(band.0.saturating_sub(usize::from(band.top() > harmonic)))
    }

    /// The last band that this setting of Harmonics lets be heard.
    #[inline]
    pub fn reaching(highest: f32) -> Self {
        let whole = highest as u16;
        Self::of(usize::from(whole) + usize::from(highest > f32::from(whole)))
    }

    /// The last band whose highest harmonic fits, or else the first.
    fn last_that(fits: impl Fn(f32) -> bool) -> Self {
        Self(TOPS.partition_point(|&top| fits(top.into())).saturating_sub(1))
    }

    /// Its highest harmonic.
    #[inline(always)]
    pub fn top(self) -> usize {
        TOPS.get(self.0).map_or(MAX_HARMONICS, |&top| top.into())
    }

    /// How fast its level falls with the rate, while it fades out below the ceiling.
    #[inline(always)]
    fn slope(self, ceiling: f32) -> f32 {
        self.top() as f32 / (ceiling * FADE)
    }

    /// Where its harmonics stand in a list of `count` of them.
    #[inline(always)]
    pub fn harmonics(self, count: usize) -> Range<usize> {
        self.0.checked_sub(1).map_or(0, |below| Self(below).top())..self.top().min(count)
    }
}

/// The bands that sound during a run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bands {
    /// This band and all below it are at full level throughout.
    pub whole: Band,
    /// No band above this one is heard.
    pub last: Band,
}

impl Bands {
    /// The bands in between.
    #[inline(always)]
    pub fn fading(self) -> impl DoubleEndedIterator<Item = Band> {
        (self.whole.0 + 1..self.last.0 + 1).map(Band)
    }
}

/// The last band that is heard in a run, where all below it are whole. It is what [`Gates`] come to
/// in that case, for less work.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TopBand {
    pub band: Band,
    /// Its level at the run's lowest pitch.
    pub level: f32,
    /// How fast its level falls with the rate, if the pitch fades it at all in this run.
    pub slope: Option<f32>,
}

impl TopBand {
    /// For a pitch between two rates, and for a Harmonics control with the last band that it lets be
    /// heard. `known` is a guess, which is mended if it is wrong. To check a guess is far quicker
    /// than to divide. `None` if the band below fades too.
    #[inline(always)]
    pub fn find(
        known: &mut u8,
        (slowest, fastest): (f32, f32),
        (limit, harmonics): (Band, f32),
        ceiling: f32,
    ) -> Option<Self> {
        let fits = |band: Band| band.top() as f32 * slowest <= ceiling;
        let mut band = Band((*known).into());
        if !(band <= limit && fits(band) && (band == limit || !fits(Band(band.0 + 1)))) {
            band = Band::up_to((ceiling / slowest) as usize).min(limit);
            *known = band.0 as u8;
        }
        let Range { start, end } = band.harmonics(MAX_HARMONICS);
        let fades =
            |harmonic: usize| harmonic > 1 && harmonic as f32 * fastest > ceiling * (1.0 - FADE);
        let mut top = Self { band, level: 1.0, slope: None };
        if harmonics < end as f32 && start > 0 {
            top.level = (harmonics - start as f32) * (1.0 / (end - start) as f32);
        }
        if fades(end) {
            let slope: f32 = band.slope(ceiling);
            (top.level, top.slope) =
                (top.level.min((1.0 / FADE - slope * slowest).unit()), Some(slope));
        }
        (!fades(start)).then_some(top)
    }

    /// Its level at one tile of rates.
    #[inline(always)]
    pub fn level_at<S: Simd>(self, rates: f32x16<S>) -> f32x16<S> {
        (1.0 / FADE - rates * self.slope.unwrap_or(0.0)).max(0.0).min(self.level)
    }
}

/// How far each band is let through, by pitch and by the Harmonics control.
pub(crate) struct Gates<'a> {
    rate: &'a Signal,
    /// Under FM or Ring, this stands in for the rate.
    sideband_gate: Option<&'a SidebandGate>,
    pub harmonics: &'a Signal,
    pub ceiling: f32,
    bands: Bands,
}

impl<'a> Gates<'a> {
    /// `rate` is room to write out the pitch, which is needed only while a band fades with it.
    pub fn new(
        run: Run,
        pitch: Pitch,
        rate: &'a mut Signal,
        harmonics: &'a Signal,
        ceiling: f32,
    ) -> Self {
        let (slowest, fastest) = pitch.range();
        let (fewest, most) = harmonics.range(run);
        let whole = Band::up_to((ceiling * (1.0 - FADE) / fastest).min(fewest) as usize);
        let by_pitch = Band::up_to((ceiling / slowest) as usize);
        let last = by_pitch.min(Band::reaching(most));
        if last.top() as f32 * fastest > ceiling * (1.0 - FADE) {
            pitch.write(run, rate);
        } else {
            rate.hold(fastest);
        }
        Self { rate, sideband_gate: None, harmonics, ceiling, bands: Bands { whole, last } }
    }

    /// Gates that keep only the bands whose sidebands all fit.
    pub fn within(run: Run, sideband_gate: &'a SidebandGate, harmonics: &'a Signal) -> Self {
        let (fewest, most) = harmonics.range(run);
        let whole =
            Band::last_that(|top| sideband_gate.keeps_whole(top)).min(Band::up_to(fewest as usize));
        let last = Band::last_that(|top| sideband_gate.lets_through(top)).min(Band::reaching(most));
        let bands = Bands { whole, last };
        Self {
            rate: Signal::ZERO,
            sideband_gate: Some(sideband_gate),
            harmonics,
            ceiling: 0.5,
            bands,
        }
    }

    /// The bands that sound, of a wave with this many harmonics.
    pub fn bands(&self, harmonics: usize) -> Bands {
        let last = self.bands.last.min(Band::of(harmonics));
        Bands { whole: self.bands.whole.min(last), last }
    }

    /// Writes a fading band's level. Where the control falls inside the band, all of the band is
    /// partly heard: a table cannot do better.
    pub fn write(&self, run: Run, band: Band, level: &mut Signal) {
        let (slope, Range { start, end }) =
            (band.slope(self.ceiling), band.harmonics(MAX_HARMONICS));
        let (below, per_harmonic) = (start as f32, 1.0 / (end - start) as f32);
        if let Some(sideband_gate) = self.sideband_gate {
            level.hold(end as f32);
            sideband_gate.gate(run, level);
        } else {
            level.set(run, self.rate, move |rate| (1.0 / FADE - slope * rate).unit());
        }
        if self.harmonics.steady().is_none_or(|highest: f32| highest < end as f32) {
            level.join(run, self.harmonics, move |level, highest| {
                level.min(((highest - below) * per_harmonic).unit())
            });
        }
    }

    /// One tile of a fading band's level, by pitch alone.
    #[inline(always)]
    pub fn by_pitch_tile<S: Simd>(&self, simd: S, band: Band, tile: usize) -> f32x16<S> {
        match self.sideband_gate {
            Some(sideband_gate) => sideband_gate.tile(f32x16::splat(simd, band.top() as f32), tile),
            None => {
                (1.0 / FADE - self.rate.tile(simd, tile) * band.slope(self.ceiling)).clamp(0.0, 1.0)
            }
        }
    }
}
