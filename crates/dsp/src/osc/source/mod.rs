//! Wavetables and samples, prepared for playback. Preparing them takes time and memory, so it happens off the audio
//! thread, in floating point that is the same on every platform.
#![allow(clippy::float_arithmetic)]

mod factory;
mod fourier;
mod sample_data;
mod selection;
mod wavetable;

pub use sample_data::{Mipmap, Position, Recording, halve};
pub use selection::{Material, MaterialChoice};
pub use wavetable::Wavetable;
