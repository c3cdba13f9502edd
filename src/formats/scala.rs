//! Scala's scales (`.scl`) and key maps (`.kbm`).
//!
//! The `tune` crate is not used because it refuses a scale with an empty description.

use anyhow::{Context, Result, anyhow, ensure};

use super::text::excerpt;
use crate::engine::Tuning;

const MAX_BYTES: usize = 1 << 20;

/// Key 60 in equal temperament.
const MIDDLE_C_HZ: f64 = 261.625_565_300_598_6;

#[derive(Clone, Debug)]
pub struct Scale {
    /// Degrees 1 and up, in octaves above degree 0. The scale repeats at the last.
    degrees: Vec<f64>,
}

impl Default for Scale {
    fn default() -> Self {
        Self { degrees: (1..=12).map(|step| f64::from(step) / 12.0).collect() }
    }
}

impl Scale {
    pub fn parse(text: &str) -> Result<Self> {
        let count = |word: &str| word.parse::<u16>().ok().filter(|&count| count > 0);
        let read = |mut lines: Lines| {
            let count = lines.read("a number of notes from 1 to 65535", count)?;
            let degree = |n: u16| {
                lines.read(
                    &format!("note {n} of {count} (cents such as 701.96, or a ratio such as 3/2)"),
                    pitch,
                )
            };
            let degrees = (1..=count).map(degree).collect::<Result<_>>()?;
            Ok((Self { degrees }, std::iter::from_fn(|| lines.value()).count()))
        };
        // A blank first line is either the description or comes before it. If the file can be read
        // both ways, the right one leaves fewer lines over.
        let (mut strict, mut lenient) = (Lines::new(text)?, Lines::new(text)?);
        strict.rest.next();
        lenient.value();
        let count_follows = strict.clone().read("", count).is_ok();
        match (read(strict), read(lenient)) {
            (Ok((scale, over)), Ok((other, fewer))) => Ok(if fewer < over { other } else { scale }),
            (Ok((scale, _)), _) | (_, Ok((scale, _))) => Ok(scale),
            (Err(error), Err(other)) => Err(if count_follows { error } else { other }),
        }
    }

    fn len(&self) -> i64 {
        self.degrees.len() as i64
    }

    /// Any degree's pitch, in octaves above degree 0.
    fn octaves(&self, degree: i64) -> f64 {
        let (turns, step) =
            ((degree - 1).div_euclid(self.len()), (degree - 1).rem_euclid(self.len()));
        turns as f64 * self.degrees[self.degrees.len() - 1] + self.degrees[step as usize]
    }
}

/// In octaves. A number with a point is cents, and any other is a ratio.
fn pitch(word: &str) -> Option<f64> {
    let number = |text: &str| text.parse::<f64>().ok();
    let octaves = match word.split_once('/') {
        Some((above, below)) => number(above)?.log2() - number(below)?.log2(),
        None if word.contains('.') => number(word)? / 1200.0,
        None => number(word)?.log2(),
    };
    octaves.is_finite().then_some(octaves)
}

#[derive(Clone, Debug)]
pub struct KeyMap {
    keys: std::ops::RangeInclusive<i64>,
    /// The key of the pattern's first entry.
    middle: i64,
    reference: i64,
    reference_hz: f64,
    /// The degree at which the pattern repeats. 0 stands for the scale's last.
    octave: i64,
    /// A degree for each key, or none at all for one degree after another.
    pattern: Vec<Option<i64>>,
}

impl Default for KeyMap {
    fn default() -> Self {
        Self {
            keys: 0..=127,
            middle: 60,
            reference: 60,
            reference_hz: MIDDLE_C_HZ,
            octave: 0,
            pattern: Vec::new(),
        }
    }
}

impl KeyMap {
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::new(text)?;
        let whole = |word: &str| word.parse::<i32>().ok().map(i64::from);
        let size = lines.read("the size of the map", |word| word.parse::<u16>().ok())?;
        let keys = lines.read("the first key", whole)?..=lines.read("the last key", whole)?;
        ensure!(
            !keys.is_empty(),
            "its first key, {}, is above its last, {}",
            keys.start(),
            keys.end()
        );
        let middle = lines.read("the middle key", whole)?;
        let reference = lines.read("the reference key", whole)?;
        let positive =
            |word: &str| word.parse::<f64>().ok().filter(|hz| hz.is_normal() && *hz > 0.0);
        let reference_hz = lines.read("a reference frequency above 0 Hz", positive)?;
        let octave = lines.read("the degree of the formal octave", |word| {
            whole(word).filter(|&degree| degree >= 0)
        })?;

        // Unmapped keys at the end may be left out.
        let mut pattern = vec![None; size.into()];
        for entry in &mut pattern {
            let Some((number, line)) = lines.value() else { break };
            if !line.starts_with(['x', 'X']) {
                *entry = Some(read_line(number, line, "a degree, or x for a silent key", whole)?);
            }
        }
        Ok(Self { keys, middle, reference, reference_hz, octave, pattern })
    }

    /// The pitches that this map gives the keys.
    pub fn tune(&self, scale: &Scale) -> Result<Tuning> {
        let reference = self.octaves(scale, self.reference).with_context(|| {
            format!(
                "its reference key, {}, is unmapped, so nothing fixes the pitch",
                self.reference
            )
        })?;
        Ok(Tuning::new(|key| {
            let octaves =
                self.octaves(scale, key.into()).filter(|_| self.keys.contains(&key.into()))?;
            Some(self.reference_hz * (octaves - reference).exp2())
        }))
    }

    fn octaves(&self, scale: &Scale, key: i64) -> Option<f64> {
        let (distance, size) = (key - self.middle, self.pattern.len() as i64);
        if size == 0 {
            return Some(scale.octaves(distance));
        }
        let (turns, degree) =
            (distance.div_euclid(size), self.pattern[distance.rem_euclid(size) as usize]?);
        Some(match self.octave {
            0 => scale.octaves(degree + turns * scale.len()),
            // A map as long as the scale, with a formal octave short of its end, is read as Surge's
            // tuning library reads it and not as Scala does: that degree stands in for degree 0.
            octave if octave < scale.len() && size == scale.len() => {
                let degree = if degree == 0 { octave - scale.len() } else { degree };
                scale.octaves(degree + turns * scale.len())
            }
            octave => scale.octaves(degree + turns * octave),
        })
    }
}

/// The lines that are not comments, trimmed, each with its number.
#[derive(Clone)]
struct Lines<'a> {
    rest: std::vec::IntoIter<(usize, &'a str)>,
    count: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Result<Self> {
        ensure!(
            text.len() <= MAX_BYTES && !text.contains('\0'),
            "it is not a Scala file, which is a short text"
        );
        let lines =
            (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.starts_with('!'));
        Ok(Self { rest: lines.collect::<Vec<_>>().into_iter(), count: text.lines().count() })
    }

    /// The next one that is not blank.
    fn value(&mut self) -> Option<(usize, &'a str)> {
        self.rest.find(|(_, line)| !line.is_empty())
    }

    fn read<T>(&mut self, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let (number, line) = self
            .value()
            .ok_or_else(|| anyhow!("it ends at line {}, without {what}", self.count))?;
        read_line(number, line, what, parse)
    }
}

fn read_line<T>(
    number: usize,
    line: &str,
    what: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Result<T> {
    let value = leading_value(line).and_then(|word| parse(&word));
    value.ok_or_else(|| anyhow!("line {number}: {} is not {what}", excerpt(line)))
}

/// The number or ratio that starts a line. Any text may follow it, but not more of a number in some
/// other notation, such as `1\12` or `3:2`.
fn leading_value(line: &str) -> Option<String> {
    fn number(text: &str) -> (&str, &str) {
        text.split_at(
            text.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c)).unwrap_or(text.len()),
        )
    }
    let (first, rest) = number(line);
    let mut after = rest.trim_start().chars();
    let (joint, touching) = (after.next(), !rest.starts_with(char::is_whitespace));
    let second =
        number(if joint == Some('/') { after.as_str().trim_start() } else { after.as_str() }).0;
    match joint.filter(|_| second.contains(|c: char| c.is_ascii_digit())) {
        Some('/') => Some(format!("{first}/{second}")),
        Some(',') if touching => Some(format!("{first}.{second}")),
        Some('e' | 'E') if touching => Some(format!("{first}e{second}")),
        Some('\\' | ':' | '^' | '*') if touching => None,
        _ => Some(first.into()),
    }
}
