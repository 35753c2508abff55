//! The plugin: a nice-plug processor over the runtime, a front for each format, and the editor's window.
//!
//! nice-plug activates the processor and gives it its buffers. It holds no parameter and no state. Each front answers
//! the host for those from the runtime, and translates the host's events.

mod clap;
mod desktop;
mod ffi;
#[cfg(target_os = "linux")]
mod frame_clock;
mod instance;
#[cfg(windows)]
mod pinning;
mod processor;
mod resizing;
mod scale_factor;
mod screen_reader;
mod standalone;
mod vst3;
mod window;
mod window_thread;

#[cfg(feature = "standalone")]
pub use processor::Octavolt;
