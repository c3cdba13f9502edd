//! Scala files, as they are really saved and as they go wrong.

use crate::shell::*;

const SCALE: &str =
    "! five.scl\nGröße\n 3 notes\n!\n 5 / 4 a third\n ! aside\n701.955! a fifth\n\n2\n\n\n";
const MIDDLE_C: f64 = 261.625_565_3;

#[track_caller]
pub fn assert_key(shell: &Shell, flags: &str, key: u8, hz: Option<f64>) {
    let played =
        shell.render(&format!("{flags} --note {key} --attack 0 --release 0 --seconds 0.7")).left;
    match hz {
        Some(hz) => assert_near(cents(&played, hz), 0.0, 0.001),
        None => assert_eq!(peak(&played), 0.0),
    }
}

#[test]
fn a_scale_is_in_tune_however_it_was_saved() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{}", SCALE.replace('\n', "\r\n"));
    let files = [
        SCALE.into(),
        SCALE.replace('\n', "\r").into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(SCALE, u16::to_le_bytes),
        SCALE.chars().map(|c| c as u8).collect(),
        SCALE.replace("Größe", "").into(),
        SCALE.replace("Größe", "12").into(),
        format!("\n{SCALE}").into(),
        format!("\n{}", SCALE.replace("Größe", "3 limit")).into(),
        SCALE.replace("701.955!", "7.01955e+02 /").into(),
        SCALE.replace(".955", ",955").trim_end().into(),
    ];
    let shell = Shell::new();
    for file in files {
        shell.write("a.scl", file);
        for (key, ratio) in [(59, 0.75), (60, 1.0), (64, 2.5)] {
            assert_key(&shell, "--scale a.scl", key, Some(MIDDLE_C * ratio));
        }
    }
}

#[test]
fn a_key_map_places_the_scale_and_silences_the_rest() {
    let shell = Shell::new();
    shell
        .write("a.scl", SCALE)
        .write("a.kbm", "! map\n4\n50\n70 last\n60\n62\n450.0 Hz\n3\n0\nx\n2\n");
    for (key, hz) in [
        (48, None),
        (56, Some(150.0)),
        (60, Some(300.0)),
        (61, None),
        (63, None),
        (66, Some(900.0)),
        (72, None),
    ] {
        assert_key(&shell, "--scale a.scl --keymap a.kbm", key, hz);
    }
    assert_key(&shell, "--scale a.scl --keymap a.kbm --frequency 220", 62, Some(225.0));
    shell.write("whole-tones.kbm", "1\n0\n127\n60\n60\n300\n2\n0");
    assert_key(&shell, "--keymap whole-tones.kbm", 66, Some(600.0));
    shell.write("linear.kbm", "0\n0\n127\n60\n69\n432\n0");
    assert_key(&shell, "--keymap linear.kbm", 57, Some(216.0));
}

#[test]
fn an_error_gives_the_line_and_the_cause() {
    let shell = Shell::new();
    for (scale, cause) in [
        ("a\n2\n3/2\noctave", "line 4: \"octave\" is not note 2 of 2"),
        ("\n2\n3/0\n2", "line 3: \"3/0\""),
        ("a\n1\n-2", "line 3"),
        ("a\n1\n1\\12", "line 3"),
        ("a\n1\n3:2", "line 3"),
        ("a\n0", "line 2: \"0\" is not a number of notes"),
        ("a\n3\n3/2\n", "ends at line 3, without note 2 of 3"),
        ("RIFF\0\0\0\0WAVE", "not a Scala file"),
    ] {
        shell.write("a.scl", scale).refuses("--note 60 --scale a.scl", cause);
    }
    for (keymap, cause) in [
        ("0\n0\n127\n60\n69\n0\n0", "line 6: \"0\" is not a reference frequency"),
        ("2\n0\n127\n60\n61\n440\n0\n0\nx", "reference key, 61, is unmapped"),
        ("1\n0\n127\n60\n60\n440\n0\n?", "line 8"),
    ] {
        shell.write("a.kbm", keymap).refuses("--note 60 --keymap a.kbm", cause);
    }
}
