use super::*;
use crate::engine::{FreeRoute, Parameter, RouteSource};

impl Desk {
    fn route(&self, number: usize) -> FreeRoute {
        self.app().session.settings.all_routes()[number - 1]
    }
}

#[test]
fn a_knobs_menu_picks_a_slot_that_can_hold_the_route_until_all_are_taken() {
    let mut desk = Desk::new();
    desk.choose_from_menu("Cutoff", "Route from Env 2");
    assert_eq!(Id::ROUTES[0].map(|id| desk.shown(id)), ["Env 2", "Cutoff", "25 %"]);
    assert_eq!(desk.gestures(), Id::ROUTES[0]);
    // It is at the top of its travel, so that only a route downwards is heard.
    desk.choose_from_menu("Harmonics", "Route from Wheel");
    assert_eq!(desk.shown(Id::Route2Amount), "-25 %");
    desk.choose_from_menu("Cutoff", "Route from LFO 2");
    desk.choose_from_menu("Detune", "Route from Env 2");
    assert_eq!(desk.route(7), FreeRoute::new(RouteSource::Lfo2, Parameter::Cutoff, 0.25));
    assert_eq!(desk.route(8), FreeRoute::new(RouteSource::Env2, Parameter::Detune, 0.25));

    for source in &RouteSource::ALL[1..] {
        desk.choose_from_menu(
            "Glide",
            &format!("Route from {}", crate::patch::wiring::source_name(*source)),
        );
    }
    assert!(desk.message().starts_with("Every route that could do that is in use"));
    desk.choose_from_menu("FM", "Route from Key");
    assert_eq!(desk.shown(Id::Route3Target), "FM");
    desk.choose_from_menu("Cutoff", "Remove route from Env 2");
    desk.choose_from_menu("Cutoff", "Remove route from LFO 2");
    assert_eq!([desk.route(1), desk.route(7)], [FreeRoute::default(); 2]);
}

#[test]
fn a_route_moves_to_a_later_slot_for_a_via_and_is_heard_and_undone_whole() {
    let mut desk = Desk::new();
    [(Id::Mode, "drone"), (Id::Level, "0"), (Id::Macro2, "50"), (Id::Route1Amount, "-10")]
        .into_iter()
        .for_each(|(id, text)| desk.set(id, text));
    for (cell, entry) in [("Route 1 Source", "Expression"), ("Route 1 Via", "Macro 2")] {
        desk.click(cell);
        desk.window.get_by_role_and_label(egui::Role::Button, entry).click();
        desk.settle();
    }
    assert_eq!(desk.route(1), FreeRoute::default());
    assert!(desk.message().starts_with("Route 1 is now route 7"));
    desk.set_named("Route 7 Target", "osc 1 level");
    assert!((level(&desk.play(15)[2400..], 440.0) - 0.95).abs() < 1e-5);
    desk.ask("Route 7 Via", Action::Increment, None);
    assert_eq!(desk.route(7).via, RouteSource::Macro3);

    (0..3).for_each(|_| desk.click("Undo"));
    assert_eq!(
        [desk.route(1), desk.route(7)],
        [FreeRoute::new(RouteSource::Expression, Parameter::Pitch, -0.1), FreeRoute::default()]
    );
}

#[test]
fn a_macro_is_named_from_its_menu() {
    let mut desk = Desk::new();
    for (typed, name) in [("Growl", "Growl"), ("Macro 3", "")] {
        desk.choose_from_menu("Macro 3", "Rename");
        desk.enter(typed);
        assert_eq!(desk.app().session.assets.macro_names[2], name);
    }
    desk.click("Undo");
    assert!(desk.description("Macro 3").starts_with("Growl"));
}

#[test]
fn an_lfo_is_drawn_by_mouse_and_by_keys() {
    let mut desk = Desk::new();
    let points = |desk: &Desk| crate::patch::Field::LfoPoints(1).read(&desk.app().session.assets);
    let at = |phase: f32, level: f32| {
        layout::lfo_screen().shrink(7.0).lerp_inside([phase, 0.5 - level / 2.0])
    };
    desk.click("LFO 3");
    desk.click_at(at(0.5, 0.0), 2);
    assert_eq!(
        (desk.shown(Id::Lfo3Shape), points(&desk)),
        ("Drawn".into(), "0:-1 0.125:1:0.5".into())
    );
    desk.click_at(at(0.5, 0.0), 2);
    desk.drag(at(0.5, 0.0), at(0.75, -0.5) - at(0.5, 0.0));
    desk.drag(at(0.4, 0.9), vec2(0.0, -40.0));
    desk.click_at(at(0.0, -1.0), 2);
    assert_eq!(points(&desk), "0.125:1:-0.5 0.75:-0.5");

    desk.ask("LFO 3 drawing", Action::Focus, None);
    desk.press(&[
        Key::ArrowRight,
        Key::ArrowUp,
        Key::Enter,
        Key::ArrowLeft,
        Key::ArrowLeft,
        Key::Delete,
    ]);
    assert_eq!(points(&desk), "0.75:-0.45 0.875:0.033");
    desk.play(1);
    assert_eq!(desk.inbox.wiring.curves[1].points().len(), 2);
    desk.click("Undo");
    assert_eq!(points(&desk), "0.125:1:-0.5 0.75:-0.5");
}
