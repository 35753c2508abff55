//! Frei's DC trap: a slow low-pass follows the bias, which is then subtracted.

use crate::block::Block;
use crate::design::one_pole;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, V};

/// As Frei suggests.
const CORNER_HZ: f64 = 5.0;

/// The low bits of a signal times a coefficient, which rounding to [`Audio`] drops.
type Remainder<T = i32> = Fixed<54, T>;

per_voice! {
    /// The trap inside a voice, for sources whose bias has no formula.
    pub struct VoiceTrap<I> {
        bias: Audio<V<I>>,
        /// What rounding took from the last update. Without it the bias would stall up to −80 dB
        /// away from its goal.
        remainder: Remainder<V<I>>,
    }
}

pub fn coefficient(rate: f64) -> Fine {
    one_pole(CORNER_HZ, rate)
}

impl<I: Isa> VoiceTrap<I> {
    #[inline(always)]
    pub fn filter(&mut self, input: Audio<V<I>>, coefficient: Fine) -> Audio<V<I>> {
        let output = input - self.bias;
        self.bias += output.dot::<Audio>(coefficient, self.remainder, 1);
        let low_bits = output.wrapping_times::<Remainder>(coefficient).wrapping_add(self.remainder);
        self.remainder = low_bits.modulo(Audio::LEAST.to::<Remainder>());
        output
    }

    #[inline(always)]
    pub fn process(&mut self, block: &mut Block<I>, coefficient: Fine) {
        let mut state = *self;
        for sample in block {
            *sample = state.filter(*sample, coefficient);
        }
        *self = state;
    }
}
