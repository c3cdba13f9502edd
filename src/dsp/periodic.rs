//! Periodic waves as sums of layers.
//!
//! Whatever lies between two things that a kernel can play (two frames, two tables, the plain shape
//! and the band-limited one) is both of them, each with a gain for every sample. So every fade
//! follows pitch and controls per sample, and costs nothing where there is none.

use super::bands::{self, Gates};
use super::direct::{self, Shape};
use super::goertzel;
use super::noise::Colouring;
use super::oscillator::Controls;
use super::phase::Phases;
use super::signal::{Sample, Signal};
use super::simd::{Block, Run};
use super::timbre::{Interpolation, Method, Timbre, Waveform};
use super::wave::{Classics, Frame, Wave};

/// A tone fades out between this rate and Nyquist.
const HIGHEST_WHOLE_RATE: f32 = 0.495;

/// Waves are their plain shapes up to the first of these, and band-limited from the second.
const PLAIN_HZ: [f64; 2] = [10.0, 16.0];

/// Scratch space and constants for one sample rate. Any number of oscillators can take turns in it.
#[derive(Debug)]
pub struct Workspace {
    pub(super) colouring: Colouring,
    classics: &'static Classics,
    ceiling: f32,
    plain_rates: [f32; 2],
    rate: Signal,
    audible: Signal,
    plain: Signal,
    layer: Signal,
    spare: [Signal; 3],
}

impl Workspace {
    /// The first call in a process builds the built-in tables: make it off the audio thread.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            colouring: Colouring::new(sample_rate),
            classics: Classics::shared(),
            ceiling: bands::ceiling(sample_rate),
            plain_rates: PLAIN_HZ.map(|hz| (hz / sample_rate) as f32),
            rate: Signal::default(),
            audible: Signal::default(),
            plain: Signal::default(),
            layer: Signal::default(),
            spare: Default::default(),
        }
    }
}

/// Adds one run of a periodic wave to `out`.
#[inline]
pub(super) fn add(
    run: Run,
    timbre: &Timbre,
    phases: Phases,
    controls: &Controls,
    workspace: &mut Workspace,
    out: &mut Block,
) {
    let Workspace { classics, ceiling, plain_rates, rate, audible, plain, layer, spare, .. } =
        workspace;
    let (slowest, fastest) = phases.pitch.range();
    let gain = if fastest <= HIGHEST_WHOLE_RATE {
        &controls.gain
    } else if slowest < 0.5 {
        phases.pitch.write(run, audible);
        audible
            .join(run, &controls.gain, |rate, gain| gain * fall(rate, [HIGHEST_WHOLE_RATE, 0.5]));
        audible
    } else {
        return;
    };

    let method = timbre.method();
    if timbre.waveform == Waveform::Sine {
        return match method {
            Method::Goertzel => goertzel::sine(run, phases, gain, out),
            Method::Table(how) => classics.sine.fullest().read(run, phases, how, gain, out),
            Method::Direct => direct::sine(run, phases, gain, out),
        };
    }

    phases.pitch.write(run, rate);
    if slowest >= plain_rates[1] {
        plain.hold(0.0);
    } else if fastest <= plain_rates[0] {
        plain.hold(1.0);
    } else {
        plain.set(run, rate, |rate| fall(rate, *plain_rates));
    }
    let gates = Gates::new(run, rate, &controls.harmonics, *ceiling);
    let mut layers = Layers { run, method, phases, gates, controls, gain, plain, spare, out };
    match timbre.waveform {
        Waveform::Triangle => layers.classic(Shape::Triangle, classics, layer),
        Waveform::Saw => layers.classic(Shape::Saw, classics, layer),
        Waveform::Square => layers.classic(Shape::Pulse(&controls.width), classics, layer),
        _ => layers.custom(&timbre.custom, layer),
    }
}

/// Falls from 1 to 0 as `rate` goes from `start` to `end`.
#[inline(always)]
fn fall(rate: f32, [start, end]: [f32; 2]) -> f32 {
    ((end - rate) / (end - start)).unit()
}

/// One run of a wave with harmonics, on its way into a block.
struct Layers<'a> {
    run: Run,
    method: Method,
    phases: Phases<'a>,
    gates: Gates<'a>,
    controls: &'a Controls,
    gain: &'a Signal,
    /// 1 at LFO rates, 0 at audio rates.
    plain: &'a Signal,
    spare: &'a mut [Signal; 3],
    out: &'a mut Block,
}

impl Layers<'_> {
    fn classic(&mut self, shape: Shape, classics: &Classics, layer: &mut Signal) {
        let Self { run, phases, gain, plain, .. } = *self;
        // The share of the wave that is its plain shape, DC and all.
        let plain_share = if self.method == Method::Direct { Signal::ONE } else { plain };
        if plain_share.steady() != Some(0.0) {
            layer.combine(run, gain, plain_share, |gain, plain| gain * plain);
            direct::shape(run, shape, phases, layer, self.out);
        }
        if let Shape::Pulse(width) = shape {
            layer.set(run, width, |width| 2.0 * width - 1.0);
            self.dc(layer, plain_share);
        }
        if plain_share.steady() == Some(1.0) {
            return;
        }

        layer.combine(run, gain, plain_share, |gain, plain| gain * (1.0 - plain));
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

    fn custom(&mut self, wave: &Wave, layer: &mut Signal) {
        let Self { run, phases, gain, controls: Controls { position, .. }, .. } = *self;
        let span = wave.frames().len().saturating_sub(1) as f32;
        let (least, most) = position.range(run);
        let (first, last) = ((least * span) as usize, (most * span).ceil() as usize);
        for (index, frame) in wave.frames().iter().enumerate().take(last + 1).skip(first) {
            let share = |position: f32| (1.0 - (position * span - index as f32).abs()).unit();
            layer.set(run, position, |position| share(position) * frame.spectrum.dc());
            self.dc(layer, Signal::ZERO);
            layer.combine(run, gain, position, |gain, position| gain * share(position));
            self.frame(frame, phases, layer);
        }
    }

    /// Adds as much of a wave's `offset` as is wanted, less the share that is already `present`.
    fn dc(&mut self, offset: &Signal, present: &Signal) {
        let Self { run, .. } = *self;
        let [missing, ..] = self.spare;
        missing.combine(run, self.plain, &self.controls.dc, f32::max);
        missing.join(run, present, |wanted, present| wanted - present);
        if missing.steady() != Some(0.0) && offset.steady() != Some(0.0) {
            missing.join(run, offset, |share, offset| share * offset);
            self.out.add_product(run, missing, self.gain);
        }
    }

    fn frame(&mut self, frame: &Frame, phases: Phases, gain: &Signal) {
        let Self { run, .. } = *self;
        match self.method {
            Method::Goertzel => {
                goertzel::sum(run, &frame.spectrum, phases, &self.gates, gain, self.out)
            }
            Method::Table(interpolation) => self.tables(frame, phases, interpolation, gain),
            Method::Direct => {
                frame.fullest().read(run, phases, Interpolation::Cubic, gain, self.out)
            }
        }
    }

    /// A table holds its own band and all below, so its share is what its band's level exceeds the
    /// next one's by.
    fn tables(&mut self, frame: &Frame, phases: Phases, how: Interpolation, gain: &Signal) {
        let Self { run, .. } = *self;
        let bands = self.gates.bands(frame.spectrum.harmonics());
        if bands.whole == bands.last {
            return frame.table(bands.whole).read(run, phases, how, gain, self.out);
        }
        let [mut level, mut above, share] = self.spare.each_mut();
        above.hold(0.0);
        for band in bands.fading().rev().chain([bands.whole]) {
            if band == bands.whole {
                level.hold(1.0);
            } else {
                self.gates.write(run, band, level);
            }
            share.combine(run, level, above, |level, above| level - above);
            share.join(run, gain, |share, gain| share * gain);
            frame.table(band).read(run, phases, how, share, self.out);
            std::mem::swap(&mut level, &mut above);
        }
    }
}
