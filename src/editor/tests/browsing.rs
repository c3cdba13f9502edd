use super::*;
use crate::patch::{Preset, state};

#[test]
fn presets_are_browsed_stepped_through_and_marked_when_edited() {
    let mut desk = Desk::new();
    desk.click("Preset");
    desk.window.event(Event::Text("fork".into()));
    desk.settle();
    desk.click_at(desk.centre("A440 Fork"), 2);
    assert_eq!(desk.shown(Id::Level), "-18 dB");
    assert!(desk.gestures().contains(&Id::Level));
    desk.click("Previous preset");
    assert_eq!(desk.shown(Id::Frequency), "1 kHz");
    desk.set(Id::Level, "-3");
    assert_eq!(desk.description("Preset"), "1 kHz Reference, edited");
    let presets = desk.app().session.presets.iter();
    for _ in 0..presets.filter(|entry| entry.label.category != "LFO").count() {
        desk.click("Next preset");
        assert_ne!(desk.shown(Id::Level), "0 dB", "an LFO was stepped into");
        assert!(!desk.description("Preset").ends_with("edited"));
    }
    assert_eq!(desk.shown(Id::Level), "-20 dB");
}

#[test]
fn changing_preset_under_a_held_note_does_not_click() {
    let mut desk = Desk::new();
    desk.click("Next preset");
    desk.engine.handle(crate::engine::Event::NoteOn(crate::engine::Note::key(57), 1.0));
    let mut played = desk.play(3);
    desk.click("Next preset");
    played.extend(desk.play(5));
    assert_eq!(desk.shown(Id::Mode), "Legato");
    // A step of any size would show in the third difference, where these low tones all but vanish.
    let roughest = played[480..]
        .windows(4)
        .map(|x| (x[3] - 3.0 * x[2] + 3.0 * x[1] - x[0]).abs())
        .fold(0.0, f32::max);
    assert!(roughest < 0.25 * 10f32.powf(-50.0 / 20.0), "{roughest}");
}

#[test]
fn saving_asks_before_it_overwrites() {
    let mut desk = Desk::new();
    let saved_level = |desk: &Desk| {
        let mine: Vec<_> = desk
            .app()
            .session
            .presets
            .iter()
            .filter(|entry| entry.label.name == "../Mine?")
            .collect();
        assert_eq!(mine.len(), 1);
        mine[0].source.load(&mut vec![]).unwrap().values[Id::Level]
    };
    for (level, answer, saved) in
        [("-1", None, -1.0), ("-2", Some("Cancel"), -1.0), ("-3", Some("Overwrite"), -3.0)]
    {
        desk.set(Id::Level, level);
        desk.click("Save as");
        desk.enter("../Mine?");
        answer.into_iter().for_each(|answer| desk.click(answer));
        assert_eq!(saved_level(&desk), saved);
    }
    assert_eq!(desk.description("Preset"), "../Mine?");

    ["Save as", "Category"].into_iter().for_each(|name| desk.click(name));
    desk.enter("Bass");
    desk.click("Overwrite");
    assert_eq!(desk.app().session.library.list(&mut vec![]).pop().unwrap().label.category, "Bass");
}

#[test]
fn the_arrows_get_past_twins_and_broken_presets() {
    let mut desk = Desk::new();
    for (file, name, line) in
        [("a", "Twin", "level = -1"), ("b", "Twin", "level = -1"), ("c", "Typo", "levle = 0")]
    {
        let text = format!("format = 1\nname = '{name}'\n[parameters]\n{line}");
        desk.write_preset(&format!("{file}.toml"), &text);
    }
    desk.click("Preset");
    desk.window.key_press(Key::Escape);
    desk.settle();
    let levels = [(); 4].map(|()| {
        desk.click("Previous preset");
        desk.shown(Id::Level)
    });
    assert_eq!(levels, ["-12 dB", "-1 dB", "-1 dB", "-20 dB"]);
}

impl Desk {
    fn write_preset(&self, file: &str, text: &str) -> std::path::PathBuf {
        let folder = self.folder.path().join("presets");
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join(file), text).unwrap();
        folder.join(file)
    }

    fn search(&mut self, words: &str) {
        self.click("Preset");
        self.window.event(Event::Text(words.into()));
        self.settle();
    }
}

#[test]
fn a_search_finds_words_anywhere_and_the_arrows_try_what_it_finds() {
    let mut desk = Desk::new();
    desk.search("PIANO fm");
    desk.press(&[Key::ArrowDown]);
    assert!(desk.window.query_by_label("Sub Bass").is_none());
    assert!(desk.description("Preset").contains("Piano"), "{}", desk.description("Preset"));
    desk.press(&[Key::Enter]);
    assert!(desk.app().session.dialog.is_none());

    desk.click("Preset");
    desk.press(&[Key::ArrowRight, Key::ArrowRight, Key::ArrowDown, Key::ArrowDown, Key::Escape]);
    assert_eq!(desk.description("Preset"), "Reese Bass");
}

#[test]
fn an_lfo_is_loaded_only_when_it_is_asked_for() {
    let mut desk = Desk::new();
    desk.search("cv ramp");
    desk.press(&[Key::ArrowDown]);
    assert_eq!(desk.shown(Id::Mode), "Poly");
    desk.press(&[Key::Enter]);
    assert_eq!(desk.shown(Id::Mode), "Drone");
}

#[test]
fn an_edited_sound_survives_any_amount_of_browsing() {
    let mut desk = Desk::new();
    desk.set(Id::Cutoff, "1234");
    let edited = desk.params.values();
    for automated in [0.1, 0.2, 0.3] {
        desk.click("Next preset");
        desk.params.set(Id::Tremolo, automated);
    }
    desk.open();
    desk.click("Preset");
    desk.click("Back to my edited sound");
    assert_eq!(
        (desk.params.values(), desk.description("Preset")),
        (edited, "Presets, edited".into())
    );
}

#[test]
fn an_edited_sound_survives_the_hosts_own_browser() {
    let adopt = |desk: &Desk| state::adopt(&desk.params, Preset::default());
    let restore =
        |desk: &Desk| _ = state::load(&desk.params, br#"{"version":"1","params":{},"fields":{}}"#);
    for (replace, is_open) in [(adopt as fn(&Desk), true), (adopt, false), (restore, true)] {
        let mut desk = Desk::new();
        desk.click("Next preset");
        desk.set(Id::Cutoff, "1234");
        let edited = desk.params.values();
        for automated in [0.1, 0.2, 0.3] {
            replace(&desk);
            desk.params.set(Id::Tremolo, automated);
            if is_open {
                desk.settle();
            }
        }
        desk.open();
        desk.click("Preset");
        desk.click("Back to my edited sound");
        assert_eq!(desk.params.values(), edited);
    }
}

#[test]
fn the_only_copy_of_a_deleted_preset_is_set_aside() {
    let mut desk = Desk::new();
    desk.write_preset("a.toml", "format = 2\nname = 'Zork'\n[parameters]\nlevel = -1");
    desk.set(Id::Cutoff, "1234");
    desk.search("zork");
    desk.press(&[Key::ArrowDown]);
    ["Delete…", "Delete"].into_iter().for_each(|name| desk.click(name));
    desk.press(&[Key::Escape]);
    ["Next preset", "Preset", "Back to my edited sound"].into_iter().for_each(|it| desk.click(it));
    assert_eq!(desk.shown(Id::Level), "-1 dB");
}

#[test]
fn of_two_presets_with_one_name_the_loaded_one_is_overwritten() {
    let mut desk = Desk::new();
    let text = "format = 2\nname = 'Twin'";
    let [mine, friends] = ["a.toml", "b.toml"].map(|file| desk.write_preset(file, text));
    desk.search("twin");
    desk.press(&[Key::ArrowDown, Key::ArrowDown, Key::Escape]);
    for level in ["-1 dB", "-2 dB"] {
        desk.set(Id::Level, level);
        desk.click("Save as");
        desk.enter("Twin");
        desk.click("Overwrite");
        assert_eq!(std::fs::read_to_string(&mine).unwrap(), text);
        assert!(std::fs::read_to_string(&friends).unwrap().contains(level));
    }
}

#[test]
fn a_control_signal_is_saved_among_the_lfos() {
    let mut desk = Desk::new();
    desk.set(Id::Mode, "Drone");
    desk.set(Id::Frequency, "1 Hz");
    desk.click("Save as");
    desk.enter("Slow");
    let saved = desk.app().session.presets.last().unwrap();
    assert!(saved.label.name == "Slow" && crate::editor::host::presets::is_lfo(saved));
}

#[test]
fn the_users_own_are_renamed_and_deleted_after_a_question() {
    let mut desk = Desk::new();
    let path =
        desk.write_preset("a.toml", "format = 2 # kept\nname = 'Zork'\n[parameters]\nlevel = -1");
    desk.write_preset("b.toml", "format = 2\nname = 'Taken'");
    desk.search("zork");
    desk.press(&[Key::ArrowDown]);
    desk.click("Rename…");
    desk.enter("Taken");
    assert_eq!(desk.message(), "You have a preset called \"Taken\" already.");
    desk.click("Rename…");
    desk.enter("Zork II");
    let text = std::fs::read_to_string(&path).unwrap();
    assert_eq!(text, "format = 2 # kept\nname = \"Zork II\"\n[parameters]\nlevel = -1");
    assert_eq!(desk.description("Preset"), "Zork II");

    desk.click("Delete…");
    desk.press(&[Key::Enter]);
    assert!(path.exists(), "Enter alone must not delete it");
    desk.click("Delete…");
    desk.click("Delete");
    assert!(!path.exists() && desk.window.query_by_label("Zork II").is_none());
    assert_eq!(desk.shown(Id::Level), "-1 dB");

    desk.press(&[Key::Escape]);
    desk.search("sub bass");
    desk.press(&[Key::ArrowDown]);
    assert!(desk.window.get_by_label("Delete…").accesskit_node().is_disabled());
}

#[test]
fn the_players_setup_outlasts_browsing_and_is_saved_only_when_asked() {
    let mut desk = Desk::new();
    desk.set(Id::Mpe, "on");
    desk.set(Id::BendRange, "12");
    desk.load("Load scale", "five.scl", b"Five\n5\n240.0\n480.0\n720.0\n960.0\n2/1\n");
    desk.click("Next preset");
    assert_eq!([desk.shown(Id::Mpe), desk.shown(Id::BendRange)], ["On", "12 st"]);
    assert_eq!(desk.description("Preset"), "Init");
    desk.engine.handle(crate::engine::Event::NoteOn(crate::engine::Note::key(65), 1.0));
    assert!((level(&desk.play(25)[2400..], 523.2511) - 0.2512).abs() < 1e-3);

    for (name, is_asked) in [("Bare", false), ("Whole", true)] {
        desk.click("Save as");
        if is_asked {
            desk.click("With my set-up");
            desk.click("Name");
        }
        desk.enter(name);
        let presets = &desk.app().session.presets;
        let entry = presets.iter().find(|entry| entry.label.name == name).unwrap();
        let saved = entry.source.load(&mut vec![]).unwrap();
        assert_eq!(saved.values[Id::BendRange], if is_asked { 12.0 } else { 2.0 });
        assert_eq!(
            (saved.assets.scale().is_some(), saved.setup.len()),
            (is_asked, if is_asked { 6 } else { 0 })
        );
    }
}
