//! Reads and writes presets: TOML with values in their display units. A parameter that is left out is at its default.

mod format;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use format::{VERSION, amount_in_units, parse_amount};
pub use read::parse;
pub use write::{renamed, to_flat_text, to_text};
