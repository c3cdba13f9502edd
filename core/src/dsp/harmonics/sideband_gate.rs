//! How far up a partial reaches, with the sidebands that FM and Ring give it.
//!
//! Under FM, a partial at `r` times the pitch has sidebands of amplitude `J_k(r·index)`. Past the
//! order `1.13x + 6·x^¼ + 1`, `J_k(x)` is below 1e-7. Ring adds one order more.

use fearless_simd::{f32x16, prelude::*};

use crate::dsp::phase::pitch::Pitch;
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::{Run, vectorised};

/// A partial fades out over this part of the way to the ceiling.
pub(crate) const FADE: f32 = 0.029;

const ORDERS_PER_INDEX: f32 = 1.13;
const ORDERS_PER_ROOT: f32 = 6.0;

/// The highest sideband that matters at this index.
pub(crate) fn highest_sideband(index: f32) -> usize {
    (ORDERS_PER_INDEX * index + ORDERS_PER_ROOT * fourth_root(index)) as usize + 2
}

#[inline(always)]
fn fourth_root(x: f32) -> f32 {
    x.sqrt().sqrt()
}

/// What spreads each partial into sidebands.
#[derive(Clone, Copy)]
pub(crate) struct Spread<'a> {
    /// Sine 2's rate.
    pub spacing: &'a Signal<f64>,
    pub index: Option<&'a Signal<f64>>,
    pub ringed: bool,
}

/// The reach `r·linear + r^¼·root + fixed`, in widths of the fade.
#[derive(Debug, Default)]
pub(crate) struct SidebandGate {
    linear: Signal,
    root: Signal,
    fixed: Signal,
    /// Each of those at its least, and at its most.
    extremes: [[f32; 3]; 2],
}

impl SidebandGate {
    pub fn trace(&mut self, run: Run, pitch: Pitch, spread: Spread, ceiling: f32) {
        let Self { linear, root, fixed, .. } = self;
        let scale = 1.0 / (ceiling * FADE);
        let (spacing, index) = (fixed, spread.index.unwrap_or(Signal::NONE));
        let orders = f32::from(u8::from(spread.index.is_some()) + u8::from(spread.ringed));
        let rate = if orders > 0.0 { spread.spacing } else { Signal::NONE };
        spacing.set(run, rate, move |rate| rate.abs() as f32 * scale);

        pitch.write(run, root);
        linear.set(run, index, |index| ORDERS_PER_INDEX * index as f32);
        linear.scale(run, spacing);
        linear.join(run, root, move |sidebands, rate| sidebands + rate * scale);
        root.set(run, index, |index| ORDERS_PER_ROOT * fourth_root(index as f32));
        root.scale(run, spacing);
        spacing.map(run, move |spacing| spacing * orders);

        let ranges = [linear, root, spacing].map(|term| term.range(run));
        self.extremes = [ranges.map(|range| range.0), ranges.map(|range| range.1)];
    }

    /// Whether a partial is heard at all in the run.
    pub fn lets_through(&self, ratio: f32) -> bool {
        level(self.extremes[0], ratio) > 0.0
    }

    /// Whether it is at full level throughout.
    pub fn keeps_whole(&self, ratio: f32) -> bool {
        level(self.extremes[1], ratio) == 1.0
    }

    /// Replaces a partial's ratio by its level.
    pub fn gate(&self, run: Run, signal: &mut Signal) {
        let Some(ratio) = signal.steady() else { return self.gate_tiles(run, signal) };
        if self.extremes[0] == self.extremes[1] {
            return signal.hold(level(self.extremes[0], ratio));
        }
        signal.fill(run, move |_| ratio);
        self.gate_tiles(run, signal);
    }

    fn gate_tiles(&self, run: Run, signal: &mut Signal) {
        let samples = signal.overwrite();
        vectorised!(run, |simd| for tile in run.tiles() {
            let ratio = f32x16::load_array_ref(simd, samples.tile(tile));
            self.tile(ratio, tile).store_array(samples.tile_mut(tile));
        });
    }

    /// One tile of a partial's level.
    #[inline(always)]
    pub fn tile<S: Simd>(&self, ratio: f32x16<S>, tile: usize) -> f32x16<S> {
        let simd = ratio.token();
        let mut reach = ratio * self.linear.tile(simd, tile) + self.fixed.tile(simd, tile);
        if self.root.steady() != Some(0.0) {
            reach += ratio.sqrt().sqrt() * self.root.tile(simd, tile);
        }
        (1.0 / FADE - reach).clamp(0.0, 1.0)
    }
}

fn level([linear, root, fixed]: [f32; 3], ratio: f32) -> f32 {
    let spread = if root == 0.0 || ratio == 1.0 { root } else { fourth_root(ratio) * root };
    (1.0 / FADE - (ratio * linear + fixed + spread)).unit()
}
