//! Preset files: TOML in real units. What a file leaves out is at its default.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::parse;
pub use write::to_text;

use super::files::{self, MEGABYTE};
use super::{Kind, Measure, ParamId, Patch, table::Slot};
use anyhow::{Context, Result};
use std::path::Path;

/// Raise it when a file of this release would need converting, and convert in [`parse`].
pub const VERSION: i64 = 1;
/// Room for the longest wavetables and samples in all three oscillators.
const LARGEST_FILE: u64 = 128 * MEGABYTE;

/// A file without a name of its own takes its file name.
pub fn load(path: &Path) -> Result<Patch> {
    let mut patch = parse(&files::read_text(path, LARGEST_FILE)?).with_context(|| path.display().to_string())?;
    if patch.about.name.is_empty() {
        patch.about.name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    }
    Ok(patch)
}

/// The scale of a route's amount in its destination's own unit, such as semitones, if it has one.
pub fn amount_in_units(destination: ParamId) -> Option<Kind> {
    let (span, measure) = destination.spec().kind.span()?;
    Some(Kind::Continuous { range: [-span, span], taper: super::scale::Taper::Linear, measure })
}

/// Reads a route's amount: per cent of the knob's travel, or the destination's own unit.
pub fn parse_amount(destination: Option<ParamId>, text: &str) -> Result<i32, super::text::Refusal> {
    let is_share = !Measure::Percent.read(text).is_empty();
    match destination.and_then(amount_in_units).filter(|_| !is_share) {
        Some(kind) => kind.parse(text),
        None => Slot::Amount.of(0).spec().kind.parse(text),
    }
}
