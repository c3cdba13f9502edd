//! Sine 2, which runs at a ratio of its oscillator's pitch, plus an offset.

use super::goertzel;
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::pitch::{Curve, Pitch};
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::Run;

/// One run of it.
#[derive(Debug, Default)]
pub(crate) struct Sine2 {
    start: Phase,
    rates: Curve,
    pub wave: Signal<f64>,
}

impl Sine2 {
    /// `offset` is a rate, and may take it below 0.
    pub fn tune(
        &mut self,
        run: Run,
        start: Phase,
        pitch: Pitch,
        [ratio, offset]: [&Signal<f64>; 2],
    ) {
        self.start = start;
        self.rates.follow(run, |rates| {
            if ratio.steady() == Some(0.0) {
                return rates.copy(run, offset);
            }
            pitch.write(run, rates);
            rates.scale(run, ratio);
            rates.add(run, offset);
        });
    }

    /// Writes `wave`.
    pub fn sound(&mut self, run: Run) {
        goertzel::precise_sine(run, self.start, Pitch::along(1.0, &self.rates), &mut self.wave);
    }

    pub fn write_cosine(&self, run: Run, out: &mut Signal<f64>) {
        goertzel::precise_sine(run, self.start + Phase::QUARTER, self.pitch(), out);
    }

    pub fn rates(&self) -> &Signal<f64> {
        self.rates.ratios()
    }

    pub fn pitch(&self) -> Pitch<'_> {
        Pitch::along(1.0, &self.rates)
    }
}
