//! Parameter values as they are shown, and as people type them.

use std::fmt;

use super::kind::Kind;
use super::list::Id;
use super::unit::Unit;
use crate::engine::internal::Scale;

/// Why typed text is not a value.
#[derive(Clone, Debug, PartialEq)]
pub struct BadValue {
    id: Id,
    text: String,
    fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    Unreadable,
    /// Such as `1,500`.
    Ambiguous,
    /// With the nearest value in range.
    OutOfRange(f64),
}

impl fmt::Display for BadValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { id, text, fault } = self;
        let (name, range) = (id.name, id.range_text());
        match fault {
            Fault::Unreadable => {
                write!(f, "\"{text}\" is not a value of {name}, which takes {range}")
            }
            Fault::OutOfRange(_) => {
                write!(f, "{text} is outside the range of {name}, which is {range}")
            }
            Fault::Ambiguous => {
                let (whole, decimal) = (text.replace(',', ""), text.replace(',', "."));
                write!(f, "\"{text}\" could mean two things: write {whole} or {decimal}")
            }
        }
    }
}

impl std::error::Error for BadValue {}

impl Id {
    /// A value as it is shown. It parses back to the same text.
    pub fn show(self, value: f64) -> String {
        match self.kind {
            Kind::Continuous(_, unit) => unit.show(value),
            _ => self.write_exactly(value.round()),
        }
    }

    /// A value with all the digits that it needs to parse back to itself.
    pub fn write_exactly(self, value: f64) -> String {
        match self.kind {
            Kind::Continuous(_, unit) | Kind::Whole(_, _, unit) => unit.write(value),
            Kind::List(names) => names.get(value as usize).copied().unwrap_or_default().into(),
        }
    }

    pub fn range_text(self) -> String {
        let (least, most) = self.kind.range();
        match self.kind {
            Kind::List(names) => names.join(", "),
            Kind::Continuous(Scale::Level, _) => "-inf, -96 dB to 0 dB".into(),
            Kind::Whole(_, _, Unit::Controller) => format!("Off, 0 to {most}"),
            _ => format!("{} to {}", self.show(least), self.show(most)),
        }
    }

    /// The value that a host would get for this text, unless it is out of range.
    pub fn parse(self, text: &str) -> Result<f64, BadValue> {
        let fail = |fault: Fault| Err(BadValue { id: self, text: text.trim().into(), fault });
        let read = |text: &str| match self.kind {
            Kind::Continuous(_, unit) | Kind::Whole(_, _, unit) => unit.read(text),
            Kind::List(names) => choose(names, text).map(|index| index as f64),
        };
        let (least, most) = self.kind.range();
        let in_range = |value: f64| {
            (least..=most).contains(&value)
                && (self != Id::Level || value >= -96.0 || value == least)
        };

        let Some(mut value) = read(text) else { return fail(Fault::Unreadable) };
        if has_thousands_comma(text)
            && let Some(whole) = read(&text.replace(',', "")).filter(|&whole| in_range(whole))
        {
            if in_range(value) {
                return fail(Fault::Ambiguous);
            }
            value = whole;
        }
        let stored = self.kind.value(self.kind.travel(value));
        if in_range(value) { Ok(stored) } else { fail(Fault::OutOfRange(stored)) }
    }

    /// As [`parse`](Self::parse), but for a control, which stops at the end of its range.
    pub fn parse_clamped(self, text: &str) -> Result<f64, BadValue> {
        match self.parse(text) {
            Err(BadValue { fault: Fault::OutOfRange(nearest), .. }) => Ok(nearest),
            parsed => parsed,
        }
    }
}

/// A name without its case, spaces and hyphens.
pub fn bare(text: &str) -> String {
    text.trim().to_lowercase().replace([' ', '\t', '-', '_'], "")
}

/// A clause that lists the three ids that are most like an unknown one.
pub fn nearest<'a>(unknown: &str, ids: impl Iterator<Item = &'a str>) -> String {
    let unknown: String = bare(unknown).chars().take(64).collect();
    let likeness = |id: &str| {
        strsim::jaro_winkler(&unknown, &bare(id)) + strsim::sorensen_dice(&unknown, &bare(id))
    };
    let mut scored: Vec<(f64, &str)> = ids.map(|id: &str| (likeness(id), id)).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let best: Vec<&str> = scored.into_iter().take(3).map(|(_, id)| id).collect();
    format!("the nearest are {}", best.join(", "))
}

/// The entry of a list that is named in full, or by a start that only it has.
pub fn choose(names: &[&str], text: &str) -> Option<usize> {
    let text: String = bare(text);
    let mut started = (0..names.len()).filter(|&index| bare(names[index]).starts_with(&text));
    let only_start =
        started.next().filter(|_| started.next().is_none() && text.ends_with(char::is_alphabetic));
    names.iter().position(|name| bare(name) == text).or(only_start)
}

/// Whether a comma stands where it could be separating thousands.
fn has_thousands_comma(text: &str) -> bool {
    text.trim().split_once(',').is_some_and(|(before, after)| {
        before.parse::<u16>().is_ok_and(|thousands| thousands > 0)
            && after.chars().take_while(char::is_ascii_digit).count() == 3
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_taken_as_people_type_them() {
        let cases = [
            (Id::Frequency, "440", 440.0),
            (Id::Frequency, "1k", 1000.0),
            (Id::Frequency, " 1.5 kHz ", 1500.0),
            (Id::Frequency, "997HZ", 997.0),
            (Id::Frequency, "0,5", 0.5),
            (Id::Frequency, "1,234 kHz", 1234.0),
            (Id::Frequency, "1e3", 1000.0),
            (Id::Frequency, "A4", 440.0),
            (Id::Frequency, "a-1", 13.75),
            (Id::Frequency, "250 ms", 4.0),
            (Id::Frequency, "20k", 20_000.0),
            (Id::Frequency, ".01", 0.01),
            (Id::Level, "-6db", -6.0),
            (Id::Level, "−20 dBFS", -20.0),
            (Id::Level, "-96", -96.0),
            (Id::Level, "-INF", f64::NEG_INFINITY),
            (Id::Attack, "250ms", 0.25),
            (Id::Attack, "1,5 S", 1.5),
            (Id::Attack, "0", 0.0),
            (Id::Width, "25%", 25.0),
            (Id::Phase, "90 deg", 90.0),
            (Id::Pan, "left", -100.0),
            (Id::Pan, "30R", 30.0),
            (Id::Pan, "center", 0.0),
            (Id::Vibrato, "20 cents", 0.2),
            (Id::Harmonics, "5", 5.0),
            (Id::Sine2Ratio, "3/2", 1.5),
            (Id::Sine2Ratio, "1 : 4", 0.25),
            (Id::Sine2Offset, "-7k", -7000.0),
            (Id::Sine2Offset, "0", 0.0),
            (Id::Stretch, "0", 0.0),
            (Id::Stretch, "0.01%", 0.01),
            (Id::Damping, "12 dB/s", 12.0),
            (Id::Route3Amount, "-25", -25.0),
            (Id::Route3Source, "env2", 2.0),
            (Id::Filter, "high-24", 5.0),
            (Id::CcOut, "CC 74", 74.0),
            (Id::CcOut, "OFF", -1.0),
            (Id::Waveform, "white-noise", 5.0),
            (Id::Waveform, "PINK", 6.0),
            (Id::Run, "withtransport", 1.0),
            (Id::Sync, "1/4t", 11.0),
            (Id::Sync, "1/4", 9.0),
            (Id::Sync, "2 bar", 3.0),
        ];
        for (id, text, value) in cases {
            assert_eq!(id.parse(text), Ok(value), "{text}");
        }
    }

    #[test]
    fn note_names_are_in_tune_to_a_thousandth_of_a_cent() {
        for (name, hz) in [
            ("c#3", 138.591_315_488_436),
            ("Bb2", 116.540_940_379_522),
            ("b3", 246.941_650_628_062),
        ] {
            let cents = 1200.0 * (Id::Frequency.parse(name).unwrap() / hz).log2();
            assert!(cents.abs() < 0.0016, "{name} is off by {cents} cents");
        }
    }

    #[test]
    fn bad_text_is_refused_with_its_cause() {
        let cases = [
            (Id::Frequency, "30k", "outside the range of Frequency, which is 0.01 Hz to 20 kHz"),
            (Id::Frequency, "1,000", "write 1000 or 1.000"),
            (Id::Frequency, "nan", "not a value"),
            (Id::Frequency, "1e999", "not a value"),
            (Id::Frequency, "5 dB", "not a value"),
            (Id::Frequency, "", "not a value"),
            (Id::Frequency, "é♯", "not a value"),
            (Id::Level, "-120", "outside"),
            (Id::Waveform, "s", "Sine, Triangle, Saw"),
            (Id::Sine2Ratio, "3/0", "not a value"),
            (Id::Sine2Ratio, "3//2", "not a value"),
            (Id::Sync, "1/3", "not a value"),
            (Id::CcOut, "120", "Off, 0 to 119"),
        ];
        for (id, text, cause) in cases {
            let message = id.parse(text).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
        assert_eq!(Id::Frequency.parse_clamped("30k"), Ok(20_000.0));
    }

    #[test]
    fn what_is_shown_parses_back_to_the_same_text() {
        let mut random = fastrand::Rng::with_seed(1);
        for id in Id::ALL {
            let edges =
                [0.0, 1e-6, 0.005, 0.5, 0.499_999, 0.999_999, 1.0, id.kind.travel(id.default)];
            for travel in edges.into_iter().chain((0..3000).map(|_| random.f32())) {
                let text = id.show(id.kind.value(travel));
                assert_eq!(
                    id.parse(&text).map(|value| id.show(value)),
                    Ok(text),
                    "{id:?} at {travel}"
                );
            }
            assert_eq!(id.kind.value(id.kind.travel(id.default)), id.default, "{id:?}");
        }
    }
}
