//! The oscillators. `oscillator.rs` has the signal flow, and `model.rs` the contract that a model fulfils.

mod catalogue;
mod copy;
mod edges;
mod fm;
mod model;
mod models;
mod oscillator;
mod path;
mod phase;
mod phase_ramp;
mod setting;
mod smooth;
mod source;
mod sync;
mod tables;
mod unison;

pub use catalogue::MODELS;
pub use copy::SyncMaster;
pub use fm::{Fm, FmMode};
pub use model::{ModelInfo, SyncStyle, Wave};
pub use oscillator::{Oscillator, Scratch, Sync};
pub use phase::Notes;
pub use setting::Setting;
pub use source::{SampleData, WaveSelection, WaveSource, Wavetable, downsample_by_two};
pub use tables::Tables;
pub use unison::{MAX_COPIES, UnisonPan, unison_detune_and_pan};
