//! Wavetables and recordings, prepared for playing. That takes time and memory, so it happens away
//! from the audio thread, in floating point that is the same on every platform.
#![allow(clippy::float_arithmetic)]

mod choice;
mod factory;
mod fourier;
mod recording;
mod wavetable;

pub use choice::{Material, MaterialChoice};
pub use recording::{Mipmap, Position, Recording, halve};
pub use wavetable::Wavetable;
