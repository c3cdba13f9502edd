//! Drones, held keys, sweeps and the file's format.

use crate::shell::*;

#[test]
fn a_tone_fades_in_and_out_within_its_length() {
    let render = Shell::new()
        .render("--frequency 1~kHz --level -6dB --attack 10ms --release 0.1 --seconds 0,5");
    let envelope = |n: f64| (n / 480.0).min(1.0) * ((24_000.0 - n) / 4800.0).min(1.0).powi(3);
    assert_eq!(
        (render.left.len(), render.spec.channels, render.spec.sample_rate),
        (24_000, 2, 48_000)
    );
    assert!(
        error(&render.left, |n| gain(-6.0) * envelope(n as f64) * sine(n as f64 / 48.0)) < 2e-7
    );
    assert_eq!(render.left, render.right);
    assert_eq!((&*render.stdout, &*render.stderr), ("out.wav: 0.500 s, peak -6.00 dBFS\n", ""));
}

#[test]
fn fades_that_are_too_long_are_shortened_to_fit() {
    let render = Shell::new()
        .render("--waveform square --frequency 0.01 --level 0 --attack 1 --release 3 --seconds 1");
    assert_eq!(render.left[12_000], 1.0);
    assert!(render.left[47_999] < 1e-9 && render.stderr.contains("shortened"));
}

#[test]
fn keys_are_held_at_full_velocity_by_name_or_number() {
    let render = Shell::new()
        .render("--note C4 --note 67 --note bb2 --rate 44.1k --channels 1 --attack 0 --release 0");
    let chord = |n: usize| {
        [60, 67, 46].map(|key| gain(-12.0) * sine(key_hz(key) / 44_100.0 * n as f64)).iter().sum()
    };
    assert_eq!((render.left.len(), render.spec.channels), (88_200, 1));
    assert!(error(&render.left, chord) < 2e-7);
    assert!(Shell::new().render("--note 60 --mode drone").stderr.contains("ignores the notes"));
}

#[test]
fn a_sweep_is_logarithmic_and_continuous_in_phase() {
    for (flags, from, to) in [("20:20k", 20.0, 20_000.0), ("A5:a2", 880.0, 110f64)] {
        let render = Shell::new()
            .render(&format!("--sweep {flags} --seconds 3 --level 0 --attack 0 --release 0"));
        // The sum of a geometric series of frequencies.
        let growth = (to / from).ln() / 144_000.0;
        let exact =
            |n: usize| sine(from / 48_000.0 * (growth * n as f64).exp_m1() / growth.exp_m1());
        assert_figure("a rendered sweep", db(error(&render.left, exact)), -120.0);
    }
}

#[test]
fn sync_follows_the_tempo_flag() {
    let render = Shell::new().render("--sync 1/8t --tempo 100 --level 0 --attack 0 --release 0");
    assert!(error(&render.left, |n| sine(5.0 * n as f64 / 48_000.0)) < 1e-6);
}

#[test]
fn integers_get_seeded_triangular_dither_unless_it_is_turned_off() {
    let shell = Shell::new();
    let exact = shell.render("--frequency 997").left;
    for bits in [16, 24] {
        let errors = |flags: &str| {
            let render = shell.render(&format!("--frequency 997 --bits {bits} {flags}"));
            assert_eq!(render.left == render.right, !flags.is_empty());
            render
                .left
                .iter()
                .zip(&exact)
                .map(|(a, b)| (a - b) * (1 << (bits - 1)) as f32)
                .collect::<Vec<f32>>()
        };
        let (dithered, rounded) = (errors(""), errors("--no-dither"));
        assert_near(rms(&dithered), 0.5, 0.01);
        assert_near(mean(&dithered), 0.0, 0.01);
        assert!(peak(&dithered) <= 1.5 && peak(&rounded) <= 0.5 && dithered == errors(""));
    }
}

#[test]
fn clipping_is_reported_for_integers_and_float_keeps_the_peak() {
    let shell = Shell::new();
    let loud = "--level 0 --note 57 --note 57 --frequency 500";
    let (clipped, float) = (shell.render(&format!("{loud} --bits 16")), shell.render(loud));
    assert!(
        clipped.stderr.contains("clipped; lower --level by 6.1 dB") && peak(&clipped.left) == 1.0
    );
    assert!(
        float.stderr.is_empty() && peak(&float.left) == 2.0 && float.stdout.contains("peak 6.02")
    );
    assert_eq!(shell.render("--level 0 --bits 16").stderr, "");
}

#[test]
fn an_odd_number_of_bytes_is_padded() {
    let shell = Shell::new();
    assert_eq!(shell.render("--bits 24 --channels 1 --rate 11025 --seconds 1").left.len(), 11_025);
    let bytes = std::fs::read(shell.path("out.wav")).unwrap();
    assert_eq!((bytes.len() % 2, &bytes[4..8]), (0, &(bytes.len() as u32 - 8).to_le_bytes()[..]));
}

#[test]
fn every_listed_parameter_is_a_flag_that_takes_its_listed_default() {
    let shell = Shell::new();
    let listing = shell.run("params").0;
    let flags: Vec<String> = listing
        .lines()
        .skip(1)
        .filter(|row| !row.contains("-points ") && !row.contains("-name "))
        .map(|row| {
            let default: String = row.chars().skip(25).take(9).collect();
            format!("{} {}", row[..25].trim(), default.trim().replace(' ', "~"))
        })
        .collect();
    assert_eq!(flags.len(), 215);
    assert_eq!(shell.render(&flags.join(" ")).left, shell.render("").left);
    assert!(listing.contains("0.01 Hz to 20 kHz"));
}

#[test]
fn the_examples_in_the_help_work() {
    let shell = Shell::new();
    shell.write("song.mid", crate::midi::song(&[&[0, 0x90, 60, 100, 96, 60, 0]]));
    shell
        .write("31edo.scl", "\n1\n38.70968")
        .write("note.flac", crate::recordings::fixture("note.flac"))
        .write("mine.wt", crate::wavetables::wt(4, 1, 12, &[0, 0, 0, 64, 0, 0, 0, 192]));
    let help = shell.run("--help").0;
    let examples: Vec<&str> =
        help.lines().filter_map(|line| line.strip_prefix("  sinewright ")).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        if let Some((piped, _)) = example.split_once(" | ") {
            assert!(
                shell.command(piped).output().unwrap().stdout.starts_with(b"RIFF"),
                "{example}"
            );
            continue;
        }
        assert_eq!(shell.run(&example.replace("\"1 kHz\"", "1~kHz")).1, "", "{example}");
    }
}

#[test]
fn a_linear_sweep_is_halfway_at_half_time() {
    let played = Shell::new()
        .render("--sweep 100:9700 --linear --seconds 1 --level 0 --attack 0 --release 0")
        .left;
    let cycles = |t: f64| 100.0 * t + 4800.0 * t * (t - 1.0 / 48_000.0);
    assert!(error(&played, |n| sine(cycles(n as f64 / 48_000.0))) < 1e-6);
    Shell::new().refuses("--linear", "--sweep");
}

#[test]
fn a_dash_writes_the_same_wav_to_standard_output_and_nothing_else() {
    let shell = Shell::new();
    let piped = shell.command("render - --bits 24 --fm 2").output().unwrap();
    assert!(
        shell.files().is_empty() && String::from_utf8(piped.stderr).unwrap().contains("2.000 s")
    );
    shell.render("--bits 24 --fm 2");
    assert!(piped.stdout == std::fs::read(shell.path("out.wav")).unwrap());
}

#[test]
fn a_reader_may_close_the_pipe_early() {
    let shell = Shell::new();
    let mut child = shell
        .command("render - --seconds 600 --save-preset kept.toml")
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert!(shell.path("kept.toml").is_file());
}
