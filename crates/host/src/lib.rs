//! Small offline CLAP and VST3 hosts, and measurements on what they render. Octavolt's tests and
//! tasks use them to meet the built plugin as a DAW does.

mod action;
pub mod circuit;
mod instance;
mod master;
pub mod measure;
mod model_tone;
mod preset;
pub mod process;
mod song;
mod vst3;

pub use action::*;
pub use instance::{Audio, Call, Deck, Edit, Events, Found, Instance, Parameter, discover_presets};
pub use master::TuningMaster;
pub use model_tone::model_tone;
pub use song::Song;
pub use vst3::{Gesture, Vst3Edit, Vst3Instance};
