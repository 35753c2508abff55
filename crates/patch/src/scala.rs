//! Parses Scala's scale (.scl) and keyboard mapping (.kbm) files.

use super::names::quoted;
use anyhow::{Result, anyhow, ensure};

/// More degrees than any scale in the Scala archive.
const MAX_DEGREES: i32 = 4096;

/// The pitches of degrees 1 to n, in octaves above the root. The last is the scale's period.
pub struct Scale(Vec<f64>);

pub struct Mapping {
    /// The first and the last key that sound.
    keys: [i32; 2],
    /// The key that plays the first entry.
    middle: i32,
    reference_key: i32,
    reference_hz: f64,
    /// The scale degree by which each repeat of the entries is transposed, or 0 for the scale's period.
    period: i32,
    /// The scale degree of each key in one repeat. With no entries, successive keys play successive degrees.
    entries: Vec<Option<i32>>,
}

/// A reader of the lines that are not comments. It tracks the line number for error messages.
struct Lines<'a> {
    lines: std::iter::Enumerate<std::str::Lines<'a>>,
    number: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { lines: text.lines().enumerate(), number: 0 }
    }

    fn next(&mut self, expected: &str) -> Result<&'a str> {
        for (index, line) in self.lines.by_ref() {
            self.number = index + 1;
            if !line.trim_start().starts_with('!') {
                return Ok(line.trim());
            }
        }
        Err(anyhow!("line {}: the file ends where {expected} should be", self.number + 1))
    }

    /// Returns whether only comments and empty lines are left.
    fn is_at_end(&self) -> bool {
        self.lines.clone().all(|(_, line)| line.trim().is_empty() || line.trim_start().starts_with('!'))
    }

    /// Reads the value that starts the next line, and ignores the rest of the line.
    fn value<T>(&mut self, expected: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        let line = self.next(expected)?;
        let joined = line.split('/').map(str::trim).collect::<Vec<_>>().join("/");
        let token = joined.split(|c: char| c.is_whitespace() || c == '!').next().unwrap_or("");
        let found = match line {
            "" => "an empty line".to_owned(),
            _ => quoted(line),
        };
        read(&token.replace(',', ".").replace('−', "-"))
            .ok_or_else(|| anyhow!("line {}: expected {expected}, found {found}", self.number))
    }

    fn integer(&mut self, expected: &str, low: i32, high: i32) -> Result<i32> {
        let read = |token: &str| token.parse().ok().filter(|n| (low..=high).contains(n));
        self.value(&format!("{expected} ({low} to {high})"), read)
    }
}

fn positive(token: &str) -> Option<f64> {
    token.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0)
}

/// Splits a token into its number and its unit suffix, in lower case.
fn split_unit(token: &str) -> (&str, String) {
    let number = token.trim_end_matches(|c: char| c.is_alphabetic() || c == '¢');
    (number, token[number.len()..].to_lowercase())
}

/// Parses a pitch and returns it in octaves. It is in cents if it has a point or a cents suffix, and otherwise a ratio.
fn pitch(token: &str) -> Option<f64> {
    let (token, unit) = split_unit(token);
    let has_cents_suffix = ["c", "¢", "ct", "cent", "cents"].contains(&&*unit);
    if !(unit.is_empty() || has_cents_suffix || token.contains(['.', '/'])) {
        return None;
    }
    let octaves = if token.contains('.') || (has_cents_suffix && !token.contains('/')) {
        token.parse::<f64>().ok()? / 1200.0
    } else {
        let (numerator, denominator) = token.split_once('/').unwrap_or((token, "1"));
        libm::log2(positive(numerator)? / positive(denominator)?)
    };
    octaves.is_finite().then_some(octaves)
}

impl Default for Scale {
    fn default() -> Self {
        Self((1..=12).map(|degree| f64::from(degree) / 12.0).collect())
    }
}

impl Scale {
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::new(text);
        lines.next("the description")?;
        let count = lines.integer("the number of notes", 1, MAX_DEGREES)?;
        let note = |n| lines.value(&format!("note {n} of {count}, in cents or as a ratio"), pitch);
        Ok(Self((1..=count).map(note).collect::<Result<_>>()?))
    }

    fn octaves(&self, degree: i32) -> f64 {
        let count = self.0.len() as i32;
        let within = (degree.rem_euclid(count) as usize).checked_sub(1).map_or(0.0, |index| self.0[index]);
        f64::from(degree.div_euclid(count)) * self.0[self.0.len() - 1] + within
    }
}

impl Default for Mapping {
    fn default() -> Self {
        let reference_hz = 440.0 * libm::exp2(-9.0 / 12.0);
        Self { keys: [0, 127], middle: 60, reference_key: 60, reference_hz, period: 0, entries: Vec::new() }
    }
}

impl Mapping {
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::new(text);
        let size = lines.integer("the size of the map", 0, MAX_DEGREES)?;
        let first = lines.integer("the first key", 0, 127)?;
        let keys = [first, lines.integer("the last key", first, 127)?];
        let middle = lines.integer("the middle key", -256, 255)?;
        let reference_key = lines.integer("the reference key", -256, 255)?;
        let reference_hz = lines.value("the reference frequency in hertz", |token| {
            Some(split_unit(token))
                .filter(|(_, unit)| ["", "hz"].contains(&&**unit))
                .and_then(|(number, _)| positive(number))
        })?;
        let period = lines.integer("the degree of the formal octave", 0, MAX_DEGREES)?;
        let entry = |token: &str| match token {
            "x" | "X" => Some(None),
            _ => token.parse().ok().filter(|degree| (-MAX_DEGREES..=MAX_DEGREES).contains(degree)).map(Some),
        };
        // The last keys may be left out if they are unmapped.
        let entries = (1..=size).map(|n| match lines.is_at_end() {
            true => Ok(None),
            false => lines.value(&format!("entry {n} of {size}, a degree or x"), entry),
        });
        let mapping =
            Self { keys, middle, reference_key, reference_hz, period, entries: entries.collect::<Result<_>>()? };
        let is_empty = size > 0 && mapping.entries.iter().all(Option::is_none);
        ensure!(!is_empty, "line {}: every key is unmapped", lines.number);
        Ok(mapping)
    }

    fn octaves(&self, scale: &Scale, key: i32) -> Option<f64> {
        let distance = key - self.middle;
        let size = self.entries.len() as i32;
        if size == 0 {
            return Some(scale.octaves(distance));
        }
        let degree = self.entries[distance.rem_euclid(size) as usize]?;
        let period = if self.period == 0 { scale.0.len() as i32 } else { self.period };
        Some(scale.octaves(degree) + f64::from(distance.div_euclid(size)) * scale.octaves(period))
    }

    /// Returns the reference key's pitch in octaves. If it is unmapped, interpolates between its mapped neighbours.
    fn reference(&self, scale: &Scale) -> Option<f64> {
        let [below, above] = [-1, 1].map(|direction| {
            let mut distances = 0..=self.entries.len() as i32;
            distances.find_map(|distance| {
                Some((f64::from(distance), self.octaves(scale, self.reference_key + direction * distance)?))
            })
        });
        let (below, above) = (below?, above?);
        Some(below.1 + (above.1 - below.1) * below.0 / (below.0 + above.0).max(1.0))
    }

    /// Returns a key's frequency, or `None` if the key is unmapped or outside the mapping's range.
    pub fn hertz(&self, scale: &Scale, key: i32) -> Option<f64> {
        let interval = self.octaves(scale, key)? - self.reference(scale)?;
        (self.keys[0]..=self.keys[1]).contains(&key).then(|| self.reference_hz * libm::exp2(interval))
    }
}
