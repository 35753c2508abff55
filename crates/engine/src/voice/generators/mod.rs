//! The generators are a voice's sound sources: oscillators, sub oscillator, noise and ring modulator, with their mixer.

mod input;
mod mixer;
mod rendering;

pub use input::VoiceInput;
pub use rendering::{Generators, Scratch};
