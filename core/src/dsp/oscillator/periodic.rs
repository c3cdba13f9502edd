//! What all periodic waves go through: the fade below Nyquist, and the choice of kernel.

use super::controls::Controls;
use super::hard_sync::{Edges, HardSync};
use super::layers::{Layers, SumBuffers, Synthesis};
use super::timbre::{Method, Timbre, Waveform};
use crate::dsp::harmonics::bands::{self, Gates};
use crate::dsp::harmonics::sideband_gate::SidebandGate;
use crate::dsp::kernels::direct::{self, Shape};
use crate::dsp::kernels::goertzel;
use crate::dsp::kernels::noise::NoiseShaping;
use crate::dsp::kernels::sidebands::HIGHEST_WHOLE_RATE;
use crate::dsp::phase::pitch::Pitch;
use crate::dsp::phase::tiles::Phases;
use crate::dsp::table::wave::Classics;
use crate::dsp::table::wavetable::ReadPositions;
use crate::dsp::vector::signal::{Sample, Signal};
use crate::dsp::vector::simd::{Block, Run};

/// A wave is its ideal shape, corners and all, up to the first of these frequencies, and is
/// band-limited from the second.
const SHAPE_HZ: [f64; 2] = [10.0, 16.0];

/// Scratch space and constants for one sample rate. Any number of oscillators can take turns in it.
#[derive(Debug)]
pub struct Workspace {
    pub(crate) shaping: NoiseShaping,
    pub(super) classics: &'static Classics,
    pub(super) ceiling: f32,
    pub(super) shape_rates: [f32; 2],
    pub(super) positions: ReadPositions,
    pub(super) sums: SumBuffers,
    edges: Edges,
    rate: Signal,
    audible: Signal,
    shape_share: Signal,
    layer: Signal,
    pub(super) spare: [Signal; 3],
}

impl Workspace {
    /// The first call in a process builds the built-in tables: make it off the audio thread.
    pub fn new(sample_rate: f64) -> Self {
        Self {
            shaping: NoiseShaping::new(sample_rate),
            classics: Classics::shared(),
            positions: ReadPositions::default(),
            ceiling: bands::ceiling(sample_rate),
            shape_rates: shape_rates(sample_rate),
            sums: SumBuffers::new(),
            edges: Edges::default(),
            rate: Signal::default(),
            audible: Signal::default(),
            shape_share: Signal::default(),
            layer: Signal::default(),
            spare: Default::default(),
        }
    }

    /// This does not allocate.
    pub(crate) fn set_sample_rate(&mut self, sample_rate: f64) {
        (self.shaping, self.ceiling) =
            (NoiseShaping::new(sample_rate), bands::ceiling(sample_rate));
        self.shape_rates = shape_rates(sample_rate);
    }
}

/// One run of a wave, as it is asked of an oscillator.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub run: Run,
    pub timbre: &'a Timbre,
    pub phases: Phases<'a>,
    pub controls: &'a Controls,
    /// This stands in for the gain in `controls`.
    pub gain: &'a Signal,
    /// Under FM or Ring, which harmonics have room for their sidebands.
    pub sideband_gate: Option<&'a SidebandGate>,
    pub synthesis: Synthesis<'a>,
    pub hard_sync: Option<HardSync<'a>>,
}

impl<'a> Request<'a> {
    /// A request for the wave with no FM, Ring, Stretch, Damping or hard sync.
    #[inline(always)]
    pub fn plain(run: Run, timbre: &'a Timbre, phases: Phases<'a>, controls: &'a Controls) -> Self {
        let (gain, synthesis) = (&controls.gain, Synthesis::Harmonic);
        Self {
            run,
            timbre,
            phases,
            controls,
            gain,
            sideband_gate: None,
            synthesis,
            hard_sync: None,
        }
    }
}

/// Adds one run of a periodic wave to `out`.
#[inline(always)]
pub(crate) fn add(request: Request, workspace: &mut Workspace, out: &mut Block) {
    let Request { run, timbre, phases, controls, gain, sideband_gate, synthesis, hard_sync } =
        request;
    let Workspace {
        classics,
        ceiling,
        shape_rates,
        rate,
        audible,
        shape_share,
        layer,
        spare,
        positions,
        sums,
        edges,
        ..
    } = workspace;
    let (slowest, fastest) = phases.pitch.range();
    let gain = if fastest <= HIGHEST_WHOLE_RATE || matches!(synthesis, Synthesis::Sidebands(_)) {
        gain
    } else if slowest < 0.5 {
        phases.pitch.write(run, audible);
        audible.join(run, gain, |rate, gain| gain * below_nyquist(rate));
        audible
    } else {
        return;
    };

    let harmonic = matches!(synthesis, Synthesis::Harmonic);
    let hard_sync: Option<HardSync> = hard_sync.filter(|_| timbre.waveform.can_sync());
    if timbre.waveform == Waveform::Sine && harmonic && hard_sync.is_none() {
        return match timbre.method() {
            Method::Goertzel => goertzel::sine(run, phases, gain, out),
            Method::Table(how) => {
                classics.sine.fullest().read(run, phases, how, gain, positions, out)
            }
            Method::Direct => direct::sine(run, phases, gain, out),
        };
    }

    if slowest >= shape_rates[1] || !harmonic {
        shape_share.hold(0.0);
    } else if fastest <= shape_rates[0] {
        shape_share.hold(1.0);
    } else {
        phases.pitch.write(run, shape_share);
        let rates = *shape_rates;
        shape_share.map(run, move |rate| fall(rate, rates));
    }
    let banded = matches!(synthesis, Synthesis::Harmonic | Synthesis::Damped(_));
    let edge_pitch: Pitch = hard_sync
        .map_or(phases.pitch, |it: HardSync| it.edge_pitch(run, phases.pitch, &mut edges.rates));
    let gates = match sideband_gate.filter(|_| banded) {
        Some(sideband_gate) => Gates::within(run, sideband_gate, &controls.harmonics),
        None => Gates::new(run, edge_pitch, rate, &controls.harmonics, *ceiling),
    };
    let mut layers = Layers {
        run,
        method: timbre.method(),
        synthesis,
        phases,
        gates,
        controls,
        gain,
        shape_share,
        positions,
        sums,
        spare,
        out,
    };
    if let Some(sync) = hard_sync {
        return layers.hard_synced(timbre.waveform, sync, classics, &mut edges.buffers);
    }
    match timbre.waveform {
        Waveform::Sine => layers.frame(&classics.sine, phases, gain),
        Waveform::Triangle => layers.classic(Shape::Triangle, classics, layer),
        Waveform::Saw => layers.classic(Shape::Saw, classics, layer),
        Waveform::Square => layers.classic(Shape::Pulse(&controls.width), classics, layer),
        _ => layers.custom(&timbre.custom, layer),
    }
}

fn shape_rates(sample_rate: f64) -> [f32; 2] {
    SHAPE_HZ.map(|hz: f64| (hz / sample_rate) as f32)
}

/// The level of a tone at this rate.
#[inline(always)]
pub(crate) fn below_nyquist(rate: f32) -> f32 {
    fall(rate, [HIGHEST_WHOLE_RATE, 0.5])
}

/// Falls from 1 to 0 as `rate` goes from `start` to `end`.
#[inline(always)]
fn fall(rate: f32, [start, end]: [f32; 2]) -> f32 {
    ((end - rate) / (end - start)).unit()
}
