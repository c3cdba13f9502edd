//! Ableton's and AnaMark's tuning files, and the scales that earlier releases stored.

use crate::shell::*;
use crate::tunings::assert_key;

const A440_MAP: &str = "0\n0\n127\n60\n69\n440\n0";

pub fn a432() -> String {
    let steps: String = (1..12).map(|step| format!("{step}00.\n")).collect();
    format!("! a.ascl\nEqual\n12\n{steps}2/1\n! @ABL REFERENCE_PITCH 3 9 432.0\n")
}

pub const TUN: &str = "; by hand\n[Scale Begin]\nFormat = \"AnaMark-TUN\"\n[Tuning]\nnote 60 = 1\n\
    [exact tuning]\nBaseFreq = 1e1\nNote 1=701.9550008654 ; a fifth\nnote 2 = 1200,0\n[Scale End]\n";

fn notices(shell: &Shell, flags: &str) -> String {
    shell.render(&format!("{flags} --note 10 --seconds 0.1")).stderr
}

#[test]
fn an_ableton_scale_is_tuned_to_its_reference_pitch_unless_a_key_map_has_another() {
    let shell = Shell::new();
    shell.write("a.txt", a432()).write("a.kbm", A440_MAP);
    assert_key(&shell, "--scale a.txt --save-preset a.toml", 69, Some(432.0));
    assert_key(&shell, "--preset a.toml", 57, Some(216.0));
    assert_key(&shell, "--preset a.toml --keymap a.kbm", 69, Some(440.0));
    assert_eq!(notices(&shell, "--scale a.txt"), "");
    assert!(notices(&shell, "--scale a.txt --keymap a.kbm").contains("in place of the scale's"));
    shell.write("a.txt", a432() + "! @ABL NOTE_NAMES C D\n! @ABL NOTE_RANGE_BY_INDEX 0 0 6 7");
    assert!(notices(&shell, "--scale a.txt").contains("note range is not applied"));
}

#[test]
fn an_ableton_scale_lies_around_middle_c() {
    let shell = Shell::new();
    // The keys that Surge's tuning library gives these reference pitches.
    for (reference, key, hz) in
        [("3 0 295", 61, 295.0), ("4 2 440", 62, 440.0), ("1 1 100", 56, 100.0)]
    {
        shell.write("a.ascl", format!("\n3\n5/4\n3/2\n2\n! @ABL REFERENCE_PITCH {reference}"));
        assert_key(&shell, "--scale a.ascl", key, Some(hz));
        assert_key(&shell, "--scale a.ascl", key + 3, Some(2.0 * hz));
    }
}

#[test]
fn a_tun_file_prefers_its_exact_tuning_and_repeats_it_up_the_keys() {
    let shell = Shell::new();
    shell.write("a.scl", TUN);
    assert_key(&shell, "--scale a.scl --save-preset a.toml", 10, Some(320.0));
    assert_key(&shell, "--preset a.toml", 13, Some(960.0));
    assert_eq!(notices(&shell, "--scale a.scl"), "");

    shell.write("a.tun", "[Tuning]\nnote 60=5700\nnote 0=-10");
    assert_key(&shell, "--scale a.tun", 60, Some(220.0));
    assert_key(&shell, "--scale a.tun", 69, Some(440.0));
    shell.write(
        "a.tun",
        format!("{TUN}[Functional Tuning]\nnote 1 = \"#=0 %5\"\n[Mapping]\nLoopSize=2"),
    );
    assert!(notices(&shell, "--scale a.tun").contains("Not read: [Functional Tuning], [Mapping]."));
    shell.write("a.scl", "[Tuning]\n1\n3/2");
    assert_key(&shell, "--scale a.scl", 61, Some(1.5 * key_hz(60)));
}

#[test]
fn a_tun_file_takes_no_key_map() {
    let shell = Shell::new();
    shell.write("a.tun", TUN).write("a.kbm", A440_MAP);
    shell.refuses("--note 60 --scale a.tun --keymap a.kbm", "takes no key map");
    shell.render("--note 60 --keymap a.kbm --save-preset a.toml");
    assert_key(&shell, "--preset a.toml --scale a.tun", 10, Some(320.0));
    assert!(notices(&shell, "--preset a.toml --scale a.tun").contains("the preset's is not used"));
}

#[test]
fn a_bad_ableton_or_tun_file_is_refused_with_its_cause() {
    let shell = Shell::new();
    for (text, cause) in [
        (a432().replace("3 9 432", "3 12 432"), "line 16: \"3 12 432.0\" is not a reference pitch"),
        (a432().replace("432.0", "0"), "line 16"),
        (a432().replace("3 9", "9"), "line 16"),
        (a432().replace("PITCH", "PTICH"), "line 16: \"REFERENCE_PTICH\""),
        ("\n1\n1/1\n! @ABL REFERENCE_PITCH 3 0 440".into(), "do not lead"),
        (TUN.replace("1e1", "-1"), "line 7: \"BaseFreq = -1\" is not a base frequency"),
        (TUN.replace("1200,0", "440 Hz"), "line 9"),
        (TUN.replace("1200,0", "inf"), "line 9"),
        (TUN.replace("note 2", "note 128"), "line 9"),
        (TUN.repeat(2), "line 12: a second scale"),
        ("[Functional Tuning]\nInitEqual = (69,432)".into(), "only in [Functional Tuning]"),
        ("[Tuning]".into(), "no pitches"),
        (TUN.to_owned() + &" ".repeat(1 << 20), "short texts"),
    ] {
        shell.write("a.tun", text).refuses("--note 60 --scale a.tun", cause);
    }
}

#[test]
fn a_mistyped_ratio_is_refused_and_a_comment_is_not() {
    let shell = Shell::new();
    for slip in
        ["3//2", "3 // 2", "3/ /2", "3/", "3 /", "3/x", "3/2/1", "3|2", "3 : 2", "3⁄2", "7O1.9"]
    {
        shell.write("a.scl", format!("A slip\n2\n{slip}\n2/1"));
        shell.refuses("--note 61 --scale a.scl", &format!("line 3: \"{slip}\""));
    }
    for fifth in ["3/2 // 702 cents", "3/2!G4", "3/2,", "3 / 2 G"] {
        shell.write("a.scl", format!("3//2 in a description\n2\n{fifth}\n2 // octave"));
        assert_key(&shell, "--scale a.scl", 61, Some(1.5 * key_hz(60)));
    }
}

#[test]
fn a_scale_stored_in_format_1_sounds_as_it_did_however_often_it_is_saved() {
    let shell = Shell::new();
    shell.write("linear.kbm", "0\n0\n127\n60\n60\n100\n0");
    for (text, key, hz) in [(a432(), 69, 440.0), ("\n\n2\n3//2\n2".into(), 61, 3.0 * key_hz(60))] {
        shell.write("a.toml", format!("format = 1\n[scale]\ntext = '''{text}'''"));
        assert_key(&shell, "--preset a.toml --save-preset b.toml", key, Some(hz));
        assert!(std::fs::read_to_string(shell.path("b.toml")).unwrap().starts_with("format = 3"));
        assert_key(&shell, "--preset b.toml", key, Some(hz));
        assert_key(
            &shell,
            "--preset b.toml --keymap linear.kbm",
            key,
            Some(hz * 100.0 / key_hz(60)),
        );
    }
    // The same text is read anew when it comes from its file.
    shell.write("a.toml", format!("format = 1\n[scale]\nname = 'a.ascl'\ntext = '''{}'''", a432()));
    assert_key(shell.write("a.ascl", a432()), "--preset a.toml --scale a.ascl", 69, Some(432.0));
}
