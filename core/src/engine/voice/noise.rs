//! The noise module: one stream for each voice, in the centre.

use super::bus::Bus;
use super::shared::Frame;
use crate::dsp::{NoiseLayer, NoiseLayerShaping, Signal};
use crate::engine::api::sources::NoiseColour;
use crate::engine::parameters::Parameter;

#[derive(Clone, Copy, Debug)]
pub(crate) struct VoiceNoise(NoiseLayer);

#[derive(Debug)]
pub(crate) struct NoiseBuffers {
    pub shaping: NoiseLayerShaping,
    gain: Signal,
}

impl NoiseBuffers {
    pub fn new(sample_rate: f64) -> Self {
        Self { shaping: NoiseLayerShaping::new(sample_rate), gain: Signal::default() }
    }
}

impl VoiceNoise {
    /// Different seeds give independent noise, which is no oscillator's either.
    pub fn new(seed: u64) -> Self {
        Self(NoiseLayer::new(seed as u32 ^ 1 << 31))
    }

    /// Adds one run to `bus`, times `gain`, and advances.
    #[inline(never)]
    pub fn render(
        &mut self,
        frame: Frame,
        gain: &Signal,
        buffers: &mut NoiseBuffers,
        bus: &mut Bus,
    ) {
        let (Frame { span, shared, signals }, NoiseBuffers { shaping, gain: level }) =
            (frame, buffers);
        self.0.advance(span.run, shaping);
        let (alone, both) =
            ([(shared.noise_colour.current(), Signal::ONE)], shared.noise_colour.both());
        for (colour, share) in both.as_ref().map_or(&alone[..], |both| both) {
            level.combine(span.run, gain, share, |gain: f32, share: f32| gain * share);
            level.join(span.run, &signals[Parameter::NoiseLevel], |gain: f32, level: f64| {
                gain * level as f32
            });
            let add = match colour {
                NoiseColour::White => NoiseLayer::add_white,
                NoiseColour::Pink => NoiseLayer::add_pink,
                NoiseColour::Brown => NoiseLayer::add_brown,
            };
            add(&mut self.0, span.run, shaping, level, bus.centre(span.run));
        }
    }
}
