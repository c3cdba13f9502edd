//! Host glue: entry points, events in and out, and the window's place in a host.
//!
//! A host calls the [`guard`], which turns a block's events into cues for an [`instance`]. The
//! framework describes the plugin, and is the host of `sinewright play`.

mod cue;
mod description;
#[allow(unsafe_code, reason = "hosts and OpenGL speak C")]
pub mod guard;
mod instance;
mod note_modulation;
mod parameters;
mod player;
pub mod standalone;
mod throttle;
mod translate;
mod window;

pub use description::Sinewright;
