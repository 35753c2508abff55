//! Wavetables and recordings, prepared for playing. That takes time and memory, so it happens away
//! from the audio thread, in floating point that is the same on every platform.
#![allow(clippy::float_arithmetic)]

mod factory;
mod fourier;
mod recording;
mod wavetable;

pub use recording::{Recording, Reel, halve};
pub use wavetable::Wavetable;

/// What the Wavetable and Sample models play.
#[derive(Clone, Copy, Default)]
pub struct WaveSources<'a> {
    /// Takes the place of the factory table.
    pub wavetable: Option<&'a Wavetable>,
    pub factory_table: usize,
    /// Takes the place of the factory recording.
    pub recording: Option<&'a Recording>,
    /// The key at which the recording keeps its pitch.
    pub root: usize,
    pub is_looped: bool,
}
