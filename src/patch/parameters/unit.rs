//! Quantities as they are shown, and as people type them.

use super::scale::round_to_digits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Hertz,
    /// A difference of frequencies.
    SignedHertz,
    Decibels,
    DecibelsPerSecond,
    Seconds,
    Percent,
    /// One whose small values matter.
    FinePercent,
    /// A plain number, or a fraction.
    Ratio,
    Degrees,
    Semitones,
    Cents,
    Count,
    /// -100 for left to 100 for right.
    Pan,
    /// A MIDI controller, or -1 for none.
    Controller,
}

impl Unit {
    /// How many of it the engine counts as 1.
    pub const fn per_whole(self) -> f64 {
        match self {
            Self::Percent | Self::FinePercent | Self::Pan => 100.0,
            Self::Degrees => 360.0,
            _ => 1.0,
        }
    }

    pub fn show(self, value: f64) -> String {
        self.write(self.round(value))
    }

    /// To the precision that is shown.
    fn round(self, value: f64) -> f64 {
        let decimals = |power: f64| (value * power).round() / power;
        match self {
            Self::Hertz => round_to_digits(value, 5),
            Self::SignedHertz => round_to_digits(decimals(1e3), 5),
            Self::FinePercent | Self::DecibelsPerSecond => round_to_digits(decimals(1e3), 3),
            Self::Ratio => round_to_digits(decimals(1e3), 4),
            Self::Seconds => round_to_digits(decimals(1e5), 3),
            Self::Decibels | Self::Semitones => decimals(100.0),
            Self::Count if value >= 100.0 => value.round(),
            _ => decimals(10.0),
        }
    }

    pub(super) fn write(self, value: f64) -> String {
        // Fifteen digits hide what scaling by 1000 leaves behind, and adding 0 hides the sign of -0.
        let number = |value: f64| round_to_digits(value, 15) + 0.0;
        match self {
            Self::Hertz | Self::SignedHertz if value.abs() >= 1000.0 => {
                format!("{} kHz", number(value / 1000.0))
            }
            Self::Hertz | Self::SignedHertz => format!("{} Hz", number(value)),
            Self::Decibels => format!("{} dB", number(value)),
            Self::DecibelsPerSecond => format!("{} dB/s", number(value)),
            Self::Seconds if value < 1.0 => format!("{} ms", number(value * 1000.0)),
            Self::Seconds => format!("{} s", number(value)),
            Self::Percent | Self::FinePercent => format!("{} %", number(value)),
            Self::Degrees => format!("{}°", number(value)),
            Self::Semitones => format!("{} st", number(value)),
            Self::Cents => format!("{} ct", number(value)),
            Self::Pan if value == 0.0 => "Centre".into(),
            Self::Pan => format!("{} {}", if value < 0.0 { 'L' } else { 'R' }, number(value.abs())),
            Self::Controller if value < 0.0 => "Off".into(),
            Self::Count | Self::Ratio | Self::Controller => number(value).to_string(),
        }
    }

    /// Reads a quantity, whatever its case and spacing, with a decimal point or comma.
    pub fn read(self, text: &str) -> Option<f64> {
        let text = text
            .to_lowercase()
            .replace(char::is_whitespace, "")
            .replace(',', ".")
            .replace('−', "-");
        if self == Self::Hertz
            && let Some(key) = key_of_name(&text)
        {
            return Some(440.0 * ((f64::from(key) - 69.0) / 12.0).exp2());
        }
        if self == Self::Ratio
            && let Some((above, below)) = text.split_once(['/', ':'])
        {
            let whole = |part: &str| part.parse::<f64>().ok().filter(|part| part.is_finite());
            return Some(whole(above)? / whole(below)?).filter(|ratio| ratio.is_finite());
        }
        match (self, text.as_str()) {
            (Self::Decibels, "-inf" | "-infdb" | "-infdbfs" | "-∞" | "-∞db" | "off") => {
                return Some(f64::NEG_INFINITY);
            }
            (Self::Pan, "c" | "centre" | "center") => return Some(0.0),
            (Self::Pan, "l" | "left") => return Some(-100.0),
            (Self::Pan, "r" | "right") => return Some(100.0),
            (Self::Controller, "off" | "none") => return Some(-1.0),
            _ => {}
        }

        // A word may stand on either side of the number: "L 50", "50 L", "CC 1".
        let (before, rest) = text.split_at(text.find(|c: char| !c.is_alphabetic())?);
        let (number, after) =
            rest.split_at(rest.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1);
        let number: f64 = number.parse().ok().filter(|number: &f64| number.is_finite())?;
        match (self, before, after) {
            (Self::Controller, "" | "cc", "") => (number >= 0.0).then_some(number),
            (Self::Pan, "l" | "left", "" | "%")
            | (Self::Pan, "", "l" | "left" | "%l" | "%left") => Some(-number),
            (Self::Pan, "r" | "right", "" | "%")
            | (Self::Pan, "", "r" | "right" | "%r" | "%right") => Some(number),
            (_, "", suffix) => self.scale(number, suffix),
            _ => None,
        }
    }

    fn scale(self, number: f64, suffix: &str) -> Option<f64> {
        match (self, suffix) {
            (_, "")
            | (Self::Hertz | Self::SignedHertz, "hz")
            | (Self::DecibelsPerSecond, "db/s" | "db")
            | (Self::Decibels, "db" | "dbfs")
            | (Self::Seconds, "s" | "sec")
            | (Self::Percent | Self::FinePercent | Self::Pan, "%")
            | (Self::Degrees, "°" | "deg" | "degrees")
            | (Self::Semitones, "st" | "semi" | "semitone" | "semitones")
            | (Self::Cents, "ct" | "c" | "cent" | "cents") => Some(number),
            (Self::Hertz | Self::SignedHertz, "k" | "khz") | (Self::Count, "k") => {
                Some(number * 1000.0)
            }
            (Self::Hertz, period) => Self::Seconds.scale(number, period).map(f64::recip),
            (Self::Seconds, "ms") => Some(number / 1000.0),
            (Self::Seconds, "min") => Some(number * 60.0),
            (Self::Semitones, cents) => Self::Cents.scale(number / 100.0, cents),
            _ => None,
        }
    }
}

/// The key of a name such as `A4`, `c#3` or `Bb-1`. Middle C, key 60, is C4.
pub fn key_of_name(name: &str) -> Option<i32> {
    let name = name.trim().to_lowercase();
    let (letter, rest) = name.split_at_checked(1)?;
    let step = "c d ef g a b".find(letter).filter(|_| letter != " ")? as i32;
    let sharpened = rest.strip_prefix(['#', '♯']).map(|octave| (1, octave));
    let flattened = rest.strip_prefix(['b', '♭']).map(|octave| (-1, octave));
    let (accidental, octave) = sharpened.or(flattened).unwrap_or((0, rest));
    Some(12 * (i32::from(octave.parse::<i8>().ok()?) + 1) + step + accidental)
}

pub fn name_of_key(key: i32) -> String {
    const STEPS: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
    format!("{}{}", STEPS[key.rem_euclid(12) as usize], key.div_euclid(12) - 1)
}
