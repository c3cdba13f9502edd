//! The phases of stretched partials.
//!
//! Partial `n` stands at `n` times its oscillator's phase, plus a *phase offset* that grows at
//! `n^(1 + stretch) - n` times the pitch. The offsets need a bank of memory. A voice takes one for
//! each copy as it starts or is first stretched, and gives them back at its end.

use std::f64::consts::LN_2;

use super::pitch::Pitch;
use crate::dsp::vector::polynomial::ROUNDER;
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::{MAX_RUN, Run};

/// How many partials are stretched. A signal's room holds one value for each.
pub(crate) const STRETCHED_PARTIALS: usize = MAX_RUN;

/// Half are for the copies that play, and half for those that fade out behind them.
pub(crate) const BANKS: usize = 1024;

/// The right to one bank.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bank {
    index: u16,
    /// Whether the bank still holds the offsets of the copy that had it before.
    pub is_stale: bool,
}

/// The banks that no copy has.
#[derive(Debug)]
pub(crate) struct FreeBanks(Vec<u16>);

impl FreeBanks {
    pub fn new() -> Self {
        Self((0..BANKS as u16).rev().collect())
    }

    pub fn take(&mut self) -> Option<Bank> {
        self.0.pop().map(|index: u16| Bank { index, is_stale: true })
    }

    pub fn give_back(&mut self, bank: &mut Option<Bank>) {
        self.0.extend(bank.take().map(|bank: Bank| bank.index));
    }

    pub fn are_all_free(&self) -> bool {
        self.0.len() == BANKS
    }
}

/// One run of an oscillator's partials, fundamental first.
#[derive(Clone, Copy)]
pub(crate) struct Stretched<'a> {
    pub stretch: &'a Signal<f64>,
    /// The base-2 logarithm of each one's number.
    pub octaves: &'a Signal<f64>,
    /// Each one's ratio to the pitch, at the run's least Stretch.
    pub ratios: &'a Signal<f64>,
    /// In cycles.
    pub phase_offsets: &'a Signal<f64>,
}

/// The memory of all the banks, and room to work on one of them.
#[derive(Debug)]
pub(crate) struct StretchedPhases {
    banks: Box<[Signal<f64>]>,
    octaves: Signal<f64>,
    /// The Stretch that `ratios` is for.
    least: f64,
    ratios: Signal<f64>,
    spare: [Signal<f64>; 2],
}

impl StretchedPhases {
    pub fn new() -> Self {
        let mut octaves = Signal::default();
        (1..).zip(octaves.overwrite().iter_mut()).for_each(|(n, it)| *it = f64::from(n).log2());
        let (banks, (ratios, spare)) = (vec![Signal::default(); BANKS].into(), Default::default());
        Self { banks, octaves, least: f64::NAN, ratios, spare }
    }

    pub fn copy(&mut self, from: Bank, to: &mut Bank) {
        let indices: [usize; 2] = [from.index, to.index].map(usize::from);
        // The two are one bank if the older copy has just given it back.
        if let Ok([from, to]) = self.banks.get_disjoint_mut(indices) {
            to.clone_from(from);
        }
        to.is_stale = false;
    }

    /// Gets ready for one run of one copy.
    pub fn begin(&mut self, run: Run, bank: &mut Bank, stretch: &Signal<f64>) {
        if std::mem::take(&mut bank.is_stale) {
            self.banks[usize::from(bank.index) % BANKS].hold(0.0);
        }
        self.write_ratios(run.with_samples(STRETCHED_PARTIALS), stretch.extremes(run).0);
    }

    fn write_ratios(&mut self, all: Run, least: f64) {
        if std::mem::replace(&mut self.least, least) != least {
            let [_, octaves] = &mut self.spare;
            octaves.set(all, &self.octaves, move |octaves| octaves * (1.0 + least));
            self.ratios.set_exp2(all, octaves);
        }
    }

    /// A copy's partials, after [`begin`](Self::begin).
    pub fn of<'a>(&'a self, bank: Bank, stretch: &'a Signal<f64>) -> Stretched<'a> {
        let phase_offsets: &Signal<f64> = &self.banks[usize::from(bank.index) % BANKS];
        Stretched { stretch, octaves: &self.octaves, ratios: &self.ratios, phase_offsets }
    }

    /// Moves all partials on, heard or not. While Stretch moves by `δ` from its least, their cycles
    /// are `ratio·Σ rate·e^(δ·ln n)`, and as a Taylor series in `ln n` they share every sum.
    pub fn advance(&mut self, run: Run, bank: Bank, pitch: Pitch, stretch: &Signal<f64>) {
        let (all, cycles) = (run.with_samples(STRETCHED_PARTIALS), pitch.cycles(run));
        let ([term, covered], least) = (&mut self.spare, self.least);
        let widest = (stretch.extremes(run).1 - least) * (STRETCHED_PARTIALS as f64).ln();

        let (mut sums, mut count, mut bound) = ([0.0; 48], 1, widest);
        if widest > 0.0 {
            pitch.write(run, term);
        }
        while bound > 1e-14 && count <= sums.len() {
            let scale = LN_2 / count as f64;
            term.join(run, stretch, move |term, stretch| term * (stretch - least) * scale);
            sums[count - 1] = term.total(run);
            count += 1;
            bound *= widest / count as f64;
        }
        covered.hold(0.0);
        for &[a, b, c, d] in sums.as_chunks().0[..(count - 1).div_ceil(4)].iter().rev() {
            covered.join(all, &self.octaves, move |higher, x| {
                x * (a + x * (b + x * (c + x * (d + higher))))
            });
        }
        let (offsets, ratios) =
            (&mut self.banks[usize::from(bank.index) % BANKS], &*self.ratios.samples_mut(all));
        let moved = move |index: usize, offset: f64, higher: f64| {
            wrapped(
                offset + ((higher + cycles) * ratios[index] - f64::from_index(index + 1) * cycles),
            )
        };
        match covered.moving() {
            Some(higher) => {
                offsets.vary(all, move |index: usize, it: f64| moved(index, it, higher[index]))
            }
            None => offsets.vary(all, move |index: usize, it: f64| moved(index, it, 0.0)),
        }
    }
}

/// Cycles, less the nearest whole number of them.
#[inline(always)]
fn wrapped(cycles: f64) -> f64 {
    cycles - ((cycles + ROUNDER) - ROUNDER)
}
