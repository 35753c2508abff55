//! Linear ramps and one-pole smoothing for per-voice control values.

use crate::block::BLOCK;
use crate::fixed::*;
use crate::per_voice::PerVoice;
use crate::simd::{Isa, Mask, V};

/// A linear ramp across one block. `N` is a fixed-point vector.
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
    /// Ramps from `*previous` to `target`, and stores `target` for the next block. Lanes in `snap` jump to the target.
    #[inline(always)]
    pub fn follow(previous: &mut Fixed<F, V<I>>, target: Fixed<F, V<I>>, snap: Mask<I>) -> Self {
        let value = snap.select(target, *previous);
        *previous = target;
        Self::between(value, target)
    }

    #[inline(always)]
    pub fn between(value: Fixed<F, V<I>>, target: Fixed<F, V<I>>) -> Self {
        // Rounding towards zero keeps the ramp from overshooting its target.
        Self { value, slope: (target - value).truncating_div::<BLOCK>() }
    }

    #[inline(always)]
    pub fn constant(value: Fixed<F, V<I>>) -> Self {
        Self { value, slope: Fixed::<F>::ZERO.into() }
    }

    /// Advances by one sample and returns the new value.
    #[inline(always)]
    pub fn advance(&mut self) -> Fixed<F, V<I>> {
        self.value += self.slope;
        self.value
    }

    /// Returns the result of [`Self::advance`] for each sample of the block.
    #[inline(always)]
    pub fn across_block(mut self) -> [Fixed<F, V<I>>; BLOCK] {
        let mut values = [self.value; BLOCK];
        for value in &mut values {
            *value = self.advance();
        }
        values
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self { value: self.value - other.value, slope: self.slope - other.slope }
    }

    #[inline(always)]
    pub fn value(&self) -> Fixed<F, V<I>> {
        self.value
    }

    /// Returns the change per sample.
    #[inline(always)]
    pub fn slope(&self) -> Fixed<F, V<I>> {
        self.slope
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.slope.any()
    }

    /// Returns the ramp advanced by a number of samples, which may be negative.
    #[inline(always)]
    pub fn advanced_by(self, samples: V<I>) -> Self {
        Self { value: self.value + self.slope.wrapping_mul(samples), ..self }
    }
}

/// Runs one step of a one-pole smoother that ends exactly on its target. Lanes in `snap` jump there.
#[inline(always)]
pub fn smooth<I: Isa>(value: Unit<V<I>>, target: Unit<V<I>>, coefficient: Fine, snap: Mask<I>) -> Unit<V<I>> {
    let change = (target - value).scale(coefficient);
    (snap | change.is_zero()).select(target, value + change)
}
