//! The instrument: notes to voices, envelopes, the LFO, tuning and the mix.
//!
//! Give an [`Engine`] its [`Settings`] and [`Event`]s, and call [`Engine::render`] for the samples
//! in between. A change takes effect at the next sample rendered, and moves there over 20 ms unless
//! nothing is sounding. The sound does not depend on how the calls are cut up. Only
//! [`Engine::new`] allocates.
//!
//! ```
//! use sinewright::engine::{Engine, Event, Layout, Note, Settings};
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

mod input;
mod instrument;
mod modulation;
mod output;
mod route;
mod scale;
mod settings;
mod voice;

pub(crate) use input::cc;
pub(crate) use input::channels::{Channels, Effect};
pub use input::event::{Event, Expression, Note, Notes, Report, Transport};
pub use input::tuning::Tuning;
pub(crate) use input::tuning::{A4_HZ, MIDDLE_C};
pub use instrument::Engine;
pub(crate) use modulation::controls::Control;
pub(crate) use modulation::ramp::SMOOTHING_SECONDS;
pub use output::pan::Layout;
pub(crate) use route::ROUTED_OCTAVES;
pub use route::{ROUTES, Route, RouteSource, RouteTarget};
pub(crate) use scale::{Scale, of as scales};
pub use settings::{FilterType, LfoShape, MAX_UNISON, MAX_VOICES, Mode, Period, Settings};
pub(crate) use voice::sounding::Reading;
