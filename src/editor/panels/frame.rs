//! What surrounds the sections: the preset's bar, undo and redo, the tabs, notices and the grip.

use egui::accesskit::{Live, Node};
use egui::{
    Align2, CursorIcon, Key, Modifiers, Rect, Role, Sense, Vec2, ViewportCommand, pos2, vec2,
};

use crate::editor::dialogs::{browser, saver};
use crate::editor::host::history::Direction;
use crate::editor::host::session::Session;
use crate::editor::host::{presets, recordings};
use crate::editor::layout;
use crate::editor::view::{Tab, TabRow};
use crate::editor::widgets::canvas::{Canvas, DESIGN, SCALES, area, column};
use crate::editor::widgets::steps::{self, describe};
use crate::editor::widgets::theme::*;
use crate::engine::internal::Osc;
use crate::patch::Id;

const HINT: &str = "Drag or scroll to turn, with Shift for fine steps. Click a value to type it, double-click to reset, and right-click to modulate.";

const FAULT: &str = "Sinewright has stopped after an internal error.";
const AFTER_FAULT: &str = "The sound's settings are safe, and the song can still be saved. To start Sinewright again, reopen the song, or switch the plugin off and on.";

pub fn show_presets(canvas: &Canvas, session: &mut Session) {
    let bar = layout::PRESETS;
    let cell = |left: f32, width: f32| area(bar.left() + left, bar.top(), width, bar.height());
    let (label, edited) = presets::loaded(session);
    if canvas.arrow(cell(0.0, 24.0), "Previous preset", Vec2::LEFT) {
        presets::step(session, Direction::Back);
    }

    let (plate, name) = (cell(27.0, 248.0), label.as_ref().map_or("Presets", |label| &label.name));
    let response = canvas.interact(plate, "Preset", Role::Button, Sense::click());
    describe(&response, |node| {
        node.set_description(format!("{name}{}", if edited { ", edited" } else { "" }))
    });
    canvas.fill(plate, 4.0, if response.hovered() { HOVERED } else { PANEL });
    canvas.text(plate.shrink2(vec2(20.0, 0.0)), Align2::CENTER_CENTER, name, BODY, TEXT);
    if edited {
        canvas.disc(plate.right_center() - vec2(11.0, 0.0), 3.0, ACCENT);
    }
    let help = "Browse the presets; a dot shows that the sound has been edited";
    if response.on_hover_text(help).clicked() {
        browser::open(session);
    }

    if canvas.arrow(cell(278.0, 24.0), "Next preset", Vec2::RIGHT) {
        presets::step(session, Direction::Forward);
    }
    if canvas.button(cell(308.0, 66.0), "Save as", "Save as…", "Save the whole sound as a preset")
    {
        saver::open(session, label);
    }
}

/// The way through the history that a key leads, by each system's habit.
pub fn shortcut(key: Key, modifiers: Modifiers) -> Option<Direction> {
    match key {
        _ if !modifiers.command || modifiers.alt => None,
        Key::Z if modifiers.shift => Some(Direction::Forward),
        Key::Z => Some(Direction::Back),
        Key::Y if !modifiers.mac_cmd => Some(Direction::Forward),
        _ => None,
    }
}

pub fn show_history(canvas: &mut Canvas, session: &mut Session) {
    let command = if canvas.context().os().is_mac() { "Command" } else { "Ctrl" };
    let buttons = [(Direction::Back, "Undo", "Z"), (Direction::Forward, "Redo", "Shift+Z")];
    for (index, (direction, verb, keys)) in buttons.into_iter().enumerate() {
        let next = session.gestures.history().next(direction).map(|step| step.name.clone());
        let help = format!("{verb}: {} ({command}+{keys})", next.as_deref().unwrap_or("nothing"));
        canvas.dim(next.is_none());
        if canvas.button(
            column(layout::HISTORY, index, 2).shrink2(vec2(1.5, 0.0)),
            verb,
            verb,
            &help,
        ) {
            session.travel(direction);
        }
    }
    canvas.dim(false);
    let typing = canvas.context().text_edit_focused();
    canvas.ui.input(|input| {
        for event in input.events.iter().filter(|_| !typing && !input.pointer.any_down()) {
            if let egui::Event::Key { key, modifiers, pressed: true, .. } = *event {
                shortcut(key, modifiers).into_iter().for_each(|way| session.travel(way));
            }
        }
    });
}

/// A source's tab also shows its level, and has a light while the source can be heard.
pub fn show_tabs(canvas: &Canvas, row: TabRow, session: &mut Session) {
    for (index, &tab) in row.tabs().iter().enumerate() {
        let (rect, name): (Rect, String) = (row.place_of(index), tab.name());
        let response = canvas.interact(rect, &name, Role::Tab, Sense::click());
        if response.clicked() {
            session.view.choose(tab);
            canvas.context().request_repaint();
        }
        let shown: bool = session.view.has(tab);
        describe(&response, |node| node.set_selected(shown));
        canvas.fill(rect, 4.0, if shown || response.hovered() { RAISED } else { PANEL });
        let ink = if shown { ACCENT } else { MUTED };
        let level: Id = match tab {
            Tab::Osc(Osc::One) => Id::Osc1Level,
            Tab::Osc(Osc::Two) => Id::Osc2Level,
            Tab::Resynth => Id::ResynthLevel,
            Tab::Noise => Id::NoiseLevel,
            _ => {
                canvas.text(rect, Align2::CENTER_CENTER, &name, LABEL, ink);
                continue;
            }
        };
        let has_sound: bool = tab != Tab::Resynth || !session.assets.recordings.zones().is_empty();
        let is_heard: bool =
            has_sound && level.engine.is_some_and(|it| session.settings.uses(it, &session.routing));
        let remark: String =
            if is_heard { level.show(session.values[level]) } else { "Off".into() };
        describe(&response, |node| node.set_description(remark.as_str()));
        canvas.disc(
            rect.left_center() + vec2(11.0, 0.0),
            3.0,
            if is_heard { ACCENT } else { HOVERED },
        );
        canvas.text(rect.with_min_x(rect.left() + 21.0), Align2::LEFT_CENTER, &name, LABEL, ink);
        canvas.text(rect.shrink2(vec2(8.0, 0.0)), Align2::RIGHT_CENTER, &remark, SMALL, MUTED);
    }
}

pub fn show_message(canvas: &Canvas, session: &mut Session) {
    let mut strip: Rect = layout::MESSAGE;
    if let Some(path) = session.message.as_ref().and_then(|it| it.likely_recording.clone()) {
        let button: Rect = strip.with_min_x(strip.right() - 110.0).shrink2(vec2(0.0, 3.0));
        strip = strip.with_max_x(button.left() - 8.0);
        if canvas.button(
            button,
            "Resynthesise it",
            "Resynthesise it",
            "Play this file as sines, in Resynth",
        ) {
            recordings::load(session, vec![path], false);
        }
    }
    let (text, colour) = match &session.message {
        Some(message) => (message.text.as_str(), if message.is_error { ALARM } else { TEXT }),
        None if session.worker.pending > 0 => ("Working…", MUTED),
        None => (HINT, MUTED),
    };
    canvas.text(strip, Align2::LEFT_CENTER, text, LABEL, colour);
    let response = canvas.interact(strip, "Message", Role::Status, Sense::CLICK);
    describe(&response, |node| {
        node.set_label(session.message.as_ref().map_or("", |message| &message.text));
        node.set_live(Live::Polite);
    });
    if session.message.is_some() && response.on_hover_text(text).clicked() {
        session.message = None;
    }
}

/// Takes the place of the scope and the spectrum for as long as the instance is stopped.
pub fn show_fault(canvas: &Canvas) {
    let panel = layout::SCOPE.union(layout::SPECTRUM);
    let (heading, advice) = panel.shrink(20.0).split_top_bottom_at_fraction(0.45);
    canvas.fill(panel, 6.0, SCREEN);
    canvas.text(heading, Align2::CENTER_BOTTOM, FAULT, LARGE, ALARM);
    canvas.text(advice.shrink2(vec2(0.0, 12.0)), Align2::CENTER_TOP, AFTER_FAULT, BODY, TEXT);
    let response = canvas.interact(panel, "Fault", Role::Alert, Sense::hover());
    describe(&response, |node: &mut Node| {
        node.set_label(format!("{FAULT} {AFTER_FAULT}"));
        node.set_live(Live::Assertive);
    });
}

/// For hosts whose frame cannot be dragged.
pub fn show_grip(canvas: &Canvas) {
    let grip = Rect::from_min_max((DESIGN - Vec2::splat(14.0)).to_pos2(), DESIGN.to_pos2());
    for reach in [5.0, 9.0] {
        let corner = grip.max - Vec2::splat(2.0);
        canvas.line(
            [pos2(corner.x - reach, corner.y), pos2(corner.x, corner.y - reach)],
            1.0,
            MUTED,
        );
    }
    let response = canvas.interact(grip, "Window size", Role::Slider, Sense::drag());
    let percent = |scale: f32| (100.0 * f64::from(scale)).round();
    describe(&response, |node| {
        steps::offer_number(
            node,
            percent(canvas.scale()),
            [SCALES.min, SCALES.max].map(percent),
            10.0,
        )
    });
    let stepped: f32 = steps::of_keys(&response).iter().map(|(by, _)| (by.x + by.y).signum()).sum();
    let scale = match (response.interact_pointer_pos(), steps::given(&response)) {
        (Some(pointer), _) if response.drag_delta().length() > 0.0 => {
            Some((pointer.to_vec2() / grip.center().to_vec2()).max_elem())
        }
        (_, Some(egui::accesskit::ActionData::NumericValue(percent))) if percent > 0.0 => {
            Some(percent as f32 / 100.0)
        }
        _ => (stepped != 0.0).then(|| ((10.0 * canvas.scale()).round() + stepped) / 10.0),
    };
    if let Some(scale) = scale {
        let size = (DESIGN * SCALES.clamp(scale)).round();
        canvas.context().send_viewport_cmd(ViewportCommand::InnerSize(size));
    }
    response.on_hover_cursor(CursorIcon::ResizeNwSe);
}
