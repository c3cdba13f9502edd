//! Osc 2's table, free routes, drawn LFOs and named macros, as flags and in presets.

use crate::shell::*;
use crate::wavetables::wt;

#[test]
fn a_free_route_is_given_by_flags_and_comes_back_from_a_preset() {
    let shell = Shell::new();
    let flags = "--level 0 --osc1-level 0 --osc2-waveform sine --osc2-transpose 12 --macro2 50 --macro2-name Top~End \
        --route24-source lfo3 --route24-target osc2-level --route24-amount 80 --route24-via Macro~2 \
        --lfo3-shape drawn --lfo3-points 0:0.5";
    let played = shell.render(&format!("{flags} --save-preset a.toml")).left;
    assert_near(level(&played[4800..48_000], 880.0), 0.8 * 0.5 * 0.5, 1e-6);
    assert_eq!(shell.render("--preset a.toml").left, played);
    let saved = std::fs::read_to_string(shell.path("a.toml")).unwrap();
    for line in ["route24-via = \"macro2\"", "macro2-name = \"Top End\"", "lfo3-points = \"0:0.5\""]
    {
        assert!(saved.contains(line) && !saved.contains("route7-source"), "{saved}");
    }
    assert_eq!(peak(&shell.render("--preset a.toml --route24-source off").left), 0.0);
}

#[test]
fn osc_2_has_a_table_of_its_own() {
    let shell = Shell::new();
    shell.write("two.wt", wt(8, 1, 12, &[0, 0, 0, 64, 0, 0, 0, 192].repeat(2)));
    for (flags, second_harmonic) in
        [("", 0.5), ("--osc2-level 20", 0.1), ("--osc2-frame-size 4", 0.0)]
    {
        let played = shell
            .render(&format!("--level 0 --osc2-table two.wt {flags} --save-preset a.toml"))
            .left;
        assert_near(level(&played[4800..48_000], 880.0), second_harmonic, 1e-5);
        assert!(level(&played[4800..48_000], 440.0) > 0.999);
        assert_eq!(shell.render("--preset a.toml").left, played);
    }
    shell.fails(shell.command("render two.wt --osc2-table two.wt"), "--osc2-table");
}

#[test]
fn an_unknown_id_is_refused_with_the_nearest_ones() {
    let shell = Shell::new();
    for (key, text, cause) in [
        ("route7-target", "osc2-levle", "no target \"osc2-levle\"; the nearest are osc2-level"),
        ("route7-target", "filter-cutoff", "cutoff"),
        ("route9-target", "unison", "Unison does not move by degrees"),
        ("route8-source", "lfo4", "no source \"lfo4\"; the nearest are lfo, lfo2, lfo3"),
        ("route8-via", "modwheel", "the nearest are wheel"),
        ("lfo2-points", "0:0,2:1", "\"2:1\" is not a point"),
        ("lfo2-points", &"0:0,".repeat(33), "1 to 32 points, and this has 33"),
        ("macro1-name", &"x".repeat(33), "at most 32 letters"),
    ] {
        shell.refuses(&format!("--{key} {text}"), cause);
        shell.write("a.toml", format!("format = 3\n[parameters]\n{key} = '{text}'"));
        shell.refuses("--preset a.toml", cause);
    }
    shell.write("a.toml", "format = 3\n[parameters]\nroute7-sorce = 'lfo2'");
    shell.refuses("--preset a.toml", "the nearest are route7-source");
}
