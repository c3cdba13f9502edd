//! A recording's root as text, and what a file says of it.

use std::path::Path;

use anyhow::{Context, Result};

use super::parameters::unit::{Unit, key_of_name, name_of_key};
use crate::formats::pasted;

/// What many editors write in a tag when nobody has set it.
const UNSET_TAG: u8 = 60;

/// A key that something other than the sound names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    Tag(u8),
    /// In the file's name, such as `F#3`.
    Name(u8),
    /// In the file's name, such as `54`.
    Number(u8),
}

impl Hint {
    pub fn choose(tag: Option<u8>, path: &Path) -> Option<Self> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let words =
            || stem.rsplit(|letter: char| !letter.is_alphanumeric() && !"#♯♭".contains(letter));
        let key = |key: i32| u8::try_from(key).ok().filter(|key: &u8| (12..=120).contains(key));
        // Where a name may not have a # in it, an s stands for that.
        let name = words().find_map(|word: &str| key(key_of_name(&word.replace('s', "#"))?));
        let number = words().find_map(|word: &str| {
            key(word.parse().ok()?).filter(|it: &u8| (21..=108).contains(it))
        });
        let in_name: Option<Self> = name.map(Self::Name).or(number.map(Self::Number));
        tag.filter(|&key: &u8| key != UNSET_TAG || in_name.is_none()).map(Self::Tag).or(in_name)
    }

    pub fn key(self) -> u8 {
        let (Self::Tag(key) | Self::Name(key) | Self::Number(key)) = self;
        key
    }
}

/// Such as `A3` or `A3 +12 ct`.
pub fn show_root(root: f64) -> String {
    let (name, cents) = (name_of_key(root.round() as i32), (100.0 * (root - root.round())).round());
    if cents == 0.0 { name } else { format!("{name} {cents:+} ct") }
}

/// A key's number or name, perhaps with cents after it, or a frequency.
pub fn parse_root(text: &str) -> Result<f64> {
    let text: String = pasted::plain(text).trim().to_lowercase();
    let key = |text: &str| text.trim().parse().ok().or_else(|| key_of_name(text).map(f64::from));
    let with_cents = || {
        let (name, cents) =
            text.trim_end_matches(char::is_alphabetic).split_at(text.rfind(['+', '-'])?);
        Some(key(name)? + cents.replace(' ', "").parse::<f64>().ok()? / 100.0)
    };
    let hz = || {
        Some(
            69.0 + 12.0
                * (Unit::Hertz.read(&text).filter(|_| text.ends_with("hz"))? / 440.0).log2(),
        )
    };
    let is_a_key = |root: &f64| (0.0..=127.0).contains(root);
    key(&text).filter(is_a_key).or_else(with_cents).or_else(hz).filter(is_a_key).context(
        "a root is a key from 0 to 127 or from C-1 to G9, such as 57, A3 or \"A3 +12 ct\", or a frequency, such as \"220 Hz\"",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_read_as_it_is_shown_or_typed() {
        for root in [0.0, 0.2, 57.0, 57.12, 60.51, 127.0] {
            assert!((parse_root(&show_root(root)).unwrap() - root).abs() < 1e-9, "{root}");
        }
        for (text, root) in
            [("57.5", 57.5), ("bb3", 58.0), ("a3-50", 56.5), (" 220 Hz", 57.0), ("C-1", 0.0)]
        {
            assert!((parse_root(text).unwrap() - root).abs() < 1e-9, "{text}");
        }
        for text in ["", "128", "-1", "H3", "nan", "0 Hz", "A3 +", "é+"] {
            assert!(parse_root(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_tag_comes_before_a_name_unless_nobody_has_set_it() {
        let hint = |tag, name| Hint::choose(tag, Path::new(name));
        assert_eq!(hint(Some(50), "a/Cello C3.wav"), Some(Hint::Tag(50)));
        assert_eq!(hint(Some(60), "Cello_ff_Fs3_02.wav"), Some(Hint::Name(54)));
        assert_eq!(hint(Some(60), "Cello.wav"), Some(Hint::Tag(60)));
        assert_eq!(hint(None, "bell-076 take 2.aif"), Some(Hint::Number(76)));
        assert_eq!(hint(None, "Ab4 30.flac"), Some(Hint::Name(68)));
        assert_eq!(hint(None, "808 kick 2.wav"), None);
    }
}
