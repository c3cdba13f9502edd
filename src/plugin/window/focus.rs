//! Getting the keyboard from the host, and keeping it while a text field is open.
//!
//! Taking the keyboard once, as a button goes down, is not enough on X11. The same click makes the
//! window manager activate the host's frame, and the frame then takes the keyboard back.

use std::cell::Cell;

use baseview::WindowContext;

#[derive(Default)]
pub struct Focus {
    /// Whether a text field was open when last asked.
    typing: Cell<bool>,
    /// Whether the user has moved on to one of the host's own controls since the last click.
    left: Cell<bool>,
}

/// Where the keyboard is, when the host's frame has it.
#[derive(Clone, Copy)]
pub struct InFrame {
    /// With the pointer over the plugin's window, the user cannot have clicked a host's control.
    pub pointer_is_over_window: bool,
}

impl Focus {
    /// Takes the keyboard. If the system refuses, the mouse still works.
    pub fn take(&self, window: &WindowContext) {
        self.left.set(false);
        let _ = window.focus();
    }

    /// Takes the keyboard as a text field opens, and whenever the frame takes it from that field
    /// unasked. Another program, or another of the host's windows, may always have the keyboard.
    pub fn follow(
        &self,
        window: &WindowContext,
        typing: bool,
        in_frame: impl FnOnce() -> Option<InFrame>,
    ) {
        let was_typing = self.typing.replace(typing);
        if typing && !was_typing {
            self.take(window);
        } else if typing && !self.left.get() {
            match in_frame() {
                Some(InFrame { pointer_is_over_window: true }) => self.take(window),
                Some(_) => self.left.set(true),
                None => {}
            }
        }
    }
}
