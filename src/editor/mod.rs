//! The window.
//!
//! Everything is laid out in the units of a 1,280 by 720 canvas, which is scaled to fit. The
//! audio thread is reached only through the link, the host only through gestures, and files only
//! through the worker: all three are in `host`.

mod app;
mod dialogs;
mod displays;
mod host;
mod layout;
mod panels;
#[cfg(test)]
mod tests;
mod view;
mod widgets;

pub use app::App;
pub use host::gestures::{Edit, TellHost};
pub use host::history::History;
pub use host::link::{Link, OWN_NOTE_ID, Tap};
pub use widgets::canvas::{DESIGN, SCALES};
