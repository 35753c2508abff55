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
pub use source::{Material, MaterialChoice, Recording, Wavetable, halve};
pub use tables::Tables;
pub use unison::{MOST_COPIES, Side, place_in_unison};
