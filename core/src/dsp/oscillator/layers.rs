//! Waves with harmonics, as sums of layers.
//!
//! Whatever lies between two things that a kernel can play (two frames, two tables, the ideal shape
//! and the band-limited one) is both of them, each with a gain for every sample. So every fade
//! follows pitch and controls per sample, and costs nothing where there is none.

use super::controls::Controls;
use super::timbre::Method;
use crate::dsp::harmonics::bands::{Band, Bands, Gates};
use crate::dsp::harmonics::loss_series::INAUDIBLE_LOSS;
use crate::dsp::harmonics::spectrum::Spectrum;
use crate::dsp::kernels::clenshaw::Sum;
use crate::dsp::kernels::direct::{self, Shape};
use crate::dsp::kernels::inverse_fft::{InverseFft, LONGEST_FFT};
use crate::dsp::kernels::partials::{PartialSum, Partials};
use crate::dsp::kernels::sidebands::Sidebands;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::table::damped::{Damped, DampedTables};
use crate::dsp::table::spline::Interpolation;
use crate::dsp::table::wave::{Classics, Frame, Wave};
use crate::dsp::table::wavetable::ReadPositions;
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::{Block, Run};

/// How a frame's spectrum becomes samples.
#[derive(Clone, Copy)]
pub(crate) enum Synthesis<'a> {
    /// By the timbre's own method.
    Harmonic,
    Damped(Damped<'a>),
    Stretched(Partials<'a>),
    /// The fundamental alone, with those of its sidebands that fit.
    Sidebands(&'a Sidebands),
}

/// Scratch space for Stretch and Damping.
#[derive(Debug)]
pub(crate) struct SumBuffers {
    partials: PartialSum,
    pub damped: DampedTables,
    fft: InverseFft,
}

impl SumBuffers {
    pub fn new() -> Self {
        let (partials, damped) = (PartialSum::default(), DampedTables::new());
        Self { partials, damped, fft: InverseFft::new(LONGEST_FFT) }
    }
}

/// One run of a wave with harmonics, on its way into a block.
pub(crate) struct Layers<'a> {
    pub run: Run,
    pub method: Method,
    pub synthesis: Synthesis<'a>,
    pub phases: Phases<'a>,
    pub gates: Gates<'a>,
    pub controls: &'a Controls,
    pub gain: &'a Signal,
    /// The share that is the ideal shape: 1 at LFO rates, and 0 at audio rates.
    pub shape_share: &'a Signal,
    pub positions: &'a mut ReadPositions,
    pub sums: &'a mut SumBuffers,
    pub spare: &'a mut [Signal; 3],
    pub out: &'a mut Block,
}

impl Layers<'_> {
    pub fn classic(&mut self, shape: Shape, classics: &Classics, layer: &mut Signal) {
        let Self { run, phases, gain, shape_share, .. } = *self;
        // The share of the wave that is its ideal shape, DC and all.
        let unfiltered = if self.method == Method::Direct { Signal::ONE } else { shape_share };
        if unfiltered.steady() != Some(0.0) {
            layer.combine(run, gain, unfiltered, |gain, shape_share| gain * shape_share);
            direct::shape(run, shape, phases, layer, self.out);
        }
        if let Shape::Pulse(width) = shape {
            layer.set(run, width, |width| 2.0 * width - 1.0);
            self.dc(layer, unfiltered);
        }
        if unfiltered.steady() == Some(1.0) {
            return;
        }

        layer.combine(run, gain, unfiltered, |gain, shape_share| gain * (1.0 - shape_share));
        match shape {
            Shape::Triangle => self.frame(&classics.triangle, phases, layer),
            Shape::Saw => self.frame(&classics.saw, phases, layer),
            Shape::Pulse(width) if width.steady() == Some(0.5) => {
                self.frame(&classics.square, phases, layer);
            }
            // A pulse is the difference of two saws, one for each edge.
            Shape::Pulse(width) => {
                self.frame(&classics.saw, phases.opposite().lagging(width), layer);
                layer.map(run, |gain| -gain);
                self.frame(&classics.saw, phases.opposite(), layer);
            }
        }
    }

    pub fn custom(&mut self, wave: &Wave, layer: &mut Signal) {
        let Self { run, phases, gain, controls: Controls { position, .. }, .. } = *self;
        let span = wave.frames().len().saturating_sub(1) as f32;
        let (least, most) = position.range(run);
        let (first, last) = ((least * span) as usize, (most * span).ceil() as usize);
        for (index, frame) in wave.frames().iter().enumerate().take(last + 1).skip(first) {
            let centre = index as f32;
            let share = move |position: f32| (1.0 - (position * span - centre).abs()).unit();
            if self.shape_share.steady() != Some(0.0) || self.controls.dc.steady() != Some(0.0) {
                let dc = frame.spectrum.dc();
                layer.set(run, position, move |position| share(position) * dc);
                self.dc(layer, Signal::ZERO);
            }
            layer.combine(run, gain, position, move |gain, position| gain * share(position));
            self.frame(frame, phases, layer);
        }
    }

    /// Adds as much of a wave's `offset` as is wanted, less the share that is already `present`.
    pub fn dc(&mut self, offset: &Signal, present: &Signal) {
        let Self { run, synthesis, .. } = *self;
        if let Synthesis::Sidebands(_) = synthesis {
            return;
        }
        let [missing, ..] = self.spare;
        missing.combine(run, self.shape_share, &self.controls.dc, f32::max);
        missing.join(run, present, |wanted, present| wanted - present);
        if missing.steady() != Some(0.0) && offset.steady() != Some(0.0) {
            missing.join(run, offset, |share, offset| share * offset);
            self.out.add_product(run, missing, self.gain);
        }
    }

    pub fn frame(&mut self, frame: &Frame, phases: Phases, gain: &Signal) {
        let (run, spectrum) = (self.run, &frame.spectrum);
        match self.synthesis {
            Synthesis::Harmonic => self.harmonics(frame, phases, gain),
            Synthesis::Damped(damped) => self.damped(spectrum, phases, damped, gain),
            Synthesis::Stretched(partials) => {
                let SumBuffers { partials: sum, fft, .. } = self.sums;
                sum.add_all(run, spectrum, (phases, partials), fft, gain, self.out);
            }
            Synthesis::Sidebands(sidebands) => {
                sidebands.add(run, spectrum, phases, gain, &mut self.spare[0], self.out);
            }
        }
    }

    fn harmonics(&mut self, frame: &Frame, phases: Phases, gain: &Signal) {
        let Self { run, .. } = *self;
        match self.method {
            Method::Goertzel => {
                let bands = self.gates.bands(frame.spectrum.harmonics());
                Sum::undamped(&frame.spectrum, &self.gates, bands).add(run, phases, gain, self.out)
            }
            Method::Table(interpolation) => self.tables(frame, phases, interpolation, gain),
            Method::Direct => frame.fullest().read(
                run,
                phases,
                Interpolation::Cubic,
                gain,
                self.positions,
                self.out,
            ),
        }
    }

    fn damped(&mut self, spectrum: &Spectrum, phases: Phases, damped: Damped, gain: &Signal) {
        let heard =
            (2.0 + INAUDIBLE_LOSS / damped.range.0).min(spectrum.harmonics() as f32) as usize;
        let (run, bands) = (self.run, self.gates.bands(heard));
        if self.damped_tables((spectrum, heard), bands, phases, damped, gain).is_none() {
            let (harmonics, loss) = (heard.min(bands.last.top()), Some(damped.loss));
            Sum { spectrum, gates: &self.gates, bands, harmonics, loss }
                .add(run, phases, gain, self.out);
        }
    }

    /// `None` if the harmonics must be summed: for less work, or because Harmonics stands inside a
    /// band, or because several bands fade.
    fn damped_tables(
        &mut self,
        (spectrum, heard): (&Spectrum, usize),
        bands: Bands,
        phases: Phases,
        damped: Damped,
        gain: &Signal,
    ) -> Option<()> {
        let Self {
            run,
            gates,
            positions,
            sums: SumBuffers { damped: tables, fft, .. },
            spare,
            out,
            ..
        } = self;
        let is_clear_cut: bool = bands.whole == bands.last
            || bands.fading().count() == 1
                && gates.harmonics.range(*run).0 >= bands.last.top() as f32;
        is_clear_cut.then_some(())?;
        let mut find =
            |band: Band| tables.find(*run, (spectrum, heard.min(band.top())), damped, fft);
        let (whole, last) = (find(bands.whole)?, find(bands.last)?);
        share_out_bands(*run, gates, bands, gain, spare, |band: Band, gain: &Signal| {
            let wave = (if band == bands.whole { whole } else { last }, damped);
            tables.read(*run, wave, phases, gain, positions, out);
        });
        Some(())
    }

    fn tables(&mut self, frame: &Frame, phases: Phases, how: Interpolation, gain: &Signal) {
        let Self { run, gates, positions, spare, out, .. } = self;
        let (run, spectrum) = (*run, &frame.spectrum);
        let bands = gates.bands(spectrum.harmonics());
        share_out_bands(run, gates, bands, gain, spare, |band: Band, gain: &Signal| {
            if frame.is_coarse(band) && how == Interpolation::Cubic {
                let bands = Bands { whole: band, last: band };
                Sum::undamped(spectrum, gates, bands).add(run, phases, gain, *out)
            } else {
                frame.table(band).read(run, phases, how, gain, positions, out)
            }
        });
    }
}

/// Calls `read` with the gain of each band's table. A table holds its own band and all below, so its
/// share is what its band's level exceeds the next one's by.
#[inline(always)]
fn share_out_bands(
    run: Run,
    gates: &Gates,
    bands: Bands,
    gain: &Signal,
    spare: &mut [Signal; 3],
    mut read: impl FnMut(Band, &Signal),
) {
    if bands.whole == bands.last {
        return read(bands.whole, gain);
    }
    let [mut level, mut above, share] = spare.each_mut();
    for band in bands.fading().rev() {
        gates.write(run, band, level);
        level.scale(run, gain);
        if band != bands.last {
            share.combine(run, level, above, |level: f32, above: f32| level - above);
        }
        read(band, if band == bands.last { level } else { share });
        std::mem::swap(&mut level, &mut above);
    }
    share.combine(run, gain, above, |gain: f32, above: f32| gain - above);
    read(bands.whole, share);
}
