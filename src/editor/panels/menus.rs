//! The menus of a control: the entries of a list, and what else can be done to a knob.

use egui::accesskit::Action;
use egui::{Button, Key, Modifiers, Popup, Response, SetOpenCommand, Ui};

use crate::editor::host::routes;
use crate::editor::host::session::Session;
use crate::editor::widgets::canvas::id_of;
use crate::engine::{Parameter, RouteSource};
use crate::patch::Id;
use crate::patch::wiring::source_name;

/// A list goes on in a new column after this many entries: for a short list, and for a long one.
const ROWS: [usize; 2] = [10, 20];

/// What a knob's menu may ask the user to type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Value,
    MacroName(usize),
}

/// Gives the entry that has been chosen. `toggled` is whether the list has just been asked to open
/// or to close.
pub fn list(names: &[&str], current: usize, response: &Response, toggled: bool) -> Option<usize> {
    let popup = Popup::menu(response).open_memory(toggled.then_some(SetOpenCommand::Toggle));
    let (rows, mut picked) = (ROWS[usize::from(names.len() > 2 * ROWS[0])], None);
    show(popup, response, |ui| {
        ui.horizontal_top(|ui| {
            for (column, names) in names.chunks(rows).enumerate() {
                ui.vertical(|ui| {
                    for (index, name) in (column * rows..).zip(names) {
                        let entry = Button::selectable(index == current, *name)
                            .wrap_mode(egui::TextWrapMode::Extend);
                        let width = 3.5 * ui.spacing().interact_size.y;
                        if chosen(ui, entry.min_size([width, 0.0].into())) {
                            picked = Some(index);
                        }
                    }
                });
            }
        });
    });
    picked
}

/// Whether the right button, or what stands for it, has just been used on a control.
pub fn is_asked_for(response: &Response) -> bool {
    let (mac, focused) = (response.ctx.os().is_mac(), response.has_focus());
    let clicked = response.clicked();
    response.secondary_clicked()
        || response.ctx.input_mut(|input| {
            clicked && mac && input.modifiers.ctrl
                || focused && input.consume_key(Modifiers::SHIFT, Key::F10)
                || input.has_accesskit_action_request(response.id, Action::ShowContextMenu)
        })
}

/// Returns what the user wants to type, if anything.
pub fn knob(session: &mut Session, id: Id, response: &Response, asked: bool) -> Option<Typing> {
    let popup = Popup::menu(response).open_memory(asked.then_some(SetOpenCommand::Bool(true)));
    let (mut typing, mut added) = (None, None);
    show(popup, response, |ui| {
        typing = chosen(ui, Button::new("Type a value")).then_some(Typing::Value);
        if chosen(ui, Button::new(format!("Reset to {}", id.show(id.default)))) {
            session.gestures.set(id, id.default);
        }
        if let Some(index) = Id::MACROS.iter().position(|&it: &Id| it == id)
            && chosen(ui, Button::new("Rename"))
        {
            typing = Some(Typing::MacroName(index));
        }
        let Some(target) = (if id == Id::Frequency { Some(Parameter::Pitch) } else { id.engine })
        else {
            return;
        };
        ui.separator();
        for source in RouteSource::ALL.into_iter().filter(|&source| source != RouteSource::Off) {
            let name = source_name(source);
            let existing = routes::find(session, source, target);
            let verb = if existing.is_some() { "Remove route" } else { "Route" };
            if chosen(ui, Button::selectable(existing.is_some(), format!("{verb} from {name}"))) {
                match existing {
                    Some(index) => routes::remove(session, index),
                    None => added = routes::add(session, source, target),
                }
            }
        }
    });
    if let Some(amount) = added {
        response.ctx.memory_mut(|memory| memory.request_focus(id_of(amount.name)));
    }
    typing
}

fn chosen(ui: &mut Ui, button: Button) -> bool {
    let clicked = ui.add(button).clicked();
    if clicked {
        // Or it would go on to whatever takes the focus next.
        ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter));
        ui.close();
    }
    clicked
}

/// The focus goes back to the control when its menu closes.
fn show(popup: Popup, control: &Response, contents: impl FnOnce(&mut Ui)) {
    let popup = popup.style(egui::style::StyleModifier::new(|style| {
        style.visuals.widgets.inactive.weak_bg_fill = egui::Color32::TRANSPARENT;
        style.spacing.item_spacing.y = 0.0;
    }));
    let Some(shown) = popup.show(contents) else { return };
    if shown.response.should_close() && !shown.response.clicked_elsewhere() {
        control.request_focus();
    }
}
