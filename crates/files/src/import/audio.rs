//! Holds an audio file after decoding, before it is turned into a wavetable or a sample.

use super::markers::Markers;

/// A file's audio, mixed down to mono.
pub struct Audio {
    pub rate: u32,
    pub samples: Vec<f64>,
    /// Whether the file itself is mono and 16-bit, as a WaveEdit bank is.
    pub is_mono_16_bit: bool,
    pub markers: Markers,
    pub notices: Vec<String>,
}
