//! A sound as data: the parameter table, values, tunings, and the files that hold them.

pub mod files;
mod hash;
mod host;
mod param;
pub mod preset;
mod scala;
mod scale;
mod sound;
mod spec;
pub mod table;
#[cfg(test)]
mod tests;
pub mod text;
mod tuning;
mod values;
mod wav;
mod waves;

pub use hash::fnv;
pub use host::{HostLayout, HostSpec, Role};
pub use param::{PARAM_COUNT, ParamId, ParamSet};
pub use scale::{Kind, Measure};
pub use sound::{About, Assets, Patch, Waves};
pub use spec::{Automation, Scope, Section, Spec};
pub use tuning::{KeyPitches, ScalaFile, Tuning};
pub use values::{Route, Values, destination_value};
pub use waves::{StoredWave, UserWave, UserWaves};
