//! The output bus applies the volume and the limiter. During a patch change it sums the old patch and the new one.

mod mix;
mod volume;

pub use mix::{Bus, BusInput, LATENCY};
pub use volume::Volume;
