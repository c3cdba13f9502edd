//! The tuning, panning and start phase of a note's copies, which all voices share.

use super::pan::{StereoGain, balance};
use crate::dsp::{Phase, Signal};
use crate::engine::api::settings::MAX_UNISON;
use crate::engine::api::sources::SpreadMode;
use crate::engine::modulation::ramp::{Moment, Ramp, Span};

/// What the knobs ask of the copies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct UnisonShape {
    pub count: usize,
    pub detune_cents: f64,
    pub spread: f64,
    pub mode: SpreadMode,
}

/// The tuning and the stereo gains of one copy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnisonCopy {
    /// From the note's pitch to the copy's, as Detune's knob has it.
    pub octaves: Ramp,
    /// Where `octaves` is headed, as a frequency ratio.
    pub ratio: f64,
    /// As Spread's knob has them.
    pub sides: StereoGain,
    /// The rest is for a voice that modulates Detune or Spread. These are the copy's shares of
    /// those two, from -1 to 1.
    pub detune_share: Ramp,
    spread_share: Ramp,
    /// 1 while the copy sounds, and 0 once it has faded out.
    presence: Ramp,
    /// The power that the copy's gains are divided by, as a polynomial in the square of Spread.
    power: [Ramp; 3],
}

#[derive(Debug)]
pub(crate) struct Unison {
    copies: [UnisonCopy; MAX_UNISON],
    pub shape: UnisonShape,
    /// How many sound in this run: more than the shape's count while some fade out.
    sounding: usize,
}

impl Default for Unison {
    fn default() -> Self {
        let silent = UnisonCopy {
            octaves: Ramp::ZERO,
            ratio: 1.0,
            sides: StereoGain::new(0.0),
            detune_share: Ramp::ZERO,
            spread_share: Ramp::ZERO,
            presence: Ramp::ZERO,
            power: [Ramp::ONE, Ramp::ZERO, Ramp::ZERO],
        };
        let mut copies = [silent; MAX_UNISON];
        (copies[0].sides, copies[0].presence) = (StereoGain::new(1.0), Ramp::ONE);
        Self { copies, shape: UnisonShape { count: 1, ..UnisonShape::default() }, sounding: 1 }
    }
}

impl Unison {
    pub fn retarget(&mut self, shape: UnisonShape, at: Moment) {
        if std::mem::replace(&mut self.shape, shape) == shape {
            return;
        }
        let UnisonShape { count, detune_cents, spread, mode } = shape;
        // Evenly from -1 to 1 in pitch. Every other pair swaps sides, so that neither ear is sharp.
        let place = |i: usize| (2.0 * i as f64 + 1.0 - count as f64) / (count - 1).max(1) as f64;
        let fanned = |i: usize| if i.min(count - 1 - i) % 2 == 1 { -place(i) } else { place(i) };
        let is_even: bool = mode == SpreadMode::Sides;
        let pan =
            |i: usize| if is_even && fanned(i) != 0.0 { fanned(i).signum() } else { fanned(i) };
        // The mean square of `balance(pan · spread)`.
        let power_of = |i: usize| [1.0, -pan(i).powi(2), pan(i).powi(4) / 2.0];
        let total: [f64; 3] =
            [0, 1, 2].map(|term: usize| (0..count).map(|i: usize| power_of(i)[term]).sum());

        for (i, copy) in self.copies.iter_mut().enumerate() {
            let entering: Moment = at.abrupt_if(copy.sides.rest_at(0.0, at.now));
            copy.presence.smooth_to(f64::from(i < count), at);
            if i >= count {
                copy.sides.smooth_to([0.0; 2], at);
                continue;
            }
            let octaves: f64 = place(i) * detune_cents / 1200.0;
            let terms: [f64; 3] =
                if is_even { power_of(i).map(|it: f64| it * count as f64) } else { total };
            let power: f64 = terms[0] + terms[1] * spread.powi(2) + terms[2] * spread.powi(4);
            copy.ratio = octaves.exp2();
            copy.sides.smooth_to(balance(pan(i) * spread).map(|gain: f64| gain / power.sqrt()), at);
            let ramps = [&mut copy.octaves, &mut copy.detune_share, &mut copy.spread_share];
            let targets = [octaves, place(i), pan(i)].into_iter().chain(terms);
            for (ramp, target) in ramps.into_iter().chain(&mut copy.power).zip(targets) {
                ramp.smooth_to(target, entering);
            }
        }
        self.sounding = self.sounding.max(count);
    }

    /// Lets go of the copies that have faded out.
    pub fn prune(&mut self, now: u64) {
        let last = self.copies().iter().rposition(|copy| !copy.sides.rest_at(0.0, now));
        self.sounding = last.map_or(0, |last| last + 1).max(self.shape.count);
    }

    pub fn copies(&self) -> &[UnisonCopy] {
        &self.copies[..self.sounding.min(MAX_UNISON)]
    }

    /// The copies that sound, but no more than `most`.
    pub fn first(&self, most: usize) -> &[UnisonCopy] {
        &self.copies[..self.sounding.min(most).min(MAX_UNISON)]
    }

    /// How far a copy starts ahead of the first. With these, Schroeder's phases, `n` copies add up
    /// to `√n` from the first sample on: they neither thump nor cancel.
    pub fn phase_offset(&self, index: usize) -> Phase {
        let count: usize = self.shape.count;
        Phase::from_cycles((index * (index + count % 2)) as f64 / (2 * count) as f64)
    }
}

impl UnisonCopy {
    /// Writes the copy's left and right gains under a Spread that is modulated.
    pub fn write_gains(
        &self,
        span: Span,
        spread: &Signal<f64>,
        [left, right]: &mut [Signal; 2],
        scale: &mut Signal,
    ) {
        let (run, [constant, square, fourth]) = (span.run, &self.power);
        fourth.write(span, scale);
        for term in [square, constant] {
            scale.join(run, spread, |sum: f32, spread: f64| sum * (spread * spread) as f32);
            term.apply(span, scale, |sum: f32, term: f32| sum + term);
        }
        self.presence.apply(span, scale, |power: f32, presence: f32| presence / power.sqrt());
        for (side, gain) in [left, right].into_iter().enumerate() {
            self.spread_share.write(span, gain);
            gain.join(run, spread, move |share: f32, spread: f64| {
                balance(f64::from(share) * spread)[side % 2] as f32
            });
            gain.scale(run, scale);
        }
    }
}
