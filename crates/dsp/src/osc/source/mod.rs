//! Wavetables and samples, prepared for playback. Preparing them takes time and memory, so it happens off the audio
//! thread, in floating point that is the same on every platform.
#![allow(clippy::float_arithmetic)]

mod factory;
mod fourier;
mod sample_data;
mod selection;
mod wavetable;

pub use sample_data::{Mipmap, Position, SampleData, downsample_by_two};
pub use selection::{WaveSelection, WaveSource};
pub use wavetable::Wavetable;
