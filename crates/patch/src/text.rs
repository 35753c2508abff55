//! Formats parameter values as text, and parses the text that users type.

use super::names::{match_key, quoted, suggestion};
use super::range::{DisplayUnit, ParamRange};

#[derive(Debug, PartialEq)]
pub struct ParseError {
    pub reason: String,
    /// The nearest valid stored value, if the text is a number that is out of range or between two steps.
    pub nearest: Option<i32>,
}

impl DisplayUnit {
    /// Returns the suffixes that can be typed, each with its factor. The first is the default for a bare number.
    fn units(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Count => &[("", 1.0)],
            Self::Percent => &[("%", 1.0)],
            Self::Hertz => &[("Hz", 1.0), ("kHz", 1000.0), ("k", 1000.0)],
            Self::Milliseconds => &[("ms", 1.0), ("s", 1000.0), ("sec", 1000.0)],
            Self::Seconds => &[("s", 1.0), ("ms", 0.001), ("sec", 1.0)],
            Self::Semitones => &[("st", 1.0), ("semitones", 1.0), ("ct", 0.01), ("oct", 12.0)],
            Self::Cents => &[("ct", 1.0), ("cents", 1.0), ("cent", 1.0), ("st", 100.0)],
            Self::Decibels | Self::Gain => &[("dB", 1.0)],
            Self::Octaves => &[("oct", 1.0)],
        }
    }

    /// Formats a plain value with its unit, rounded to `digits` significant digits and at most that many decimals.
    pub fn format(self, plain: f64, digits: usize) -> String {
        let round = |number: f64| {
            let whole_digits = format!("{:.0}", number.abs().trunc()).len();
            let decimals = digits.saturating_sub(whole_digits);
            // Adding zero turns −0 into 0.
            format!("{number:.decimals$}").parse::<f64>().unwrap_or(number) + 0.0
        };
        let is_large = matches!(self, Self::Hertz | Self::Milliseconds) && round(plain) >= 1000.0;
        let (unit, factor) = self.units()[usize::from(is_large)];
        format!("{} {unit}", round(plain / factor)).trim_end().to_owned()
    }

    /// Returns every plain value that a text may mean. `1,500` gives two, as its comma may be a decimal point.
    pub fn parse_all(self, text: &str) -> Vec<f64> {
        let text: String = text.replace('−', "-").split_whitespace().collect();
        // A ratio such as "4:1" is read as its first number.
        let text = text.strip_suffix(":1").filter(|_| self == Self::Count).unwrap_or(&text);
        let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
        let typed_unit = &text[number.len()..];
        let unit = self.units().iter().find(|(unit, _)| unit.eq_ignore_ascii_case(typed_unit));
        let Some(factor) = unit.map(|unit| unit.1).or(typed_unit.is_empty().then_some(1.0)) else {
            return Vec::new();
        };
        let mut candidates = vec![number.replace(',', ".")];
        if let Some((whole, rest)) = number.trim_start_matches(['-', '+']).split_once(',')
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.split('.').next().is_some_and(|group| group.len() == 3)
        {
            candidates.push(number.replace(',', ""));
        }
        let numbers = candidates.iter().filter_map(|candidate| candidate.parse::<f64>().ok());
        numbers.map(|number| number * factor).filter(|plain| plain.is_finite()).collect()
    }
}

impl ParamRange {
    /// Returns the text that hosts and the editor show.
    pub fn display(&self, value: i32) -> String {
        self.write(value, if self.display_unit() == DisplayUnit::Hertz && self.to_plain(0) < 1.0 { 4 } else { 3 })
    }

    /// Returns the shortest text that parses back to exactly this value.
    pub fn display_exact(&self, value: i32) -> String {
        let mut texts = (3..17).map(|digits| self.write(value, digits));
        texts.find(|text| self.parse(text) == Ok(value)).unwrap_or_else(|| self.write(value, 17))
    }

    fn write(&self, value: i32, digits: usize) -> String {
        let text = self.display_unit().format(self.to_plain(value), digits);
        match self {
            Self::Choice(names) => names[value.clamp(0, self.max_value()) as usize].clone(),
            _ if self.display_unit() == DisplayUnit::Decibels
                && self.parse(&text) == Ok(0)
                && self.to_plain(0) < 0.0 =>
            {
                "-inf dB".to_owned()
            }
            _ => text,
        }
    }

    /// Returns the range as text, for the parameter reference and for error messages.
    pub fn describe(&self) -> String {
        match self {
            Self::Choice(names) => names.join(", "),
            _ => format!("{} to {}", self.display(0), self.display(self.max_value())),
        }
    }

    pub fn parse(&self, text: &str) -> Result<i32, ParseError> {
        let error = |reason: String, nearest| ParseError { reason: format!("{} {reason}", quoted(text)), nearest };
        if let Self::Choice(names) = self {
            return find_choice(names, text).ok_or_else(|| {
                let hint = match names.len() {
                    ..=8 => format!("; they are {}", self.describe()),
                    _ => suggestion(text, names.iter().map(String::as_str)),
                };
                error(format!("is not one of the choices{hint}"), None)
            });
        }
        if self.display_unit() == DisplayUnit::Decibels
            && text.trim().to_lowercase().trim_end_matches("db").trim_end() == "-inf"
        {
            return Ok(0);
        }
        let [low, high] = self.bounds();
        let margin = 1e-9 * (high - low);
        let candidates = self.display_unit().parse_all(text);
        let in_range =
            Vec::from_iter(candidates.iter().copied().filter(|x| (low - margin..=high + margin).contains(x)));
        match (in_range.as_slice(), candidates.last()) {
            (&[plain], _) if self.is_continuous() || (plain - plain.round()).abs() < 1e-9 => {
                Ok(self.value_from_plain(plain))
            }
            (&[plain], _) => Err(error("is not a whole number".into(), Some(self.value_from_plain(plain)))),
            ([_, ..], _) => {
                Err(error("could have a decimal or a thousands comma; use a point, or no comma".into(), None))
            }
            ([], Some(&plain)) => {
                Err(error(format!("is outside {}", self.describe()), Some(self.value_from_plain(plain))))
            }
            ([], None) => Err(error(format!("is not a value such as {}", self.display(self.max_value())), None)),
        }
    }

    /// Parses like [`Self::parse`], but clamps a number that is out of range and rounds one that is between two steps.
    pub fn parse_clamped(&self, text: &str) -> Option<i32> {
        self.parse(text).map_or_else(|error| error.nearest, Some)
    }
}

/// Returns the index of the choice that a text names, whatever its letter case, and accepting common synonyms.
fn find_choice(names: &[String], text: &str) -> Option<i32> {
    // The exact match is a fast path: saved presets spell their choices exactly, and a listing parses thousands.
    if let Some(index) = names.iter().position(|name| name == text) {
        return Some(index as i32);
    }
    let typed = match_key(text);
    let synonym = match typed.as_str() {
        "true" | "yes" | "1" => "on",
        "false" | "no" | "0" | "none" => "off",
        "square" => "pulse",
        "sawtooth" => "saw",
        "bandstop" => "notch",
        other => other,
    };
    let find = |key: &str| names.iter().position(|name| match_key(name) == key);
    let index = find(&typed).or_else(|| find(synonym)).or_else(|| find(&format!("{typed}db")));
    index.map(|index| index as i32)
}
