//! Values as people read and type them.

use super::names::{match_key, quoted, suggestion};
use super::range::{DisplayUnit, ParamRange};

/// Why a text is not a value.
#[derive(Debug, PartialEq)]
pub struct ParseError {
    pub reason: String,
    /// For a number that is only out of range, the end of the range that is nearest.
    pub nearest: Option<i32>,
}

impl DisplayUnit {
    /// The units that can be typed and their sizes. The first is the usual one.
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

    /// A quantity with its unit, to `digits` significant digits, and no more than that many decimals.
    pub fn write(self, quantity: f64, digits: usize) -> String {
        let round = |number: f64| {
            let whole_digits = format!("{:.0}", number.abs().trunc()).len();
            let decimals = digits.saturating_sub(whole_digits);
            // Adding zero turns −0 into 0.
            format!("{number:.decimals$}").parse::<f64>().unwrap_or(number) + 0.0
        };
        let is_large = matches!(self, Self::Hertz | Self::Milliseconds) && round(quantity) >= 1000.0;
        let (unit, size) = self.units()[usize::from(is_large)];
        format!("{} {unit}", round(quantity / size)).trim_end().to_owned()
    }

    /// Every quantity that a text may mean. There are two for a number such as `1,500`.
    pub fn read(self, text: &str) -> Vec<f64> {
        let text: String = text.replace('−', "-").split_whitespace().collect();
        // A ratio.
        let text = text.strip_suffix(":1").filter(|_| self == Self::Count).unwrap_or(&text);
        let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
        let typed_unit = &text[number.len()..];
        let unit = self.units().iter().find(|(unit, _)| unit.eq_ignore_ascii_case(typed_unit));
        let Some(size) = unit.map(|unit| unit.1).or(typed_unit.is_empty().then_some(1.0)) else {
            return Vec::new();
        };
        let mut readings = vec![number.replace(',', ".")];
        if let Some((whole, rest)) = number.trim_start_matches(['-', '+']).split_once(',')
            && (1..=3).contains(&whole.len())
            && !whole.starts_with('0')
            && rest.split('.').next().is_some_and(|group| group.len() == 3)
        {
            readings.push(number.replace(',', ""));
        }
        let numbers = readings.iter().filter_map(|reading| reading.parse::<f64>().ok());
        numbers.map(|number| number * size).filter(|quantity| quantity.is_finite()).collect()
    }
}

impl ParamRange {
    /// The text that hosts and the editor show.
    pub fn display(&self, value: i32) -> String {
        self.write(value, if self.display_unit() == DisplayUnit::Hertz && self.to_plain(0) < 1.0 { 4 } else { 3 })
    }

    /// The shortest text that reads back as exactly this value.
    pub fn display_exact(&self, value: i32) -> String {
        let mut texts = (3..17).map(|digits| self.write(value, digits));
        texts.find(|text| self.parse(text) == Ok(value)).unwrap_or_else(|| self.write(value, 17))
    }

    fn write(&self, value: i32, digits: usize) -> String {
        let text = self.display_unit().write(self.to_plain(value), digits);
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

    /// The range as the parameter reference gives it.
    pub fn describe(&self) -> String {
        match self {
            Self::Choice(names) => names.join(", "),
            _ => format!("{} to {}", self.display(0), self.display(self.max_value())),
        }
    }

    pub fn parse(&self, text: &str) -> Result<i32, ParseError> {
        let refuse = |reason: String, nearest| ParseError { reason: format!("{} {reason}", quoted(text)), nearest };
        if let Self::Choice(names) = self {
            return choose(names, text).ok_or_else(|| {
                let hint = match names.len() {
                    ..=8 => format!("; they are {}", self.describe()),
                    _ => suggestion(text, names.iter().map(String::as_str)),
                };
                refuse(format!("is not one of the choices{hint}"), None)
            });
        }
        if self.display_unit() == DisplayUnit::Decibels
            && text.trim().to_lowercase().trim_end_matches("db").trim_end() == "-inf"
        {
            return Ok(0);
        }
        let [low, high] = self.bounds();
        let slack = 1e-9 * (high - low);
        let readings = self.display_unit().read(text);
        let fitting: Vec<f64> = readings.iter().copied().filter(|q| (low - slack..=high + slack).contains(q)).collect();
        match (fitting.as_slice(), readings.last()) {
            (&[quantity], _) if self.is_continuous() || (quantity - quantity.round()).abs() < 1e-9 => {
                Ok(self.value_from_plain(quantity))
            }
            (&[quantity], _) => Err(refuse("is not a whole number".into(), Some(self.value_from_plain(quantity)))),
            ([_, ..], _) => {
                Err(refuse("could have a decimal or a thousands comma; use a point, or no comma".into(), None))
            }
            ([], Some(&quantity)) => {
                Err(refuse(format!("is outside {}", self.describe()), Some(self.value_from_plain(quantity))))
            }
            ([], None) => Err(refuse(format!("is not a value such as {}", self.display(self.max_value())), None)),
        }
    }

    /// As [`Self::parse`], but a number that is out of range stops at the range's end.
    pub fn parse_clamped(&self, text: &str) -> Option<i32> {
        self.parse(text).map_or_else(|refusal| refusal.nearest, Some)
    }
}

fn choose(names: &[String], text: &str) -> Option<i32> {
    // A saved preset has the very names, and a listing reads thousands of them.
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
    let find = |wanted: &str| names.iter().position(|name| match_key(name) == wanted);
    let index = find(&typed).or_else(|| find(synonym)).or_else(|| find(&format!("{typed}db")));
    index.map(|index| index as i32)
}
