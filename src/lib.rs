//! Octavolt is a virtual analog polysynth with an all-integer signal path.
//!
//! This library is the CLAP and VST3 plugin, and the body of the `octavolt` command. Its Rust API
//! is [`run_command`] alone: programs drive the synth as a plugin or through the command line.
//! `docs/architecture.md` is the guide to the code.

mod cli;
mod plugin;

pub use cli::run as run_command;
