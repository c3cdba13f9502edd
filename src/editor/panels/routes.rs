//! The table of routes: what each one joins. Their amounts are controls like any other.

use egui::accesskit::{Action, ActionData, Node};
use egui::{Align2, Rect, Role, Sense, Vec2};

use super::menus;
use crate::editor::host::routes;
use crate::editor::host::session::Session;
use crate::editor::layout::{Section, route_row};
use crate::editor::widgets::canvas::{Canvas, id_of};
use crate::editor::widgets::faces::draw_slot;
use crate::editor::widgets::steps;
use crate::editor::widgets::theme::*;
use crate::engine::{FreeRoute, Parameter, RouteSource};
use crate::patch::wiring::{self, source_name, target_name};

/// Each list's name, and what it does.
const PARTS: [(&str, &str); 3] = [
    ("Source", "What the route listens to"),
    ("Target", "What the route moves"),
    ("Via", "A second source, which scales the route"),
];

/// One row, but for its amount.
pub fn show(canvas: &mut Canvas, slot: usize, session: &mut Session) {
    let (route, cells): (FreeRoute, [Rect; 4]) =
        (session.settings.all_routes()[slot], route_row(slot));
    let number: Rect =
        cells[0].with_min_x(Section::Routes(0).rect().left() + 4.0).with_max_x(cells[0].left());
    let between = |first: usize| {
        cells[first]
            .union(cells[first + 1])
            .with_min_x(cells[first].right())
            .with_max_x(cells[first + 1].left())
    };
    canvas.text(number, Align2::CENTER_CENTER, &(slot + 1).to_string(), LABEL, MUTED);
    canvas.dim(route.source == RouteSource::Off);
    canvas.chevron(between(0).center(), Vec2::RIGHT, MUTED);
    canvas.text(between(1), Align2::CENTER_CENTER, "×", LABEL, MUTED);

    let targets: Vec<Parameter> = wiring::targets().collect();
    let (source_names, target_names) = (
        RouteSource::ALL.map(source_name),
        targets.iter().map(|&it| target_name(it)).collect::<Vec<&str>>(),
    );
    let lists: [(&[&str], usize); 3] = [
        (&source_names, route.source as usize),
        (&target_names, targets.iter().position(|&it: &Parameter| it == route.target).unwrap_or(0)),
        (&source_names, route.via as usize),
    ];
    for (part, (names, current)) in lists.into_iter().enumerate() {
        let label = |slot: usize| format!("Route {} {}", slot + 1, PARTS[part].0);
        canvas.dim(part > 0 && route.source == RouteSource::Off || part == 2 && current == 0);
        let Some(index) =
            choose(canvas, cells[part], [&label(slot), PARTS[part].1], names, current, session)
        else {
            continue;
        };
        let mut changed: FreeRoute = route;
        match part {
            0 => changed.source = RouteSource::ALL[index],
            1 => changed.target = targets[index],
            _ => changed.via = RouteSource::ALL[index],
        }
        if let Some(moved) = routes::change(session, slot, changed).filter(|&it: &usize| it != slot)
        {
            canvas.context().memory_mut(|memory| memory.request_focus(id_of(&label(moved))));
        }
    }
    canvas.dim(false);
}

/// A box that opens a list. Gives the entry that has been chosen by mouse, keys or screen reader.
fn choose(
    canvas: &Canvas,
    rect: Rect,
    [name, help]: [&str; 2],
    names: &[&str],
    current: usize,
    session: &mut Session,
) -> Option<usize> {
    let response = canvas.interact(rect, name, Role::ComboBox, Sense::click());
    draw_slot(canvas, rect, names[current], response.hovered());
    steps::describe(&response, |node: &mut Node| {
        steps::offer_number(node, current as f64, [0.0, names.len() as f64 - 1.0], 1.0);
        node.add_action(Action::ShowContextMenu);
        node.set_description(if cfg!(target_os = "linux") { names[current] } else { help });
        node.set_value(names[current]);
    });
    if response.clicked() {
        response.request_focus();
    }
    let is_toggled: bool = menus::is_asked_for(&response) || response.clicked();
    let picked: Option<usize> = menus::list(names, current, &response, is_toggled);
    let stepped: f32 = steps::of_keys(&response).iter().map(|(by, _)| by.x + by.y).sum();
    let given: Option<usize> = match steps::given(&response) {
        Some(ActionData::NumericValue(place)) if !place.is_nan() => Some(place.round() as usize),
        Some(ActionData::Value(text)) => crate::patch::choose(names, &text).or_else(|| {
            session.complain(format!("\"{text}\" is not a choice of {name}"));
            None
        }),
        _ => None,
    };
    if !egui::Popup::is_any_open(canvas.context()) {
        response.on_hover_text(format!("{help}: {}", names[current]));
    }
    let wanted: usize = picked.or(given).unwrap_or((current as f32 + stepped) as usize);
    Some(wanted.min(names.len() - 1)).filter(|&index: &usize| index != current)
}
