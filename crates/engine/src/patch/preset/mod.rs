//! Preset files: TOML in real units. What a file leaves out is at its default.

mod file;
mod format;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use file::{Heading, LARGEST_FILE, load, read_heading};
pub use format::{VERSION, amount_in_units, parse_amount};
pub use read::parse;
pub use write::{to_flat_text, to_text};
