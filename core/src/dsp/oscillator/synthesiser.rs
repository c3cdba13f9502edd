//! The engine's one way in to the oscillators. It picks the cheapest kernels that a take allows.

use super::modulated::Modulation;
use super::periodic::{Request, Workspace};
use super::steady_fm::SteadyFm;
use super::take::{CopyState, Take};
use crate::dsp::kernels::tones::Tones;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::heap::on_heap;
use crate::dsp::vector::signal::Signal;
use crate::dsp::vector::simd::Block;

/// Scratch space, in which all the copies of all the voices take turns.
#[derive(Debug)]
pub(crate) struct Synthesiser {
    pub workspace: Box<Workspace>,
    modulation: Box<Modulation>,
    steady_fm: SteadyFm,
    /// One sound's share of the gain, during a crossfade.
    gain: Signal,
}

impl Synthesiser {
    pub fn new(sample_rate: f64) -> Self {
        let (steady_fm, gain) = Default::default();
        Self {
            workspace: on_heap(|| Workspace::new(sample_rate)),
            modulation: on_heap(Modulation::new),
            steady_fm,
            gain,
        }
    }

    pub fn set_sample_rate(&mut self, sample_rate: f64) {
        self.workspace.set_sample_rate(sample_rate);
    }

    /// Forgets what the copies of the last run have shared.
    pub fn begin_run(&mut self) {
        self.workspace.sums.damped.forget();
    }

    /// Fills a copy's new bank from that of the copy that it continues, if there is one.
    pub fn inherit_partials(&mut self, state: &mut CopyState) {
        if let (Some(older), Some(bank)) = (state.inheritance.take(), &mut state.bank) {
            self.modulation.stretched.copy(older, bank);
        }
    }

    /// Adds a take to `out`, and advances the copy. Steady sines may go to `batch` instead, which
    /// the caller must then add to `out`.
    #[inline(always)]
    pub fn render(
        &mut self,
        take: &Take,
        state: &mut CopyState,
        out: &mut Block,
        batch: Option<&mut Tones>,
    ) {
        let Self { workspace, modulation, steady_fm, .. } = self;
        match (take.modulators, take.sounds) {
            (None, [(sound, _)]) if take.hard_sync.is_none() => {
                let phases = Phases::new(state.oscillator.phase, take.pitch);
                let request = Request::plain(take.run, &sound.timbre, phases, take.controls);
                state.oscillator.add_inline(Request { gain: take.gain, ..request }, workspace, out);
            }
            (None, _) => self.add_each_sound(take, state, out),
            (Some(modulators), _) => {
                if steady_fm
                    .add(take, modulators, state, &mut modulation.sidebands, (out, batch))
                    .is_none()
                {
                    modulation.add(take, modulators, state, workspace, out);
                }
            }
        }
        state.oscillator.advance(take.run, take.pitch);
    }

    #[inline(never)]
    fn add_each_sound(&mut self, take: &Take, state: &mut CopyState, out: &mut Block) {
        for (sound, share) in take.sounds {
            self.gain.combine(take.run, take.gain, share, |gain: f32, share: f32| gain * share);
            let phases = Phases::new(state.oscillator.phase, take.pitch);
            let request = Request::plain(take.run, &sound.timbre, phases, take.controls);
            state.oscillator.add_request(
                Request { gain: &self.gain, hard_sync: take.hard_sync, ..request },
                &mut self.workspace,
                out,
            );
        }
    }
}
