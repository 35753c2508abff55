//! The voltage-controlled filters.

mod drive;
mod halfband;
mod ladder;
mod one_pole;
mod parametric;

pub use drive::Drive;
pub use ladder::{FULL_LOOP_GAIN, Ladder, LadderTuning, tap_weights};
pub use one_pole::OnePole;
pub use parametric::{Lowpass, Parametric, RESONANCE_OCTAVES, WIDEST_ANGLE};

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
}
