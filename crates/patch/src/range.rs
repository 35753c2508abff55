//! How a stored value maps to a real quantity.
//!
//! A continuous parameter is stored as its knob position, the bits of a [`Unit`] from 0 to 1; any other as the
//! number of its step. The curves go through `libm`, so text gives the same bits everywhere.

use octavolt_dsp::curve::{LONGEST_TIME, TIME_KNEE};
use octavolt_dsp::fixed::{ONE, Unit, unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DisplayUnit {
    Count,
    Percent,
    Hertz,
    /// A bare number is in milliseconds.
    Milliseconds,
    Seconds,
    Semitones,
    Cents,
    /// The bottom of the range stands for silence.
    Decibels,
    /// Decibels whose range has no such end.
    Gain,
    Octaves,
}

#[derive(Clone, Copy, Debug)]
pub enum Taper {
    Linear,
    Exponential,
    /// Fine control near zero.
    Square,
    /// Exponential, but reaching zero.
    Time,
}

#[derive(Clone, Debug)]
pub enum ParamRange {
    Continuous { range: [f64; 2], taper: Taper, display_unit: DisplayUnit },
    Steps { range: [i32; 2], display_unit: DisplayUnit },
    Choice(Vec<String>),
}

impl ParamRange {
    /// The highest stored value. The lowest is zero.
    #[inline]
    pub fn max_value(&self) -> i32 {
        match self {
            Self::Continuous { .. } => ONE.to_bits(),
            Self::Steps { range: [low, high], .. } => high - low,
            Self::Choice(names) => names.len() as i32 - 1,
        }
    }

    pub fn is_continuous(&self) -> bool {
        matches!(self, Self::Continuous { .. })
    }

    pub fn display_unit(&self) -> DisplayUnit {
        match *self {
            Self::Continuous { display_unit: measure, .. } | Self::Steps { display_unit: measure, .. } => measure,
            Self::Choice(_) => DisplayUnit::Count,
        }
    }

    /// Whether the middle of the range is zero.
    pub fn is_bipolar(&self) -> bool {
        self.to_plain(0) == -self.to_plain(self.max_value())
    }

    /// The lowest and the highest quantity.
    pub fn bounds(&self) -> [f64; 2] {
        [self.to_plain(0), self.to_plain(self.max_value())]
    }

    /// The knob position of a stored value, from 0 to 1.
    pub fn normalize(&self, value: i32) -> f32 {
        value as f32 / self.max_value() as f32
    }

    /// The same as the engine has it.
    #[inline]
    pub fn normalize_fixed(&self, value: i32) -> Unit {
        if self.is_continuous() {
            return Unit::from_bits(value);
        }
        let last = i64::from(self.max_value());
        Unit::from_bits(((i64::from(value) * i64::from(ONE.to_bits()) + last / 2) / last) as i32)
    }

    /// The stored value nearest to a knob position. Not a number is the bottom of the range.
    pub fn denormalize(&self, position: f32) -> i32 {
        ((f64::from(position) * f64::from(self.max_value())).round() as i32).clamp(0, self.max_value())
    }

    /// What a stored value stands for, in this kind's measure.
    pub fn to_plain(&self, value: i32) -> f64 {
        match *self {
            Self::Continuous { range: [low, high], taper, .. } => {
                let x = Unit::from_bits(value).real();
                match taper {
                    Taper::Linear => low + (high - low) * x,
                    Taper::Exponential => low * libm::pow(high / low, x),
                    Taper::Square => high * x * x,
                    Taper::Time => knee(high) * (libm::pow(1.0 + high / knee(high), x) - 1.0),
                }
            }
            Self::Steps { range: [low, _], .. } => f64::from(low + value),
            Self::Choice(_) => f64::from(value),
        }
    }

    /// The stored value nearest to a quantity.
    pub fn value_from_plain(&self, quantity: f64) -> i32 {
        let quantity = quantity.clamp(self.bounds()[0], self.bounds()[1]);
        let value = match *self {
            Self::Continuous { range: [low, high], taper, .. } => unit(match taper {
                Taper::Linear => (quantity - low) / (high - low),
                Taper::Exponential => libm::log(quantity / low) / libm::log(high / low),
                Taper::Square => (quantity / high).sqrt(),
                Taper::Time => libm::log1p(quantity / knee(high)) / libm::log1p(high / knee(high)),
            })
            .to_bits(),
            _ => (quantity - self.to_plain(0)).round() as i32,
        };
        value.clamp(0, self.max_value())
    }

    /// What the knob's whole travel amounts to, where equal distances mean equal intervals.
    pub fn span(&self) -> Option<(f64, DisplayUnit)> {
        let [low, high] = self.bounds();
        match (self, self.display_unit()) {
            (Self::Continuous { taper: Taper::Exponential, .. }, DisplayUnit::Hertz) => {
                Some((12.0 * libm::log2(high / low), DisplayUnit::Semitones))
            }
            (
                Self::Continuous { taper: Taper::Linear, .. } | Self::Steps { .. },
                measure @ (DisplayUnit::Semitones | DisplayUnit::Cents | DisplayUnit::Decibels | DisplayUnit::Gain),
            ) => Some((high - low, measure)),
            _ => None,
        }
    }
}

/// Where a time knob that ends at `longest` turns from linear to exponential.
fn knee(longest: f64) -> f64 {
    longest * TIME_KNEE / LONGEST_TIME
}
