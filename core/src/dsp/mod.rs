//! Oscillators: everything between a phase and its samples.
//!
//! An [`Oscillator`] owns one wrapping 64-bit [`Phase`], and every [`Algorithm`] is a way to turn
//! that phase into samples. Nothing else is remembered from one [`Run`] to the next, so nothing
//! drifts, and neither the algorithm nor the length of a run moves pitch, phase or level.
//!
//! Pitch is given as a *rate*, in cycles per sample. Nothing here allocates while rendering.
//!
//! ```
//! use sinewright_core::dsp::*;
//!
//! let timbre = Timbre::new(Waveform::Sine, Algorithm::Goertzel);
//! let mut workspace = Workspace::new(48_000.0);
//! let (run, pitch) = (Run::new(Isa::detect(), 48), Pitch::steady(1_000.0 / 48_000.0));
//! let mut oscillator = Oscillator::default();
//! let mut out = Block::default();
//!
//! oscillator.add(run, &timbre, pitch, &Controls::default(), &mut workspace, &mut out);
//! oscillator.advance(run, pitch);
//! assert_eq!(out[12], 1.0);
//! ```

mod biquad;
mod dc_blocker;
mod delay_line;
mod filter;
mod harmonics;
mod kernels;
mod oscillator;
mod oversampler;
mod phase;
mod recording;
mod saturator;
mod table;
mod vector;

pub(crate) use biquad::{Biquad, BiquadState, Prototype, one_pole};
pub(crate) use dc_blocker::DcBlocker;
pub(crate) use delay_line::{DelayLine, REACH, SLOW_SLOPE};
pub(crate) use filter::cascade::{Cascade, CascadeBuffers};
pub(crate) use filter::section::{FilterState, Response};
pub use harmonics::bands::MAX_HARMONICS;
pub(crate) use harmonics::loss_series::{INAUDIBLE_LOSS, LossSeries};
pub(crate) use harmonics::sideband_gate::highest_sideband;
pub use harmonics::spectrum::Spectrum;
pub(crate) use kernels::grains::{Half, LONGEST_HOP};
pub(crate) use kernels::noise::random;
pub(crate) use kernels::noise_layer::{NoiseLayer, NoiseLayerShaping};
pub(crate) use kernels::scattering::{Coefficients, Junction, LINES, Lanes};
pub(crate) use kernels::sidebands::{HIGHEST_WHOLE_RATE, HIGHEST_WHOLE_SIDEBAND};
pub(crate) use kernels::synced_sine::HARMONICS_PER_CYCLE as SYNCED_HARMONICS_PER_CYCLE;
pub(crate) use kernels::tones::{Tone, Tones};
pub use oscillator::controls::Controls;
pub(crate) use oscillator::hard_sync::{FAINT_SHARE_OF_CEILING, HardSync};
pub use oscillator::periodic::Workspace;
pub(crate) use oscillator::plain::{PlainCopies, PlainWave};
pub use oscillator::state::Oscillator;
pub(crate) use oscillator::synthesiser::Synthesiser;
pub(crate) use oscillator::take::{CopyState, Modulators, Take};
pub use oscillator::timbre::{Algorithm, Timbre, Waveform};
pub(crate) use oscillator::timbre::{Features, Method, Sound};
pub(crate) use oversampler::{DELAY as OVERSAMPLER_DELAY, Oversampled, Oversampler};
pub use phase::accumulator::Phase;
pub(crate) use phase::banks::{BANKS, FreeBanks, STRETCHED_PARTIALS};
pub(crate) use phase::carriers::MOST_PARTIALS;
pub use phase::pitch::{Curve, Pitch};
pub(crate) use recording::player::{Player, PlayerBuffers, Voicing};
pub(crate) use recording::timeline::STRIDES_PER_SECOND;
pub use recording::{Recording, RecordingError, RootOrigin};
pub(crate) use saturator::{Distortion, Saturation};
pub use table::spline::Interpolation;
pub(crate) use table::wave::LOWEST_TABLE_HZ;
pub use table::wave::Wave;
pub(crate) use vector::heap::on_heap;
pub(crate) use vector::polynomial::sine;
pub use vector::signal::{Sample, Signal};
pub use vector::simd::{Block, Isa, MAX_RUN, Run};
