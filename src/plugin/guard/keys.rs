//! Keys for the host, on Windows. The window library takes every key for the focused window out of the
//! host's message loop, so one that the editor has no use for is posted again, to the host's frame.

use baseview::WindowContext;
use keyboard_types::{Code, Key, KeyState, KeyboardEvent, Location, NamedKey};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::{
    MAPVK_VK_TO_VSC, MapVirtualKeyW, VK_ADD, VK_DECIMAL, VK_DIVIDE, VK_F1, VK_INSERT, VK_MULTIPLY,
    VK_NUMPAD0, VK_SUBTRACT, VkKeyScanW,
};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GetParent, PostMessageW, WM_KEYDOWN, WM_KEYUP, WM_SYSKEYDOWN, WM_SYSKEYUP,
};

pub struct KeyRelay(HWND);

impl KeyRelay {
    pub fn new(window: &WindowContext) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        Some(Self(handle.hwnd.get() as HWND))
    }

    /// The window library also gives a key with Alt to the system, which acts on Alt+F4 by itself.
    pub fn follow(&self, event: &KeyboardEvent, for_host: bool) {
        // With Ctrl down as well, Windows counts the key as an ordinary one.
        let with_alt = event.modifiers.alt() && !event.modifiers.ctrl();
        let closes = with_alt && event.key == Key::Named(NamedKey::F4);
        let Some(key) = virtual_key(event).filter(|_: &u16| for_host && !closes) else { return };
        // The flags say that it was down before, and that it is being let go.
        let (message, flags) = match (event.state, with_alt) {
            (KeyState::Down, false) => (WM_KEYDOWN, u32::from(event.repeat) << 30),
            (KeyState::Down, true) => (WM_SYSKEYDOWN, u32::from(event.repeat) << 30),
            (KeyState::Up, false) => (WM_KEYUP, 3 << 30),
            (KeyState::Up, true) => (WM_SYSKEYUP, 3 << 30),
        };
        let flags =
            flags | u32::from(with_alt) << 29 | u32::from(is_extended(event.code)) << 24 | 1;
        // SAFETY: these take no pointers, and fail for a window that is gone.
        unsafe {
            let (frame, scan_code) =
                (GetParent(self.0), MapVirtualKeyW(key.into(), MAPVK_VK_TO_VSC));
            if !frame.is_null() {
                PostMessageW(frame, message, key.into(), (flags | scan_code << 16) as isize);
            }
        }
    }
}

/// A modifier alone has none: hosts ask the system for those.
fn virtual_key(event: &KeyboardEvent) -> Option<u16> {
    let name = event.key.to_string();
    let number = |text: &str| text.parse::<u16>().ok();
    match (&event.key, event.code) {
        (_, Code::NumpadAdd) => Some(VK_ADD),
        (_, Code::NumpadSubtract) => Some(VK_SUBTRACT),
        (_, Code::NumpadMultiply) => Some(VK_MULTIPLY),
        (_, Code::NumpadDivide) => Some(VK_DIVIDE),
        (Key::Character(_), Code::NumpadDecimal) => Some(VK_DECIMAL),
        (Key::Character(_), _) if event.location == Location::Numpad => {
            Some(VK_NUMPAD0 + number(&name)?)
        }
        (Key::Character(_), _) => {
            // SAFETY: it takes no pointers.
            let key_and_shifts = unsafe { VkKeyScanW(name.encode_utf16().next()?) };
            (key_and_shifts != -1).then_some(key_and_shifts as u16 & 0xff)
        }
        (Key::Named(NamedKey::Shift | NamedKey::Control | NamedKey::Alt), _) => None,
        (Key::Named(NamedKey::Insert), _) => Some(VK_INSERT),
        (Key::Named(_), _) => match name.strip_prefix('F').and_then(number) {
            Some(function) => Some(VK_F1 + function - 1),
            // The web took its key codes from Windows.
            None => Some(event.key.legacy_keycode() as u16).filter(|&code| code != 0),
        },
    }
}

/// Whether it is the later of two keys that share a scan code.
fn is_extended(code: Code) -> bool {
    use Code::*;
    matches!(code, ArrowLeft | ArrowRight | ArrowUp | ArrowDown | Home | End | PageUp | PageDown)
        || matches!(code, Insert | Delete | NumpadEnter | NumpadDivide)
}
