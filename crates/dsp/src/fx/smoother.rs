//! Scalar parameter smoothing for the effects.

use crate::block::BLOCK;
use crate::fixed::*;

/// A value that ramps linearly across each block. A new smoother jumps to its first target.
#[derive(Clone, Copy, Default)]
pub struct Smoother<const F: i32>(Option<Fixed<F>>);

/// A [`Smoother`]'s ramp across one block.
#[derive(Clone, Copy)]
pub struct LinearRamp<const F: i32> {
    value: Fixed<F>,
    slope: Fixed<F>,
}

impl<const F: i32> Smoother<F> {
    #[inline]
    pub fn to(&mut self, target: Fixed<F>) -> LinearRamp<F> {
        let value = self.0.replace(target).unwrap_or(target);
        LinearRamp { value, slope: (target - value) / BLOCK as i32 }
    }

    /// Covers only `coefficient` of the distance, as a one-pole filter does, but ends exactly on the target.
    pub fn towards(&mut self, target: Fixed<F>, coefficient: Fine) -> LinearRamp<F> {
        let next =
            self.0.map(|value| value + (target - value).attenuate(coefficient)).filter(|next| Some(*next) != self.0);
        self.to(next.unwrap_or(target))
    }

    pub fn value(&self) -> Fixed<F> {
        self.0.unwrap_or_default()
    }
}

impl<const F: i32> LinearRamp<F> {
    /// Advances by one sample and returns the new value.
    #[inline(always)]
    pub fn advance(&mut self) -> Fixed<F> {
        self.value += self.slope;
        self.value
    }

    #[inline(always)]
    pub fn value(&self) -> Fixed<F> {
        self.value
    }

    /// Returns the result of [`Self::advance`] for each sample of the block.
    #[inline(always)]
    pub fn across_block(self) -> [Fixed<F>; BLOCK] {
        let mut values = [self.value; BLOCK];
        for (sample, value) in values.iter_mut().enumerate() {
            *value += self.slope * (sample as i32 + 1);
        }
        values
    }

    /// Returns whether the ramp is constant at this value.
    #[inline(always)]
    pub fn stays_at(&self, value: Fixed<F>) -> bool {
        self.value == value && !self.is_moving()
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.slope != Fixed::ZERO
    }
}

/// Smoothers for a gain or a normalized value, and for a coefficient.
pub type UnitSmoother = Smoother<24>;
pub type FineSmoother = Smoother<30>;
