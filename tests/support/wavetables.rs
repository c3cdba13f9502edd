//! Wavetable files, built byte by byte.
#![allow(dead_code, reason = "each test program uses its own part")]

use std::f64::consts::TAU;

/// `count` frames of `size` samples, from the frame's index and the angle in it.
pub fn frames(count: usize, size: usize, sample: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    (0..count * size)
        .map(|n| sample((n / size) as f64, TAU * (n % size) as f64 / size as f64))
        .collect()
}

/// A sine at 0.5, and then its octave at 0.25 with a cosine of its twelfth at 0.125.
pub fn two_frames(size: usize) -> Vec<f64> {
    frames(2, size, |frame, x| {
        if frame == 0.0 { 0.5 * x.sin() } else { 0.25 * (2.0 * x).sin() + 0.125 * (3.0 * x).cos() }
    })
}

pub fn chunk(id: &str, body: &[u8]) -> Vec<u8> {
    [id.as_bytes(), &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

pub fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub const PCM: u16 = 1;
pub const FLOAT: u16 = 3;

pub fn format(tag: u16, bits: u16, channels: u16, extensible: bool) -> Vec<u8> {
    let align = bits / 8 * channels;
    let mut words = vec![
        if extensible { 0xfffe } else { tag },
        channels,
        44_100,
        0,
        44_100u16.wrapping_mul(align),
        0,
        align,
        bits,
    ];
    if extensible {
        words.extend([22, bits, 0, 0, tag, 0, 0, 0x10, 0x80, 0xaa00, 0x3800, 0x719b]);
    }
    chunk("fmt ", &words.into_iter().flat_map(u16::to_le_bytes).collect::<Vec<_>>())
}

pub fn encode(tag: u16, bits: u16, samples: &[f64]) -> Vec<u8> {
    let encode = |&x: &f64| match (tag, bits) {
        (FLOAT, 32) => (x as f32).to_le_bytes().to_vec(),
        (FLOAT, _) => x.to_le_bytes().to_vec(),
        (_, 8) => vec![(128.0 + 128.0 * x).round() as u8],
        _ => ((x * 2f64.powi(i32::from(bits) - 1)).round() as i32).to_le_bytes()
            [..usize::from(bits) / 8]
            .to_vec(),
    };
    samples.iter().flat_map(encode).collect()
}

pub fn serum_tag(size: usize) -> Vec<u8> {
    chunk("clm ", format!("<!>{size:04} 01000000 wavetable").as_bytes())
}

/// Mono floats, with or without a tag.
pub fn wav(samples: &[f64], size: Option<usize>) -> Vec<u8> {
    let tag = size.map(serum_tag).unwrap_or_default();
    riff(&[&format(FLOAT, 32, 1, false), &tag, &chunk("data", &encode(FLOAT, 32, samples))])
}

pub fn wt(size: u32, count: u16, flags: u16, data: &[u8]) -> Vec<u8> {
    [b"vawt", &size.to_le_bytes()[..], &count.to_le_bytes(), &flags.to_le_bytes(), data].concat()
}

/// The preset that `sinewright render` saves for a table, with this scale unless it is empty.
pub fn preset(samples: &[f64], size: usize, scale: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.wav"), wav(samples, Some(size))).unwrap();
    std::fs::write(folder.path().join("a.scl"), scale).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_sinewright"));
    command.args(
        "render out.wav --table t.wav --level 0 --seconds 0.1 --save-preset out.toml".split(' '),
    );
    command.args(["--scale", "a.scl"].into_iter().filter(|_| !scale.is_empty()));
    assert!(command.current_dir(&folder).output().unwrap().status.success());
    std::fs::read_to_string(folder.path().join("out.toml")).unwrap()
}
