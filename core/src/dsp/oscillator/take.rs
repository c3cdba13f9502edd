//! What the engine asks of one unison copy for one run, and what the copy remembers between runs.

use super::controls::Controls;
use super::hard_sync::HardSync;
use super::state::Oscillator;
use super::timbre::Sound;
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::banks::Bank;
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::Run;

/// One run of one copy.
#[derive(Clone, Copy)]
pub(crate) struct Take<'a> {
    pub run: Run,
    pub pitch: Pitch<'a>,
    /// One sound, or the two of a crossfade, each with its share.
    pub sounds: &'a [(&'a Sound, &'a Signal)],
    /// This stands in for the gain in `controls`.
    pub gain: &'a Signal,
    pub controls: &'a Controls,
    /// `None` while Sine 2, Stretch and Damping need no work.
    pub modulators: Option<&'a Modulators>,
    /// How many copies the oscillator has in this voice.
    pub copies: usize,
    /// No take has both this and `modulators`.
    pub hard_sync: Option<HardSync<'a>>,
}

/// One run of the controls that [`Controls`] does not have.
#[derive(Debug, Default)]
pub(crate) struct Modulators {
    pub stretch: Signal<f64>,
    /// Octaves of amplitude that the second harmonic has lost to Damping.
    pub loss: Signal,
    /// The least and the greatest loss in the run.
    pub loss_range: (f32, f32),
    /// The loss at the first sample and what each sample adds, while it grows in a straight line.
    pub linear_loss: Option<[f64; 2]>,
    /// Sine 2 runs at `ratio` times the pitch, plus `offset` cycles a sample.
    pub ratio: Signal<f64>,
    pub offset: Signal<f64>,
    pub mix: Signal,
    /// FM, in radians.
    pub index: Signal<f64>,
    pub ring: Signal,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CopyState {
    pub oscillator: Oscillator,
    /// How far Sine 2 is ahead of the oscillator. At a ratio of 1 that needs no upkeep.
    pub sine2_offset: Phase,
    /// The bank for its stretched partials' phases.
    pub bank: Option<Bank>,
    /// The bank of an older copy, whose phases this copy takes over along with its own first bank.
    pub(super) inheritance: Option<Bank>,
    /// A guess at the highest band that is heard, which `plain` checks and keeps up to date.
    pub(super) top_band: u8,
}

impl CopyState {
    /// Different seeds give independent noise.
    pub fn new(seed: u32) -> Self {
        let oscillator = Oscillator::new(Phase::default(), seed);
        Self {
            oscillator,
            sine2_offset: Phase::default(),
            bank: None,
            inheritance: None,
            top_band: 0,
        }
    }

    /// Carries on in an older copy's phases and noise. This must be done before the older one renders
    /// another run, and so must [`Synthesiser::inherit_partials`](super::synthesiser::Synthesiser::inherit_partials).
    pub fn continue_from(&mut self, older: &Self) {
        (self.oscillator, self.sine2_offset) = (older.oscillator, older.sine2_offset);
        self.inheritance = older.bank.filter(|bank: &Bank| !bank.is_stale);
    }

    /// Starts again from these phases, with all the partials in line.
    pub fn restart(&mut self, phase: Phase, sine2_offset: Phase) {
        (self.oscillator.phase, self.sine2_offset) = (phase, sine2_offset);
        self.bank.iter_mut().for_each(|bank: &mut Bank| bank.is_stale = true);
    }
}
