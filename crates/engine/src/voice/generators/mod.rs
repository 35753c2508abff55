//! What makes a voice's sound: oscillators, noise and the ring modulator, and their mixer.

mod input;
mod mixer;
mod rendering;

pub use input::VoiceInput;
pub use rendering::{Generators, Scratch};
