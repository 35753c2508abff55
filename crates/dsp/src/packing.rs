//! Lane packing. With few voices the upper SIMD lanes are idle, and can run a right channel or a second filter section.

use crate::block::Block;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, Mask};

/// Returns whether the upper half of the lanes is idle.
#[inline(always)]
pub fn can_pack<I: Isa>(active: Mask<I>) -> bool {
    active.bits() >> (I::LANES / 2) == 0
}

/// Returns the lower half of `lower`, followed by the lower half of `upper`.
#[inline(always)]
pub fn pack_halves<I: Isa, T: PerVoice<I>>(mut lower: T, mut upper: T) -> T {
    lower.join_lower_halves(&mut upper);
    lower
}

/// Returns the upper half of the lanes, repeated in both halves.
#[inline(always)]
pub fn upper_half<I: Isa, T: PerVoice<I>>(mut both: T) -> T {
    let mut upper = both;
    upper.take_upper_half(&mut both);
    upper
}

/// Records whether the right channel has been packed into the upper lanes of the left one.
#[derive(Clone, Copy)]
#[must_use]
pub struct StereoPacking(bool);

impl StereoPacking {
    /// Packs the right channel and its state, if the block is stereo and the `active` voices leave room.
    #[inline(always)]
    pub fn pack<I: Isa>(active: Mask<I>, states: &mut [impl PerVoice<I>; 2], channels: &mut [Block<I>]) -> Self {
        let ([left, right], [left_state, right_state]) = (channels, states) else { return Self(false) };
        let fits = can_pack(active);
        if fits {
            left.join_lower_halves(right);
            left_state.join_lower_halves(right_state);
        }
        Self(fits)
    }

    /// Returns the most channels that remain to be processed.
    #[inline(always)]
    pub fn channels(self) -> usize {
        if self.0 { 1 } else { 2 }
    }

    /// Copies a per-voice value that both channels use into the right channel's lanes, if they are packed.
    #[inline(always)]
    pub fn duplicate<I: Isa, T: PerVoice<I>>(self, shared: T) -> T {
        if self.0 { pack_halves(shared, shared) } else { shared }
    }

    /// Moves the right channel's signal and state back to their own vectors.
    #[inline(always)]
    pub fn unpack<I: Isa>(self, states: &mut [impl PerVoice<I>; 2], channels: &mut [Block<I>]) {
        if let (true, [left, right], [left_state, right_state]) = (self.0, channels, states) {
            right.take_upper_half(left);
            right_state.take_upper_half(left_state);
        }
    }
}
