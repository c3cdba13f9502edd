//! How fast FM may leave or reach 0 on a wave with harmonics.
//!
//! A harmonic is left out once its sidebands pass Nyquist, and near 0 those spread as the fourth
//! root of the index. With Sine 2 far above the pitch, the merest trace of FM would take the
//! harmonics away within a few samples, which pops. So that root is slew-limited while it is small.

use crate::dsp::{Modulators, Pitch, Signal};
use crate::engine::modulation::ramp::{Moment, Span};

/// In Hz: sidebands that are closer together take away only harmonics too faint to pop.
const NARROW_HZ: f64 = 2000.0;

/// The root may move each second by this, over the hertz by which Sine 2 is past [`NARROW_HZ`].
/// The second harmonic then fades for 2 ms or more.
const PACE: f64 = 24_000.0;

/// The fourth root of an index whose own sidebands are louder than a pop.
const LOUD_ROOT: f64 = 0.5;

/// Over Sine 2's frequency, the root at which only the fundamental is left.
const LAST_HARMONIC_HZ: f64 = 3100.0;

/// Each second: how fast a root that has been held back may catch up.
const CATCHING_UP: f64 = 100.0;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FmOnset {
    root: f64,
    is_behind: bool,
    /// The sample that follows `root`.
    until: Option<u64>,
}

impl FmOnset {
    pub fn apply(&mut self, span: Span, at: Moment, pitch: Pitch, modulators: &mut Modulators) {
        let (run, Modulators { index, ratio, offset, .. }) = (span.run, modulators);
        let root_of = |index: f64| index.sqrt().sqrt();
        if self.until.replace(span.end()) != Some(span.now) {
            (self.root, self.is_behind) = (root_of(index.at(0)), false);
        }
        let widest = |signal: &Signal<f64>| {
            let (least, most) = signal.extremes(run);
            most.max(-least)
        };
        let is_free = || {
            index.steady().map(root_of) == Some(self.root)
                || root_of(index.extremes(run).0).min(self.root) >= LOUD_ROOT
                || (f64::from(pitch.range().1) * widest(ratio) + widest(offset)) * at.sample_rate
                    < NARROW_HZ
        };
        if !self.is_behind && is_free() {
            return self.root = root_of(index.at(run.samples() - 1));
        }
        let (samples, overhang) =
            index.samples_mut(run)[..run.padded()].split_at_mut(run.samples());
        for (n, index) in samples.iter_mut().enumerate() {
            let hz: f64 = (pitch.at(n) * ratio.at(n) + offset.at(n)).abs() * at.sample_rate;
            let mut pace: f64 = if self.is_behind { CATCHING_UP } else { f64::INFINITY };
            if hz > NARROW_HZ && self.root < LOUD_ROOT.min(LAST_HARMONIC_HZ / hz) {
                pace = pace.min(PACE / (hz - NARROW_HZ));
            }
            let (wanted, step) = (root_of(*index), pace * at.inverse_sample_rate);
            self.root = wanted.max(self.root - step).min(self.root + step);
            self.is_behind = self.root != wanted;
            *index = self.root.powi(4);
        }
        overhang.fill(self.root.powi(4));
    }
}
