//! Drive: distortion at eight times the sample rate.
//!
//! Level is divided out before the curve and put back after it, so Level does not change the tone.
//! The dry share goes the same way as the wet, so that the two stay in phase.

use super::makeup::Makeup;
use super::slot::{Effect, EffectFrame, Stereo};
use crate::dsp::{DcBlocker, Distortion, Oversampled, Oversampler, Signal};
use crate::engine::api::effects::DriveShape;
use crate::engine::api::settings::Settings;
use crate::engine::modulation::ramp::Ramp;
use crate::engine::parameters::scale::{SILENCE_DB, gain_of};
use crate::engine::parameters::{Parameter, Routing};

#[derive(Debug, Default)]
pub(super) struct Drive {
    sides: [(Oversampler, DcBlocker); 2],
    /// From 0 for Soft to 1 for Fold.
    fold: Ramp,
    /// The gain by which routes can raise Level.
    boost: Ramp,
    makeup: Makeup,
    distortion: Distortion,
    oversampled: Oversampled,
    folded_share: Signal,
    level: Signal,
    inverse_level: Signal,
    /// The sound as it would be at a Level of 0 dB.
    normal: Stereo,
}

impl Effect for Drive {
    fn is_on(&self, settings: &Settings, routing: &Routing) -> bool {
        settings.uses(Parameter::Drive, routing) && settings.uses(Parameter::DriveMix, routing)
    }

    fn render(&mut self, frame: EffectFrame, age: u64, sound: &mut Stereo) {
        let EffectFrame { span, shared, signals, .. } = frame;
        let (run, at) = (span.run, shared.at.abrupt_if(age == 0));
        self.fold.smooth_to(f64::from(shared.settings.effects.drive.shape == DriveShape::Fold), at);
        self.fold.write(span, &mut self.folded_share);
        let [drive, mix] = [Parameter::Drive, Parameter::DriveMix].map(|it| signals.shared(it));
        self.distortion.set(run, drive, mix, &self.folded_share);

        let knob = &shared.matrix.knobs[Parameter::Level];
        let travel: f64 = shared.routing.total_reach(Parameter::Level)[1].clamp(0.0, 1.0);
        self.boost.smooth_to(gain_of(travel * knob.span), at);
        knob.ramp.write(span, &mut self.level);
        let least = gain_of(SILENCE_DB) as f32;
        self.boost.apply(span, &mut self.level, move |level: f32, boost: f32| {
            (level * boost).clamp(least, 1.0)
        });
        self.inverse_level.set(run, &self.level, f32::recip);

        for (normal, side) in self.normal.iter_mut().zip(&*sound) {
            normal.set(run, side, &self.inverse_level);
        }
        self.makeup.hear_input(span, &self.normal);
        for (side, (oversampler, dc_blocker)) in self.normal.iter_mut().zip(&mut self.sides) {
            self.distortion.shape(run, oversampler.up(run, side, &mut self.oversampled));
            oversampler.down(run, &mut self.oversampled, side);
            dc_blocker.filter(run, at.inverse_sample_rate, side);
        }
        self.makeup.apply(span, at, &mut self.normal);
        sound.iter_mut().zip(&self.normal).for_each(|(side, it)| side.set(run, it, &self.level));
    }

    fn memory(&self) -> f64 {
        0.01
    }

    fn clear(&mut self) {
        self.sides = Default::default();
        self.makeup.clear();
    }
}
