//! The CLAP host, which is built on clack-host.

mod callbacks;
mod instance;
mod presets;
mod processor;

pub use instance::ClapInstance;
pub use presets::{DiscoveredPreset, discover_presets};
