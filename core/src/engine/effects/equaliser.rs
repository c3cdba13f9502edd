//! The EQ: a low shelf, a bell and a high shelf.

use super::moving_filter::MovingFilter;
use super::slot::{Effect, EffectFrame, Stereo};
use crate::dsp::{Prototype, Signal};
use crate::engine::api::settings::Settings;
use crate::engine::parameters::{Parameter, Routing};

const GAINS: [Parameter; 3] = [Parameter::EqLow, Parameter::EqMid, Parameter::EqHigh];

const LOW_HZ: f64 = 200.0;
const HIGH_HZ: f64 = 4000.0;

#[derive(Debug, Default)]
pub(super) struct Equaliser([MovingFilter; 3]);

impl Effect for Equaliser {
    fn is_on(&self, settings: &Settings, routing: &Routing) -> bool {
        GAINS.into_iter().any(|gain: Parameter| settings.uses(gain, routing))
    }

    fn render(&mut self, frame: EffectFrame, _: u64, sound: &mut Stereo) {
        let (EffectFrame { span, shared, signals, .. }, [low, mid, high]) = (frame, &mut self.0);
        let gains = GAINS.map(|it: Parameter| signals.shared(it));
        let octaves = signals.shared(Parameter::EqMidFrequency);
        let period: f64 = shared.at.inverse_sample_rate;
        let all = 0..span.run.samples();
        low.filter(
            [gains[0], Signal::NONE],
            |[gain, _]| Prototype::low_shelf(gain).at(LOW_HZ * period),
            sound,
            all.clone(),
        );
        mid.filter(
            [gains[1], octaves],
            |[gain, octaves]| Prototype::bell(gain).at(octaves.exp2() * period),
            sound,
            all.clone(),
        );
        high.filter(
            [gains[2], Signal::NONE],
            |[gain, _]| Prototype::high_shelf(gain).at(HIGH_HZ * period),
            sound,
            all,
        );
    }

    fn memory(&self) -> f64 {
        0.01
    }

    fn clear(&mut self) {
        *self = Self::default();
    }
}
