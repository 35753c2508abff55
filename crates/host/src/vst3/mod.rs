//! The VST3 host. It takes only plugins whose component is also their edit controller.

// The interface's enumerations are signed on Windows and unsigned elsewhere.
#![allow(clippy::unnecessary_cast)]

mod com;
mod editor;
mod frame;
mod handler;
mod input;
mod instance;
mod library;
mod lists;
#[cfg(windows)]
mod messages;
mod plugin;
mod processing;
mod queries;
mod stream;

pub use instance::Vst3Instance;
