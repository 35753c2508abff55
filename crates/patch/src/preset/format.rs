//! What reading and writing agree on.

use crate::param::ParamId;
use crate::range::{DisplayUnit, ParamRange, Taper};
use crate::table::Slot;
use crate::text::ParseError;

/// Raise it with the first parameter, choice or key that an older release would not know.
pub const VERSION: i64 = 2;

/// The keys of a route, and the controls that they stand for.
pub const ROUTE_KEYS: [(&str, Slot); 7] = [
    ("source", Slot::Source),
    ("scaler", Slot::Scaler),
    ("amount", Slot::Amount),
    ("destination", Slot::Destination),
    ("curve", Slot::Curve),
    ("polarity", Slot::Polarity),
    ("bypass", Slot::Bypass),
];

/// The scale of a route's amount in its destination's own unit, such as semitones, if it has one.
pub fn amount_in_units(destination: ParamId) -> Option<ParamRange> {
    let (span, measure) = destination.spec().range.span()?;
    Some(ParamRange::Continuous { range: [-span, span], taper: Taper::Linear, display_unit: measure })
}

/// Reads a route's amount: per cent of the knob's travel, or the destination's own unit.
pub fn parse_amount(destination: Option<ParamId>, text: &str) -> Result<i32, ParseError> {
    let is_share = !DisplayUnit::Percent.read(text).is_empty();
    match destination.and_then(amount_in_units).filter(|_| !is_share) {
        Some(kind) => kind.parse(text),
        None => Slot::Amount.of(0).spec().range.parse(text),
    }
}
