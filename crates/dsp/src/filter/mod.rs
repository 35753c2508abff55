//! The voltage-controlled filters, and the overdrive in front of them.

mod catalogue;
mod drive;
mod halfband;
mod model;
mod models;
pub(crate) mod section;
mod top_octave;

pub use catalogue::{Filter, MODELS, OFF, Tables};
pub use drive::Drive;
pub use model::{Analysis, Controls, FilterType, HIGHEST_CUTOFF, INPUT_LIMIT, Mode, ModelInfo, Setting};
pub use top_octave::TopOctave;
