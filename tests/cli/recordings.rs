//! `--recording`, `--root` and `--instrument`.

use sinewright::harness;

use crate::shell::*;

pub const FIXTURES: [&str; 6] =
    ["note.aiff", "note.flac", "note.ogg", "note.mp3", "mu-law.wav", "rf64.wav"];

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("tests/fixtures/audio/{name}")).unwrap()
}

/// A WAV file of 16 bits at 8 kHz. `sound` is given the time and the channel.
fn wav(seconds: f64, channels: u16, mut sound: impl FnMut(f64, u16) -> f64) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels,
        sample_rate: 8000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = std::io::Cursor::new(vec![]);
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    for n in 0..(seconds * 8000.0) as usize * usize::from(channels) {
        let (time, channel) = ((n / usize::from(channels)) as f64 / 8000.0, n as u16 % channels);
        writer.write_sample((32_767.0 * sound(time, channel)) as i16).unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

fn tone(hz: f64) -> Vec<u8> {
    wav(0.3, 1, |t, _| 0.5 * sine(hz * t))
}

const FROZEN: &str = "--resynth-speed 0 --resynth-start 50 --level 0 --seconds 0.4";

/// The amplitude at `hz` in the steady part of a frozen note.
fn heard(render: &Render, hz: f64) -> f64 {
    level(&render.left[2400..14_400], hz)
}

#[test]
fn every_kind_of_file_plays_an_octave_up_whatever_it_is_called() {
    let top = (0..1000)
        .map(|n| f64::from(n) / 1000.0)
        .map(|x| sine(x) + 0.5 * sine(3.0 * x))
        .fold(0.0, f64::max);
    for name in FIXTURES {
        let render = Shell::new()
            .write("sound", fixture(name))
            .render(&format!("--recording sound --note A4 {FROZEN}"));
        assert!(
            render.stderr.starts_with("note: The root of sound is A3."),
            "{name}: {}",
            render.stderr
        );
        assert_near(db(heard(&render, 440.0) * top), 0.0, 0.5);
        assert_near(db(heard(&render, 1320.0) / heard(&render, 440.0)), -6.02, 0.2);
    }
}

#[test]
fn each_root_belongs_to_the_recording_before_it() {
    let shell = Shell::new();
    shell.write("a.wav", tone(300.0)).write("b.wav", tone(700.0)).write("c.wav", tone(880.0));
    let files = "--recording a.wav --root C3 --recording c.wav --recording b.wav --root 60";
    let notes = shell.render(&format!("{files} {FROZEN} --save-preset three.toml")).stderr;
    assert_eq!(notes, "note: The root of c.wav is A5.\n");
    for (key, hz) in [(36, 150.0), (48, 300.0), (60, 700.0), (93, 1760.0)] {
        assert_near(
            heard(&shell.render(&format!("--preset three.toml --note {key} --seconds 0.4")), hz),
            1.0,
            0.02,
        );
    }
    assert_near(
        heard(&shell.render(&format!("--root A4 --recording a.wav {FROZEN}")), 300.0),
        1.0,
        0.02,
    );
    assert!(
        shell
            .render("--recording a.wav --recording a.wav --seconds 0.1")
            .stderr
            .contains("roots on the same key")
    );
    shell.refuses("--root 60 --recording a.wav --recording b.wav", "must come straight after");
    shell.refuses(
        "--recording a.wav --recording b.wav --root 60 --root 70",
        "must come straight after",
    );
    shell.refuses("--preset three.toml --root 60", "a preset's only recording");
    shell.refuses("--recording a.wav --root H4", "a root is a key");
    shell.refuses(&"--recording a.wav ".repeat(17), "up to 16 recordings");
    shell.fails(shell.command("render b.wav --recording a.wav --recording b.wav"), "would be lost");
}

#[test]
fn osc_1_is_silenced_unless_its_level_is_given() {
    let shell = Shell::new();
    shell.write("a.wav", tone(300.0));
    for (flag, osc1) in [("", 0.0), ("--osc1-level 50", 0.5)] {
        assert_near(
            heard(&shell.render(&format!("--recording a.wav --root A4 {FROZEN} {flag}")), 440.0),
            osc1,
            1e-3,
        );
    }
}

#[test]
fn a_tag_or_a_name_settles_a_doubt() {
    let gong = wav(0.3, 1, |t, _| {
        [220.0, 347.0, 509.0, 787.0, 1171.0].map(|hz| 0.1 * sine(hz * t)).iter().sum()
    });
    let tagged = [&gong[..], b"smpl\x24\0\0\0", &[0; 12], &[65], &[0; 23]].concat();
    let mut random = fastrand::Rng::with_seed(1);
    let cases = [
        ("gong.wav", &gong, "no one clear pitch in gong.wav. Its root was taken as A3"),
        ("gong F4.wav", &gong, "its root is F4"),
        ("gong C2.wav", &tagged, "as its tag says"),
        ("tone C2.wav", &tone(220.0), "The root of tone C2.wav is A3"),
        (
            "snare 23.wav",
            &wav(0.3, 1, |_, _| random.f64() - 0.5),
            "no pitch in snare 23.wav, so it plays as recorded on C4",
        ),
    ];
    for (name, bytes, notice) in cases {
        let flags = format!("--recording {} --seconds 0.1", name.replace(' ', "~"));
        let notes = Shell::new().write(name, bytes).render(&flags).stderr;
        assert!(notes.contains(notice), "{notes}");
    }
}

#[test]
fn an_awkward_file_plays_with_a_notice() {
    let (whole, flac, mut random) =
        (tone(220.0), fixture("note.flac"), fastrand::Rng::with_seed(2));
    let (aiff, ogg) = (fixture("note.aiff"), fixture("note.ogg"));
    let (mut piped, sound) = (aiff.clone(), aiff.windows(4).position(|id| id == b"SSND").unwrap());
    [4, sound + 4].into_iter().for_each(|size| piped[size..size + 4].fill(0));
    let chord = |t: f64, _| [60, 63, 66, 71].map(|key| 0.2 * sine(key_hz(key) * t)).iter().sum();
    let drums = |t: f64, _| {
        (-30.0 * (t % 0.125)).exp() * (0.4 * sine(60.0 * t) + 0.5 * (random.f64() - 0.5))
    };
    let cases = [
        (wav(0.3, 1, |t, _| (3.0 * sine(110.0 * t)).clamp(-1.0, 1.0)), "clipped"),
        (wav(0.3, 2, |t, side| (f64::from(side) - 0.5) * sine(220.0 * t)), "would cancel in mono"),
        (wav(0.3, 2, |t, side| 0.5 * f64::from(side) * sine(220.0 * t)), "mixed to mono"),
        (whole[..whole.len() / 2].to_vec(), "cut short"),
        (flac[..flac.len() - 3000].to_vec(), "cut short"),
        (aiff[..aiff.len() / 2 + 1].to_vec(), "cut short"),
        (piped, "The root of a.wav is A3"),
        (
            [&b"ID3\x03\0\0\x01\0\0\0"[..], &[7; 1 << 21], &fixture("note.mp3")].concat(),
            "The root of a.wav is A3",
        ),
        (ogg[..ogg.len() - 200].to_vec(), "cut short"),
        ([&ogg[..ogg.len() - 900], &[0; 50], &ogg[ogg.len() - 850..]].concat(), "left out"),
        (wav(0.3, 1, chord), "no one clear pitch"),
        (wav(0.5, 1, drums), "root"),
    ];
    for (bytes, notice) in cases {
        let render =
            Shell::new().write("a.wav", bytes).render("--recording a.wav --level 0 --seconds 0.3");
        assert!(render.stderr.contains(notice), "{notice}: {}", render.stderr);
        assert!((0.3..2.0).contains(&peak(&render.left)), "{notice}");
    }
}

#[test]
fn only_the_first_20_s_of_a_long_file_are_taken_however_large_it_is() {
    let (shell, mut bytes) = (Shell::new(), wav(21.0, 1, |t, _| 0.5 * sine(220.0 * t)));
    // The size of the data is given as unknown, so that what is added counts as sound.
    bytes[40..44].fill(0xff);
    bytes.resize(40 << 20, 0);
    let render =
        shell.write("a.wav", bytes).render("--recording a.wav --resynth-start 99 --seconds 0.3");
    assert!(render.stderr.contains("Only the first 20 s"), "{}", render.stderr);
    assert!(peak(&render.left[8000..9000]) > 0.2 && peak(&render.left[10_500..]) == 0.0);
}

#[test]
fn what_cannot_be_used_is_refused_with_its_cause() {
    let (whole, ogg) = (tone(220.0), fixture("note.ogg"));
    let cases: [(&[u8], &str); 9] = [
        (&wav(0.3, 1, |_, _| 0.0), "cannot use a.wav: it is silent"),
        (&wav(0.002, 1, |t, _| t), "shorter than 5 ms"),
        (&whole[..44], "it is damaged"),
        (&whole[..30], "it is damaged"),
        (&[&whole[..24], &[0; 4], &whole[28..]].concat(), "sample rate is 0 Hz"),
        (&ogg[..100], "it is damaged"),
        (&wav(20.1, 1, |t, _| f64::from(t > 20.05)), "its first 20 s are silent"),
        (b"format = 3", "not a WAV, AIFF, FLAC, Ogg Vorbis or MP3 file"),
        (b"", "it is empty"),
    ];
    for (bytes, cause) in cases {
        Shell::new().write("a.wav", bytes).refuses("--recording a.wav", cause);
    }
}

#[test]
fn a_recording_that_is_given_as_a_table_is_offered_to_resynth() {
    for name in ["note.flac", "rf64.wav"] {
        Shell::new()
            .write(name, fixture(name))
            .refuses(&format!("--table {name}"), "give it to --recording");
    }
}

#[test]
fn a_preset_sounds_the_same_without_the_file_and_even_noise_takes_under_60_kb_a_second() {
    let (shell, mut random) = (Shell::new(), fastrand::Rng::with_seed(3));
    // Noise that comes in bursts is copied with all 128 sines.
    let mut noise = wav(5.0, 1, |t, _| (-2.0 * (t % 1.25)).exp() * (random.f64() - 0.5));
    noise[24..28].copy_from_slice(&40_000u32.to_le_bytes());
    let first = shell
        .write("a.wav", noise)
        .render("--recording a.wav --note 64 --seconds 0.5 --save-preset a.toml");
    std::fs::remove_file(shell.path("a.wav")).unwrap();
    assert!(
        shell.render("--preset a.toml --note 64 --seconds 0.5").left == first.left
            && rms(&first.left) > 0.03
    );

    let text = std::fs::read_to_string(shell.path("a.toml")).unwrap();
    assert!(text.len() < 60_000, "{}", text.len());
    let middle = text.len() - 500;
    let (before, after) = (&text[..middle], &text[middle + 8..]);
    shell
        .write("b.toml", format!("{before}{after}"))
        .refuses("--preset b.toml", "its analysis is damaged");
    shell.write("b.toml", text.replace("root = 60.0", "root = 'E4'"));
    assert!(
        shell
            .render("--preset b.toml --note 68 --seconds 0.1")
            .left
            .iter()
            .zip(&first.left)
            .take(2000)
            .all(|(a, b)| (a - b).abs() < 1e-4)
    );
}

#[test]
fn format_3s_recording_opens_as_it_was_saved() {
    let text = std::fs::read_to_string("tests/fixtures/format-3/recording.toml").unwrap();
    let render = Shell::new()
        .write("a.toml", &text)
        .render("--preset a.toml --note A3 --level 0 --attack 0 --seconds 0.3");
    // It was made from `audio/note.flac`.
    let wave = |t: f64| (sine(220.0 * t) + 0.5 * sine(660.0 * t)) / 1.075_8;
    assert!(error(&render.left[480..12_000], |n| wave((480 + n) as f64 / 48_000.0)) < 0.01);
    assert!(
        harness::preset(text.as_bytes())
            .unwrap()
            .ends_with(&text[text.find("[[recording]]").unwrap()..])
    );
}

#[test]
fn every_instrument_is_in_tune_and_as_loud_as_a_sine_across_the_keyboard() {
    let (shell, mut bytes, mut count) = (Shell::new(), 0, 0);
    for file in std::fs::read_dir("instruments").unwrap().map(|entry| entry.unwrap().path()) {
        if file.extension().is_some_and(|end| end == "md") {
            continue;
        }
        let name = file.file_stem().unwrap().to_str().unwrap().to_lowercase();
        (bytes, count) = (bytes + file.metadata().unwrap().len(), count + 1);
        let is_held = std::fs::read_to_string(&file).unwrap().contains("resynth-loop = \"On\"");
        for key in [43, 61, 82] {
            let played = shell
                .render(&format!(
                    "--instrument {name} --note {key} --level 0 --seconds 6 --channels 1"
                ))
                .left;
            assert!((0.6..1.5).contains(&peak(&played)), "{name} {key}: {}", peak(&played));
            assert_eq!(rms(&played[260_000..280_000]) > 0.05, is_held, "{name} {key}");
            // The key's first four harmonics are stronger than those of the keys beside it.
            let spectrum = Analyser::new(32_768, 48_000.0).spectrum(&played[..32_768]);
            let near = |hz: f64| spectrum.between(hz / 1.025, hz * 1.025).powi(2);
            let power = |key: u8| (1..5).map(|k| near(f64::from(k) * key_hz(key))).sum::<f64>();
            assert!(power(key) > 2.0 * power(key - 1).max(power(key + 1)), "{name} {key}");
        }
    }
    assert!(count >= 12 && bytes < 6_000_000, "{count} {bytes}");
    shell.refuses("--instrument chello", "Cello");
}
