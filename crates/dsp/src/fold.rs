//! Few voices leave the upper half of the lanes idle. Their right channel, or a filter's second section, can be worked on there.

use crate::block::Block;
use crate::fixed::Fixed;
use crate::per_voice::PerVoice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

/// Whether the upper lanes are all idle.
#[inline(always)]
pub fn has_room<I: Isa>(active: Mask<I>) -> bool {
    active.bits() >> (I::LANES / 2) == 0
}

/// The lower lanes of the one, and above them those of the other.
#[inline(always)]
pub fn beside<I: Isa, T: PerVoice<I>>(mut one: T, mut other: T) -> T {
    one.join_lower_halves(&mut other);
    one
}

/// The upper lanes, in both halves.
#[inline(always)]
pub fn upper_half<I: Isa, T: PerVoice<I>>(mut both: T) -> T {
    let mut upper = both;
    upper.take_upper_half(&mut both);
    upper
}

/// Whether both channels of a block are in the left one's vectors.
#[derive(Clone, Copy)]
#[must_use]
pub struct Fold(bool);

impl Fold {
    /// Moves the right channel and its state there, if there is one and the `active` voices leave room.
    #[inline(always)]
    pub fn start<I: Isa>(active: Mask<I>, states: &mut [impl PerVoice<I>; 2], channels: &mut [Block<I>]) -> Self {
        let ([left, right], [left_state, right_state]) = (channels, states) else { return Self(false) };
        let has_room = has_room(active);
        if has_room {
            left.join_lower_halves(right);
            left_state.join_lower_halves(right_state);
        }
        Self(has_room)
    }

    /// How many channels are left to work on, at most.
    #[inline(always)]
    pub fn channels(self) -> usize {
        if self.0 { 1 } else { 2 }
    }

    /// What a voice has for both of its channels, in each one's lane.
    #[inline(always)]
    pub fn spread<I: Isa, T: PerVoice<I>>(self, shared: T) -> T {
        if self.0 { beside(shared, shared) } else { shared }
    }

    #[inline(always)]
    pub fn ramp<I: Isa, const F: i32>(self, ramp: Ramp<Fixed<F, V<I>>>) -> Ramp<Fixed<F, V<I>>> {
        if self.0 { beside(ramp, ramp) } else { ramp }
    }

    /// Gives the right channel its signal and its state back.
    #[inline(always)]
    pub fn end<I: Isa>(self, states: &mut [impl PerVoice<I>; 2], channels: &mut [Block<I>]) {
        if let (true, [left, right], [left_state, right_state]) = (self.0, channels, states) {
            right.take_upper_half(left);
            right_state.take_upper_half(left_state);
        }
    }
}
