//! The instrument: notes to voices, envelopes, LFOs, tuning, the mix and its effects.
//!
//! Give an [`Engine`] its [`Settings`] and [`Event`]s, and call [`Engine::render`] for the samples
//! in between. A change takes effect at the next sample rendered, and moves there over 20 ms unless
//! nothing is sounding. The sound does not depend on how the calls are cut up. Only
//! [`Engine::new`] allocates.
//!
//! ```
//! use sinewright_core::engine::{Engine, Event, Layout, Note, Settings};
//!
//! let mut settings = Settings::default();
//! settings.level = 0.0;
//! settings.attack = 0.0;
//!
//! let mut engine = Engine::new(48_000.0, Layout::Mono);
//! engine.set(&settings);
//! engine.handle(Event::NoteOn(Note::key(69), 1.0));
//! let mut samples = [0.0; 480];
//! engine.render(&mut [&mut samples], |_, _| {});
//!
//! let expected = (std::f64::consts::TAU * 440.0 * 100.0 / 48_000.0).sin();
//! assert!((f64::from(samples[100]) - expected).abs() < 1e-7);
//! ```

mod api;
mod cc_out;
mod cost;
mod effects;
mod instrument;
mod modulation;
mod notes;
mod parameters;
mod reading;
mod render;
mod voice;

pub use api::effects::{Chorus, Delay, Drive, DriveShape, Effects, Equaliser, Reverb};
pub use api::event::{Event, Expression, Note, Notes, Report, Transport};
pub use api::parameter::Parameter;
pub use api::period::Period;
pub use api::route::{FREE_ROUTES, FreeRoute, ROUTES, Route, RouteSource, RouteTarget};
pub use api::settings::{
    FilterType, Layout, LfoShape, MAX_UNISON, MAX_VOICES, Mode, Restrike, Settings,
};
pub use api::sources::{NoiseColour, Osc2, Resynth, SpreadMode};
pub use api::tuning::Tuning;
pub use api::voice_lfo::{LfoCurve, LfoMode, LfoPoint, VoiceLfo, VoiceLfoShape};
pub use instrument::Engine;

/// What the plugin and its window need besides. None of it is a supported API.
#[doc(hidden)]
pub mod internal {
    pub use super::api::route::ALL_ROUTES;
    pub use super::api::tuning::{A4_HZ, MIDDLE_C};
    pub use super::modulation::ramp::SMOOTHING_SECONDS;
    pub use super::modulation::voice_lfo::lfo_picture;
    pub use super::notes::cc;
    pub use super::notes::channels::{Channels, Effect};
    pub use super::parameters::scale::Scale;
    pub use super::parameters::{Routing, Scope};
    pub use super::reading::{Reading, travel_range};
    pub use super::voice::filter::tracked_octaves;
    pub use super::voice::shared::Osc;
}
