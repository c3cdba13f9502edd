//! Saving the sound as a preset.

use std::path::Path;

use egui::Button;

use super::parts;
use crate::editor::host::presets;
use crate::editor::host::session::{Dialog, Session};
use crate::editor::widgets::canvas::Canvas;
use crate::patch::library::{self, Entry, Source, USER_CATEGORY};
use crate::patch::setup::Part;
use crate::patch::{Label, Origin, Preset, Store};

pub struct Saver {
    name: String,
    category: String,
    with_setup: bool,
    /// Whether to overwrite the preset that has this name.
    asking: bool,
    is_new: bool,
}

/// `label` is that of the preset that the sound comes from.
pub fn open(session: &mut Session, label: Option<Label>) {
    let name = label.unwrap_or_default().name;
    let is_own =
        |entry: &&Entry| entry.label.name == name && matches!(entry.source, Source::File(_));
    let own = session.presets.iter().find(is_own);
    let usual = own.map_or(USER_CATEGORY, |entry| &entry.label.category);
    let category = library::natural_category(&session.values).unwrap_or(usual).into();
    session.message = None;
    session.open(Saver { name, category, with_setup: false, asking: false, is_new: true });
}

impl Dialog for Saver {
    fn show(&mut self, canvas: &Canvas, session: &mut Session) -> bool {
        canvas.dialog("Save the preset as", 380.0, |ui, scale| {
            let name = parts::field(ui, "Name", &mut self.name, &mut self.is_new);
            let category = ui.horizontal(|ui| {
                ui.label("In the category");
                parts::field(ui, "Category", &mut self.category, &mut false)
            });
            ui.checkbox(&mut self.with_setup, "With my set-up").on_hover_text(
                "Also saves MPE, Bend Range, Channel Mix, MTS-ESP, Tune, the scale and the key map",
            );
            self.asking &= !name.changed();
            if self.asking {
                parts::ask(ui, "You have a preset of this name. Overwrite it?");
            }
            parts::message(ui, session);
            ui.add_space(8.0 * scale);
            ui.horizontal(|ui| {
                let named = !self.name.trim().is_empty();
                let entered = parts::is_entered(&name) || parts::is_entered(&category.inner);
                let button = Button::new(if self.asking { "Overwrite" } else { "Save" });
                if ui.add_enabled(named, button).clicked() || entered && named && !self.asking {
                    let [name, category] = [&self.name, &self.category].map(|it| it.trim().into());
                    let label = Label { name, category, ..Label::default() };
                    save(session, label, self.with_setup, self.asking);
                }
                ui.button("Cancel").clicked()
            })
            .inner
        })
    }
}

fn save(session: &mut Session, label: Label, with_setup: bool, overwrite: bool) {
    let old: Option<Origin> = session.params.store.lock().origin.clone();
    // What the loaded preset named belongs to the sound, such as MPE to an MPE preset.
    let named: Vec<Part> = old.as_ref().map_or(Vec::new(), |it: &Origin| it.preset.setup.clone());
    let setup: Vec<Part> = if with_setup { Part::ALL.into() } else { named };
    let (values, assets) = (session.values.clone(), session.assets.clone());
    let preset = Preset { label, values, assets, setup };
    let origin = Origin::follow(preset, &session.values, &session.assets, old.as_ref());
    let library = session.library.clone();
    let loaded = presets::current(session).map(|index| session.presets[index].clone());
    // The folder is read once: to find the name, and for the list that is then shown.
    let write = move |_: &Store, notices: &mut Vec<String>| {
        let (mut presets, name) = (library.list(notices), &origin.preset.label.name);
        // Two files may have one name.
        let loaded = loaded.filter(|entry: &Entry| presets.contains(entry));
        let over = library::taken(loaded.as_slice(), name).or(library::taken(&presets, name));
        if over.is_some() && !overwrite {
            return Ok(None);
        }
        let source = library.save(&origin.preset, over.map(Path::to_owned), &mut presets)?;
        Ok(Some((origin, source, presets)))
    };
    session.worker.run(write, |session, saved| match saved {
        Some((origin, source, presets)) => {
            session.notify(format!("Saved \"{}\"", origin.preset.label.name));
            session.params.store.lock().origin = Some(origin);
            (session.presets, session.dialog, session.last_asked) = (presets, None, Some(source));
        }
        None => session.dialog::<Saver>().into_iter().for_each(|saver| saver.asking = true),
    });
}
