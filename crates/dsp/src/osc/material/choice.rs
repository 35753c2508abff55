//! Which material an oscillator plays.

use super::recording::Recording;
use super::wavetable::Wavetable;

/// The kind that a model plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Material {
    None,
    Wavetable,
    Sample,
}

/// What the Wavetable and Sample models are given.
#[derive(Clone, Copy, Default)]
pub struct MaterialChoice<'a> {
    /// Takes the place of the factory table.
    pub wavetable: Option<&'a Wavetable>,
    /// An index into [`Wavetable::FACTORY`].
    pub factory_table: usize,
    /// Takes the place of the factory recording.
    pub recording: Option<&'a Recording>,
    /// The key at which the recording keeps its pitch.
    pub root: usize,
    pub is_looped: bool,
}
