//! What only vectors can do: compare lane by lane, read tables, and sum across the lanes.

use super::carrier::Carrier;
use super::number::{Number, log2};
use super::value::Fixed;
use crate::simd::{Isa, Mask, Spread, V};
use std::ops;

impl<const F: i32, I: Isa> Fixed<F, V<I>> {
    /// As [`V::load`].
    #[inline(always)]
    pub fn load(numbers: &[Fixed<F>]) -> Self {
        Self(V::load(bytemuck::must_cast_slice(numbers)))
    }

    /// The entries of `table` that the lanes of `index` name. Beyond its end, its last entry.
    #[inline(always)]
    pub fn gather(table: &[Fixed<F>], index: V<I>) -> Self {
        Self(index.gather(bytemuck::must_cast_slice(table)))
    }

    /// As [`V::gather_pairs`].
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

    /// Whether any lane is not zero.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.any()
    }

    /// Turned over in these lanes.
    #[inline(always)]
    #[track_caller]
    pub fn negate_in(self, lanes: Mask<I>) -> Self {
        lanes.select(-self, self)
    }

    /// The magnitude, less the least bit where it is negative, so that it always fits.
    #[inline(always)]
    pub fn folded(self) -> Self {
        Self(self.0 ^ self.is_negative().keep(-1))
    }

    /// Divided by a power of two, and rounded towards zero.
    #[inline(always)]
    pub fn truncating_div<const BY: usize>(self) -> Self {
        Self((self.0 + self.is_negative().keep(BY as i32 - 1)).lower(const { log2(BY) }))
    }

    /// The product with a number of another format, rounded to the nearest.
    #[inline(always)]
    #[track_caller]
    pub fn scale_to_nearest<const G: i32>(self, by: Fixed<G, impl Into<V<I>>>) -> Self {
        Self(self.0.dot(by.0.into(), 1.into(), const { 1 << (G - 1) }.into(), G as u32))
    }

    /// Read without a sign, and halved as often as each lane of `times` says, from 0 up.
    #[inline(always)]
    pub fn halved(self, times: V<I>) -> Self {
        Self(self.0.shift_right_unsigned(times))
    }

    /// The same, rounded to the nearest.
    #[inline(always)]
    pub fn halved_to_nearest(self, times: V<I>) -> Self {
        Self(self.halved(times).0 + (self.halved(times - 1).0 & 1))
    }

    /// For each of four vectors, the sum over the lanes of [`Self::scale`].
    #[inline(always)]
    pub fn scaled_sums<const G: i32>([a, b, c, d]: [Self; 4], by: [Fixed<G, V<I>>; 4]) -> [Fixed<F, i64>; 4] {
        V::sums_of_products([a.0, b.0, c.0, d.0], [by[0].0, by[1].0, by[2].0, by[3].0], G as u32).map(Fixed)
    }
}

impl<I: Isa> Fixed<32, V<I>> {
    /// A phase's place in a cycle of 2^`size_bits` entries: the entry before it, and the share of
    /// the way to the next.
    #[inline(always)]
    pub fn locate(self, size_bits: impl Into<V<I>>) -> (V<I>, Fixed<24, V<I>>) {
        let size_bits = size_bits.into();
        let entry = self.0.shift_right_unsigned(V::from(Self::FRACTION) - size_bits);
        (entry, Self(self.0.shift_left(size_bits)).unsigned_to::<Fixed<24>>())
    }
}

impl<const F: i32, I: Isa, T: Carrier + Into<V<I>>> Spread<I> for Fixed<F, T> {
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
