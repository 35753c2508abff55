//! The number format of musical time.

use octavolt_dsp::fixed::{Cycles, Number, Unit};
use octavolt_patch::table::TICKS_PER_BEAT;

/// A time in the song, counted in [`BEAT`]s.
pub type Beats = i128;
/// So fine that the clock drifts by no sample in a year.
pub const BEAT: Beats = 2i128.pow(64);

pub const fn from_ticks(ticks: u32) -> Beats {
    ticks as Beats * BEAT / TICKS_PER_BEAT as Beats
}

/// How many notes of this length fit in `beats`. It wraps.
pub fn to_cycles(beats: Beats, ticks: u32) -> Cycles {
    /// The bits that the division keeps beyond those of its result.
    const GUARD_BITS: u32 = 8;
    const DROPPED_BITS: u32 = BEAT.ilog2() - Cycles::FRACTION as u32 - GUARD_BITS;
    let count = (beats >> DROPPED_BITS) * Beats::from(TICKS_PER_BEAT) / Beats::from(ticks.max(1));
    Cycles::from_bits((count >> GUARD_BITS) as i64)
}

/// A share of a time, rounded down.
pub fn fraction_of(beats: Beats, fraction: Unit) -> Beats {
    (beats * Beats::from(fraction.to_bits())) >> <Unit>::FRACTION
}
