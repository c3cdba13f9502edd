//! The EQ: a low shelf, a bell and a high shelf.

use super::slot::{Effect, EffectFrame, Stereo, for_each_pair};
use crate::dsp::{Biquad, BiquadState, Prototype};
use crate::engine::api::settings::Settings;
use crate::engine::parameters::{Parameter, Routing};

const GAINS: [Parameter; 3] = [Parameter::EqLow, Parameter::EqMid, Parameter::EqHigh];

const LOW_HZ: f64 = 200.0;
const HIGH_HZ: f64 = 4000.0;

#[derive(Debug, Default)]
pub(super) struct Equaliser([MovingFilter; 3]);

/// A stereo filter that is designed again whenever one of its two controls moves.
#[derive(Debug, Default)]
pub(super) struct MovingFilter {
    controls: Option<[f64; 2]>,
    biquad: Biquad,
    state: BiquadState,
}

impl MovingFilter {
    #[inline(always)]
    pub fn step(
        &mut self,
        controls: [f64; 2],
        design: impl Fn([f64; 2]) -> Biquad,
        pair: [f32; 2],
    ) -> [f32; 2] {
        if self.controls != Some(controls) {
            (self.controls, self.biquad) = (Some(controls), design(controls));
        }
        self.biquad.step(&mut self.state, pair)
    }

    /// Call this after each run.
    pub fn flush(&mut self) {
        self.state.flush();
    }
}

impl Effect for Equaliser {
    fn is_on(&self, settings: &Settings, routing: &Routing) -> bool {
        GAINS.into_iter().any(|gain: Parameter| settings.uses(gain, routing))
    }

    fn render(&mut self, frame: EffectFrame, _: u64, sound: &mut Stereo) {
        let (EffectFrame { span, shared, signals, .. }, [low, mid, high]) = (frame, &mut self.0);
        let gains = GAINS.map(|it: Parameter| signals.shared(it));
        let octaves = signals.shared(Parameter::EqMidFrequency);
        let period: f64 = shared.at.inverse_sample_rate;
        let low_shelf = |[gain, hz]: [f64; 2]| Prototype::low_shelf(gain).at(hz * period);
        let bell = |[gain, octaves]: [f64; 2]| Prototype::bell(gain).at(octaves.exp2() * period);
        let high_shelf = |[gain, hz]: [f64; 2]| Prototype::high_shelf(gain).at(hz * period);
        for_each_pair(span, sound, |n: usize, pair: [f32; 2]| {
            let pair = low.step([gains[0].at(n), LOW_HZ], low_shelf, pair);
            let pair = mid.step([gains[1].at(n), octaves.at(n)], bell, pair);
            high.step([gains[2].at(n), HIGH_HZ], high_shelf, pair)
        });
        self.0.iter_mut().for_each(MovingFilter::flush);
    }

    fn memory(&self) -> f64 {
        0.01
    }

    fn clear(&mut self) {
        *self = Self::default();
    }
}
