//! What keeps an effect's controls from stepping.

use crate::block::BLOCK;
use crate::fixed::*;

/// A value that goes in a straight line across each block. It is empty until it is first aimed, and then starts there.
#[derive(Clone, Copy, Default)]
pub struct Glide<const F: i32>(Option<Fixed<F>>);

/// Its way across one block.
#[derive(Clone, Copy)]
pub struct Way<const F: i32> {
    value: Fixed<F>,
    slope: Fixed<F>,
}

impl<const F: i32> Glide<F> {
    #[inline]
    pub fn to(&mut self, target: Fixed<F>) -> Way<F> {
        let value = self.0.replace(target).unwrap_or(target);
        Way { value, slope: (target - value) / BLOCK as i32 }
    }

    /// Covers only this share of the distance, but ends exactly on the target.
    pub fn towards(&mut self, target: Fixed<F>, share: Fine) -> Way<F> {
        let next = self.0.map(|value| value + (target - value).attenuate(share)).filter(|next| Some(*next) != self.0);
        self.to(next.unwrap_or(target))
    }

    pub fn value(&self) -> Fixed<F> {
        self.0.unwrap_or_default()
    }
}

impl<const F: i32> Way<F> {
    /// Moves on by a sample.
    #[inline(always)]
    pub fn advance(&mut self) -> Fixed<F> {
        self.value += self.slope;
        self.value
    }

    #[inline(always)]
    pub fn value(&self) -> Fixed<F> {
        self.value
    }

    /// What [`Self::advance`] would give for each sample.
    #[inline(always)]
    pub fn across_block(self) -> [Fixed<F>; BLOCK] {
        let mut values = [self.value; BLOCK];
        for (sample, value) in values.iter_mut().enumerate() {
            *value += self.slope * (sample as i32 + 1);
        }
        values
    }

    /// Whether it is at this value throughout.
    #[inline(always)]
    pub fn stays_at(&self, value: Fixed<F>) -> bool {
        self.value == value && !self.is_moving()
    }

    #[inline(always)]
    pub fn is_moving(&self) -> bool {
        self.slope != Fixed::ZERO
    }
}

/// The glides of a gain or a knob, and of a coefficient.
pub type UnitGlide = Glide<24>;
pub type FineGlide = Glide<30>;
