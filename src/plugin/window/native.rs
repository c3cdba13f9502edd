//! What a window needs on Windows and macOS, where it runs on the host's own thread.

use std::sync::mpsc::Sender;

use baseview::WindowSize;
use baseview::dpi::Size;

use super::focus::InFrame;
#[cfg(windows)]
pub use crate::plugin::guard::dpi::{MonitorWatch, scale_for_each_monitor as prepare_own_process};
#[cfg(windows)]
pub use crate::plugin::guard::keys::KeyRelay;

pub const DRAWS_WHEN_MAPPED: bool = false;
pub const HAS_OWN_THREAD: bool = false;

/// The window library draws by `NSView`'s display link, which came with macOS 14. Earlier systems
/// raise an exception that nothing catches.
#[cfg(target_os = "macos")]
pub fn has_windows() -> bool {
    objc2::available!(macos = 14.0)
}

#[cfg(not(target_os = "macos"))]
pub fn has_windows() -> bool {
    cfg!(windows)
}

/// It depends on the screen that the window opens on.
pub fn scale() -> Option<f64> {
    None
}

pub fn initial_size(extent: WindowSize) -> Size {
    extent.logical.into()
}

/// There is no thread to wait for.
pub fn keep_while_thread_lives(_: Sender<()>) {}

pub fn wait_until_running(_: &baseview::Window) -> Result<(), baseview::Error> {
    Ok(())
}

/// A frame is activated before the window gets the click, so it never takes the keyboard unasked.
pub fn keyboard_in_frame(_: &KeyRelay) -> Option<InFrame> {
    None
}

/// macOS needs nothing of a process that has only this window.
#[cfg(not(windows))]
pub fn prepare_own_process() {}

/// macOS tells the window library of each monitor's scale.
#[cfg(not(windows))]
pub enum MonitorWatch {}

#[cfg(not(windows))]
impl MonitorWatch {
    pub fn new(_: &baseview::WindowContext) -> Option<Self> {
        None
    }

    pub fn follow(&self, _: &baseview::WindowContext) {
        match *self {}
    }
}

/// The window library hands an ignored key to the system.
#[cfg(not(windows))]
pub enum KeyRelay {}

#[cfg(not(windows))]
impl KeyRelay {
    pub fn new(_: &baseview::WindowContext) -> Option<Self> {
        None
    }

    pub fn follow(&self, _: &keyboard_types::KeyboardEvent, _: bool) {
        match *self {}
    }
}
