//! Small offline CLAP and VST3 hosts, and measurements of the audio that they render. Octavolt's tests and tasks use
//! them to drive the built plugin as a DAW does.

pub mod circuit;
mod clap;
mod events;
mod log;
pub mod measure;
mod model_tone;
mod mts;
mod plugin;
pub mod process;
mod renderer;
mod transport;
mod vst3;

pub use clap::{ClapInstance, DiscoveredPreset, discover_presets};
pub use events::*;
pub use log::{Call, Gesture, HostQuirks, Log, OutputChange};
pub use model_tone::model_tone;
pub use mts::TuningMaster;
pub use plugin::Plugin;
pub use renderer::{Audio, Parameter, Renderer, parse_settings};
pub use transport::Transport;
pub use vst3::Vst3Instance;
