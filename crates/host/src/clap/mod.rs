//! The CLAP host, which is built on clack-host.

mod callbacks;
mod instance;
mod presets;
mod processor;

pub use instance::Instance;
pub use presets::{Found, discover_presets};
