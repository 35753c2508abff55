//! Selects the wavetable or sample that an oscillator plays.

use super::sample_data::SampleData;
use super::wavetable::Wavetable;

/// The kind of wave data that a model plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WaveSource {
    None,
    Wavetable,
    Sample,
}

/// The inputs of the Wavetable and Sample models.
#[derive(Clone, Copy, Default)]
pub struct WaveSelection<'a> {
    /// Replaces the factory table.
    pub wavetable: Option<&'a Wavetable>,
    /// An index into [`Wavetable::FACTORY`].
    pub factory_table: usize,
    /// Replaces the factory sample.
    pub sample: Option<&'a SampleData>,
    /// The MIDI key at which the sample plays at its original pitch.
    pub root: usize,
    pub is_looped: bool,
}
