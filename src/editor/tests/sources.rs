use super::*;

#[test]
fn osc_2_takes_a_table_of_its_own_and_is_turned_up_for_it() {
    let mut desk = Desk::new();
    [(Id::Level, "0"), (Id::Mode, "drone")].into_iter().for_each(|(id, text)| desk.set(id, text));
    assert_eq!(
        ["Osc 1", "Osc 2", "Noise"].map(|tab| desk.description(tab)),
        ["100 %", "Off", "Off"]
    );
    desk.click("Osc 2");
    desk.load("Load table", "Good.wt", &table());
    let played = &desk.play(15)[2400..];
    assert!((level(played, 880.0) - 0.5).abs() < 1e-5 && (level(played, 440.0) - 1.0).abs() < 1e-5);
    assert_eq!([desk.shown(Id::Waveform), desk.description("Osc 2")], ["Sine", "100 %"]);
    desk.click("Undo");
    assert!(level(&desk.play(15)[2400..], 880.0) < 1e-5 && desk.description("Osc 2") == "Off");
}

#[test]
fn a_test_tones_four_controls_are_in_view_at_first() {
    let desk = Desk::new();
    for name in ["Frequency", "Level", "Waveform", "Algorithm"] {
        assert!(desk.window.query_by_label(name).is_some(), "{name}");
    }
}
