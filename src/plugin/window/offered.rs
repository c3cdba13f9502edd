//! A key that a VST3 host offers to the view, as the event that the system would have sent.

use keyboard_types::{Code, Key, KeyState, KeyboardEvent, Modifiers, NamedKey};
use vst3::Steinberg::KeyModifier_::{kAlternateKey, kCommandKey, kShiftKey};
use vst3::Steinberg::VirtualKeyCodes_::*;
use vst3::Steinberg::{KeyModifier, VirtualKeyCodes};

/// The press of a key, from the arguments of `onKeyDown`. `None` if a text field has no use for it.
pub fn key_press(character: u16, virtual_key: i16, held: i16) -> Option<KeyboardEvent> {
    let command = if cfg!(target_os = "macos") { Modifiers::META } else { Modifiers::CONTROL };
    let mut modifiers = Modifiers::empty();
    for (flag, modifier) in
        [(kShiftKey, Modifiers::SHIFT), (kAlternateKey, Modifiers::ALT), (kCommandKey, command)]
    {
        modifiers.set(modifier, held as KeyModifier & flag != 0);
    }
    let typed = || {
        // On macOS plain letters go on to the window itself, which knows the layout and dead keys.
        let arrives_anyway = cfg!(target_os = "macos") && !modifiers.contains(command);
        let letter = char::from_u32(character.into())
            .filter(|letter: &char| !letter.is_control() && !arrives_anyway)?;
        // Some hosts give the letter as it would be without Shift.
        let shifted = modifiers.contains(Modifiers::SHIFT);
        Some(Key::Character(if shifted { letter.to_uppercase().collect() } else { letter.into() }))
    };
    let key = editing_key(virtual_key as VirtualKeyCodes).or_else(typed)?;
    let (state, code) = (KeyState::Down, Code::Unidentified);
    Some(KeyboardEvent { state, key, code, modifiers, ..KeyboardEvent::default() })
}

fn editing_key(virtual_key: VirtualKeyCodes) -> Option<Key> {
    let text = |text: &str| Some(Key::Character(text.into()));
    Some(Key::Named(match virtual_key {
        KEY_BACK => NamedKey::Backspace,
        KEY_TAB => NamedKey::Tab,
        KEY_RETURN | KEY_ENTER => NamedKey::Enter,
        KEY_ESCAPE => NamedKey::Escape,
        KEY_END => NamedKey::End,
        KEY_HOME => NamedKey::Home,
        KEY_LEFT => NamedKey::ArrowLeft,
        KEY_UP => NamedKey::ArrowUp,
        KEY_RIGHT => NamedKey::ArrowRight,
        KEY_DOWN => NamedKey::ArrowDown,
        KEY_PAGEUP => NamedKey::PageUp,
        KEY_PAGEDOWN | KEY_NEXT => NamedKey::PageDown,
        KEY_DELETE => NamedKey::Delete,
        KEY_SPACE => return text(" "),
        KEY_NUMPAD0..=KEY_NUMPAD9 => return text(&(virtual_key - KEY_NUMPAD0).to_string()),
        KEY_MULTIPLY => return text("*"),
        KEY_ADD => return text("+"),
        KEY_SUBTRACT => return text("-"),
        KEY_DECIMAL => return text("."),
        KEY_DIVIDE => return text("/"),
        KEY_EQUALS => return text("="),
        _ => return None,
    }))
}
