//! The voltage-controlled oscillators.

mod catalogue;
mod copy;
mod course;
mod edges;
mod fm;
mod material;
mod model;
mod models;
mod oscillator;
mod path;
mod phase;
mod setting;
mod smooth;
mod sync;
mod tables;
mod unison;

pub use catalogue::MODELS;
pub use copy::SyncMaster;
pub use fm::{Fm, FmMode};
pub use material::{Material, MaterialChoice, Recording, Wavetable, halve};
pub use model::{ModelInfo, SyncStyle, Wave};
pub use oscillator::{Oscillator, Scratch, Sync};
pub use phase::Notes;
pub use setting::Setting;
pub use tables::Tables;
pub use unison::{MOST_COPIES, Side, place as place_in_unison};
