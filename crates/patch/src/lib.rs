//! Defines the parameter table, patches, the player's setup, tunings and the text format of presets.
//!
//! This crate never touches the disk. To add a parameter, start at [`table`].

mod extra;
mod hash;
mod lfo_sources;
pub mod names;
mod param;
mod patch;
pub mod preset;
mod range;
mod route;
mod scala;
mod setup;
mod spec;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod tun;
mod tuning;
mod values;
mod waves;

pub use extra::ExtraParam;
pub use hash::{fnv, hash_counter};
pub use lfo_sources::{LFO_SOURCE_COUNT, LFO_SOURCES, LfoSource};
pub use param::{Bindings, PARAM_COUNT, ParamId, ParamSet};
pub use patch::{Assets, INIT, Metadata, Patch, Waves};
pub use range::{DisplayUnit, ParamRange};
pub use route::Route;
pub use setup::{Params, Setup, SetupOverrides};
pub use spec::{Automation, ParamSpec, Scope, Section};
pub use tuning::{KeyPitches, Tuning, TuningFile, key_pitch};
pub use values::{Values, destination_value};
pub use waves::{StoredWave, UserWave, UserWaves};
