//! The one parameter table. Host parameters, presets, matrix destinations, `--set`, the editor
//! and the reference page all come from it.
//!
//! It is append-only. Hosts and files store the ids, the names, the ranges and the order of
//! choices, so those never change. A new row or panel may be declared wherever it belongs: its
//! `since` puts it after all the older ones in every list that is published.

mod effects;
mod matrix;
mod modulation;
mod playing;
mod row;
mod sound;
mod sources;

pub use effects::*;
pub use matrix::*;
pub use modulation::*;
pub use playing::*;
pub(super) use row::Controls;
pub use sound::*;
pub use sources::*;
