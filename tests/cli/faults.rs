//! Small inputs for faults that people report in instruments. They lie beside the sample files.

use crate::shell::*;

fn with(name: &str) -> Shell {
    let samples = std::env::var("SINEWRIGHT_SAMPLES").expect("SINEWRIGHT_SAMPLES is not set");
    let shell = Shell::new();
    shell.write(name, std::fs::read(format!("{samples}/../faults/{name}")).unwrap());
    shell
}

fn play(name: &str, flags: &str) -> Render {
    with(name).render(&format!("--midi {name} {flags}"))
}

#[test]
#[ignore = "needs the sample files"]
fn the_midi_samples_play_their_last_note_in_tune_and_to_its_end() {
    for (name, hz) in [
        ("repeat-on-before-off.mid", 440.0),
        ("repeat-overlapping.mid", 440.0),
        ("running-status.mid", 880.0),
        ("no-end-of-track.mid", 440.0),
        ("rpn-bend-range.mid", 880.0),
        ("rpn-tuning.mid", 538.58),
        ("mpe-upper-zone.mid", 880.07),
        ("sostenuto.mid", 440.0),
    ] {
        let played = play(name, "").left;
        let last = &played[played.len() - 19_200..][..16_384];
        assert!(played.len() > 48_000 && cents(last, hz).abs() < 0.3, "{name}");
        assert!((db(level(last, hz)) + 12.0).abs() < 0.01 && db(peak(last)) < -11.99, "{name}");
    }
}

#[test]
#[ignore = "needs the sample files"]
fn the_other_samples_give_their_right_values() {
    assert_eq!(peak(&play("two-ons-one-off.mid", "--seconds 2").left[27_000..]), 0.0);
    assert!(play("all-sound-off.mid", "").left.len() < 60_000);
    let mixed = play("volume-and-pan.mid", "--channel-mix on");
    assert!((db(peak(&mixed.left)) + 23.9).abs() < 0.05 && peak(&mixed.right) == 0.0);
    assert!(play("first-chord.mid", "--glide 1").left == play("first-chord.mid", "").left);
    let tuned = with("a432.ascl").render("--scale a432.ascl --note 69").left;
    assert_near(cents(&tuned[..48_000], 432.0), 0.0, 0.005);
    with("double-slash.scl").refuses("--scale double-slash.scl --note 69", "line");
    let bank = with("bank-32x256.wav").render("--table bank-32x256.wav --frequency 100").left;
    assert!(level(&bank[..48_000], 100.0) > 0.1);
    assert!(peak(&with("pasted.toml").render("--preset pasted.toml --note 69").left) > 0.01);
}

fn play_2(name: &str, flags: &str) -> Vec<f32> {
    play(&format!("release-2/{name}.mid"), flags).left
}

fn during(samples: &[f32], from: f64, seconds: f64) -> &[f32] {
    &samples[(from * 48_000.0) as usize..][..(seconds * 48_000.0) as usize]
}

#[test]
#[ignore = "needs the sample files"]
fn repeated_notes_in_the_samples_are_heard() {
    let harp = play_2("same-key-twice", "--preset concert-harp");
    let [first, second] = [0.0, 0.25].map(|from| rms(during(&harp, from, 0.2)));
    assert_figure("a harp's second strike under its first", db(first / second), 1.0);
    let piano = play_2("soft-restrike", "--preset tine-piano");
    let [before, after] = [0.4, 0.55].map(|from| rms(during(&piano, from, 0.1)));
    assert_figure("what a soft repeat takes from a piano", db(before / after), 3.0);
    let bell = |flags| play_2("four-bars", flags);
    let (cut, whole) = (bell("--preset bell --seconds 8"), bell("--preset bell"));
    assert!(difference(during(&cut, 0.0, 7.98), during(&whole, 0.0, 7.98)) < 1e-6);
}

#[test]
#[ignore = "needs the sample files"]
fn controllers_in_the_samples_do_their_own_jobs() {
    // The furthest that the pitch strays from 440 Hz, in cents.
    let swing = |samples: Vec<f32>| {
        let windows = during(&samples, 0.3, 0.6).windows(1024).step_by(128);
        windows.map(|window| cents(window, 440.0).abs()).fold(0.0, f64::max)
    };
    assert!(swing(play_2("wheel-other-channel", "")) < 0.1);
    assert_near(swing(play_2("wheel-cancelled", "")), 50.0, 1.0);
    let piano = |flags| play_2("wheel-up", &format!("--preset stretched-piano {flags}"));
    assert!(piano("") == piano("--lfo-rate 1"));
    let reed = play_2("mpe-slide-at-zero", "--preset mpe-reed");
    let [first, second] = [1.0, 2.0].map(|k| level(during(&reed, 0.3, 0.4), k * key_hz(48)));
    assert!(db(second / first) > -30.0);
    let cowbell = play_2("low-then-high", "--preset cowbell");
    let alone = Shell::new().render("--preset cowbell --note 72").left;
    let strongest = |samples: &[f32]| {
        let levels = (40..120).map(|key| (key, level(samples, key_hz(key))));
        levels.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
    };
    assert_eq!(strongest(during(&cowbell, 0.25, 0.02)), strongest(during(&alone, 0.0, 0.02)));
}
