use std::sync::atomic::Ordering::Relaxed;

use super::*;
use crate::editor::host::recordings;
use crate::editor::panels::recording::plot;

/// 0.4 s of 220 Hz with its third harmonic.
const NOTE: &[u8] = include_bytes!("../../../tests/fixtures/audio/note.flac");

impl Desk {
    fn frozen() -> Self {
        let mut desk = Self::new();
        let values = [
            (Id::Level, "0"),
            (Id::Mode, "drone"),
            (Id::ResynthSpeed, "0"),
            (Id::ResynthStart, "50"),
        ];
        values.into_iter().for_each(|(id, text)| desk.set(id, text));
        desk
    }

    fn hears(&mut self, hz: f64) -> bool {
        level(&self.play(15)[2400..], hz) > 0.3
    }
}

#[test]
fn a_recording_takes_osc_1s_place_until_it_is_undone_or_removed() {
    let mut desk = Desk::frozen();
    assert_eq!(desk.description("Resynth"), "Off");
    desk.load("Load recording", "Note.flac", NOTE);
    assert_eq!(desk.message(), "The root of Note.flac is A3.");
    assert_eq!(["Osc 1", "Resynth"].map(|tab| desk.description(tab)), ["Off", "100 %"]);
    assert!(desk.hears(1320.0));
    for button in ["Undo", "Remove recording"] {
        desk.click(button);
        assert!(desk.hears(440.0) && !desk.hears(1320.0), "{button}");
        desk.click(if button == "Undo" { "Redo" } else { "Undo" });
        assert!(desk.hears(1320.0), "{button}");
    }
}

#[test]
fn a_root_can_be_typed_and_a_second_recording_takes_the_keys_near_it() {
    let mut desk = Desk::frozen();
    desk.load("Load recording", "Note.flac", NOTE);
    desk.click("Root");
    desk.enter("nonsense");
    assert!(desk.message().starts_with("A root is a key"));
    desk.click("Root");
    desk.enter("A4");
    assert!(desk.hears(220.0) && desk.description("Root").starts_with("A4 plays"));

    desk.load("Add recording", "Other.flac", NOTE);
    assert!(desk.description("Root").starts_with("A3 plays") && desk.hears(220.0));
    desk.set(Id::Frequency, "110");
    desk.click("Resynth");
    desk.set(Id::Mode, "poly");
    desk.play(15);
    desk.set(Id::Mode, "drone");
    assert!(desk.hears(110.0) && desk.description("Root").starts_with("A3 plays"));
    desk.click("Higher zone");
    assert!(desk.description("Root").starts_with("A4 plays"));
}

#[test]
fn a_failure_or_a_cancel_keeps_the_sound() {
    let mut desk = Desk::frozen();
    desk.load("Load recording", "Note.flac", NOTE);
    let before = desk.app().session.assets.clone();
    desk.drop_files(&[("Good.flac", NOTE), ("Bad.flac", &NOTE[..20])]);
    assert!(desk.message().starts_with("Cannot use Bad.flac: it is damaged"), "{}", desk.message());

    // The worker is held up, so that the analysis cannot end before it is cancelled.
    let (release, gate) = std::sync::mpsc::channel::<()>();
    let session = &mut desk.window.state_mut().as_mut().unwrap().session;
    session.worker.run(move |_, _| Ok(gate.recv()), |_, _| {});
    recordings::load(session, vec![desk.folder.path().join("Good.flac")], false);
    session.analysis.as_ref().unwrap().done.store(0.25, Relaxed);
    desk.window.run_steps(2);
    assert_eq!(desk.window.get_by_label("Analysis").accesskit_node().numeric_value(), Some(25.0));
    let cancel = desk.centre("Cancel analysis");
    [true, false].into_iter().for_each(|pressed| desk.button(cancel, pressed));
    drop(release);
    desk.settle();
    assert_eq!(desk.message(), "The analysis was cancelled.");
    assert!(desk.app().session.assets == before && desk.hears(1320.0));
}

#[test]
fn a_recording_that_is_loaded_as_a_table_is_offered_to_resynth() {
    let mut desk = Desk::frozen();
    desk.click("Osc 1");
    desk.drop_files(&[("Note.wav", include_bytes!("../../../tests/fixtures/audio/rf64.wav"))]);
    assert!(desk.message().starts_with("Cannot use Note.wav") && !desk.hears(1320.0));
    desk.click("Resynthesise it");
    assert!(desk.hears(1320.0) && desk.window.query_by_label("Root").is_some());
}

#[test]
fn an_instrument_comes_with_its_loop_whose_handles_can_be_dragged() {
    let mut desk = Desk::frozen();
    desk.click("Instrument");
    desk.click("Clarinet");
    assert!(desk.hears(440.0));
    assert_eq!([Id::ResynthLoop, Id::ResynthLoopStart].map(|id| desk.shown(id)), ["On", "40 %"]);
    let tenth = vec2(plot(Section::Recording.rect()).width() / 10.0, 0.0);
    for (id, moved) in
        [(Id::ResynthLoopStart, "30 %"), (Id::ResynthLoopEnd, "82 %"), (Id::ResynthStart, "40 %")]
    {
        desk.drag(desk.centre(&format!("{} handle", id.name)), -tenth);
        assert_eq!(desk.shown(id), moved);
    }
    desk.play(5);
    let (zone, place) = desk.link.reading().unwrap().recording.unwrap();
    assert!(zone == desk.app().session.zone && (place - 0.4).abs() < 1e-3, "{place}");
}
