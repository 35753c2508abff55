//! The voice filters, and the overdrive before them. To add a filter model, start with `model.rs`.

mod cascade;
mod catalogue;
mod circuit;
mod drive;
pub(crate) mod halfband;
mod lines;
mod model;
mod models;
pub(crate) mod section;
mod top_octave;

pub use catalogue::{COMB, Filter, MODELS, OFF, Tables};
pub use drive::Drive;
pub use lines::{Lines, line_length};
pub use model::{
    CutoffFm, FilterType, INPUT_LIMIT, MAX_CUTOFF, Mode, ModelInfo, ResponseParams, Setting, UsedControls,
};
pub use top_octave::TopOctave;
