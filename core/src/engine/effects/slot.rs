//! One effect's place in the chain: when it runs, how it comes and goes, and its Mix.
//!
//! An effect sleeps until it is on and something feeds it. It comes in by fading its input up, and
//! goes out by fading its output down, so it never has a step to remember or to play. Once all that it
//! remembers is inaudible, it is cleared. Each of these happens at an exact sample, whatever the blocks.

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use crate::dsp::{Block, MAX_RUN, Signal};
use crate::engine::api::settings::Settings;
use crate::engine::modulation::clock::Clock;
use crate::engine::modulation::ramp::{Moment, Ramp, Span};
use crate::engine::modulation::signals::Signals;
use crate::engine::parameters::Routing;
use crate::engine::voice::shared::Shared;

/// A tail ends when it has fallen to -130 dBFS.
pub(super) const INAUDIBLE: f32 = 3.2e-7;

pub(super) type Stereo = [Block; 2];

/// What an effect reads while it renders one run.
#[derive(Clone, Copy)]
pub(crate) struct EffectFrame<'a> {
    pub span: Span,
    pub shared: &'a Shared,
    pub signals: &'a Signals,
    pub clock: &'a Clock,
}

/// What has come before an effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Upstream {
    Silent,
    /// A sound begins with this run.
    Starting,
    Sounding,
}

pub(super) trait Effect: Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn is_on(&self, settings: &Settings, routing: &Routing) -> bool;

    /// Makes one run of the sound wet. `age` counts the samples since the effect was cleared.
    fn render(&mut self, frame: EffectFrame, age: u64, sound: &mut Stereo);

    /// Writes the gains of the dry sound and the wet, which come as 0 and 1.
    fn mix(&self, _frame: EffectFrame, _dry: &mut Signal, _wet: &mut Signal) {}

    /// In seconds: the longest that the effect can hold a sound without any being heard.
    fn memory(&self) -> f64;

    /// Whether the effect has a tail for All Sound Off to cut.
    fn rings(&self) -> bool {
        true
    }

    fn clear(&mut self);
}

#[derive(Debug)]
pub(super) struct Slot<E: ?Sized> {
    /// `None` while the effect sleeps.
    life: Option<Life>,
    effect: E,
}

#[derive(Clone, Copy, Debug)]
struct Life {
    woken: u64,
    cleared: u64,
    /// The sample after the last that was audible, on the way in or out.
    heard_until: u64,
    input: Ramp,
    output: Ramp,
    /// The wet sound's gain before the effect began to leave.
    last_wet: f32,
}

/// Scratch space, in which the slots take turns.
#[derive(Debug, Default)]
pub(super) struct SlotBuffers {
    wet_sound: Stereo,
    dry_sound: Block,
    fade: Signal,
    dry: Signal,
    wet: Signal,
}

impl<E> Slot<E> {
    pub fn new(effect: E) -> Self {
        Self { life: None, effect }
    }
}

impl Slot<dyn Effect> {
    pub fn sleep(&mut self) {
        if self.life.take().is_some() {
            self.effect.clear();
        }
    }

    pub fn choke(&mut self, at: Moment) {
        match &mut self.life {
            Some(life) if self.effect.rings() => life.leave(at.now, at.fade_out_samples()),
            _ => {}
        }
    }

    /// If the effect runs, returns what it gives the next one, and when it must be looked at again.
    pub fn follow(&mut self, shared: &Shared, upstream: Upstream) -> Option<(Upstream, u64)> {
        let (at, now) = (shared.at, shared.at.now);
        let is_on: bool =
            shared.uses_effects && self.effect.is_on(&shared.settings, &shared.routing);
        let memory: u64 = at.samples(self.effect.memory()) + MAX_RUN as u64;
        if let Some(life) = &mut self.life {
            let is_quiet: bool = now >= life.heard_until + memory;
            if life.output.settled(now) == Some(0.0) || is_quiet && upstream == Upstream::Silent {
                self.sleep();
            } else if !is_on {
                life.leave(now, at.smoothing);
            } else if is_quiet {
                (life.cleared, life.heard_until) = (now, now);
                self.effect.clear();
            }
        }
        if self.life.is_none() && is_on && upstream != Upstream::Silent {
            let (mut input, output) = (Ramp::ZERO, Ramp::ONE);
            input.smooth_to(1.0, at.abrupt_if(upstream == Upstream::Starting));
            self.life = Some(Life {
                woken: now,
                cleared: now,
                heard_until: now,
                input,
                output,
                last_wet: 0.0,
            });
        }
        let life: &Life = self.life.as_ref()?;
        let is_leaving: bool = life.output.target() == 0.0;
        let given: Upstream = match upstream {
            // A tail that is being cut is no reason for the next effect to wake.
            Upstream::Silent if is_leaving => Upstream::Silent,
            _ if life.woken == now => Upstream::Starting,
            _ => Upstream::Sounding,
        };
        Some((given, if is_leaving { life.output.end() } else { life.heard_until + memory }))
    }

    pub fn render(&mut self, frame: EffectFrame, sound: &mut Stereo, buffers: &mut SlotBuffers) {
        let Some(life) = &mut self.life else { return };
        let (SlotBuffers { wet_sound, dry_sound, fade, dry, wet }, span) = (buffers, frame.span);
        let run = span.run;
        life.input.write(span, fade);
        wet_sound.iter_mut().zip(&*sound).for_each(|(fed, side)| fed.set(run, side, fade));
        self.effect.render(frame, span.now - life.cleared, wet_sound);
        for block in sound.iter().chain(&*wet_sound) {
            let last = block[..run.samples()].iter().rposition(|it: &f32| it.abs() > INAUDIBLE);
            life.heard_until = life.heard_until.max(last.map_or(0, |n| span.now + n as u64 + 1));
        }

        dry.hold(0.0);
        wet.hold(1.0);
        self.effect.mix(frame, dry, wet);
        if life.output.target() == 0.0 {
            // Whatever ends the effect may also be turning its Mix up, for the next sound.
            let most: f32 = life.last_wet;
            wet.map(run, move |wet: f32| wet.min(most));
        } else {
            life.last_wet = wet.at(run.samples() - 1);
        }
        life.output.apply(span, wet, |wet: f32, output: f32| wet * output);
        life.output.apply(span, fade, |input: f32, output: f32| input * output);
        dry.join(run, fade, |dry: f32, presence: f32| dry * presence + (1.0 - presence));
        for (side, wet_side) in sound.iter_mut().zip(&*wet_sound) {
            dry_sound.set(run, side, dry);
            side.set(run, wet_side, wet);
            side.add(run, dry_sound, Signal::ONE);
        }
    }
}

impl Life {
    fn leave(&mut self, now: u64, samples: u64) {
        if self.output.target() != 0.0 {
            self.output.ramp_to(0.0, now, samples);
        }
    }
}

/// A Mix that is linear in amplitude.
pub(super) fn crossfade(span: Span, mix: &Signal<f64>, dry: &mut Signal, wet: &mut Signal) {
    wet.set(span.run, mix, |mix: f64| mix as f32);
    dry.set(span.run, wet, |wet: f32| 1.0 - wet);
}
