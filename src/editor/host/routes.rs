//! Changes to the one list of 24 routes.
//!
//! Routes 1 to 6 are parameters, whose lists are short for good. So a route that one of those
//! cannot hold goes to a later slot, whose source, target and via are in the sound's assets.

use super::history::Step;
use super::session::Session;
use crate::editor::layout::{ROUTE_ROWS, Section};
use crate::engine::internal::ALL_ROUTES;
use crate::engine::{FreeRoute, Parameter, ROUTES, RouteSource, RouteTarget};
use crate::patch::wiring::target_name;
use crate::patch::{Assets, Id};

/// The first route from this source to this target.
pub fn find(session: &Session, source: RouteSource, target: Parameter) -> Option<usize> {
    let routes: [FreeRoute; ALL_ROUTES] = session.settings.all_routes();
    routes.iter().position(|route: &FreeRoute| (route.source, route.target) == (source, target))
}

/// Takes the first slot that is free and can hold the route, with an amount that can be heard.
/// Gives that amount's id.
pub fn add(session: &mut Session, source: RouteSource, target: Parameter) -> Option<Id> {
    let knob = Id::moved_by(target);
    let amount: f64 = match target {
        Parameter::Pitch if source.least() < 0.0 => 0.01,
        Parameter::Level => -0.1,
        _ if knob.kind.travel(session.values[knob]) > 0.8 => -0.25,
        _ => 0.25,
    };
    let route = FreeRoute::new(source, target, amount);
    let slot: usize = free_slot(session, &route)?;
    write(session, "Add route", &[(slot, route)]);
    session.notify(format!(
        "Route {} moves {}. Its amount is {} %",
        slot + 1,
        target_name(target),
        100.0 * amount
    ));
    Some(Id::amount_of(slot))
}

pub fn remove(session: &mut Session, slot: usize) {
    write(session, "Remove route", &[(slot, FreeRoute::default())]);
}

/// Gives a route another source, target or via. Returns the slot that the route then has.
pub fn change(session: &mut Session, slot: usize, route: FreeRoute) -> Option<usize> {
    let name: String = format!("Route {}", slot + 1);
    if can_hold(slot, &route) {
        write(session, &name, &[(slot, route)]);
        return Some(slot);
    }
    let later: usize = free_slot(session, &route)?;
    let mut changes = vec![(slot, FreeRoute::default()), (later, route)];
    // The routes that move its amount go on doing so.
    for (other, mut mover) in session.settings.all_routes().into_iter().enumerate() {
        if mover.target == Parameter::AMOUNTS[slot] && other != later {
            mover.target = Parameter::AMOUNTS[later];
            changes.push((other, mover));
        }
    }
    write(session, &name, &changes);
    session.notify(format!(
        "{name} is now route {}, since routes 1 to {ROUTES} have fewer choices",
        later + 1
    ));
    Some(later)
}

fn can_hold(slot: usize, route: &FreeRoute) -> bool {
    slot >= ROUTES || listed(route).is_some()
}

/// The places of a route's source and target in the lists of routes 1 to 6, if it has no more.
fn listed(route: &FreeRoute) -> Option<[f64; 2]> {
    let source = f64::from(route.source as u8);
    let target: usize =
        RouteTarget::ALL.iter().position(|&it: &RouteTarget| route.target == it.into())?;
    let fits: bool = source <= Id::Route1Source.kind.range().1 && route.via == RouteSource::Off;
    fits.then_some([source, target as f64])
}

fn free_slot(session: &mut Session, route: &FreeRoute) -> Option<usize> {
    let routes: [FreeRoute; ALL_ROUTES] = session.settings.all_routes();
    let free = (0..ALL_ROUTES)
        .find(|&slot: &usize| routes[slot].source == RouteSource::Off && can_hold(slot, route));
    if free.is_none() {
        session.complain(
            "Every route that could do that is in use: set the source of one to Off".into(),
        );
    }
    free
}

/// Writes routes to their slots as one step of the history, and brings the last into view.
fn write(session: &mut Session, name: &str, routes: &[(usize, FreeRoute)]) {
    let (mut values, mut assets): (Vec<(Id, f64)>, Assets) = (Vec::new(), session.assets.clone());
    for &(slot, mut route) in routes {
        let percent: f64 = 100.0 * std::mem::take(&mut route.amount);
        match (Id::ROUTES.get(slot), listed(&route)) {
            (Some(ids), Some(places)) => values.extend(ids.iter().copied().zip(places)),
            _ => assets.wiring.routes[slot - ROUTES] = route,
        }
        values.push((Id::amount_of(slot), percent));
    }
    let travels = values.into_iter().map(|(id, value)| (id, id.kind.travel(value))).collect();
    let assets: Option<Assets> = (assets != session.assets).then_some(assets);
    session.edit_at_once(Step { name: name.into(), travels, assets, ..Step::default() });
    if let Some((slot, _)) = routes.iter().find(|(_, route)| route.source != RouteSource::Off) {
        session.view.reveal(Section::Routes(slot / ROUTE_ROWS));
    }
}
