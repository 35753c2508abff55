//! The plugin: a nice-plug processor over the runtime, a CLAP and a VST3 wrapper, and the editor's window.
//!
//! nice-plug activates the processor and gives it its buffers, but holds no parameters and no state. Each wrapper
//! serves those to the host from the runtime, and translates the host's events.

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
