//! Frei's DC trap: a slow low-pass follows the bias, which is then subtracted.

use super::Block;
use super::fixed::*;
use super::simd::{Isa, V};

/// The trap inside a voice, for sources whose bias has no formula.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct VoiceTrap<I> {
    bias: Audio<V<I>>,
    /// What rounding took from the last update, in units of 2⁻³⁰ of its least bit. Without it the
    /// bias would stall up to −80 dB away from its goal.
    remainder: V<I>,
}

impl<I: Isa> VoiceTrap<I> {
    #[inline(always)]
    pub fn next(&mut self, input: Audio<V<I>>, coefficient: Fine) -> Audio<V<I>> {
        let output = input - self.bias;
        self.bias += output.dot(coefficient.into(), self.remainder, 1.into(), FINE_BITS);
        self.remainder = output.wrapping_mul(coefficient).wrapping_add(self.remainder) & (FINE_ONE - 1);
        output
    }

    #[inline(always)]
    pub fn process(&mut self, block: &mut Block<I>, coefficient: Fine) {
        let mut state = *self;
        for sample in block {
            *sample = state.next(*sample, coefficient);
        }
        *self = state;
    }
}
