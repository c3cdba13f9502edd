//! The musical presets that give the wheel a job, played as a musician would try them.

use crate::midi::song;
use crate::shell::*;

/// In dBFS: the loudest tenth of a second, over both channels.
pub fn loudness(Render { left, right, .. }: &Render) -> f64 {
    let power = |(left, right)| (rms(left).powi(2) + rms(right).powi(2)) / 2.0;
    db(left.chunks(4800).zip(right.chunks(4800)).map(power).fold(0.0, f64::max).sqrt())
}

/// Each one's file, and its text.
fn presets() -> Vec<(String, String)> {
    let paths = std::fs::read_dir("presets")
        .unwrap()
        .map(|entry| entry.unwrap().path().canonicalize().unwrap());
    let files = paths.map(|path| {
        (path.display().to_string().replace(' ', "~"), std::fs::read_to_string(path).unwrap())
    });
    files.filter(|(_, text)| text.contains("\"Wheel\"")).collect()
}

/// Holds keys for two seconds, and lets them ring out.
fn play(shell: &Shell, preset: &str, keys: &[u8], velocity: u8, wheel: u8) -> Render {
    let notes = |velocity| keys.iter().flat_map(move |&key| [0, 0x90, key, velocity]).collect();
    let rest = vec![0x83, 0, 0xff, 1, 0];
    let track = [vec![0, 0xb0, 1, wheel], notes(velocity), rest, notes(0)].concat();
    shell
        .write("song.mid", song(&[&track]))
        .render(&format!("--preset {preset} --midi song.mid --limiter off"))
}

#[test]
fn they_are_as_loud_as_each_other_answer_velocity_have_no_dc_and_end() {
    let (shell, presets, mut loud) = (Shell::new(), presets(), vec![]);
    assert!(presets.len() >= 56);
    for (preset, _) in &presets {
        for key in [36, 60, 84] {
            let [soft, hard] = [64, 127].map(|velocity| {
                let render = play(&shell, preset, &[key], velocity, 0);
                let Render { left, right, .. } = &render;
                assert!(mean(left).abs().max(mean(right).abs()) < 1e-3, "{preset} has DC on {key}");
                assert!(
                    left.len() <= 6 * 48_000 && peak(&left[left.len() - 8..]) < 1e-4,
                    "{preset} goes on"
                );
                loudness(&render)
            });
            assert!(soft > -36.0 && soft < hard - 1.0, "{preset} on {key}: {soft} and {hard}");
            loud.push(hard);
        }
    }
    loud.sort_by(f64::total_cmp);
    assert_figure("spread of the presets' loudness", loud[loud.len() - 1] - loud[0], 6.0);
}

#[test]
fn they_do_not_clip_on_a_chord() {
    let shell = Shell::new();
    for (preset, _) in presets() {
        for (keys, wheel) in [([48, 55, 60, 64], 0), ([60, 64, 67, 72], 127)] {
            let Render { left, right, .. } = play(&shell, &preset, &keys, 127, wheel);
            assert!(peak(&left).max(peak(&right)) < 1.0, "{preset}: {keys:?}, wheel at {wheel}");
        }
    }
}

#[test]
fn they_answer_the_wheel_by_their_routes_and_by_no_vibrato() {
    let shell = Shell::new();
    shell.write("song.mid", song(&[&[0, 0xb0, 1, 127, 0, 0x90, 60, 100, 96, 60, 0]]));
    shell.write("rest.mid", song(&[&[0, 0x90, 60, 100, 96, 60, 0]]));
    for (preset, text) in presets() {
        shell.write("deaf.toml", text.replace("\"Wheel\"", "\"Off\""));
        let [routed, deaf] = [&*preset, "deaf.toml"].map(|preset| {
            shell.render(&format!("--preset {preset} --midi song.mid --release 0")).left
        });
        assert!(difference(&routed, &deaf) > 0.05 * peak(&deaf), "{preset}");
        let at_rest = shell.render("--preset deaf.toml --midi rest.mid --release 0").left;
        assert!(difference(&at_rest, &deaf) < 1e-6, "{preset} has vibrato");
    }
}

#[test]
fn the_two_tone_tests_are_exact() {
    for (name, tones) in [
        ("smpte-imd", [(60.0, 0.08), (7000.0, 0.02)]),
        ("ccif-imd", [(19_000.0, 0.05), (20_000.0, 0.05)]),
    ] {
        let played = Shell::new().render(&format!("--preset {name}")).left;
        let expected = |n: usize| {
            tones.iter().map(|(hz, peak)| peak * sine(hz * (n + 480) as f64 / 48_000.0)).sum()
        };
        assert_near(error(&played[480..90_000], expected), 0.0, 3e-8);
    }
}

#[test]
fn each_musical_one_has_the_limiter_and_no_tone_or_lfo_has() {
    let shell = Shell::new();
    for path in std::fs::read_dir("presets").unwrap().map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&path).unwrap();
        let is_exact = ["Basic", "Test", "LFO"]
            .iter()
            .any(|it| text.contains(&format!("category = \"{it}\"")));
        assert_eq!(text.contains("limiter"), !is_exact, "{path:?}");
        if !is_exact {
            let chord = "--note 36 --note 48 --note 55 --note 60 --note 64 --note 67 --seconds 0.5";
            let Render { left, right, .. } =
                shell.write("loud.toml", text).render(&format!("--preset loud.toml {chord}"));
            assert!(db(peak(&left).max(peak(&right))) <= -0.1, "{path:?}");
        }
    }
}

#[test]
fn a_render_waits_for_the_tail_unless_its_length_is_given() {
    let shell = Shell::new();
    shell.write("song.mid", song(&[&[0, 0x90, 60, 127, 96, 60, 0]]));
    let dry = shell.render("--midi song.mid").left.len();
    for (flags, seconds) in [
        ("--reverb-mix 50 --reverb-decay 1 --reverb-damping 0", 1.76),
        ("--delay-mix 50 --delay-sync 1/4 --delay-feedback 10", 2.5),
        (
            "--release 0.05 --route7-source velocity --route7-target release --route7-amount 30",
            1.4533,
        ),
        ("--limiter on", 0.0),
    ] {
        let played = shell.render(&format!("--midi song.mid {flags}")).left;
        assert_near((played.len() - dry) as f64 / 48_000.0, seconds, 1e-4);
        assert!(
            seconds == 0.0
                || peak(&played[dry..]) > 0.01 && peak(&played[played.len() - 2000..]) < 2e-5
        );
    }
    let endless = "--note 60 --rate 8k --delay-mix 50 --delay-feedback 99";
    for (length, seconds) in [("", 62), (" --seconds 3", 3)] {
        let played = shell.render(&format!("{endless}{length}")).left;
        assert_eq!((played.len(), played[played.len() - 1]), (seconds * 8000, 0.0));
        assert!(peak(&played[played.len() - 8000..]) > 1e-3);
    }
}
