//! Plugin state. The framework stores the parameters; the rest goes into named fields.

mod document;
mod fields;
mod repair;
#[cfg(test)]
mod tests;

pub use document::{restore, save};
pub use repair::repair;
