//! Operations on fixed-point vectors only: per-lane comparison, table lookup and sums across the lanes.

use super::number::{Number, log2};
use super::repr::Repr;
use super::value::Fixed;
use crate::simd::{Broadcast, Isa, Mask, V};
use std::ops;

impl<const F: i32, I: Isa> Fixed<F, V<I>> {
    /// Loads the first numbers of a slice, as [`V::load`] does.
    #[inline(always)]
    pub fn load(numbers: &[Fixed<F>]) -> Self {
        Self(V::load(bytemuck::must_cast_slice(numbers)))
    }

    /// Reads one table entry per lane. An index past the end reads the last entry.
    #[inline(always)]
    pub fn gather(table: &[Fixed<F>], index: V<I>) -> Self {
        Self(index.gather(bytemuck::must_cast_slice(table)))
    }

    /// Reads an entry and its successor per lane, as [`V::gather_pairs`] does.
    #[inline(always)]
    pub fn gather_pairs(table: &[Fixed<F>], index: V<I>) -> [Self; 2] {
        let [entries, next] = index.gather_pairs(bytemuck::must_cast_slice(table));
        [Self(entries), Self(next)]
    }

    #[inline(always)]
    pub fn gt<U: Into<V<I>>>(self, other: Fixed<F, U>) -> Mask<I> {
        self.0.gt(other.0)
    }

    #[inline(always)]
    pub fn lt<U: Into<V<I>>>(self, other: Fixed<F, U>) -> Mask<I> {
        self.0.lt(other.0)
    }

    #[inline(always)]
    pub fn eq<U: Into<V<I>>>(self, other: Fixed<F, U>) -> Mask<I> {
        self.0.eq(other.0)
    }

    #[inline(always)]
    pub fn is_zero(self) -> Mask<I> {
        self.0.eq(0)
    }

    #[inline(always)]
    pub fn is_negative(self) -> Mask<I> {
        self.0.is_negative()
    }

    /// Returns whether any lane is not zero.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.any()
    }

    #[inline(always)]
    #[track_caller]
    pub fn negate_in(self, lanes: Mask<I>) -> Self {
        lanes.select(-self, self)
    }

    /// Returns the magnitude, less one LSB for a negative number, so that the result always fits.
    #[inline(always)]
    pub fn ones_complement_abs(self) -> Self {
        Self(self.0 ^ self.is_negative().keep(-1))
    }

    /// Divides by a power of two, rounding towards zero.
    #[inline(always)]
    pub fn truncating_div<const BY: usize>(self) -> Self {
        Self((self.0 + self.is_negative().keep(BY as i32 - 1)).shift_down(const { log2(BY) }))
    }

    /// Multiplies by a number of any format, rounding to the nearest.
    #[inline(always)]
    #[track_caller]
    pub fn scale_to_nearest<const G: i32>(self, by: Fixed<G, impl Into<V<I>>>) -> Self {
        Self(self.0.dot(by.0.into(), 1.into(), const { 1 << (G - 1) }.into(), G as u32))
    }

    /// Reads each lane as unsigned and divides it by 2^`times`, rounding down. `times` must not be negative.
    #[inline(always)]
    pub fn halved(self, times: V<I>) -> Self {
        Self(self.0.shift_right_unsigned(times))
    }

    /// Divides as [`Self::halved`] does, but rounds to the nearest.
    #[inline(always)]
    pub fn halved_to_nearest(self, times: V<I>) -> Self {
        Self(self.halved(times).0 + (self.halved(times - 1).0 & 1))
    }

    /// Applies [`Self::scale`] to each of four vectors, and sums each result across its lanes.
    #[inline(always)]
    pub fn scaled_sums<const G: i32>([a, b, c, d]: [Self; 4], by: [Fixed<G, V<I>>; 4]) -> [Fixed<F, i64>; 4] {
        V::sums_of_products([a.0, b.0, c.0, d.0], [by[0].0, by[1].0, by[2].0, by[3].0], G as u32).map(Fixed)
    }
}

impl<I: Isa> Fixed<32, V<I>> {
    /// Splits a phase into an index in a table of 2^`size_bits` entries and the fraction towards the next entry.
    #[inline(always)]
    pub fn locate(self, size_bits: impl Into<V<I>>) -> (V<I>, Fixed<24, V<I>>) {
        let size_bits = size_bits.into();
        let entry = self.0.shift_right_unsigned(V::from(Self::FRACTION) - size_bits);
        (entry, Self(self.0.shift_left(size_bits)).unsigned_to::<Fixed<24>>())
    }
}

impl<const F: i32, I: Isa, T: Repr + Into<V<I>>> Broadcast<I> for Fixed<F, T> {
    type Vector = Fixed<F, V<I>>;

    #[inline(always)]
    fn lanes(self) -> V<I> {
        self.0.into()
    }

    #[inline(always)]
    fn from_lanes(lanes: V<I>) -> Self::Vector {
        Fixed(lanes)
    }
}

impl<const F: i32, I: Isa> ops::Index<usize> for Fixed<F, V<I>> {
    type Output = Fixed<F>;
    #[inline(always)]
    #[track_caller]
    fn index(&self, lane: usize) -> &Fixed<F> {
        bytemuck::must_cast_ref(&self.0[lane])
    }
}

impl<const F: i32, I: Isa> ops::IndexMut<usize> for Fixed<F, V<I>> {
    #[inline(always)]
    #[track_caller]
    fn index_mut(&mut self, lane: usize) -> &mut Fixed<F> {
        bytemuck::must_cast_mut(&mut self.0[lane])
    }
}
