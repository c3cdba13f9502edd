//! Loading, stepping through and clearing the scale and the key map, and whose tuning is in use.

use egui::{Align2, Rect, Role, Sense};

use crate::editor::dialogs::chooser;
use crate::editor::host::files::Wanted;
use crate::editor::host::session::Session;
use crate::editor::widgets::canvas::{Canvas, area};
use crate::editor::widgets::theme::*;
use crate::patch::Assets;

/// `master` is the name of an MTS-ESP master's scale, while that is what is heard.
pub fn show(canvas: &mut Canvas, panel: Rect, session: &mut Session, master: Option<&str>) {
    let cell =
        |left: f32, top: f32, width: f32| area(panel.left() + left, panel.top() + top, width, 22.0);
    if let Some(name) = master {
        let (text, strip) = (format!("MTS-ESP: {name}"), cell(10.0, 152.0, panel.width() - 20.0));
        canvas.text(strip, Align2::LEFT_CENTER, &text, LABEL, ACCENT);
        canvas.interact(strip, &text, Role::Label, Sense::hover()).on_hover_text(&text);
    }
    let rows = [
        (Wanted::Scale, "Scale", "Equal temperament", 44.0),
        (Wanted::KeyMap, "Key map", "Standard", 113.0),
    ];
    for (wanted, caption, usual, top) in rows {
        let file = wanted.heard(&session.assets);
        canvas.dim(master.is_some());
        canvas.text(cell(10.0, top - 24.0, 100.0), Align2::LEFT_CENTER, caption, LABEL, MUTED);
        chooser::show_bar(
            canvas,
            cell(10.0, top, 236.0),
            session,
            wanted,
            file.as_deref().unwrap_or(usual),
        );
        canvas.dim(master.is_some() || file.is_none());
        let clear = format!("Clear {}", wanted.noun());
        if canvas.button(cell(252.0, top, 22.0), &clear, "×", &clear) && file.is_some() {
            let without = move |assets: &mut Assets, _: &mut Vec<String>| match wanted {
                Wanted::Scale => assets.retune(None, assets.keymap().cloned()),
                _ => assets.retune(assets.scale().cloned(), None),
            };
            session.edit_assets(&clear, without, |_, _| {});
        }
        canvas.dim(false);
    }
}
