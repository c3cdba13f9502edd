//! Text files, however they were saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text, without a byte-order mark and with every line ending in LF.
pub fn decode(bytes: &[u8]) -> String {
    // A byte-order mark overrides this guess.
    let (text, ..) = guess(bytes).decode(bytes);
    // DOS editors end a file with Ctrl-Z.
    text.trim_end_matches(['\0', '\x1a'])
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(512)];
    let zeros =
        |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > even + start.len() / 8 => UTF_16LE,
        (even, odd) if even > odd + start.len() / 8 => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// The start of some text, fit to quote in a message.
pub fn excerpt(text: &str) -> String {
    let shown: String =
        text.chars().take(24).map(|c| if c.is_control() { '?' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(24).is_some() { "…" } else { "" })
}
