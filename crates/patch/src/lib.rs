//! A sound as data: the parameter table, patches, the player's setup, tunings, and the text of presets.
//!
//! This crate never touches the disk.

mod cycles;
mod extra;
mod hash;
pub mod names;
mod param;
pub mod preset;
mod route;
mod scala;
mod scale;
mod setup;
mod sound;
mod spec;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod tun;
mod tuning;
mod values;
mod waves;

pub use cycles::{CYCLE_COUNT, CYCLES, Cycle};
pub use extra::ExtraParam;
pub use hash::{fnv, scatter};
pub use param::{Bindings, PARAM_COUNT, ParamId, ParamSet};
pub use route::Route;
pub use scale::{Kind, Measure};
pub use setup::{Params, Setup, SetupOverrides};
pub use sound::{About, Assets, INIT, Patch, Waves};
pub use spec::{Automation, Scope, Section, Spec};
pub use tuning::{KeyPitches, ScalaFile, Tuning, key_pitch};
pub use values::{Values, destination_value};
pub use waves::{StoredWave, UserWave, UserWaves};
