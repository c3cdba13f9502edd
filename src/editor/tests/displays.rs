use std::f32::consts::TAU;

use super::*;
use crate::editor::panels::keys;
use crate::engine::{Event as Played, Note};

#[test]
fn the_keys_play_until_the_window_closes() {
    let mut desk = Desk::new();
    desk.button(keys::place(layout::KEYS, 69).lerp_inside([0.5, 0.9]), true);
    assert!((level(&desk.play(15)[2400..], 440.0) - 0.251_189).abs() < 1e-5);
    assert_eq!(desk.link.keys_down(), 1 << 69);
    *desk.window.state_mut() = None;
    assert!(desk.play(7)[2880..].iter().all(|&sample| sample == 0.0));
}

#[test]
fn a_chord_lights_the_clip_light_and_panic_stops_it() {
    let mut desk = Desk::new();
    desk.set(Id::Level, "0");
    desk.engine.handle(Played::Control { channel: 0, controller: 64, value: 127 });
    desk.engine.handle(Played::NoteOn(Note::key(69), 1.0));
    desk.play(10);
    desk.window.get_by_label("Not clipped");
    desk.engine.handle(Played::NoteOn(Note::key(100), 1.0));
    desk.play(10);
    assert_eq!(desk.link.keys_down(), 1 << 69 | 1 << 100);
    desk.click("Panic");
    assert!(desk.play(3)[960..].iter().all(|&sample| sample == 0.0));
    desk.click("Clipped");
    desk.window.get_by_label("Not clipped");
}

#[test]
fn the_scope_stands_still_on_two_cycles_at_any_rate() {
    for (hz, blocks) in [("997", 5), ("55", 12), ("1.3", 170)] {
        let mut desk = Desk::new();
        [(Id::Frequency, hz), (Id::Level, "0"), (Id::Attack, "0"), (Id::Mode, "drone")]
            .into_iter()
            .for_each(|(id, text)| desk.set(id, text));
        for _ in 0..2 {
            desk.play(blocks);
            let points = desk.app().scope.traces().concat();
            assert!(
                points.len() > 90
                    && points
                        .iter()
                        .all(|point| (point.y - (2.0 * TAU * point.x).sin()).abs() < 1e-4),
                "{hz}"
            );
        }
    }
}

#[test]
fn the_spectrum_shows_the_tone_and_what_interpolation_adds() {
    let mut desk = Desk::new();
    [(Id::Frequency, "632.46"), (Id::Algorithm, "wavetable"), (Id::Mode, "drone")]
        .into_iter()
        .for_each(|(id, text)| desk.set(id, text));
    // The first image under 20 kHz is the 2,047th harmonic: at 1/2047 for None, and squared for Linear.
    for (interpolation, floor) in
        [("cubic", -200.0..-160.0), ("linear", -145.0..-144.0), ("none", -79.0..-78.0)]
    {
        desk.set(Id::Interpolation, interpolation);
        desk.play(45);
        let levels = &desk.app().spectrum.levels;
        let tallest = |levels: &[f32]| levels.iter().copied().fold(f32::MIN, f32::max);
        // Halfway along, since 632 Hz is halfway from 20 Hz to 20 kHz.
        assert!((tallest(&levels[357..363]) + 12.0).abs() < 0.5);
        let spur = tallest(&levels[..345]).max(tallest(&levels[375..]));
        assert!(floor.contains(&spur), "{interpolation}: {spur} dB");
    }
}

#[test]
fn it_rests_when_nothing_changes_and_is_not_fed_when_closed() {
    let (mut desk, mut probes) = (Desk::new(), Vec::new());
    desk.click_at(keys::place(layout::KEYS, 60).center_bottom() - vec2(0.0, 3.0), 1);
    assert!(desk.play(150).iter().any(|&sample| sample != 0.0));
    assert_eq!(desk.window.run(), 1);
    desk.tap.feed(&mut desk.engine, &[0.0; 64], &[0.0; 64]);
    desk.link.take_probes(&mut probes);
    assert!(probes.is_empty());

    desk.set(Id::Mode, "drone");
    *desk.window.state_mut() = None;
    desk.play(2);
    desk.link.take_probes(&mut probes);
    assert!(probes.is_empty());
}

#[test]
fn it_says_whose_tuning_is_in_use() {
    let mut desk = Desk::linked(Link::new(|| Some("Pelog".into())));
    desk.click("Setup");
    desk.window.get_by_label("MTS-ESP: Pelog");
    desk.set(Id::MtsEsp, "off");
    assert!(desk.window.query_by_label("MTS-ESP: Pelog").is_none());
}

#[test]
fn a_fault_is_shown_in_every_window_until_it_is_cleared() {
    let notice = |desk: &Desk| desk.window.query_by_role(Role::Alert)?.accesskit_node().label();
    let has_news = |desk: &mut Desk| desk.window.state_mut().as_mut().unwrap().has_news();
    let mut desk = Desk::new();
    assert_eq!(notice(&desk), None);
    has_news(&mut desk);
    desk.link.report_fault();
    assert!(has_news(&mut desk));
    desk.click("Next preset");
    assert!(notice(&desk).unwrap().starts_with("Sinewright has stopped after an internal error."));
    desk.open();
    assert!(notice(&desk).unwrap().contains("the song can still be saved"));
    has_news(&mut desk);
    desk.link.clear_fault();
    assert!(has_news(&mut desk));
    desk.settle();
    assert_eq!(notice(&desk), None);
}

#[test]
fn the_count_of_voices_says_when_the_bound_on_work_is_met() {
    let mut desk = Desk::new();
    [(Id::Waveform, "saw"), (Id::Unison, "16"), (Id::Stretch, "1")]
        .into_iter()
        .for_each(|(id, text)| desk.set(id, text));
    (21..25).for_each(|key| desk.engine.handle(Played::NoteOn(Note::key(key), 1.0)));
    desk.play(2);
    desk.window.get_by_label("4 voices");
    (25..45).for_each(|key| desk.engine.handle(Played::NoteOn(Note::key(key), 1.0)));
    desk.play(4);
    desk.window.get_by_label(&format!("{}, at limit", desk.engine.voices()));
}
