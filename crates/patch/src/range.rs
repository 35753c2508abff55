//! Converts between a parameter's stored value, its normalized value (0 to 1) and its plain value (in hertz, say).
//!
//! A continuous parameter is stored as its normalized value, in the bits of a [`Unit`]. Any other is stored as the
//! index of its step or choice. The tapers use `libm`, so a typed value gives the same bits on every platform.

use octavolt_dsp::curve::{MAX_TIME_SECONDS, TIME_KNEE};
use octavolt_dsp::fixed::{ONE, Unit, unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DisplayUnit {
    Count,
    Percent,
    Hertz,
    Milliseconds,
    Seconds,
    Semitones,
    Cents,
    /// Decibels, where the bottom of the range means silence and reads "-inf dB".
    Decibels,
    /// Decibels, where the bottom of the range is an ordinary gain.
    Gain,
    Octaves,
}

#[derive(Clone, Copy, Debug)]
pub enum Taper {
    Linear,
    Exponential,
    /// Quadratic, for fine control near zero.
    Square,
    /// Exponential for long times, and linear near zero so that it can reach zero.
    Time,
}

#[derive(Clone, Debug)]
pub enum ParamRange {
    Continuous { range: [f64; 2], taper: Taper, display_unit: DisplayUnit },
    Steps { range: [i32; 2], display_unit: DisplayUnit },
    Choice(Vec<String>),
}

impl ParamRange {
    /// Returns the highest stored value. The lowest is zero.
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
            Self::Continuous { display_unit, .. } | Self::Steps { display_unit, .. } => display_unit,
            Self::Choice(_) => DisplayUnit::Count,
        }
    }

    /// Returns whether the range is symmetric about zero.
    pub fn is_bipolar(&self) -> bool {
        self.to_plain(0) == -self.to_plain(self.max_value())
    }

    /// Returns the lowest and the highest plain value.
    pub fn bounds(&self) -> [f64; 2] {
        [self.to_plain(0), self.to_plain(self.max_value())]
    }

    /// Converts a stored value to a normalized value.
    pub fn normalize(&self, value: i32) -> f32 {
        value as f32 / self.max_value() as f32
    }

    /// Converts a stored value to a normalized value in the engine's fixed-point format.
    #[inline]
    pub fn normalize_fixed(&self, value: i32) -> Unit {
        if self.is_continuous() {
            return Unit::from_bits(value);
        }
        let last = i64::from(self.max_value());
        Unit::from_bits(((i64::from(value) * i64::from(ONE.to_bits()) + last / 2) / last) as i32)
    }

    /// Returns the stored value nearest to a normalized value. NaN gives the bottom of the range.
    pub fn denormalize(&self, normalized: f32) -> i32 {
        ((f64::from(normalized) * f64::from(self.max_value())).round() as i32).clamp(0, self.max_value())
    }

    /// Converts a stored value to a plain value, in the range's display unit.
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

    /// Returns the stored value nearest to a plain value.
    pub fn value_from_plain(&self, plain: f64) -> i32 {
        let plain = plain.clamp(self.bounds()[0], self.bounds()[1]);
        let value = match *self {
            Self::Continuous { range: [low, high], taper, .. } => unit(match taper {
                Taper::Linear => (plain - low) / (high - low),
                Taper::Exponential => libm::log(plain / low) / libm::log(high / low),
                Taper::Square => (plain / high).sqrt(),
                Taper::Time => libm::log1p(plain / knee(high)) / libm::log1p(high / knee(high)),
            })
            .to_bits(),
            _ => (plain - self.to_plain(0)).round() as i32,
        };
        value.clamp(0, self.max_value())
    }

    /// Returns the range's width in semitones, cents or decibels, if the parameter is linear in such a unit.
    pub fn span(&self) -> Option<(f64, DisplayUnit)> {
        let [low, high] = self.bounds();
        match (self, self.display_unit()) {
            (Self::Continuous { taper: Taper::Exponential, .. }, DisplayUnit::Hertz) => {
                Some((12.0 * libm::log2(high / low), DisplayUnit::Semitones))
            }
            (
                Self::Continuous { taper: Taper::Linear, .. } | Self::Steps { .. },
                display_unit
                @ (DisplayUnit::Semitones | DisplayUnit::Cents | DisplayUnit::Decibels | DisplayUnit::Gain),
            ) => Some((high - low, display_unit)),
            _ => None,
        }
    }
}

/// Returns the time at which [`Taper::Time`] turns from linear to exponential, for a range that ends at `max_time`.
fn knee(max_time: f64) -> f64 {
    max_time * TIME_KNEE / MAX_TIME_SECONDS
}
