//! A wave: frames of spectra for the Goertzel sum, each with its ladder of tables.

use std::sync::{Arc, LazyLock};

use realfft::RealFftPlanner;

use super::spline::tallest_image;
use super::store::{Plan, Slot, Store};
use super::wavetable::{Length, Table};
use crate::dsp::harmonics::bands::Band;
use crate::dsp::harmonics::spectrum::Spectrum;

/// Samples to a harmonic at which its images are 156 dB down, whatever else the table holds.
const LONGEST: usize = 64;

/// In Hz: above this pitch no coarse table is needed, since no more than 724 harmonics fit.
pub(crate) const LOWEST_TABLE_HZ: f64 = 22_050.0 / Grade::COMPACT.pure_up_to as f64;

/// How much memory a wave's tables spend on purity.
#[derive(Clone, Copy)]
struct Grade {
    /// The tallest image allowed, relative to the tallest harmonic.
    spur: f64,
    shortest: usize,
    /// Tables with more harmonics than this get four samples to each, whatever their images.
    /// If those are too tall, the table is *coarse*, and its harmonics are summed instead.
    pure_up_to: usize,
}

impl Grade {
    /// -156 dB, since a 1 % pulse, the difference of two nearly equal saws, stands 30 dB worse.
    const FINE: Self = Self { spur: 1.6e-8, shortest: 1024, pure_up_to: usize::MAX };

    /// -100.5 dB from the piano's lowest key up, so that 256 frames of noise fit in 64 MiB.
    const COMPACT: Self = Self { spur: 9.4e-6, shortest: 8, pure_up_to: 724 };

    /// For the parabola. Hard sync raises its upper harmonics by up to 48 dB against its first.
    const FINEST: Self = Self { spur: Self::FINE.spur / 32.0, ..Self::FINE };

    fn for_frames(count: usize) -> Self {
        if count <= 16 { Self::FINE } else { Self::COMPACT }
    }

    /// With whether that is coarse.
    fn length(self, amplitudes: &[f64]) -> (Length, bool) {
        // The top sixth may be above 20 kHz, where it masks nothing.
        let heard = amplitudes.iter().take(amplitudes.len() - amplitudes.len() / 6);
        // On a key that divides the sample rate, images of a short table fall on each other.
        let spur = if amplitudes.len() <= 128 { self.spur / 2.0 } else { self.spur };
        let allowed = spur * heard.copied().fold(0.0, f64::max);
        let too_tall = |(index, amplitude): (usize, &f64), len: usize| {
            amplitude * tallest_image((index + 1) as f64 / len as f64) > allowed
        };
        let is_pure = |len: usize| {
            len >= LONGEST * amplitudes.len()
                || !amplitudes.iter().enumerate().rev().any(|harmonic| too_tall(harmonic, len))
        };
        let sparing = amplitudes.len() > self.pure_up_to;
        let length =
            Length::first(self.shortest.max(4 * amplitudes.len()), |len| sparing || is_pure(len));
        (length, sparing && !is_pure(length.get()))
    }
}

/// A frame's tables.
#[derive(Debug)]
struct Ladder {
    /// For the bands from the first on, a table of all harmonics up to the top of each.
    partial: Box<[Slot]>,
    fullest: Slot,
    /// A bit for each band that has no pure table of its own.
    coarse: u64,
}

impl Ladder {
    fn new(spectrum: &Spectrum, grade: Grade, plan: &mut Plan) -> Self {
        let amplitudes: Vec<f64> = spectrum.amplitudes().collect();
        let mut coarse = 0;
        let mut table = |top: usize| {
            let (length, is_coarse) = grade.length(&amplitudes[..top]);
            coarse |= u64::from(is_coarse) << Band::of(top).0;
            plan.reserve(length, top)
        };
        let last = Band::of(amplitudes.len());
        // The fullest stands in for the table before it, if only pitches below the piano read that one.
        let spared =
            last.0.checked_sub(1).is_some_and(|below| Band(below).top() > grade.pure_up_to);
        let partial =
            (0..last.0 - usize::from(spared)).map(|band| table(Band(band).top())).collect();
        let fullest = table(amplitudes.len());
        // What it has beyond that band folds back, unless there is next to nothing there.
        let tallest = |amplitudes: &[f64]| amplitudes.iter().copied().fold(0.0, f64::max);
        if spared {
            let folds = tallest(&amplitudes[last.harmonics(amplitudes.len())])
                > grade.spur * tallest(&amplitudes);
            coarse |= (u64::from(folds) | coarse >> last.0) << (last.0 - 1);
        }
        Self { partial, fullest, coarse }
    }
}

/// One frame of a wave.
#[derive(Debug)]
pub(crate) struct Frame {
    pub spectrum: Spectrum,
    ladder: Ladder,
    store: Arc<Store>,
}

impl Frame {
    /// One for each spectrum, with all of their tables in one store.
    fn all(grade: Grade, spectra: Vec<Spectrum>) -> Vec<Self> {
        let mut plan = Plan::default();
        let ladders: Vec<Ladder> =
            spectra.iter().map(|spectrum| Ladder::new(spectrum, grade, &mut plan)).collect();
        let (mut store, mut planner) = (Store::new(plan), RealFftPlanner::new());
        for (spectrum, Ladder { partial, fullest, .. }) in spectra.iter().zip(&ladders) {
            for &slot in partial.iter().chain([fullest]) {
                store.fill(slot, spectrum, &mut planner);
            }
        }
        let store = Arc::new(store);
        let frames = spectra.into_iter().zip(ladders);
        frames
            .map(|(spectrum, ladder)| Self { spectrum, ladder, store: Arc::clone(&store) })
            .collect()
    }

    pub fn is_coarse(&self, band: Band) -> bool {
        self.ladder.coarse >> band.0 & 1 == 1
    }

    pub fn table(&self, band: Band) -> Table<'_> {
        self.store.table(*self.ladder.partial.get(band.0).unwrap_or(&self.ladder.fullest))
    }

    pub fn fullest(&self) -> Table<'_> {
        self.store.table(self.ladder.fullest)
    }
}

/// What the Custom waveform plays: one or more frames, through which Position morphs.
#[derive(Debug)]
pub struct Wave {
    frames: Box<[Frame]>,
    has_coarse_bands: bool,
    has_cosines: bool,
    most_harmonics: usize,
}

impl Wave {
    /// Builds the tables for these frames, which can take a few hundred milliseconds: do it off
    /// the audio thread. A wave of no frames is silent.
    pub fn new(frames: Vec<Spectrum>) -> Self {
        let frames = Frame::all(Grade::for_frames(frames.len()), frames).into_boxed_slice();
        let spectra = || frames.iter().map(|frame: &Frame| &frame.spectrum);
        Self {
            has_coarse_bands: frames.iter().any(|frame: &Frame| frame.ladder.coarse != 0),
            has_cosines: spectra().any(|spectrum: &Spectrum| !spectrum.cosines().is_empty()),
            most_harmonics: spectra().map(Spectrum::harmonics).max().unwrap_or(0),
            frames,
        }
    }

    /// A sine, shared by the whole process and never freed.
    pub fn sine() -> Arc<Self> {
        static SINE: LazyLock<Arc<Wave>> =
            LazyLock::new(|| Arc::new(Wave::new(vec![Spectrum::from_sines([1.0])])));
        Arc::clone(&SINE)
    }

    /// The spectrum of each frame.
    pub fn spectra(&self) -> impl ExactSizeIterator<Item = &Spectrum> {
        self.frames.iter().map(|frame| &frame.spectrum)
    }

    /// Whether its lowest pitches are summed, and not read from tables.
    pub(crate) fn has_coarse_bands(&self) -> bool {
        self.has_coarse_bands
    }

    /// Whether a sum of its harmonics needs a second series, of cosines.
    pub(crate) fn has_cosines(&self) -> bool {
        self.has_cosines
    }

    /// The harmonics of its richest frame.
    pub(crate) fn most_harmonics(&self) -> usize {
        self.most_harmonics
    }

    pub(crate) fn frame_count(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn frames(&self) -> &[Frame] {
        &self.frames
    }
}

/// The built-in waves.
#[derive(Debug)]
pub(crate) struct Classics {
    pub sine: Frame,
    pub triangle: Frame,
    pub saw: Frame,
    pub square: Frame,
    /// `Σ cos(kθ) / k²`, whose slope jumps once in each cycle. Hard sync is built from it and the saw.
    pub parabola: Frame,
}

impl Classics {
    /// Builds them on the first call in a process.
    pub fn shared() -> &'static Self {
        static CLASSICS: LazyLock<Classics> = LazyLock::new(|| {
            let spectra = [
                Spectrum::from_sines([1.0]),
                Spectrum::triangle(),
                Spectrum::saw(),
                Spectrum::square(),
            ];
            let [sine, triangle, saw, square] =
                spectra.map(|spectrum| Frame::all(Grade::FINE, vec![spectrum]).remove(0));
            let parabola: Frame = Frame::all(Grade::FINEST, vec![Spectrum::parabola()]).remove(0);
            Classics { sine, triangle, saw, square, parabola }
        });
        &CLASSICS
    }
}
