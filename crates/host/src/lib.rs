//! Small offline CLAP and VST3 hosts, and measurements on what they render. Octavolt's tests and
//! tasks use them to meet the built plugin as a DAW does.

mod action;
pub mod circuit;
mod instance;
mod log;
mod master;
pub mod measure;
mod model_tone;
mod player;
mod plugin;
pub mod process;
mod song;
mod vst3;

pub use action::*;
pub use instance::{Events, Found, Instance, discover_presets};
pub use log::{Call, Edit, Gesture, Habits, Log};
pub use master::TuningMaster;
pub use model_tone::model_tone;
pub use player::{Audio, Parameter, Player, pairs_of};
pub use plugin::Plugin;
pub use song::Song;
pub use vst3::Vst3Instance;
