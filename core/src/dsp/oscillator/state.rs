//! An oscillator's state, and the two things to do with it: add its sound to a block, and advance.

use super::controls::Controls;
use super::periodic::{self, Request, Workspace};
use super::timbre::{Timbre, Waveform};
use crate::dsp::kernels::noise::Noise;
use crate::dsp::phase::accumulator::Phase;
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::vector::simd::{Block, Run};

/// A phase and a stream of noise.
#[derive(Clone, Copy, Debug, Default)]
pub struct Oscillator {
    /// Where the next run starts.
    pub phase: Phase,
    noise: Noise,
}

impl Oscillator {
    /// An oscillator at `phase`. Different seeds give independent noise.
    pub fn new(phase: Phase, seed: u32) -> Self {
        Self { phase, noise: Noise::new(seed) }
    }

    /// Adds one run to `out` without advancing, so that two timbres can be crossfaded. Pink noise
    /// has filters that move on, and must be added no more than once a run.
    #[inline]
    pub fn add(
        &mut self,
        run: Run,
        timbre: &Timbre,
        pitch: Pitch,
        controls: &Controls,
        workspace: &mut Workspace,
        out: &mut Block,
    ) {
        self.add_inline(
            Request::plain(run, timbre, Phases::new(self.phase, pitch), controls),
            workspace,
            out,
        );
    }

    /// The same for a wave that may be modulated.
    pub(super) fn add_request(
        &mut self,
        request: Request,
        workspace: &mut Workspace,
        out: &mut Block,
    ) {
        self.add_inline(request, workspace, out);
    }

    /// This is inlined, so that a plain wave pays nothing for the parts of a request that it lacks.
    #[inline(always)]
    pub(super) fn add_inline(
        &mut self,
        request: Request,
        workspace: &mut Workspace,
        out: &mut Block,
    ) {
        let Request { run, timbre, gain, .. } = request;
        match timbre.waveform {
            Waveform::WhiteNoise => self.noise.white(run, &workspace.shaping, gain, out),
            Waveform::PinkNoise => self.noise.pink(run, &workspace.shaping, gain, out),
            _ if gain.steady() == Some(0.0) => {}
            _ => periodic::add(request, workspace, out),
        }
    }

    /// Moves on to the next run.
    #[inline]
    pub fn advance(&mut self, run: Run, pitch: Pitch) {
        self.phase = self.phase + Phase::covered(run, pitch);
        self.noise.advance(run.samples() as u32);
    }
}
