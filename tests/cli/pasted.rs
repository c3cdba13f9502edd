//! Presets that have been through a web page or a word processor.

use crate::shell::*;

const TYPED: &str = "format = 1\nname = \"Bob’s “best”, #1\"\nabout = 'it’s\u{a0}“so”'\n\
    [parameters]\nlevel = \"-6 dB\"\nwaveform = \"Custom\"\npan = -20\n\
    [drawn]\nharmonics = [1, 0.5]\n[scale]\ntext = \"\"\"\nFifths\n2\n3/2\n2\"\"\"\n";

pub const PASTED: &str = "format\u{a0}=\u{a0}“1”\nname = “Bob’s “best”, #1”\u{a0}\n\
    \u{200b}about = 'it’s\u{a0}“so”' # don’t\n\u{a0}\n[parameters]\u{2028}\
    \u{a0}\u{a0}level\u{202f}= \"\u{2212}6\u{a0}dB”\nwaveform = ‘Custom’\npan = –20\n\
    [drawn]\nharmonics = [1,\u{a0}„0.5“]\n[scale]\ntext = “””\nFifths\n2\n\u{a0}3/2\n2”””\n";

/// The sound, and the name and notes as they are listed.
fn loaded(text: &str) -> (Vec<f32>, String) {
    let shell = Shell::new();
    let render = shell.write("presets/a.toml", text).render("--preset presets/a.toml --note 61");
    let listed = shell.run("presets").0;
    (render.left, listed.lines().find(|line| line.contains("Bob")).unwrap_or_default().into())
}

#[test]
fn a_pasted_preset_is_the_one_that_was_typed() {
    let typed = loaded(TYPED);
    assert!(typed.1.contains("Bob’s “best”, #1") && typed.1.contains("it’s\u{a0}“so”"));
    assert!(loaded(PASTED) == typed);
    assert!(loaded(&format!("```toml\n{TYPED}```")) == typed);
    assert!(loaded(&TYPED.replace("-6 dB", "–6\u{a0}dB")) == typed);

    let (samples, _) =
        loaded("format\u{a0}= \"1\"\n[parameters]\nlevel\u{a0}=\u{a0}\"-6\u{a0}dB\"");
    assert_near(db(level(&samples[1000..50_000], key_hz(61))), -6.0, 0.001);
}

#[test]
fn what_is_still_wrong_is_refused_at_its_line() {
    for (text, cause) in [
        ("format\u{a0}= 1\n\nname = “open\nabout = “x”", "line 3"),
        ("format = “99”", "newer Sinewright"),
        ("format = “one”", "not a preset"),
        ("format = 1\n[drawn]\nharmonics = [“loud”]", "line 3"),
    ] {
        Shell::new().write("a.toml", text).refuses("--preset a.toml", cause);
    }
}
