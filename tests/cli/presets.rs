//! The factory's presets and the user's.

use crate::factory::loudness;
use crate::shell::*;
use crate::wavetables::*;

/// In dBFS: the loudest tenth of a second of a full-velocity middle C, over both channels.
const MATCHED_LEVEL: f64 = -18.0;

/// In dB under that: those whose peaks would clip on a four-note chord.
const HEADROOM: [(&str, f64); 13] = [
    ("Choir~Pad", 1.0),
    ("Dance~Pluck", 2.0),
    ("Drone~Lute", 2.5),
    ("Ice~Pad", 1.5),
    ("Jazz~Organ", 1.0),
    ("MPE~String", 1.0),
    ("Music~Box", 1.0),
    ("Pizzicato", 2.5),
    ("Pulsing~Pad", 1.5),
    ("Riser", 2.0),
    ("Singing~Bowl", 0.5),
    ("String~Machine", 2.0),
    ("Vapour~Pad", 2.0),
];

fn factory(shell: &Shell) -> Vec<(String, String)> {
    let row = |line: &str| {
        (line[..21].trim().replace(' ', "~"), line[22..].split(' ').next().unwrap().into())
    };
    shell.run("presets").0.lines().skip(1).map(row).collect()
}

#[test]
fn the_instruments_are_level_matched() {
    let shell = Shell::new();
    let presets = factory(&shell);
    assert_eq!(presets.len(), std::fs::read_dir("presets").unwrap().count());
    let mut misses = vec![];
    for (name, _) in presets
        .iter()
        .filter(|(_, category)| !["Basic", "Test", "LFO"].contains(&category.as_str()))
    {
        let render = shell.render(&format!("--preset {name} --note C4 --seconds 8"));
        let level = MATCHED_LEVEL - HEADROOM.iter().find(|it| it.0 == name).map_or(0.0, |it| it.1);
        let (miss, Render { left, stderr, .. }) = (loudness(&render) - level, render);
        assert!(stderr.is_empty() && peak(&left) < 1.0, "{name}: {stderr}");
        misses.extend((miss.abs() > 0.3).then(|| format!("{name} {miss:.1}")));
    }
    assert!(misses.is_empty(), "dB from the matched level: {misses:?}");
}

#[test]
fn the_test_tones_and_control_signals_are_exact() {
    let shell = Shell::new();
    let play = |name: &str| {
        shell.render(&format!("--preset {name} --seconds 2.05")).left[..96_000].to_vec()
    };
    for (name, hz, level) in
        [("1khz-reference", 1000.0, -20.0), ("A440~Fork", 440.0, -18.0), ("synced_lfo", 2.0, 0.0)]
    {
        let expected = |n: usize| gain(level) * sine(hz * (n + 240) as f64 / 48_000.0);
        assert_near(error(&play(name)[240..], expected), 0.0, 2e-7 * gain(level));
    }
    assert_near(error(&play("CV~Ramp"), |n| n as f64 / 96_000.0), 0.0, 1e-6);
    let (pink, analyser) =
        (shell.render("--preset Pink~Noise --seconds 100").left, Analyser::new(65_536, 48_000.0));
    let powers: Vec<f64> = pink
        .windows(65_536)
        .step_by(16_384)
        .map(|part| analyser.spectrum(part).between(20.0, 20_000.0).powi(2) / 2.0)
        .collect();
    assert_near(db((powers.iter().sum::<f64>() / powers.len() as f64).sqrt()), -20.0, 0.1);
    assert_near(db(peak(&play("White~Noise"))), -20.0, 0.01);
    assert_eq!(peak(&play("CC~Wobble")), 0.0);
}

#[test]
fn a_saved_preset_needs_no_other_file_and_flags_override_it() {
    let shell = Shell::new();
    shell
        .write("t.wav", wav(&two_frames(600), Some(600)))
        .write("a.scl", "\n2\n3/2\n2")
        .write("presets/.keep", "");
    let sound = "--table t.wav --scale a.scl --position 33.3 --unison 3 --frequency c#4";
    let first = shell.render(&format!("{sound} --note 61 --save-preset presets/Mine.toml"));
    ["t.wav", "a.scl"].iter().for_each(|name| std::fs::remove_file(shell.path(name)).unwrap());

    assert!(
        peak(&first.left) > 0.01
            && shell.render("--preset presets/Mine.toml --note 61").left == first.left
    );
    assert!(factory(&shell).contains(&("Mine".into(), "User".into())));
    let quieter = shell.render("--level -32 --preset mine --note 61").left;
    assert_near(db(peak(&quieter) / peak(&first.left)), -20.0, 1e-4);
    assert!(shell.render("--preset mine --note 61 --frame-size 300").left != first.left);
}

#[test]
fn a_preset_written_by_hand_works() {
    let shell = Shell::new();
    shell.write(
        "a.toml",
        "\u{feff}format = 1\r\n[parameters]\r\nfrequency = 1000\r\nlevel = \"+3 dB\"\r\nmpe = true",
    );
    let render = shell.render("--preset a.toml");
    assert_near(level(&render.left[1000..50_000], 1000.0), 1.0, 1e-6);
    assert!(render.stderr.contains("so it was set to 0 dB"), "{}", render.stderr);
}

#[test]
fn saving_over_a_preset_keeps_its_notes_and_waits_for_the_render() {
    let shell = Shell::new();
    shell.write("a.toml", "format = 1\nabout = 'my notes'");
    shell.fails(shell.command("render no/out.wav --save-preset a.toml"), "there is no folder");
    shell.refuses("--save-preset ./out.wav", "is also the file of --save-preset");
    shell.render("--preset a.toml --level -3 --save-preset a.toml");
    let saved = std::fs::read_to_string(shell.path("a.toml")).unwrap();
    assert!(saved.contains("my notes") && saved.contains("-3 dB"));
}

#[test]
fn bad_presets_are_refused_with_their_cause() {
    let shell = Shell::new();
    for (text, cause) in [
        ("format = 99\nanything = 1", "newer Sinewright"),
        ("[package]", "not a preset"),
        ("format = 1\nname = \"open", "line 2"),
        ("format = 1\n[parameter]", "line 2: unknown field `parameter`"),
        ("format = 1\n[parameters]\nlevle = 1", "no parameter \"levle\""),
        ("format = 1\n[parameters]\nlevel = \"loud\"", "not a value of Level"),
        ("format = 1\n[drawn]\nharmonics = [nan]", "from 0 to 1"),
        ("format = 1\n[table]\nframe-size = 8\nsamples = \"AAAA\"", "samples are damaged"),
        ("format = 1\n[scale]\ntext = \"a\\nb\"", "in its tuning: line 2"),
    ] {
        shell.write("a.toml", text).refuses("--preset a.toml", cause);
    }
    shell.refuses("--preset Nonesuch", "no file or preset named");
    shell.refuses("--save-preset no/folder.toml", "there is no folder");
    let (listed, warned) = shell.write("presets/broken.toml", "?").run("presets");
    assert!(listed.contains("Pluck") && warned.contains("broken.toml"));
}

#[test]
fn the_preset_in_the_manual_plays_as_it_says() {
    let example =
        include_str!("../../docs/files.md").split("```").nth(1).unwrap().trim_start_matches("toml");
    let played = Shell::new().write("a.toml", example).render("--preset a.toml --note 61").left;
    let [first, third] = [1.5, 4.5].map(|ratio| level(&played[1000..50_000], ratio * key_hz(60)));
    assert_near(third / first, 0.5, 1e-5);
}

#[test]
fn a_render_never_replaces_the_preset_that_it_names() {
    let shell = Shell::new();
    shell.write("presets/a.toml", "format = 2\nname = 'Mine'");
    shell.fails(shell.command("render presets/a.toml --preset mine"), "also the file of --preset");
}

#[test]
fn exporting_leaves_a_changed_vstpreset_as_it_is() {
    let (shell, changed) = (Shell::new(), "out/Test - 1 kHz Reference.vstpreset");
    shell.write(changed, "mine").run("presets --vst3 out");
    let (_, told) = shell.run("presets --vst3 out");
    assert_eq!(std::fs::read(shell.path(changed)).unwrap(), b"mine");
    assert!(told.lines().count() == 1 && told.contains("1 kHz Reference.vstpreset"), "{told}");
}

#[test]
fn a_control_signal_is_saved_among_the_lfos() {
    let shell = Shell::new();
    for (preset, is_lfo) in [("cv-ramp", true), ("a440-fork", false)] {
        shell.render(&format!("--preset {preset} --seconds 0.1 --save-preset {preset}.toml"));
        let text = std::fs::read_to_string(shell.path(&format!("{preset}.toml"))).unwrap();
        assert_eq!(text.contains("category = \"LFO\""), is_lfo, "{text}");
    }
}
