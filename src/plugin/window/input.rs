//! The window library's events as egui's, and the clipboard.

use std::time::Instant;

use baseview::{MouseButton, MouseEvent, ScrollDelta, WindowEvent, WindowSize};
use copypasta::{ClipboardContext, ClipboardProvider};
use egui::{
    Event, Modifiers, MouseWheelSource, MouseWheelUnit, OutputCommand, PointerButton, Pos2,
    RawInput, Rect, TouchPhase, ViewportId, pos2, vec2,
};
use keyboard_types::{Code, Key, KeyState, KeyboardEvent};

pub struct Input {
    events: Vec<Event>,
    pointer: Option<Pos2>,
    modifiers: Modifiers,
    /// The keys that are down and were the editor's. A release goes where its press went.
    kept: Vec<Code>,
    focused: bool,
    opened: Instant,
    max_texture_side: usize,
    /// Opened at first use, since on X11 it starts a thread.
    clipboard: Option<ClipboardContext>,
}

impl Input {
    pub fn new(max_texture_side: usize) -> Self {
        Self {
            events: Vec::new(),
            pointer: None,
            modifiers: Modifiers::NONE,
            kept: Vec::new(),
            focused: true,
            opened: Instant::now(),
            max_texture_side,
            clipboard: None,
        }
    }

    pub fn take(&mut self, WindowSize { logical, scale_factor, .. }: WindowSize) -> RawInput {
        let size = vec2(logical.width as f32, logical.height as f32);
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
            max_texture_side: Some(self.max_texture_side),
            time: Some(self.opened.elapsed().as_secs_f64()),
            events: std::mem::take(&mut self.events),
            focused: self.focused,
            ..RawInput::default()
        };
        input.viewports.entry(ViewportId::ROOT).or_default().native_pixels_per_point =
            Some(scale_factor as f32);
        input
    }

    pub fn window(&mut self, event: WindowEvent) {
        self.focused = matches!(event, WindowEvent::Focused);
        self.events.push(Event::WindowFocused(self.focused));
        if !self.focused {
            self.kept.clear();
        }
    }

    /// Whether it is one that egui takes.
    pub fn mouse(&mut self, event: MouseEvent, scale: f64) -> bool {
        let pressed = matches!(event, MouseEvent::ButtonPressed { .. });
        let event = match event {
            MouseEvent::CursorMoved { position, modifiers } => {
                self.hold(modifiers);
                let point = pos2(position.x as f32, position.y as f32) / scale as f32;
                Event::PointerMoved(*self.pointer.insert(point))
            }
            MouseEvent::ButtonPressed { button, modifiers }
            | MouseEvent::ButtonReleased { button, modifiers } => {
                let button = match button {
                    MouseButton::Left => PointerButton::Primary,
                    MouseButton::Right => PointerButton::Secondary,
                    _ => return false,
                };
                let Some(pos) = self.pointer else { return false };
                Event::PointerButton { pos, button, pressed, modifiers: self.hold(modifiers) }
            }
            MouseEvent::WheelScrolled { delta, modifiers } => {
                let (unit, delta) = match delta {
                    ScrollDelta::Lines { x, y } => (MouseWheelUnit::Line, vec2(x, y)),
                    ScrollDelta::Pixels { x, y } => (MouseWheelUnit::Point, vec2(x, y)),
                };
                let (phase, source) = (TouchPhase::Move, MouseWheelSource::Unknown);
                Event::MouseWheel { unit, delta, modifiers: self.hold(modifiers), phase, source }
            }
            // The last position is kept, for a button that is released outside.
            MouseEvent::CursorLeft => Event::PointerGone,
            _ => return false,
        };
        self.events.push(event);
        true
    }

    /// Takes a key if the editor `uses` any event that it comes to, and says whether it did.
    pub fn key(&mut self, event: &KeyboardEvent, uses: impl Fn(&Event) -> bool) -> bool {
        let (modifiers, pressed) = (self.hold(event.modifiers), event.state == KeyState::Down);
        // A layout with no Latin letters has its shortcuts where an American one does.
        let place = || event.code.to_string().strip_prefix("Key").and_then(egui::Key::from_name);
        let key = egui::Key::from_name(&event.key.to_string())
            .or_else(|| place().filter(|_| modifiers.command));
        let stroke = key.map(|key| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: event.repeat,
            modifiers,
        });
        // AltGr, with which many layouts type, can arrive as Ctrl and Alt.
        let shortcut = modifiers.command && !modifiers.alt;
        // Only on macOS does Alt alone type characters. Elsewhere it makes a host's shortcut.
        let with_alt = modifiers.alt && !modifiers.ctrl && !cfg!(target_os = "macos");
        let meaning = match (&event.key, key) {
            _ if !pressed => None,
            (_, Some(egui::Key::X)) if shortcut => Some(Event::Cut),
            (_, Some(egui::Key::C)) if shortcut => Some(Event::Copy),
            (_, Some(egui::Key::V)) if shortcut => Some(Event::Paste(String::new())),
            (Key::Character(text), _) if !shortcut && !with_alt => Some(Event::Text(text.clone())),
            _ => None,
        };
        let was_kept = self.kept.extract_if(.., |code| *code == event.code).count() > 0;
        let kept = if pressed { stroke.iter().chain(&meaning).any(uses) } else { was_kept };
        if kept {
            self.kept.extend(pressed.then_some(event.code));
            let meaning = match meaning {
                Some(Event::Paste(_)) => self.paste(),
                other => other,
            };
            self.events.extend(stroke.into_iter().chain(meaning));
        }
        kept
    }

    pub fn copy(&mut self, commands: Vec<OutputCommand>) {
        for command in commands {
            if let OutputCommand::CopyText(text) = command {
                // A system without a clipboard has nowhere to put it.
                let _ = self.clipboard().map(|clipboard| clipboard.set_contents(text));
            }
        }
    }

    fn paste(&mut self) -> Option<Event> {
        self.clipboard()?.get_contents().ok().map(Event::Paste)
    }

    fn clipboard(&mut self) -> Option<&mut ClipboardContext> {
        self.clipboard = self.clipboard.take().or_else(|| ClipboardContext::new().ok());
        self.clipboard.as_mut()
    }

    /// Takes note of the modifier keys that are down.
    fn hold(&mut self, down: keyboard_types::Modifiers) -> Modifiers {
        let mac_cmd = cfg!(target_os = "macos") && down.meta();
        let command = if cfg!(target_os = "macos") { mac_cmd } else { down.ctrl() };
        let now =
            Modifiers { alt: down.alt(), ctrl: down.ctrl(), shift: down.shift(), mac_cmd, command };
        if std::mem::replace(&mut self.modifiers, now) != now {
            self.events.push(Event::ModifiersChanged(now));
        }
        now
    }
}
