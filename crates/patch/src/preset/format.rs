//! Defines the parts of the preset format that the reader and the writer share.

use crate::param::ParamId;
use crate::range::{DisplayUnit, ParamRange, Taper};
use crate::table::Slot;
use crate::text::ParseError;

/// The format's version. Raise it when adding a parameter, a choice or a key that the last release would not know.
/// Release 0.2 writes version 2.
pub const VERSION: i64 = 2;

/// The keys of a route's table, and the matrix slot's control that each one sets.
pub const ROUTE_KEYS: [(&str, Slot); 7] = [
    ("source", Slot::Source),
    ("scaler", Slot::Scaler),
    ("amount", Slot::Amount),
    ("destination", Slot::Destination),
    ("curve", Slot::Curve),
    ("polarity", Slot::Polarity),
    ("bypass", Slot::Bypass),
];

/// Returns the range of a route's amount in the destination's own unit, such as semitones, if it is linear in one.
pub fn amount_in_units(destination: ParamId) -> Option<ParamRange> {
    let (span, display_unit) = destination.spec().range.span()?;
    Some(ParamRange::Continuous { range: [-span, span], taper: Taper::Linear, display_unit })
}

/// Parses a route's amount, either in per cent of the destination's range or in the destination's own unit.
pub fn parse_amount(destination: Option<ParamId>, text: &str) -> Result<i32, ParseError> {
    let is_percent = !DisplayUnit::Percent.parse_all(text).is_empty();
    match destination.and_then(amount_in_units).filter(|_| !is_percent) {
        Some(range) => range.parse(text),
        None => Slot::Amount.of(0).spec().range.parse(text),
    }
}
