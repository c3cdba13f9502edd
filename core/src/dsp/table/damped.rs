//! Tables of a damped wave, which are made anew in each run and shared by a note's unison copies.
//!
//! Each term of the [`LossSeries`] has a table. As Damping takes the treble, the tables shrink, and
//! the inverse FFT that makes one soon costs less than a read of it.

use std::sync::LazyLock;

use super::spline::response;
use super::wavetable::{Length, MARGIN, ReadPositions, Terms};
use crate::dsp::harmonics::loss_series::LossSeries;
use crate::dsp::harmonics::spectrum::Spectrum;
use crate::dsp::kernels::inverse_fft::{InverseFft, LONGEST_FFT, SHORTEST_FFT};
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run};

/// A table has at least four samples to a cycle of its highest harmonic.
const MOST_HARMONICS: usize = LONGEST_FFT / 4;

/// Tables are read through a window of this many coefficients.
const WINDOW: usize = LONGEST_FFT + MARGIN;

/// The coefficients of all of a note's tables together.
const ROOM: usize = 4 * WINDOW;

/// Enough for three bands of each of two frames. Notes that were struck together have the same loss,
/// and share these and the room. What does not fit is summed.
const MOST_WAVES: usize = 6;

/// The tallest image allowed, relative to the tallest harmonic: -150 dB.
const SPUR: f64 = 3e-8;

/// A harmonic at `f` cycles per table sample has no image taller than this times `f⁴`, while `f`
/// is under a tenth. Harmonics above that are too faint to count.
const IMAGE: f64 = 0.25;

/// In nanoseconds: what each sample costs by a sum of harmonics, and by tables.
mod cost {
    pub const SUM: f32 = 2.0;
    pub const HARMONIC: f32 = 0.12;
    pub const READ: f32 = 0.8;
    pub const TERM: f32 = 0.3;
    /// To make one sample of a table.
    pub const COEFFICIENT: f32 = 1.4;
}

/// One run of a note's Damping.
#[derive(Clone, Copy)]
pub(crate) struct Damped<'a> {
    /// Octaves of amplitude that each harmonic has lost against the one below.
    pub loss: &'a Signal,
    pub range: (f32, f32),
    /// How many unison copies have this loss.
    pub copies: usize,
}

/// The first harmonics of a spectrum, as they have been asked for.
#[derive(Clone, Copy, Debug)]
struct Wave {
    /// The spectrum's address.
    spectrum: usize,
    harmonics: usize,
    /// `None` if it is cheaper to sum the harmonics.
    tables: Option<Tables>,
}

/// Where a wave's tables lie, one after the other.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tables {
    start: usize,
    length: usize,
    series: LossSeries,
}

#[derive(Debug)]
pub(crate) struct DampedTables {
    /// The range of loss that `waves` are for.
    range: (f32, f32),
    waves: [Option<Wave>; MOST_WAVES],
    used: usize,
    /// It has a window's length to spare after [`ROOM`].
    coefficients: Box<[f32]>,
    bins: [Box<[f32]>; 2],
    /// What undoes the spline's droop, at each harmonic of the longest table.
    boosts: &'static [f32],
}

impl DampedTables {
    pub fn new() -> Self {
        static BOOSTS: LazyLock<Vec<f32>> = LazyLock::new(|| {
            let boost = |k: usize| (0.5 / response(k as f64 / LONGEST_FFT as f64)) as f32;
            (1..=MOST_HARMONICS).map(boost).collect()
        });
        let coefficients: Box<[f32]> = vec![0.0; ROOM + WINDOW].into();
        let bins: [Box<[f32]>; 2] = [0; 2].map(|_| vec![0.0; LONGEST_FFT / 2 + 1].into());
        Self {
            range: (0.0, 0.0),
            waves: [None; MOST_WAVES],
            used: 0,
            coefficients,
            bins,
            boosts: &BOOSTS,
        }
    }

    /// Call this before each run, since another spectrum may by then have a known one's address.
    pub fn forget(&mut self) {
        (self.waves, self.used) = ([None; MOST_WAVES], 0);
    }

    /// The tables of a spectrum's first harmonics, unless to sum those would cost less.
    pub fn find(
        &mut self,
        run: Run,
        (spectrum, harmonics): (&Spectrum, usize),
        damped: Damped,
        fft: &mut InverseFft,
    ) -> Option<Tables> {
        if std::mem::replace(&mut self.range, damped.range) != damped.range {
            self.forget();
        }
        let key: (usize, usize) = (std::ptr::from_ref(spectrum).addr(), harmonics);
        let is_other = |wave: &Wave| (wave.spectrum, wave.harmonics) != key;
        let slot: usize = self.waves.iter().position(|it| !it.as_ref().is_some_and(is_other))?;
        if let Some(wave) = self.waves[slot] {
            return wave.tables;
        }
        let tables: Option<Tables> = self.plan(run, (spectrum, harmonics), damped);
        self.waves[slot] = Some(Wave { spectrum: key.0, harmonics, tables });
        self.fill(run, (spectrum, harmonics), tables?, fft);
        tables
    }

    /// Adds a wave to `out`.
    pub fn read(
        &self,
        run: Run,
        (Tables { start, length, series }, damped): (Tables, Damped),
        phases: Phases,
        gain: &Signal,
        positions: &mut ReadPositions,
        out: &mut Block,
    ) {
        let terms = Terms::<WINDOW> {
            length: Length::power_of_two(length),
            coefficients: &self.coefficients[start..],
            series,
            loss: damped.loss,
        };
        terms.read(run, phases, gain, positions, out);
    }

    fn plan(
        &self,
        run: Run,
        (spectrum, harmonics): (&Spectrum, usize),
        Damped { range, copies, .. }: Damped,
    ) -> Option<Tables> {
        let sums: f32 = if spectrum.cosines().is_empty() { 1.0 } else { 2.0 };
        let summed: f32 = cost::SUM + cost::HARMONIC * sums * harmonics as f32;
        let pays = |terms: usize, length: usize| {
            let making: f32 = cost::COEFFICIENT * length as f32 / (copies * run.samples()) as f32;
            cost::READ + terms as f32 * (cost::TERM + making) < summed
        };
        let shortest: usize = (4 * harmonics).max(SHORTEST_FFT).next_power_of_two();
        (shortest <= LONGEST_FFT && pays(2, shortest)).then_some(())?;
        let series = LossSeries::new(range, harmonics as f32 - 1.0)?;

        let (radius, mut level) = (radius(range.0), 1.0);
        let (mut tallest, mut steepest): (f64, f64) = (f64::MIN_POSITIVE, 0.0);
        for (k, (sine, cosine)) in (1..=harmonics as i32).zip(spectrum.partials()) {
            let amplitude: f64 = level * (sine.abs() + cosine.abs());
            tallest = tallest.max(amplitude);
            steepest = steepest.max(amplitude * f64::from(k * k).powi(2));
            level *= radius;
        }
        let pure: f64 = (IMAGE / SPUR * (steepest / tallest)).sqrt().sqrt();
        let length: usize = (pure as usize).clamp(shortest, 2 * LONGEST_FFT).next_power_of_two();
        let fits: bool =
            length <= LONGEST_FFT && self.used + series.terms * (length + MARGIN) <= ROOM;
        (fits && pays(series.terms, length)).then_some(Tables { start: self.used, length, series })
    }

    fn fill(
        &mut self,
        run: Run,
        (spectrum, harmonics): (&Spectrum, usize),
        Tables { start, length, series }: Tables,
        fft: &mut InverseFft,
    ) {
        let [real, imaginary] = &mut self.bins;
        real[..=length / 2].fill(0.0);
        imaginary[..=length / 2].fill(0.0);
        let stride: usize = LONGEST_FFT / length;
        let boosts = self.boosts[stride - 1..].iter().step_by(stride);
        let (radius, mut level) = (radius(series.centre), 1.0);
        for (k, ((sine, cosine), &boost)) in (1..=harmonics).zip(spectrum.partials().zip(boosts)) {
            (real[k], imaginary[k]) =
                ((cosine * level) as f32 * boost, (-sine * level) as f32 * boost);
            level *= radius;
        }
        self.used = start + series.terms * (length + MARGIN);
        let tables = self.coefficients[start..self.used].chunks_exact_mut(length + MARGIN);
        for (term, table) in tables.enumerate() {
            fft.transform(run, [real, imaginary], &mut table[1..=length]);
            table[0] = table[length];
            table.copy_within(1..MARGIN, length + 1);
            for bins in [&mut *real, &mut *imaginary] {
                for (x, bin) in (0..).zip(&mut bins[1..=harmonics]) {
                    *bin *= x as f32 * LossSeries::step_after(term);
                }
            }
        }
    }
}

/// What each harmonic keeps of the level of the one below. It stops far short of turning subnormal.
fn radius(loss: f32) -> f64 {
    f64::from(-loss.min(40.0)).exp2()
}
