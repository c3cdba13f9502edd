use super::*;
use crate::editor::host::files::Wanted;

#[test]
fn a_table_is_loaded_cut_and_cleared_and_the_host_is_told() {
    let mut desk = Desk::new();
    [(Id::Level, "0"), (Id::Mode, "drone")].into_iter().for_each(|(id, text)| desk.set(id, text));
    desk.gestures();
    desk.load("Load table", "Good.WT", &table());
    assert_eq!(desk.gestures(), [Id::Algorithm, Id::Waveform]);
    assert!((level(&desk.play(15)[2400..], 880.0) - 0.5).abs() < 1e-5);

    desk.load("Load table", "bad.wav", b"not a sound");
    assert!(
        desk.message()
            .ends_with("bad.wav: it is neither a WAV file nor a .wt or .vitaltable file."),
        "{}",
        desk.message()
    );
    assert!(desk.gestures().is_empty());

    desk.click("Frame size");
    desk.enter("4");
    assert!((level(&desk.play(15)[2400..], 440.0) - 0.5).abs() < 1e-5);
    desk.click_at(desk.centre("Clear wave"), 2);
    assert!((level(&desk.play(15)[2400..], 440.0) - 1.0).abs() < 1e-5);
    assert_eq!(desk.gestures(), [Id::Algorithm; 2]);
}

impl Desk {
    pub(super) fn drop_files(&mut self, files: &[(&str, &[u8])]) {
        let write = |&(name, bytes): &(&str, &[u8])| {
            let path = self.folder.path().join(name);
            std::fs::write(&path, bytes).map(|()| path).unwrap()
        };
        let paths: Vec<_> = files.iter().map(write).collect();
        self.window.state_mut().as_mut().unwrap().take_dropped(&paths);
        self.settle();
    }
}

#[test]
fn files_that_are_dropped_together_are_all_heard_and_can_be_undone() {
    let mut desk = Desk::new();
    desk.click("Load table");
    desk.drop_files(&[
        ("white.kbm", b"0\n0\n127\n60\n69\n432\n0\n"),
        ("Good.WT", &table()),
        ("fifths.scl", b"\n2\n3/2\n2\n"),
        ("fork.toml", include_bytes!("../../../presets/a440-fork.toml")),
    ]);
    let session = &desk.app().session;
    assert!(session.dialog.is_none());
    let heard = [Wanted::Table(Osc::One), Wanted::Scale, Wanted::KeyMap]
        .map(|it| it.heard(&session.assets));
    assert_eq!(heard.map(Option::unwrap), ["Good.WT", "fifths.scl", "white.kbm"]);
    assert_eq!(desk.description("Preset"), "A440 Fork, edited");
    assert_eq!(desk.shown(Id::Waveform), "Custom");
    (0..4).for_each(|_| desk.click("Undo"));
    assert!(desk.app().session.assets == Default::default());
    assert!(desk.params.values() == Default::default());
}

#[test]
fn a_dropped_file_that_cannot_be_loaded_is_named_and_changes_nothing() {
    let mut desk = Desk::new();
    desk.drop_files(&[("song.mid", b"MThd")]);
    let message = desk.message();
    assert!(message.starts_with("The file song.mid is not a preset, a table,"), "{message}");
    desk.drop_files(&[("broken.toml", b"[")]);
    assert!(desk.message().contains("broken.toml"), "{}", desk.message());
    assert!(desk.gestures().is_empty());
}

#[test]
fn a_table_of_unknown_frame_size_asks_for_it() {
    let mut desk = Desk::new();
    let (mut file, spec) = (
        std::io::Cursor::new(vec![]),
        hound::WavSpec {
            channels: 1,
            sample_rate: 8000,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        },
    );
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    (0..12_000).for_each(|n| writer.write_sample(n % 600 * 50).unwrap());
    writer.finalize().unwrap();
    desk.load("Load table", "odd.wav", file.get_ref());
    assert!(desk.message().ends_with("give its frame size."), "{}", desk.message());
    desk.click("Frame size");
    desk.enter("600");
    assert_eq!(desk.app().session.waves[0].spectra().len(), 20);
}

#[test]
fn a_bad_scale_gives_its_line_and_leaves_the_old_one() {
    let mut desk = Desk::new();
    desk.click("Setup");
    let key_61 = |desk: &Desk| desk.app().session.assets.tuning().hz(61).unwrap().round();
    desk.load("Load scale", "octaves.scl", b"\n1\n2/1");
    desk.load("Load key map", "low.kbm", b"0\n0\n127\n60\n60\n100\n0");
    assert_eq!((key_61(&desk), desk.gestures().len()), (200.0, 2));
    desk.load("Load scale", "bad.scl", b"\n1\ntwo");
    assert!(desk.message().contains("line 3: \"two\""), "{}", desk.message());
    assert_eq!((key_61(&desk), desk.gestures().len()), (200.0, 0));
    desk.click("Clear key map");
    assert_eq!(key_61(&desk), 523.0);
    desk.click("Clear scale");
    assert_eq!(key_61(&desk), 277.0);
}

#[test]
fn the_arrows_step_through_a_folder_and_past_a_broken_file() {
    let mut desk = Desk::new();
    desk.click("Next table");
    assert_eq!(desk.message(), "Load a table first, to step through its folder.");
    for (name, bytes) in [("t2.wt", &b"broken"[..]), ("t10.wt", &table()), ("t3.scl", b"\n1\n2/1")]
    {
        std::fs::write(desk.folder.path().join(name), bytes).unwrap();
    }
    desk.load("Load table", "t1.wt", &table());
    let after = |desk: &mut Desk, button: &str| {
        desk.click(button);
        desk.app().session.assets.customs[0].table.clone().unwrap().name
    };
    assert_eq!(after(&mut desk, "Next table"), "t1.wt");
    assert!(desk.message().contains("t2.wt"));
    assert_eq!(after(&mut desk, "Next table"), "t10.wt");
    assert_eq!(after(&mut desk, "Next table"), "t1.wt");

    // A new window knows the folder still, though a table from elsewhere has been loaded since.
    let other = tempfile::tempdir().unwrap();
    let library = desk.app().session.library.clone();
    crate::patch::recent::Recent::add(&library, |all| &mut all.tables, other.path()).unwrap();
    desk.open();
    assert_eq!(after(&mut desk, "Previous table"), "t10.wt");
    desk.click("Load table");
    desk.window.get_by_label("t2.wt");
}

#[test]
fn of_five_thousand_files_only_those_in_view_are_drawn() {
    let mut desk = Desk::new();
    for number in 0..5000 {
        std::fs::write(desk.folder.path().join(format!("{number}.wt")), table()).unwrap();
    }
    desk.click("Load table");
    desk.enter(&desk.folder.path().display().to_string());
    assert!(desk.window.query_all_by_role(Role::ListBoxOption).count() < 30);
    desk.press(&[Key::ArrowDown, Key::PageDown, Key::PageDown, Key::ArrowUp]);
    desk.window.get_by_label("23.wt");
    desk.press(&[Key::Enter]);
    assert_eq!(desk.message(), "Loaded 23.wt.");
}

#[test]
fn a_double_click_on_a_file_does_not_reach_what_lies_under_the_dialog() {
    let mut desk = Desk::new();
    (0..9).for_each(|name| {
        std::fs::write(desk.folder.path().join(format!("{name}.wt")), table()).unwrap()
    });
    desk.set(Id::Ring, "50");
    desk.click("Load table");
    desk.enter(&desk.folder.path().display().to_string());
    let ring = desk.centre("Ring");
    [true, false].into_iter().for_each(|pressed| desk.button(ring, pressed));
    while desk.app().session.dialog.is_some() {
        desk.window.step();
    }
    desk.click_at(ring, 1);
    assert_eq!([desk.shown(Id::Ring), desk.shown(Id::Waveform)], ["50 %", "Custom"]);
}
