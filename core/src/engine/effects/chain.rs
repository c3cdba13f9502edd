//! The effects in their order.

use std::ops::Range;

use super::chorus::Chorus;
use super::delay::Delay;
use super::drive::Drive;
use super::equaliser::Equaliser;
use super::limiter::Limiter;
use super::reverb::Reverb;
use super::slot::{Effect, EffectFrame, Slot, SlotBuffers, Stereo, Upstream};
use crate::dsp::on_heap;
use crate::engine::api::settings::Layout;
use crate::engine::modulation::ramp::Moment;
use crate::engine::voice::shared::Shared;

/// In Hz. Delay lines have room for this rate at least, since a change of rate may not allocate.
const ROOMY_RATE: f64 = 96_000.0;

#[derive(Debug)]
pub(crate) struct Chain {
    slots: [Box<Slot<dyn Effect>>; 6],
    is_awake: bool,
    sound: Box<Stereo>,
    buffers: Box<SlotBuffers>,
}

impl Chain {
    pub fn new(sample_rate: f64) -> Self {
        let rate: f64 = sample_rate.max(ROOMY_RATE);
        let slots: [Box<Slot<dyn Effect>>; 6] = [
            on_heap(|| Slot::new(Drive::default())),
            on_heap(|| Slot::new(Equaliser::default())),
            on_heap(|| Slot::new(Chorus::new(rate))),
            on_heap(|| Slot::new(Delay::new(rate))),
            on_heap(|| Slot::new(Reverb::new(rate))),
            on_heap(|| Slot::new(Limiter::default())),
        ];
        Self { slots, is_awake: false, sound: Box::default(), buffers: on_heap(Default::default) }
    }

    /// Whether any effect is running, and so may be heard though no voice is.
    pub fn is_awake(&self) -> bool {
        self.is_awake
    }

    pub fn reset(&mut self) {
        self.slots.iter_mut().for_each(|slot| slot.sleep());
        self.is_awake = false;
    }

    /// Fades the tails out as fast as a choked voice.
    pub fn choke(&mut self, at: Moment) {
        self.slots.iter_mut().for_each(|slot| slot.choke(at));
    }

    /// Before a run: wakes the effects that are needed, and lets the rest sleep. Returns the next
    /// sample at which that may change by itself.
    pub fn follow(&mut self, shared: &Shared, mut upstream: Upstream) -> u64 {
        if !self.is_awake && !shared.uses_effects {
            return 0;
        }
        let mut deadline: u64 = u64::MAX;
        self.is_awake = false;
        for slot in &mut self.slots {
            if let Some((own, due)) = slot.follow(shared, upstream) {
                (upstream, deadline, self.is_awake) = (upstream.max(own), deadline.min(due), true);
            }
        }
        deadline
    }

    /// Passes `range` of the outputs through the effects that are awake.
    #[inline(never)]
    pub fn render(&mut self, frame: EffectFrame, outputs: &mut [&mut [f32]], range: Range<usize>) {
        let (sound, samples): (&mut Stereo, usize) = (&mut self.sound, range.len());
        for (side, block) in sound.iter_mut().enumerate() {
            block.clear(frame.span.run);
            if let Some(output) = outputs.get(side).or(outputs.first()) {
                block[..samples].copy_from_slice(&output[range.clone()]);
            }
        }

        self.slots.iter_mut().for_each(|slot| slot.render(frame, sound, &mut self.buffers));

        let is_mono: bool = frame.shared.layout == Layout::Mono;
        for (side, output) in outputs.iter_mut().enumerate() {
            let [own, other] = [side, side + usize::from(is_mono)].map(|it: usize| &sound[it % 2]);
            for ((out, own), other) in output[range.clone()].iter_mut().zip(&**own).zip(&**other) {
                let sample: f32 = 0.5 * (own + other);
                *out = if sample.abs() < f32::MIN_POSITIVE { 0.0 } else { sample };
            }
        }
    }
}
