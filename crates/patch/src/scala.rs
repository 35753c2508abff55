//! Scala's scale (.scl) and keyboard mapping (.kbm) files.

use super::names::quoted;
use anyhow::{Result, anyhow, ensure};

/// More degrees than any scale in the Scala archive.
const MOST_DEGREES: i32 = 4096;

/// The octaves above the root of degrees 1 to n. The last is the period.
pub struct Scale(Vec<f64>);

pub struct Mapping {
    /// The keys that sound.
    keys: [i32; 2],
    /// The key that plays the first entry.
    middle: i32,
    reference_key: i32,
    reference_hz: f64,
    /// The degree by which each repeat of the entries is higher, or 0 for the scale's period.
    period: i32,
    /// With no entries, successive keys play successive degrees.
    entries: Vec<Option<i32>>,
}

/// The lines that are not comments, with their numbers.
struct Lines<'a> {
    lines: std::iter::Enumerate<std::str::Lines<'a>>,
    number: usize,
}

impl<'a> Lines<'a> {
    fn new(text: &'a str) -> Self {
        Self { lines: text.lines().enumerate(), number: 0 }
    }

    fn next(&mut self, what: &str) -> Result<&'a str> {
        for (index, line) in self.lines.by_ref() {
            self.number = index + 1;
            if !line.trim_start().starts_with('!') {
                return Ok(line.trim());
            }
        }
        Err(anyhow!("line {}: the file ends where {what} should be", self.number + 1))
    }

    /// Whether only comments and empty lines are left.
    fn is_at_end(&self) -> bool {
        self.lines.clone().all(|(_, line)| line.trim().is_empty() || line.trim_start().starts_with('!'))
    }

    /// Reads the value that starts the next line. Whatever follows it is a remark.
    fn value<T>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        let line = self.next(what)?;
        let joined = line.split('/').map(str::trim).collect::<Vec<_>>().join("/");
        let word = joined.split(|c: char| c.is_whitespace() || c == '!').next().unwrap_or("");
        let found = match line {
            "" => "an empty line".to_owned(),
            _ => quoted(line),
        };
        read(&word.replace(',', ".").replace('−', "-"))
            .ok_or_else(|| anyhow!("line {}: expected {what}, found {found}", self.number))
    }

    fn whole(&mut self, what: &str, low: i32, high: i32) -> Result<i32> {
        self.value(&format!("{what} ({low} to {high})"), |word| word.parse().ok().filter(|n| (low..=high).contains(n)))
    }
}

fn positive(word: &str) -> Option<f64> {
    word.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0)
}

/// A word's number, and the letters that follow it at once.
fn split_unit(word: &str) -> (&str, String) {
    let number = word.trim_end_matches(|c: char| c.is_alphabetic() || c == '¢');
    (number, word[number.len()..].to_lowercase())
}

/// A pitch in octaves: cents if it has a point or says so, else a ratio.
fn pitch(word: &str) -> Option<f64> {
    let (word, unit) = split_unit(word);
    let says_cents = ["c", "¢", "ct", "cent", "cents"].contains(&&*unit);
    if !(unit.is_empty() || says_cents || word.contains(['.', '/'])) {
        return None;
    }
    let octaves = if word.contains('.') || (says_cents && !word.contains('/')) {
        word.parse::<f64>().ok()? / 1200.0
    } else {
        let (above, below) = word.split_once('/').unwrap_or((word, "1"));
        libm::log2(positive(above)? / positive(below)?)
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
        let count = lines.whole("the number of notes", 1, MOST_DEGREES)?;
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
        let size = lines.whole("the size of the map", 0, MOST_DEGREES)?;
        let first = lines.whole("the first key", 0, 127)?;
        let keys = [first, lines.whole("the last key", first, 127)?];
        let middle = lines.whole("the middle key", -256, 255)?;
        let reference_key = lines.whole("the reference key", -256, 255)?;
        let reference_hz = lines.value("the reference frequency in hertz", |word| {
            Some(split_unit(word))
                .filter(|(_, unit)| ["", "hz"].contains(&&**unit))
                .and_then(|(number, _)| positive(number))
        })?;
        let period = lines.whole("the degree of the formal octave", 0, MOST_DEGREES)?;
        let entry = |word: &str| match word {
            "x" | "X" => Some(None),
            _ => word.parse().ok().filter(|degree| (-MOST_DEGREES..=MOST_DEGREES).contains(degree)).map(Some),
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

    /// A reference key that is itself unmapped lies between its mapped neighbours.
    fn reference(&self, scale: &Scale) -> Option<f64> {
        let [below, above] = [-1, 1].map(|direction| {
            let mut distances = 0..=self.entries.len() as i32;
            distances.find_map(|distance| {
                Some((f64::from(distance), self.octaves(scale, self.reference_key + direction * distance)?))
            })
        });
        let below = below?;
        let above = above?;
        Some(below.1 + (above.1 - below.1) * below.0 / (below.0 + above.0).max(1.0))
    }

    /// `None` for a key that is to stay silent.
    pub fn hertz(&self, scale: &Scale, key: i32) -> Option<f64> {
        let interval = self.octaves(scale, key)? - self.reference(scale)?;
        (self.keys[0]..=self.keys[1]).contains(&key).then(|| self.reference_hz * libm::exp2(interval))
    }
}
