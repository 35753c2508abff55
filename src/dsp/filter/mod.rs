//! The voltage-controlled filters.

mod halfband;
mod ladder;
mod one_pole;
mod parametric;

pub use ladder::{Ladder, LadderTuning};
pub use one_pole::OnePole;
pub use parametric::Parametric;

use super::fixed::{Audio, ONE, Step, Unit};
use super::simd::V;

/// The filters' arithmetic is safe for inputs up to this size.
pub const INPUT_LIMIT: Audio = 16 * ONE;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Response {
    Lowpass,
    Highpass,
    Bandpass,
    Notch,
}

/// What a filter is set to for one block.
#[derive(Clone, Copy)]
pub struct Setting<I> {
    pub response: Response,
    /// 24 dB an octave rather than 12.
    pub steep: bool,
    /// At most 0.46 of the sample rate.
    pub cutoff: Step<V<I>>,
    pub resonance: Unit<V<I>>,
    /// For the parametric band-pass and notch: a width that takes the place of the resonance.
    pub bandwidth: Option<Step<V<I>>>,
    /// For the ladder.
    pub drive: Unit<V<I>>,
}
