use egui::{MouseWheelSource, MouseWheelUnit, TouchPhase};

use super::*;
use crate::editor::widgets::faces::describe_pitch;

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_fine() {
    let mut desk = Desk::new();
    desk.drag(desk.centre("Width"), vec2(0.0, -50.0));
    assert_eq!((desk.shown(Id::Width), desk.gestures()), ("74.5 %".into(), vec![Id::Width]));
    desk.window.event(Event::ModifiersChanged(Modifiers::SHIFT));
    desk.drag(desk.centre("Tremolo"), vec2(0.0, -40.0));
    assert_eq!((desk.shown(Id::Tremolo), desk.gestures()), ("2 %".into(), vec![Id::Tremolo]));
}

#[test]
fn every_parameter_can_be_dragged_and_reset() {
    let mut desk = Desk::new();
    for id in knobs_and_lists() {
        desk.reveal(id);
        let caption = desk.window.get_by_label(id.name).rect().center_top() + vec2(-8.0, 6.0);
        desk.drag(caption, vec2(0.0, if id.kind.travel(id.default) > 0.5 { 40.0 } else { -40.0 }));
        assert_ne!(desk.shown(id), id.show(id.default), "{id:?}");
        desk.click_at(caption, 2);
        assert_eq!((desk.shown(id), desk.gestures()), (id.show(id.default), vec![id, id]));
    }
}

#[test]
fn a_burst_of_the_wheel_is_one_gesture_in_semitones() {
    let mut desk = Desk::new();
    desk.window.hover_at(desk.centre("Frequency"));
    for _ in 0..12 {
        let (unit, phase, source) =
            (MouseWheelUnit::Line, TouchPhase::Move, MouseWheelSource::Unknown);
        desk.window.event(Event::MouseWheel {
            unit,
            delta: vec2(0.0, 1.0),
            modifiers: Modifiers::NONE,
            phase,
            source,
        });
    }
    desk.settle();
    assert_eq!(
        (desk.params.values()[Id::Frequency], desk.gestures()),
        (880.0, vec![Id::Frequency])
    );
}

#[test]
fn a_value_is_typed_after_a_click_on_it() {
    let mut desk = Desk::new();
    let (_, face, rect) = Section::Pitch.controls()[0];
    for (text, shown, gestures) in
        [("1,5k", "1.5 kHz", 1), ("loud", "1.5 kHz", 0), ("", "1.5 kHz", 0), ("a3", "220 Hz", 1)]
    {
        desk.click_at(face.readout(rect).center(), 1);
        desk.enter(text);
        assert_eq!((desk.shown(Id::Frequency).as_str(), desk.gestures().len()), (shown, gestures));
        assert_eq!(desk.message().contains("\"loud\" is not a value of Frequency"), gestures == 0);
    }
}

#[test]
fn the_wheel_is_fine_with_shift_though_macos_turns_it_sideways() {
    let mut desk = Desk::new();
    desk.window.hover_at(desk.centre("Level"));
    let (unit, phase, source) =
        (MouseWheelUnit::Point, TouchPhase::Move, MouseWheelSource::Unknown);
    for modifiers in [Modifiers::SHIFT, Modifiers::NONE] {
        desk.window.event(Event::MouseWheel {
            unit,
            delta: vec2(60.0, 0.0),
            modifiers,
            phase,
            source,
        });
        desk.settle();
        assert_eq!(desk.shown(Id::Level), "-11.8 dB");
    }
}

#[test]
fn no_two_controls_overlap_and_all_are_in_the_window_at_any_size() {
    let mut desk = Desk::new();
    for (index, section) in Section::ALL.into_iter().enumerate() {
        let size = [vec2(960.0, 600.0), vec2(1366.0, 660.0)][index % 2];
        desk.window.set_size(size);
        desk.window.state_mut().as_mut().unwrap().session.view.reveal(section);
        desk.settle();
        let roles = [Role::Slider, Role::ComboBox, Role::Button, Role::Tab];
        let nodes = roles.into_iter().flat_map(|role| desk.window.query_all_by_role(role));
        let rects: Vec<_> =
            nodes.map(|node| (node.rect().shrink(0.6), node.accesskit_node().label())).collect();
        assert!(rects.len() > 40);
        for (index, (rect, name)) in rects.iter().enumerate() {
            assert!(egui::Rect::from_min_size(Pos2::ZERO, size).contains_rect(*rect), "{name:?}");
            let over = rects[..index].iter().find(|(other, _)| other.intersects(*rect));
            assert_eq!(over, None, "{name:?}");
        }
    }
}

#[test]
fn lists_are_chosen_by_picture_and_by_menu() {
    let mut desk = Desk::new();
    desk.click("Waveform");
    desk.click("Setup");
    desk.click("Sync");
    desk.click("1/8T");
    assert_eq!([desk.shown(Id::Waveform), desk.shown(Id::Sync)], ["Square", "1/8T"]);
    assert_eq!(desk.gestures(), [Id::Waveform, Id::Sync]);
}

#[test]
fn frequency_shows_its_note_or_its_period() {
    assert_eq!(
        [440.0, 1000.0, 261.62, 0.25].map(describe_pitch),
        ["A4  +0 ct", "B5  +21 ct", "C4  +0 ct", "period 4 s"]
    );
}

#[test]
fn a_harmonic_is_heard_while_it_is_drawn() {
    let mut desk = Desk::new();
    desk.set(Id::Mode, "drone");
    desk.gestures();
    let third = crate::editor::panels::custom::bars(Section::Custom(Osc::One).rect())
        .lerp_inside([2.5 / 64.0, 0.75]);
    desk.button(third, true);
    let played = &desk.play(15)[2400..];
    assert!((level(played, 1320.0) / level(played, 440.0) - 0.25).abs() < 1e-5);
    desk.button(third, false);
    assert_eq!(
        (desk.shown(Id::Waveform).as_str(), desk.gestures()),
        ("Custom", vec![Id::Waveform, Id::Algorithm])
    );
}

#[test]
fn closing_the_window_ends_its_gesture() {
    let mut desk = Desk::new();
    desk.button(desk.centre("Pan"), true);
    desk.window.hover_at(desk.centre("Pan") + vec2(0.0, 30.0));
    desk.window.step();
    *desk.window.state_mut() = None;
    assert_eq!(desk.gestures(), [Id::Pan]);
}

#[test]
fn what_is_being_typed_is_taken_when_its_page_is_left() {
    let mut desk = Desk::new();
    desk.ask("Attack", Action::Focus, None);
    desk.window.event(Event::Text("2".into()));
    desk.settle();
    desk.click("Setup");
    assert_eq!(desk.gestures(), [Id::Attack]);
}

#[test]
fn an_interval_typed_into_frequency_moves_it_from_where_it_is() {
    let mut desk = Desk::new();
    for (typed, shown) in [
        ("-12 st", "220 Hz"),
        ("1k", "1 kHz"),
        ("+1200 ct", "2 kHz"),
        ("96st", "20 kHz"),
        ("12", "12 Hz"),
    ] {
        desk.set(Id::Frequency, typed);
        assert_eq!(desk.shown(Id::Frequency), shown);
    }
}
