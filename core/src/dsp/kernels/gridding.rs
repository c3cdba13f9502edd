//! Many sines whose pitches move together, for the price of one inverse FFT.
//!
//! All of a wave's partials follow one *warp*, the cycles that its pitch has covered. Against the
//! warp they are steady. So they are summed on an even grid of it, with four points to a cycle of
//! the highest, and the grid is then read at each sample's own warp. This is the non-uniform FFT of
//! type 3, and both of its steps use one Kaiser-Bessel bell of eight taps:
//!
//! 1. Each partial goes into a spectrum as a bell. Its sine then comes out of the FFT under a known
//!    window. The grid is the middle half of the samples, divided by that window.
//! 2. Each sample is a bell's worth of the grid. That dulls the partials in the same known way, so
//!    they have been boosted beforehand.
//!
//! The error is about 135 dB below each partial.

use std::ops::Range;

use fearless_simd::{f32x4, f32x8, f32x16, f64x8, i32x16, prelude::*};

use super::inverse_fft::{InverseFft, SHORTEST_FFT};
use crate::dsp::harmonics::loss_series::LossSeries;
use crate::dsp::harmonics::spectrum::Spectrum;
use crate::dsp::phase::banks::Stretched;
use crate::dsp::phase::tiles::wrapped;
use crate::dsp::vector::polynomial::{QUARTER_CYCLE, attenuation, horner, sine_32};
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::{Block, LANES, Run, vectorised};
use crate::dsp::vector::transpose::columns;
use crate::dsp::vector::wide::{Wide, both, narrow};

const TAPS: usize = 8;

/// Enough for a whole run of partials that reach 0.49 of the sample rate.
const LONGEST: usize = 1024;

/// The first four taps of the bell with β = 18.6, as polynomials in its offset from -½ to ½. The
/// other four are the same ones at the opposite offset.
#[rustfmt::skip]
const BELL: [[f32; 8]; TAPS / 2] = [
    [9.857699e-5, -7.809613e-4, 2.639627e-3, -4.9819513e-3, 5.7287086e-3, -3.9588585e-3, 1.2648264e-3, 9.5296054e-5],
    [1.9167615e-2, -6.885773e-2, 1.0141272e-1, -7.3618256e-2, 1.974207e-2, 8.009833e-3, -6.9601918e-3, 9.441818e-4],
    [2.6743215e-1, -4.8823228e-1, 2.5710812e-1, 5.30636e-2, -9.343877e-2, 1.4904063e-2, 1.2890537e-2, -4.325666e-3],
    [8.677156e-1, -4.9437582e-1, -3.6116222e-1, 2.4377915e-1, 6.798262e-2, -5.7176378e-2, -7.234348e-3, 8.094473e-3],
];

/// One over the bell's Fourier transform at `f`, in powers of `f²`, for `|f| ≤ ¼`.
const BOOST: [f32; 7] =
    [0.433_120_28, 6.958_873, 58.925_743, 347.843_72, 1_747.893_8, 4_224.588, 46_158.176];

/// In nanoseconds: what a grid costs in each run, for each partial, each sample and each bin.
mod cost {
    pub const GRID: f32 = 100.0;
    pub const PARTIAL: f32 = 4.5;
    pub const SAMPLE: f32 = 1.6;
    pub const BIN: f32 = 1.2;
}

/// One run of the partials that are to be summed.
#[derive(Clone)]
pub(crate) struct Bundle<'a> {
    pub spectrum: &'a Spectrum,
    pub stretched: Stretched<'a>,
    /// The fundamental's index is 0.
    pub indices: Range<usize>,
    /// Where the oscillator stands at a warp of 0, in cycles.
    pub start: f64,
    pub warp: &'a Signal<f64>,
    pub loss: &'a Signal,
    pub series: LossSeries,
}

/// How a grid lies along the warp.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The FFT's length. The grid is half of its samples.
    length: usize,
    /// The warp at the middle of the grid, and from one point to the next.
    centre: f64,
    step: f64,
}

/// Scratch space.
#[derive(Debug)]
pub(crate) struct Grid {
    /// Each partial's complex amplitude, and its ratio less 1.
    real: Block,
    imaginary: Block,
    excess: Block,
    /// For each partial, and then for each sample: its bell's first tap and its offset.
    places: [(Block<i32>, Block); 2],
    /// The real and the imaginary parts, after room for the bells that spill below 0 Hz.
    bins: [[f32; LONGEST / 2 + 2 * TAPS]; 2],
    samples: [f32; LONGEST + TAPS],
    /// One term's samples.
    term: Block,
    /// The product of the series' variable, once for each term so far.
    power: Signal,
}

impl Layout {
    /// The shortest grid for a bundle, if that costs less than so many nanoseconds.
    pub fn cheaper_than(nanoseconds: f32, run: Run, bundle: &Bundle) -> Option<Self> {
        let is_cheaper = |length: usize| {
            let each: f32 = cost::GRID
                + cost::PARTIAL * bundle.indices.len() as f32
                + cost::SAMPLE * run.samples() as f32
                + cost::BIN * length as f32;
            each * (bundle.series.terms as f32) < nanoseconds
        };
        is_cheaper(SHORTEST_FFT).then_some(())?;
        let (least, most) = bundle.warp.extremes(run);
        let step: f64 = 0.25 / bundle.stretched.ratios.at(bundle.indices.end - 1);
        let points: usize = (((most - least) / step) as usize).min(LONGEST) + TAPS + 2;
        let length: usize = (2 * points).next_power_of_two().max(SHORTEST_FFT);
        (length <= LONGEST && is_cheaper(length)).then_some(Self {
            length,
            centre: (least + most) / 2.0,
            step,
        })
    }
}

impl Default for Grid {
    fn default() -> Self {
        let (real, imaginary, excess, places, term, power) = Default::default();
        let (bins, samples) = ([[0.0; _]; 2], [0.0; _]);
        Self { real, imaginary, excess, places, bins, samples, term, power }
    }
}

impl Grid {
    /// Adds a bundle to `out`.
    pub fn add(
        &mut self,
        run: Run,
        (bundle, layout): (&Bundle, Layout),
        fft: &mut InverseFft,
        out: &mut Block,
    ) {
        vectorised!(run, |simd| self.place(simd, run, bundle, layout));
        self.power.hold(1.0);
        for term in 0..bundle.series.terms {
            if term > 0 {
                let (step, centre) = (LossSeries::step_after(term - 1), bundle.series.centre);
                self.power
                    .join(run, bundle.loss, move |power: f32, loss: f32| power * (loss - centre));
                for index in bundle.indices.clone() {
                    self.real[index] *= self.excess[index] * step;
                    self.imaginary[index] *= self.excess[index] * step;
                }
            }
            vectorised!(run, |simd| self.spread(simd, bundle.indices.clone(), layout));
            let [real, imaginary] = &self.bins;
            fft.transform(
                run,
                [&real[TAPS..], &imaginary[TAPS..]],
                &mut self.samples[..layout.length],
            );
            vectorised!(run, |simd| self.read(simd, run, layout, out));
        }
    }

    /// Works out each partial at the grid's centre, and where the partials and the samples fall.
    #[inline(always)]
    fn place<S: Simd>(&mut self, simd: S, run: Run, bundle: &Bundle, layout: Layout) {
        let (Bundle { spectrum, stretched, indices, start, warp, series, .. }, [partials, samples]) =
            (bundle, &mut self.places);
        let Layout { length, centre, step } = layout;
        self.real[indices.clone()].copy_from_slice(&spectrum.sines()[indices.clone()]);
        match spectrum.cosines().get(indices.clone()) {
            Some(cosines) => self.imaginary[indices.clone()].copy_from_slice(cosines),
            None => self.imaginary[indices.clone()].fill(0.0),
        }
        for tile in indices.start / LANES..indices.end.div_ceil(LANES) {
            let (ratio, offset) =
                (stretched.ratios.wide(simd, tile), stretched.phase_offsets.wide(simd, tile));
            let number: Wide<S> = both!(|i| f64x8::from_fn(simd, |n: usize| n as f64)
                + f64::from_index(tile * LANES + 8 * i + 1));
            let rate: Wide<S> = both!(|i| (ratio[i] * step).min(0.25));
            let cycles: Wide<S> =
                both!(|i| ratio[i].mul_add(centre, number[i].mul_add(*start, offset[i])));
            let phase = wrapped(cycles, 1.0);
            let (sin, cos) = (sine_32(phase), sine_32(phase + QUARTER_CYCLE));
            let excess: f32x16<S> = narrow(both!(|i| ratio[i] - 1.0));
            let mut gain: f32x16<S> = boost(narrow(rate)) * 0.5;
            if series.centre != 0.0 {
                gain *= attenuation(excess * series.centre);
            }
            let sine = f32x16::load_array_ref(simd, self.real.tile(tile)) * gain;
            let cosine = f32x16::load_array_ref(simd, self.imaginary.tile(tile)) * gain;
            sine.mul_add(sin, cosine * cos).store_array(self.real.tile_mut(tile));
            cosine.mul_sub(sin, sine * cos).store_array(self.imaginary.tile_mut(tile));
            excess.store_array(self.excess.tile_mut(tile));
            place_bells(both!(|i| rate[i].mul_add(length as f64, TAPS as f64)), tile, partials);
        }
        for tile in run.tiles() {
            let warp: Wide<S> = warp.wide(simd, tile);
            let points = both!(|i| (warp[i] - centre).mul_add(step.recip(), (length / 2) as f64));
            place_bells(points, tile, samples);
        }
    }

    /// Makes the spectrum.
    #[inline(always)]
    fn spread<S: Simd>(&mut self, simd: S, indices: Range<usize>, Layout { length, .. }: Layout) {
        let ([(firsts, offsets), _], [real, imaginary]) = (&self.places, &mut self.bins);
        real[..length / 2 + 2 * TAPS].fill(0.0);
        imaginary[..length / 2 + 2 * TAPS].fill(0.0);
        let terms: [[f32; TAPS]; 8] = const { terms_of_all_taps() };
        // To load bins that overlap a recent store would stall, so neighbours are visited far apart.
        let stride: usize = (6 * TAPS * indices.len() / length).clamp(2, 32);
        for first in indices.clone().take(stride) {
            for index in (first..indices.end.min(firsts.len())).step_by(stride) {
                let offset = f32x8::splat(simd, offsets[index]);
                let mut bell = f32x8::load_array(simd, terms[7]);
                for term in terms[..7].iter().rev() {
                    bell = bell.mul_add(offset, *term);
                }
                let first: usize = firsts[index] as usize % (LONGEST / 2);
                for (bins, part) in
                    [(&mut *real, self.real[index]), (&mut *imaginary, self.imaginary[index])]
                {
                    let bins: &mut [f32] = &mut bins[first..][..TAPS];
                    bell.mul_add(part, f32x8::from_slice(simd, bins)).store_slice(bins);
                }
            }
        }
        for n in 0..=TAPS / 2 {
            real[TAPS + n] += real[TAPS - n];
            imaginary[TAPS + n] -= imaginary[TAPS - n];
        }
        // This moves time 0 from the first of the FFT's samples to the middle one.
        let signs = f32x16::from_fn(simd, |n: usize| if n.is_multiple_of(2) { 1.0 } else { -1.0 });
        for bins in [real, imaginary] {
            for bins in bins[..length / 4 + 2 * TAPS].as_chunks_mut().0 {
                (f32x16::load_array_ref(simd, bins) * signs).store_array(bins);
            }
        }
    }

    /// Divides the window out of the grid, and adds each sample to `out`, times the series' power.
    #[inline(always)]
    fn read<S: Simd>(&mut self, simd: S, run: Run, Layout { length, .. }: Layout, out: &mut Block) {
        let mut times = f32x16::from_fn(simd, |n: usize| n as f32) / length as f32 - 0.25;
        for points in self.samples[length / 4..3 * length / 4].as_chunks_mut().0 {
            (f32x16::load_array_ref(simd, points) * boost(times)).store_array(points);
            times += LANES as f32 / length as f32;
        }
        let [_, (firsts, offsets)] = &self.places;
        let eights = firsts.as_chunks::<8>().0.iter().zip(offsets.as_chunks().0);
        for (sum, (firsts, offsets)) in
            self.term[..run.padded()].as_chunks_mut().0.iter_mut().zip(eights)
        {
            let [early, late] = both!(|half| {
                let mut rows = [f32x4::splat(simd, 0.0); 8];
                for (row, &first) in rows.iter_mut().zip(firsts) {
                    let first: usize = first as usize % LONGEST;
                    *row = f32x4::from_slice(simd, &self.samples[first + 4 * half..][..4]);
                }
                columns(rows)
            });
            let offset = f32x8::load_array_ref(simd, offsets);
            let (square, mut even, mut odd) =
                (offset * offset, f32x8::splat(simd, 0.0), f32x8::splat(simd, 0.0));
            for (tap, [a, b, c, d, e, f, g, h]) in BELL.into_iter().enumerate() {
                even = horner(square, [a, c, e, g]).mul_add(early[tap] + late[3 - tap], even);
                odd = horner(square, [b, d, f, h]).mul_add(early[tap] - late[3 - tap], odd);
            }
            odd.mul_add(offset, even).store_array(sum);
        }
        for tile in run.tiles() {
            let term = f32x16::load_array_ref(simd, self.term.tile(tile));
            out.add_tile(tile, term, self.power.tile(simd, tile));
        }
    }
}

/// Writes the first tap and the offset of a bell at each of these places.
#[inline(always)]
fn place_bells<S: Simd>(places: Wide<S>, tile: usize, (firsts, offsets): &mut (Block<i32>, Block)) {
    let whole: Wide<S> = both!(|i| places[i].floor());
    (narrow(both!(|i| places[i] - whole[i] - 0.5))).store_array(offsets.tile_mut(tile));
    let first = narrow(whole).to_int::<i32x16<S>>() - (TAPS / 2 - 1) as i32;
    first.store_array(firsts.tile_mut(tile));
}

#[inline(always)]
fn boost<S: Simd>(frequency: f32x16<S>) -> f32x16<S> {
    horner(frequency * frequency, BOOST)
}

/// For each power of the offset, its coefficient in every tap.
const fn terms_of_all_taps() -> [[f32; TAPS]; 8] {
    let (mut terms, mut index) = ([[0.0; TAPS]; 8], 0);
    while index < 8 * TAPS / 2 {
        let (power, tap) = (index % 8, index / 8);
        terms[power][tap] = BELL[tap][power];
        terms[power][TAPS - 1 - tap] =
            if power % 2 == 0 { BELL[tap][power] } else { -BELL[tap][power] };
        index += 1;
    }
    terms
}
