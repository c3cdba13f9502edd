//! Real files that other people made. `SINEWRIGHT_SAMPLES` names their folder; CI runs these.

use crate::shell::*;
use crate::tunings::assert_key;

fn sample(name: &str) -> Vec<u8> {
    let folder = std::env::var("SINEWRIGHT_SAMPLES").expect("SINEWRIGHT_SAMPLES is not set");
    std::fs::read(format!("{folder}/{name}")).unwrap()
}

#[test]
#[ignore = "needs the sample files"]
fn each_table_plays_its_last_frame_at_the_end_of_position() {
    for (name, size, count, notice) in [
        ("AKWF_0001.wav", 600, 1, "taken as 1 frame of 600"),
        ("AKWF_stereo_0001.wav", 600, 1, "mixed to mono"),
        ("clm.wav", 256, 2, ""),
        ("surge.wav", 256, 2, "last frame is 2 samples short"),
        ("lower-colorado.wt", 512, 500, ""),
    ] {
        let (shell, bytes) = (Shell::new(), sample(&format!("tables/{name}")));
        let flags = format!(
            "--table {name} --position 100 --frequency 25 --level 0 --attack 0 --seconds 3"
        );
        let render = shell.write(name, &bytes).render(&flags);
        assert!(
            render.stderr.contains(notice) && render.stderr.is_empty() == notice.is_empty(),
            "{}",
            render.stderr
        );

        let (data, channels, width) = match bytes.windows(4).position(|id| id == b"data") {
            Some(at) if name.ends_with("wav") => {
                let format = &bytes[bytes.windows(4).position(|id| id == b"fmt ").unwrap()..];
                let len = u32::from_le_bytes(bytes[at + 4..at + 8].try_into().unwrap()) as usize;
                (
                    &bytes[at + 8..bytes.len().min(at + 8 + len)],
                    usize::from(format[10]),
                    usize::from(format[22]) / 8,
                )
            }
            _ => (&bytes[12..], 1, 2),
        };
        let value = |bytes: &[u8]| match *bytes {
            [a, b] => f64::from(i16::from_le_bytes([a, b])) / 32_768.0,
            _ => f32::from_le_bytes(bytes.try_into().unwrap()).into(),
        };
        let mono = data
            .chunks(channels * width)
            .map(|both| both.chunks(width).map(value).sum::<f64>() / channels as f64);
        let last: Vec<f64> = mono.skip((count - 1) * size).take(size).collect();
        let analyser = Analyser::new(96_000, 48_000.0);
        for k in [1, 2, 3, 10, 100] {
            let part = |turn: f64| {
                (0..)
                    .zip(&last)
                    .map(|(n, x)| x * sine(f64::from(k * n) / size as f64 + turn))
                    .sum::<f64>()
            };
            let tone = analyser.tone(&render.left, 25.0 * f64::from(k));
            assert_near(tone.re, 2.0 * part(0.0) / size as f64, 1e-6);
            assert_near(tone.im, 2.0 * part(0.25) / size as f64, 1e-6);
        }
    }
}

#[test]
#[ignore = "needs the sample files"]
fn each_tuning_matches_the_reference_library() {
    let (shell, expected) =
        (Shell::new(), String::from_utf8(sample("tunings/expected.csv")).unwrap());
    assert!(expected.lines().count() > 50);
    for row in expected.lines().skip(1) {
        let [scale, keymap, key, hz] = row.split(',').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let files = [("--scale", scale), ("--keymap", keymap)]
            .into_iter()
            .filter(|(_, name)| !name.is_empty());
        let flag = |(flag, name): (&str, &str)| {
            shell.write(name, sample(&format!("tunings/{name}")));
            format!("{flag} {name} ")
        };
        println!("{row}");
        assert_key(
            &shell,
            &files.map(flag).collect::<String>(),
            key.parse().unwrap(),
            hz.parse().ok(),
        );
    }
}
