//! What a window needs on X11, where it runs on a thread of its own.

use std::cell::Cell;
use std::sync::mpsc::Sender;

use baseview::dpi::Size;
use baseview::{WindowContext, WindowSize};
use keyboard_types::{KeyState, KeyboardEvent};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyPressEvent, Window,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::focus::InFrame;

pub const DRAWS_WHEN_MAPPED: bool = true;
pub const HAS_OWN_THREAD: bool = true;

/// X11 needs nothing of a process that has only this window.
pub fn prepare_own_process() {}

/// X11 has one scale for all monitors, so there is nothing to watch.
pub enum MonitorWatch {}

impl MonitorWatch {
    pub fn new(_: &WindowContext) -> Option<Self> {
        None
    }

    pub fn follow(&self, _: &WindowContext) {
        match *self {}
    }
}

/// A display that is named but cannot be reached is found out when the window is opened.
pub fn has_windows() -> bool {
    std::env::var_os("DISPLAY").is_some_and(|display| !display.is_empty())
}

/// The scale that the window library will find. A host must be told the size before it has.
pub fn scale() -> Option<f64> {
    let resources =
        x11rb::resource_manager::new_from_default(&x11rb::connect(None).ok()?.0).ok()?;
    Some(f64::from(resources.get_value::<u32>("Xft.dpi", "").ok()??) / 96.0)
}

/// In pixels, since the library would not apply a host's scale to the first size.
pub fn initial_size(extent: WindowSize) -> Size {
    extent.physical.into()
}

pub fn keep_while_thread_lives(alive: Sender<()>) {
    thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
    ALIVE.set(Some(alive));
}

/// A window that is closed before its loop has started never ends. Only that loop answers this.
pub fn wait_until_running(window: &baseview::Window) -> Result<(), baseview::Error> {
    window.hide()
}

/// `Some` if the keyboard is not the window's, but is in the same top-level window of the host's.
pub fn keyboard_in_frame(&KeyRelay { ref connection, window }: &KeyRelay) -> Option<InFrame> {
    let top_level = |mut window: Window| loop {
        let tree = connection.query_tree(window).ok()?.reply().ok()?;
        if tree.parent == tree.root || tree.parent == x11rb::NONE {
            return Some(window);
        }
        window = tree.parent;
    };
    let holder = connection.get_input_focus().ok()?.reply().ok()?.focus;
    if holder == window || top_level(holder)? != top_level(window)? {
        return None;
    }
    let pointer = connection.query_pointer(window).ok()?.reply().ok()?;
    let size = connection.get_geometry(window).ok()?.reply().ok()?;
    let within = |place: i16, side: u16| u16::try_from(place).is_ok_and(|place: u16| place < side);
    let pointer_is_over_window =
        within(pointer.win_x, size.width) && within(pointer.win_y, size.height);
    Some(InFrame { pointer_is_over_window })
}

/// Passes keys on to the host. X11 gives them to the innermost window that listens, and the window
/// library has no way to refuse one, so a second connection listens for copies.
pub struct KeyRelay {
    connection: RustConnection,
    window: Window,
}

impl KeyRelay {
    pub fn new(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let (connection, window) = (x11rb::connect(None).ok()?.0, handle.window as Window);
        let keys = ChangeWindowAttributesAux::new()
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        connection.change_window_attributes(window, &keys).ok()?.check().ok()?;
        Some(Self { connection, window })
    }

    /// Call it for each key event that the window gets, in order.
    pub fn follow(&self, &KeyboardEvent { state, .. }: &KeyboardEvent, for_host: bool) {
        // After a round trip, the copy is here.
        let _ = self.connection.sync();
        let mut copies = std::iter::from_fn(|| self.connection.poll_for_event().ok()?);
        let copy = copies.find_map(|event| match (event.sent_event(), event, state) {
            (sent, Event::KeyPress(key), KeyState::Down)
            | (sent, Event::KeyRelease(key), KeyState::Up) => Some((sent, key)),
            _ => None,
        });
        // One that another program sent is likely the host's own, and would go round in circles.
        if let (Some((false, key)), true) = (copy, for_host) {
            // It fails if the host's window is gone, and then nobody wants the key.
            let _ = self.send(key);
        }
    }

    /// Sends it where X11 would have, were this window not listening.
    fn send(&self, key: KeyPressEvent) -> Result<(), ReplyError> {
        let parent =
            |of: Window| Ok::<_, ReplyError>(self.connection.query_tree(of)?.reply()?.parent);
        let mut window = parent(self.window)?;
        while window != key.root && window != x11rb::NONE {
            let listening = self.connection.get_window_attributes(window)?.reply()?.all_event_masks;
            if listening.contains(EventMask::KEY_PRESS) {
                let key = KeyPressEvent { event: window, child: x11rb::NONE, ..key };
                return self
                    .connection
                    .send_event(false, window, EventMask::KEY_PRESS, key)?
                    .check();
            }
            window = parent(window)?;
        }
        // A toolkit that listens through XInput still takes events that are sent to its windows.
        let frame = parent(self.window)?;
        let key = KeyPressEvent { event: frame, child: x11rb::NONE, ..key };
        self.connection.send_event(false, frame, EventMask::NO_EVENT, key)?.check()
    }
}
