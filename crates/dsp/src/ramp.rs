//! A control's straight path across one block.

use super::BLOCK_BITS;
use super::fixed::Fine;
use super::simd::{Isa, Mask, V};

#[derive(Clone, Copy)]
pub struct Ramp<I> {
    value: V<I>,
    slope: V<I>,
}

impl<I: Isa> Ramp<I> {
    /// The path from `*previous` to `target`, which is stored for the next block. Lanes in `snap`
    /// have no history and start at their target.
    #[inline(always)]
    pub fn follow(previous: &mut V<I>, target: V<I>, snap: Mask<I>) -> Self {
        let value = snap.select(target, *previous);
        *previous = target;
        // Rounding towards zero keeps the path from passing its target.
        let distance = target - value;
        let slope = (distance + ((distance >> 31) & ((1 << BLOCK_BITS) - 1))) >> BLOCK_BITS;
        Self { value, slope }
    }

    #[inline(always)]
    pub fn constant(value: impl Into<V<I>>) -> Self {
        Self { value: value.into(), slope: 0.into() }
    }

    /// Moves on by one sample.
    #[inline(always)]
    pub fn next(&mut self) -> V<I> {
        self.value += self.slope;
        self.value
    }

    /// Where the path stands.
    #[inline(always)]
    pub fn value(&self) -> V<I> {
        self.value
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.slope.any()
    }

    #[inline(always)]
    pub fn scaled(&self, by: Fine<V<I>>) -> Self {
        Self { value: self.value.scale_fine(by), slope: self.slope.scale_fine(by) }
    }
}
