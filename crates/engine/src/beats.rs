//! Musical time is a fixed-point number of beats with 64 fraction bits.

use octavolt_dsp::fixed::{Cycles, Number, Unit};
use octavolt_patch::table::TICKS_PER_BEAT;

/// A position or a duration in the song, in which one beat is [`BEAT`].
pub type Beats = i128;
/// One beat. The resolution is so fine that the clock drifts by less than a sample in a year.
pub const BEAT: Beats = 2i128.pow(64);

pub const fn from_ticks(ticks: u32) -> Beats {
    ticks as Beats * BEAT / TICKS_PER_BEAT as Beats
}

/// Returns how many cycles of `ticks` ticks fit in `beats`. The result wraps on overflow.
pub fn to_cycles(beats: Beats, ticks: u32) -> Cycles {
    /// The bits that the division keeps beyond those of its result.
    const GUARD_BITS: u32 = 8;
    const DROPPED_BITS: u32 = BEAT.ilog2() - Cycles::FRACTION as u32 - GUARD_BITS;
    let count = (beats >> DROPPED_BITS) * Beats::from(TICKS_PER_BEAT) / Beats::from(ticks.max(1));
    Cycles::from_bits((count >> GUARD_BITS) as i64)
}

/// Returns a fraction of a duration, rounded down.
pub fn fraction_of(beats: Beats, fraction: Unit) -> Beats {
    (beats * Beats::from(fraction.to_bits())) >> <Unit>::FRACTION
}
