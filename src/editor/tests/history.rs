use super::*;
use crate::editor::panels::custom::bars;
use crate::patch::{Assets, Values};

impl Desk {
    fn sound(&self) -> (Values, Assets, String) {
        let assets = self.params.store.lock().assets().clone();
        (self.params.values(), assets, self.description("Preset"))
    }
}

#[test]
fn every_kind_of_edit_is_one_step_back_and_one_forwards() {
    let mut desk = Desk::new();
    let edits: [fn(&mut Desk); 11] = [
        |desk| desk.drag(desk.centre("Pan"), vec2(30.0, 0.0)),
        |desk| desk.drag(desk.centre("Decay handle"), vec2(10.0, 10.0)),
        |desk| desk.drag(bars(Section::Custom(Osc::One).rect()).center(), vec2(40.0, -10.0)),
        |desk| desk.click("Waveform"),
        |desk| desk.load("Load table", "a.wt", &table()),
        |desk| {
            desk.click("Frame size");
            desk.enter("4");
        },
        |desk| {
            desk.click("Setup");
            desk.load("Load scale", "a.scl", b"\n1\n2/1");
        },
        |desk| desk.click("Clear wave"),
        |desk| desk.click("Previous preset"),
        |desk| desk.set(Id::Glide, "1 s"),
        |desk| desk.click("Next preset"),
    ];
    let mut sounds = vec![desk.sound()];
    for edit in edits {
        edit(&mut desk);
        assert!(!sounds.contains(&desk.sound()));
        sounds.push(desk.sound());
    }
    desk.open();
    desk.gestures();
    for (button, order) in
        [("Undo", (0..11).rev().collect::<Vec<_>>()), ("Redo", (1..12).collect())]
    {
        for index in order {
            desk.click(button);
            assert!(desk.sound() == sounds[index], "{button} to {index}");
            assert!(!desk.gestures().is_empty(), "the host was not told");
        }
        desk.click(button);
        assert!(desk.gestures().is_empty());
    }
}

#[test]
fn automation_is_neither_undone_nor_in_the_way() {
    let mut desk = Desk::new();
    desk.set(Id::Pan, "20");
    desk.params.set(Id::Tremolo, 0.5);
    desk.settle();
    desk.click("Undo");
    desk.click("Undo");
    assert_eq!((desk.params.values()[Id::Pan], desk.shown(Id::Tremolo)), (0.0, "50 %".into()));
    desk.params.set(Id::Tremolo, 0.25);
    desk.click("Redo");
    assert_eq!((desk.params.values()[Id::Pan], desk.shown(Id::Tremolo)), (20.0, "25 %".into()));
}

#[test]
fn a_new_edit_ends_redo_and_one_that_changes_nothing_does_not() {
    let mut desk = Desk::new();
    desk.set(Id::Glide, "1 s");
    desk.click("Undo");
    desk.set(Id::Glide, "0");
    desk.drag(desk.centre("Glide"), vec2(-30.0, 0.0));
    desk.click("Clear wave");
    assert!(desk.description("Redo").starts_with("Redo: Glide"));
    desk.set(Id::Pan, "20");
    assert!(desk.description("Redo").starts_with("Redo: nothing"));
}

#[test]
fn the_shortcuts_are_each_systems_own() {
    let mut desk = Desk::new();
    desk.set(Id::Glide, "1 s");
    let (mac, elsewhere) =
        (Modifiers::MAC_CMD | Modifiers::COMMAND, Modifiers::CTRL | Modifiers::COMMAND);
    for (modifiers, key, glide) in [
        (Modifiers::CTRL, Key::Z, 1.0),
        (mac, Key::Z, 0.0),
        (mac, Key::Y, 0.0),
        (mac | Modifiers::SHIFT, Key::Z, 1.0),
        (elsewhere, Key::Z, 0.0),
        (elsewhere, Key::Y, 1.0),
    ] {
        desk.window.key_press_modifiers(modifiers, key);
        desk.settle();
        assert_eq!(desk.params.values()[Id::Glide], glide, "{modifiers:?} {key:?}");
    }
}

#[test]
fn a_song_that_the_host_restores_ends_the_history() {
    let mut desk = Desk::new();
    let song = crate::patch::state::save(&desk.params).unwrap();
    desk.click("Previous preset");
    assert!(crate::patch::state::load(&desk.params, &song));
    desk.settle();
    assert!(desk.description("Undo").starts_with("Undo: nothing"));
}
