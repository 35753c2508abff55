//! Few voices leave the upper half of the lanes idle. Their right channel can be worked on there, beside the left.

use crate::block::Block;
use crate::fixed::Fixed;
use crate::per_voice::PerVoice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

/// Whether both channels of a block are in the left one's vectors.
#[derive(Clone, Copy)]
#[must_use]
pub struct Fold(bool);

impl Fold {
    /// Moves the right channel and its state there, if there is one and the `active` voices leave room.
    #[inline(always)]
    pub fn start<I: Isa>(active: Mask<I>, states: &mut [impl PerVoice<I>; 2], channels: &mut [Block<I>]) -> Self {
        let ([left, right], [left_state, right_state]) = (channels, states) else { return Self(false) };
        let has_room = active.bits() >> (I::LANES / 2) == 0;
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
    pub fn spread<I: Isa, T: PerVoice<I>>(self, mut shared: T) -> T {
        if self.0 {
            let mut copy = shared;
            shared.join_lower_halves(&mut copy);
        }
        shared
    }

    #[inline(always)]
    pub fn ramp<I: Isa, const F: i32>(self, ramp: Ramp<Fixed<F, V<I>>>) -> Ramp<Fixed<F, V<I>>> {
        ramp.rearranged(
            #[inline(always)]
            |part| self.spread(part),
        )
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
