//! The output bus sums what the parts play, each at its volume, and limits the result.

mod mix;
mod volume;

pub use mix::{Bus, BusInput, LATENCY};
pub use volume::Volume;
