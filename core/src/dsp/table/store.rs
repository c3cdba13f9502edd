//! Making tables, and keeping those of a wave end to end.

use realfft::{RealFftPlanner, num_complex::Complex};

use super::spline::response;
use super::wavetable::{Length, MARGIN, Table, WINDOW};
use crate::dsp::harmonics::spectrum::Spectrum;

/// Where in a [`Store`] a table lies, and how many harmonics it holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    start: usize,
    length: Length,
    harmonics: usize,
}

/// The room that has been handed out in a store that is still to be made.
#[derive(Default)]
pub(crate) struct Plan(usize);

impl Plan {
    pub fn reserve(&mut self, length: Length, harmonics: usize) -> Slot {
        let slot = Slot { start: self.0, length, harmonics };
        self.0 += length.get() + MARGIN;
        slot
    }
}

/// Tables share one, so that each has a whole [`WINDOW`] around it without being padded.
#[derive(Debug)]
pub(crate) struct Store(Box<[f32]>);

impl Store {
    pub fn new(Plan(reserved): Plan) -> Self {
        Self(vec![0.0; reserved.max(WINDOW)].into())
    }

    /// Makes a slot's table from the first harmonics of a spectrum, without its DC.
    pub fn fill(&mut self, slot: Slot, spectrum: &Spectrum, planner: &mut RealFftPlanner<f64>) {
        let len = slot.length.get();
        let fft = planner.plan_fft_inverse(len);
        let (mut bins, mut cycle) = (fft.make_input_vec(), fft.make_output_vec());
        for (k, (sine, cosine)) in (1..=slot.harmonics).zip(spectrum.partials()) {
            bins[k] = Complex::new(cosine, -sine) * (0.5 / response(k as f64 / len as f64));
        }
        // It fails only for buffers of the wrong length, and these are its own.
        let _ = fft.process(&mut bins, &mut cycle);
        let wrapped = cycle[len - 1..].iter().chain(&cycle).chain(&cycle[..MARGIN - 1]);
        for (stored, &coefficient) in self.0[slot.start..].iter_mut().zip(wrapped) {
            *stored = coefficient as f32;
        }
    }

    #[inline]
    pub fn table(&self, Slot { start, length, .. }: Slot) -> Table<'_> {
        let first = start.min(self.0.len() - WINDOW);
        Table { length, window: &self.0[first..], offset: (start - first) as u32 }
    }
}
