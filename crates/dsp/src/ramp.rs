//! A control's straight path across one block.

use crate::block::BLOCK;
use crate::fixed::*;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, Mask, V};

/// `N` is a fixed-point vector.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C)]
pub struct Ramp<N> {
    value: N,
    slope: N,
}

// SAFETY: it is two of the same plain type, with nothing between them.
unsafe impl<N: bytemuck::Pod> bytemuck::Pod for Ramp<N> {}
// SAFETY: both of its fields are vectors.
unsafe impl<I: Isa, N: PerVoice<I>> PerVoice<I> for Ramp<N> {}

impl<I: Isa, const F: i32> Ramp<Fixed<F, V<I>>> {
    /// The path from `*previous` to `target`, which is stored for the next block. Lanes in `snap`
    /// have no history and start at their target.
    #[inline(always)]
    pub fn follow(previous: &mut Fixed<F, V<I>>, target: Fixed<F, V<I>>, snap: Mask<I>) -> Self {
        let value = snap.select(target, *previous);
        *previous = target;
        Self::between(value, target)
    }

    #[inline(always)]
    pub fn between(value: Fixed<F, V<I>>, target: Fixed<F, V<I>>) -> Self {
        // Rounding towards zero keeps the path from passing its target.
        Self { value, slope: (target - value).truncating_div::<BLOCK>() }
    }

    #[inline(always)]
    pub fn constant(value: Fixed<F, V<I>>) -> Self {
        Self { value, slope: Fixed::<F>::ZERO.into() }
    }

    /// Moves on by one sample.
    #[inline(always)]
    pub fn advance(&mut self) -> Fixed<F, V<I>> {
        self.value += self.slope;
        self.value
    }

    /// What [`Self::advance`] would give for each sample.
    #[inline(always)]
    pub fn across_block(mut self) -> [Fixed<F, V<I>>; BLOCK] {
        let mut values = [self.value; BLOCK];
        for value in &mut values {
            *value = self.advance();
        }
        values
    }

    /// The path of the difference between two controls.
    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }

    /// Where the path stands.
    #[inline(always)]
    pub fn value(&self) -> Fixed<F, V<I>> {
        self.value
    }

    /// What it gains with each sample.
    #[inline(always)]
    pub fn slope(&self) -> Fixed<F, V<I>> {
        self.slope
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.slope.any()
    }

    /// The same line, from a later or an earlier sample on.
    #[inline(always)]
    pub fn advanced_by(self, samples: V<I>) -> Self {
        Self { value: self.value + self.slope.wrapping_mul(samples), ..self }
    }
}

/// One step of a one-pole smoother that ends exactly on its target. Lanes in `snap` go there at once.
#[inline(always)]
pub fn smooth<I: Isa>(value: Unit<V<I>>, target: Unit<V<I>>, coefficient: Fine, snap: Mask<I>) -> Unit<V<I>> {
    let change = (target - value).scale(coefficient);
    (snap | change.is_zero()).select(target, value + change)
}
