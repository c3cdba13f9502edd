//! The effects, one by one and together.

mod chorus;
mod delay;
mod drive;
mod equaliser;
mod limiter;
mod reverb;
mod together;

use crate::rig::*;

pub const EVERY_RATE: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];

/// A rig on which a note is one sample of 1.
pub fn impulse(rate: f64, edit: impl FnOnce(&mut Settings)) -> Rig {
    let mut rig = Rig::at(rate, |s| {
        (s.waveform, s.frequency, s.phase) = (Waveform::Square, 0.01, 0.25);
        (s.attack, s.decay, s.sustain) = (0.0, 1.0 / rate, 0.0);
        edit(s);
    });
    rig.on(69);
    rig
}

/// The gain at `hz` of whatever has this impulse response.
pub fn response(samples: &[f32], hz: f64, rate: f64) -> f64 {
    let part = |shift: f64| -> f64 {
        (0..)
            .zip(samples)
            .map(|(n, &x)| f64::from(x) * sine(hz * f64::from(n) / rate + shift))
            .sum()
    };
    part(0.0).hypot(part(0.25))
}

pub fn all_on(s: &mut Settings) {
    let Effects { drive, eq, chorus, delay, reverb, limiter, .. } = &mut s.effects;
    (drive.amount, eq.low, eq.mid, eq.high, chorus.mix) = (6.0, 3.0, -4.0, 2.0, 0.4);
    (delay.mix, delay.time, reverb.mix, reverb.decay, *limiter) = (0.3, 0.03, 0.3, 0.4, true);
}
