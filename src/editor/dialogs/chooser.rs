//! Choosing a file inside the window. It needs no desktop portal, and folders are read by the
//! worker, so nothing waits for it.

use std::path::{Path, PathBuf};

use egui::{Rect, Ui, Vec2, vec2};

use super::parts::{self, LIST_HEIGHT};
use crate::editor::host::files::{self, Wanted};
use crate::editor::host::history::Direction;
use crate::editor::host::session::{Dialog, Session};
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::list::{List, Pick, Rows};
use crate::formats::file;
use crate::formats::folder::{self, Item};

const PATH: &str = "Path";

pub struct Chooser {
    wanted: Wanted,
    folder: PathBuf,
    typed: String,
    items: Vec<Item>,
    /// Home, the drives and the recent folders.
    places: Vec<PathBuf>,
    lists: [List; 2],
    wants_focus: bool,
}

/// A button that opens it, between arrows that step through the folder.
pub fn show_bar(canvas: &Canvas, rect: Rect, session: &mut Session, wanted: Wanted, text: &str) {
    let (noun, side) = (wanted.noun(), rect.height());
    if canvas.arrow(rect.with_max_x(rect.left() + side), &format!("Previous {noun}"), Vec2::LEFT) {
        files::step(session, wanted, Direction::Back);
    }
    let help = format!("{text}: click to load a .{} file", wanted.extensions().join(" or ."));
    if canvas.button(rect.shrink2(vec2(side + 2.0, 0.0)), &format!("Load {noun}"), text, &help) {
        open(session, wanted);
    }
    if canvas.arrow(rect.with_min_x(rect.right() - side), &format!("Next {noun}"), Vec2::RIGHT) {
        files::step(session, wanted, Direction::Forward);
    }
}

pub fn open(session: &mut Session, wanted: Wanted) {
    let (folder, typed, items, places, lists) = Default::default();
    session.message = None;
    session.open(Chooser { wanted, folder, typed, items, places, lists, wants_focus: true });
    let (library, heard) = (session.library.clone(), wanted.heard(&session.assets));
    let survey = move |_: &_, _: &mut _| {
        let mut places: Vec<PathBuf> =
            dirs::home_dir().into_iter().chain(folder::roots()).collect();
        let start = wanted.folder(&library, heard.as_deref()).or(places.first().cloned());
        let recent: Vec<_> =
            wanted.recent(&library).into_iter().filter(|it| !places.contains(it)).collect();
        places.extend(recent);
        Ok((places, start.unwrap_or_default()))
    };
    session.worker.run(survey, move |session, (places, start)| {
        session.dialog::<Chooser>().into_iter().for_each(|chooser| chooser.places = places.clone());
        visit(session, wanted, start);
    });
}

impl Dialog for Chooser {
    fn show(&mut self, canvas: &Canvas, session: &mut Session) -> bool {
        canvas.dialog(&format!("Load a {}", self.wanted.noun()), 620.0, |ui, scale| {
            if let Some(path) = self.address(ui).or(self.lists(ui, scale)) {
                visit(session, self.wanted, path);
            }
            ui.horizontal(|ui| {
                let cancelled = ui.button("Cancel").clicked();
                parts::message(ui, session);
                cancelled
            })
            .inner
        })
    }
}

impl Chooser {
    fn address(&mut self, ui: &mut Ui) -> Option<PathBuf> {
        let list = &mut self.lists[1];
        if parts::has_focus(ui, PATH) && list.steer(ui, self.items.len()).is_some() {
            self.typed = list.cursor.map(|index| self.items[index].path.display().to_string())?;
        }
        ui.horizontal(|ui| {
            let parent = self.folder.parent().map(Path::to_owned);
            let up = ui.add_enabled(parent.is_some(), egui::Button::new("Up")).clicked();
            let field = parts::field(ui, PATH, &mut self.typed, &mut self.wants_focus);
            parent.filter(|_| up).or(parts::is_entered(&field).then(|| self.typed_path()))
        })
        .inner
    }

    /// File managers copy a path in quotes.
    fn typed_path(&self) -> PathBuf {
        let stepped = self.lists[1].cursor.and_then(|index| self.items.get(index));
        // A name need not be valid text.
        if let Some(item) = stepped.filter(|item| item.path.display().to_string() == self.typed) {
            return item.path.clone();
        }
        let typed = Path::new(self.typed.trim().trim_matches('"'));
        let at_home =
            typed.strip_prefix("~").ok().zip(dirs::home_dir()).map(|(rest, home)| home.join(rest));
        at_home.unwrap_or_else(|| self.folder.join(typed))
    }

    fn lists(&mut self, ui: &mut Ui, scale: f32) -> Option<PathBuf> {
        let Self { places, items, lists: [by_place, by_name], .. } = self;
        let opens = |pick: Option<Pick>| matches!(pick, Some(Pick::Clicked | Pick::Entered));
        ui.horizontal_top(|ui| {
            let text = |index: usize| {
                let place = &places[index];
                let name = place.file_name().unwrap_or(place.as_os_str());
                (name.to_string_lossy().into(), String::new())
            };
            let rows = Rows { name: "Places", count: places.len(), text: &text };
            let place = opens(by_place.show(ui, vec2(150.0, LIST_HEIGHT) * scale, rows));
            let text = |index: usize| {
                let Item { path, is_folder } = &items[index];
                (file::name(path), if *is_folder { "Folder" } else { "" }.into())
            };
            let rows = Rows { name: "Files", count: items.len(), text: &text };
            let item =
                opens(by_name.show(ui, vec2(ui.available_width(), LIST_HEIGHT * scale), rows));
            let place = by_place.cursor.filter(|_| place).map(|index| places[index].clone());
            place.or(by_name.cursor.filter(|_| item).map(|index| items[index].path.clone()))
        })
        .inner
    }
}

/// Lists a folder, or loads a file.
fn visit(session: &mut Session, wanted: Wanted, path: PathBuf) {
    let look = move |_: &_, _: &mut _| {
        let items = (!path.is_file()).then(|| folder::list(&path, wanted.extensions()));
        Ok((items.transpose()?, path))
    };
    session.worker.run(look, move |session, (items, path)| {
        let heard = wanted.heard(&session.assets);
        let Some(chooser) = session.dialog::<Chooser>() else { return };
        let Some(items) = items else {
            session.dialog = None;
            return files::load(session, wanted, path, None);
        };
        let cursor = items.iter().position(|item| Some(file::name(&item.path)) == heard);
        chooser.lists =
            [List::at(chooser.places.iter().position(|it| *it == path)), List::at(cursor)];
        let is_empty = items.is_empty();
        (chooser.typed, chooser.folder, chooser.items) = (path.display().to_string(), path, items);
        chooser.wants_focus = true;
        session.message = None;
        if is_empty {
            session
                .notify(format!("No folders or .{} files here", wanted.extensions().join(" or .")));
        }
    });
}
