//! Hard sync, as a sum of waves at the oscillator's own pitch.
//!
//! A synced wave is made of straight lines, and so is known by its edges: each jump is a saw, and
//! each corner is a parabola, held back to the place of that edge. Both come from band-limited
//! tables, so the sum is as clean as any saw, needs no memory, and is not delayed.
//!
//! An edge that would come after the cycle's end stays at the end, where it cancels against the
//! jump back to the start. So edges come and go without a step as the ratio moves.

use std::f64::consts::PI;

use super::layers::Layers;
use super::timbre::{Method, Waveform};
use crate::dsp::kernels::clenshaw::Sum;
use crate::dsp::kernels::direct::{self, Shape};
use crate::dsp::kernels::synced_sine;
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::pitch::{Curve, Pitch};
use crate::dsp::phase::tiles::Phases;
use crate::dsp::table::spline::Interpolation;
use crate::dsp::table::wave::{Classics, Frame};
use crate::dsp::vector::polynomial::sine;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::{Block, Run};

/// Harmonics can rise by this factor past the ceiling before they fold back under 20 kHz.
const HEADROOM: f64 = 1.08;

/// A synced wave that runs nearer than this to the ceiling leaves only a few faint harmonics.
/// Its edges then nearly cancel, which would lay the tables' errors bare, so they are summed instead.
pub(crate) const FAINT_SHARE_OF_CEILING: f64 = 0.8;

/// In samples: a sliding jump slows to a halt at the cycle's end over twice this time. Stopping
/// dead would spread its harmonics past Nyquist.
const BRAKING: f64 = 96.0;

/// One run of hard sync.
#[derive(Clone, Copy)]
pub(crate) struct HardSync<'a> {
    /// The wave's cycles in each of the oscillator's, from 1 to 16.
    pub ratio: &'a Signal<f64>,
    /// In cycles per sample: how fast the last edge slides through the cycle as the ratio moves.
    pub slide: &'a Signal<f64>,
}

/// Scratch space, in which oscillators take turns.
#[derive(Debug, Default)]
pub(crate) struct Edges {
    pub rates: Curve,
    pub buffers: EdgeBuffers,
}

#[derive(Debug, Default)]
pub(crate) struct EdgeBuffers {
    /// The gain of the share that is band-limited.
    gain: Signal,
    /// One edge's place in the cycle, and its gain.
    place: Signal,
    weight: Signal,
    /// 1 while the present cycle of the synced wave has its first edge inside the oscillator's.
    is_inside: Signal,
    /// The sum of that over the cycles so far.
    count: Signal,
    /// The synced wave's phase, for its plain shape, or else an edge's exact place.
    cycles: Signal<f64>,
    /// The sum of the edges that are not read from tables.
    total: Block<f64>,
}

impl HardSync<'_> {
    /// The pitch that decides which harmonics fit. An edge that slides is heard at a higher pitch.
    pub fn edge_pitch<'a>(self, run: Run, pitch: Pitch<'a>, rates: &'a mut Curve) -> Pitch<'a> {
        if self.slide.extremes(run).1 <= (HEADROOM - 1.0) * f64::from(pitch.range().0) {
            return pitch;
        }
        rates.follow(run, |rates: &mut Signal<f64>| {
            pitch.write(run, rates);
            rates
                .join(run, self.slide, |rate: f64, slide: f64| rate.max((rate + slide) / HEADROOM));
        });
        Pitch::along(1.0, rates)
    }
}

impl Layers<'_> {
    pub fn hard_synced(
        &mut self,
        waveform: Waveform,
        sync: HardSync,
        classics: &Classics,
        buffers: &mut EdgeBuffers,
    ) {
        let (Self { run, phases, gain, controls, .. }, ratio) = (&*self, sync.ratio);
        let (run, phases, gain, width) = (*run, *phases, *gain, &controls.width);
        let plain_share: &Signal =
            if self.method == Method::Direct { Signal::ONE } else { self.shape_share };
        self.add_plain(waveform, ratio, plain_share, buffers);
        if plain_share.steady() == Some(1.0) {
            return;
        }
        buffers.gain.combine(run, gain, plain_share, |gain: f32, plain: f32| gain * (1.0 - plain));

        let is_faint: bool = ratio.extremes(run).1 * f64::from(phases.pitch.range().1)
            > FAINT_SHARE_OF_CEILING * f64::from(self.gates.ceiling);
        self.method = match self.method {
            Method::Table(Interpolation::Cubic) if is_faint => Method::Goertzel,
            Method::Goertzel if waveform == Waveform::Sine && !is_faint => {
                Method::Table(Interpolation::Cubic)
            }
            method => method,
        };

        buffers.total.clear(run);
        let most: f64 = ratio.extremes(run).1 * (1.0 + BRAKING * sync.slide.extremes(run).1);
        let cycles_before = |first: f64| (0..(most - first).ceil() as u8).map(f64::from);
        let Classics { saw, parabola, .. } = classics;
        let (jumps, corners) = ((saw, phases.opposite()), (parabola, phases));
        match waveform {
            Waveform::Saw => {
                buffers.count.hold(0.0);
                for cycle in cycles_before(0.5) {
                    buffers.begin_cycle(run, sync, cycle + 0.5);
                    buffers.count.add(run, &buffers.is_inside);
                    self.add_edge(jumps, buffers, ratio, |_| 1.0);
                }
                let EdgeBuffers { gain, count: restart, total, .. } = buffers;
                restart
                    .join(run, ratio, |count: f32, ratio: f64| (ratio - f64::from(count)) as f32);
                restart.scale(run, gain);
                self.add_wave(jumps, restart, total);
            }
            Waveform::Square => {
                for cycle in cycles_before(0.0) {
                    buffers.begin_cycle(run, sync, cycle);
                    self.add_edge(jumps, buffers, ratio, |_| -1.0);
                    buffers.place_at(run, sync, cycle, width);
                    self.add_edge(jumps, buffers, ratio, |_| 1.0);
                }
            }
            Waveform::Triangle => {
                // A corner that stops dead is made up for by the height of the restart.
                let sync = HardSync { slide: Signal::NONE, ..sync };
                let bend = |ratio: f64| 4.0 / (PI * PI) * ratio;
                for cycle in cycles_before(0.25) {
                    buffers.begin_cycle(run, sync, cycle + 0.25);
                    self.add_edge(corners, buffers, ratio, bend);
                    buffers.place_at(run, sync, cycle + 0.75, Signal::ZERO);
                    self.add_edge(corners, buffers, ratio, move |ratio: f64| -bend(ratio));
                }
                self.add_restart(jumps, buffers, ratio, |ratio: f64| {
                    0.5 - 2.0 * (ratio - 0.25 - (ratio - 0.25).round()).abs()
                });
            }
            _ => {
                self.add_restart(jumps, buffers, ratio, |ratio: f64| sine(ratio) / 2.0);
                self.add_restart(corners, buffers, ratio, |ratio: f64| {
                    -2.0 / PI * ratio * sine(ratio / 2.0).powi(2)
                });
                synced_sine::add_remainder(
                    run,
                    phases,
                    ratio,
                    &self.gates,
                    &buffers.gain,
                    self.out,
                );
            }
        }
        self.out.add_wide(run, &buffers.total, Signal::ONE);
    }

    fn add_wave(
        &mut self,
        (frame, phases): (&Frame, Phases),
        gain: &Signal,
        total: &mut Block<f64>,
    ) {
        if self.method == Method::Goertzel {
            let bands = self.gates.bands(frame.spectrum.harmonics());
            Sum::undamped(&frame.spectrum, &self.gates, bands).add(self.run, phases, gain, total);
        } else {
            self.frame(frame, phases, gain);
        }
    }

    /// Adds the share of the wave that is its ideal shape, DC and all.
    fn add_plain(
        &mut self,
        waveform: Waveform,
        ratio: &Signal<f64>,
        share: &Signal,
        buffers: &mut EdgeBuffers,
    ) {
        let (Self { run, phases, gain, controls, .. }, EdgeBuffers { weight, cycles, .. }) =
            (&mut *self, buffers);
        let (run, width) = (*run, &controls.width);
        if share.steady() != Some(0.0) {
            phases.pitch.write_cycles(run, phases.start.cycles(), cycles);
            cycles.join(run, ratio, |cycles: f64, ratio: f64| (cycles - cycles.floor()) * ratio);
            let synced = Phases::new(Phase::default(), Pitch::steady(0.0)).shifted(cycles, 1.0);
            weight.combine(run, gain, share, |gain: f32, share: f32| gain * share);
            match waveform {
                Waveform::Triangle => direct::shape(run, Shape::Triangle, synced, weight, self.out),
                Waveform::Saw => direct::shape(run, Shape::Saw, synced, weight, self.out),
                Waveform::Square => {
                    direct::shape(run, Shape::Pulse(width), synced, weight, self.out)
                }
                _ => direct::sine(run, synced, weight, self.out),
            }
        }
        if waveform == Waveform::Square {
            weight.set(run, width, |width: f32| 2.0 * width - 1.0);
            self.dc(weight, share);
        }
    }

    /// Adds a wave that is held back to `buffers.place`, times `height(ratio)`.
    fn add_edge(
        &mut self,
        (frame, phases): (&Frame, Phases),
        EdgeBuffers { gain, place, weight, is_inside, total, .. }: &mut EdgeBuffers,
        ratio: &Signal<f64>,
        height: impl Fn(f64) -> f64 + Copy,
    ) {
        weight.set(self.run, ratio, move |ratio: f64| height(ratio) as f32);
        weight.scale(self.run, is_inside);
        weight.scale(self.run, gain);
        self.add_wave((frame, phases.lagging(place)), weight, total);
    }

    /// The same for an edge where the wave starts again.
    fn add_restart(
        &mut self,
        wave: (&Frame, Phases),
        buffers: &mut EdgeBuffers,
        ratio: &Signal<f64>,
        height: impl Fn(f64) -> f64 + Copy,
    ) {
        buffers.place.hold(0.0);
        buffers.is_inside.hold(1.0);
        self.add_edge(wave, buffers, ratio, height);
    }
}

impl EdgeBuffers {
    /// Places the first edge of one of the synced wave's cycles. If that is past the end, the whole
    /// cycle is left out.
    fn begin_cycle(&mut self, run: Run, sync: HardSync, cycles: f64) {
        self.place_at(run, sync, cycles, Signal::ZERO);
        self.is_inside
            .set(run, &self.place, move |place: f32| f32::from(place > 0.0 || cycles == 0.0));
    }

    /// Places an edge where the synced wave has made `cycles + more` cycles. The end of the
    /// oscillator's cycle is the same place as its start.
    fn place_at(
        &mut self,
        run: Run,
        HardSync { ratio, slide }: HardSync,
        cycles: f64,
        more: &Signal,
    ) {
        self.cycles.set(run, more, move |more: f32| cycles + f64::from(more));
        self.cycles.join(run, ratio, |cycles: f64, ratio: f64| cycles / ratio);
        self.cycles.join(run, slide, |place: f64, slide: f64| {
            let reach: f64 = BRAKING * slide + 1e-30;
            let near: f64 = (reach - (place - 1.0).abs()).max(0.0) / reach;
            place.min(1.0) - reach * near * near * near / 6.0
        });
        self.place.set(
            run,
            &self.cycles,
            |place: f64| if (place as f32) < 1.0 { place as f32 } else { 0.0 },
        );
    }
}
