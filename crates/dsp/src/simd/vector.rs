//! The integer vector `V` and the per-lane condition `Mask`.
//!
//! Like Rust's own integers, `V` checks for overflow in debug builds, and has `wrapping_` methods for phases and
//! hashes. Anything with a fraction is a `Fixed` over it, so shifts are private to this crate.

use super::isa::Isa;
use crate::index::within;
use std::ops;

const SIGN_BIT: i32 = 31;

/// One integer per lane.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct V<I>(I);

// SAFETY: it is a transparent wrapper of plain data.
unsafe impl<I: Isa> bytemuck::Pod for V<I> {}

/// One condition per lane: all ones where it is true, and zero elsewhere.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Mask<I>(V<I>);

// SAFETY: it is a vector. Bits other than its two patterns are wrong, but harmless.
unsafe impl<I: Isa> bytemuck::Pod for Mask<I> {}

/// A vector, or a scalar that is broadcast to every lane.
pub trait Broadcast<I>: Copy {
    type Vector;
    fn lanes(self) -> V<I>;
    fn from_lanes(lanes: V<I>) -> Self::Vector;
}

impl<I: Isa> From<i32> for V<I> {
    #[inline(always)]
    fn from(value: i32) -> Self {
        Self(I::splat(value))
    }
}

impl<I: Isa> Broadcast<I> for V<I> {
    type Vector = Self;

    #[inline(always)]
    fn lanes(self) -> Self {
        self
    }

    #[inline(always)]
    fn from_lanes(lanes: Self) -> Self {
        lanes
    }
}

impl<I: Isa> Broadcast<I> for i32 {
    type Vector = V<I>;

    #[inline(always)]
    fn lanes(self) -> V<I> {
        self.into()
    }

    #[inline(always)]
    fn from_lanes(lanes: V<I>) -> V<I> {
        lanes
    }
}

/// Defines a method that hands two vectors to a primitive.
macro_rules! binary {
    ($(#[$doc:meta])* $visibility:vis $name:ident, $primitive:ident) => {
        $(#[$doc])*
        #[inline(always)]
        $visibility fn $name(self, other: impl Into<Self>) -> Self {
            Self(I::$primitive(self.0, other.into().0))
        }
    };
}

impl<I: Isa> V<I> {
    pub const ZERO: Self = Self(I::ZEROS);

    /// Loads the first elements of `numbers`. Lanes past its end are zero.
    #[inline(always)]
    pub fn load(numbers: &[i32]) -> Self {
        let mut vector = Self::ZERO;
        vector.as_mut_slice().iter_mut().zip(numbers).for_each(|(lane, number)| *lane = *number);
        vector
    }

    #[inline(always)]
    pub fn as_slice(&self) -> &[i32] {
        bytemuck::must_cast_slice(std::slice::from_ref(&self.0))
    }

    #[inline(always)]
    pub fn as_mut_slice(&mut self) -> &mut [i32] {
        bytemuck::must_cast_slice_mut(std::slice::from_mut(&mut self.0))
    }

    /// Returns the lower and the upper lanes.
    #[inline(always)]
    pub(crate) fn halves(&self) -> (&[i32], &[i32]) {
        self.as_slice().split_at(I::LANES / 2)
    }

    #[inline(always)]
    pub(crate) fn from_halves(lower: &[i32], upper: &[i32]) -> Self {
        let mut vector = Self::ZERO;
        let halves = vector.as_mut_slice().split_at_mut(I::LANES / 2);
        halves.0.iter_mut().zip(lower).for_each(|(lane, number)| *lane = *number);
        halves.1.iter_mut().zip(upper).for_each(|(lane, number)| *lane = *number);
        vector
    }

    binary!(pub wrapping_add, add);
    binary!(pub wrapping_sub, sub);
    binary!(pub wrapping_mul, mul_low);
    binary!(pub min, min);
    binary!(pub max, max);
    binary!(
        /// Counts outside 0 to 31 give zero.
        pub(crate) shift_left, shift_left
    );
    binary!(
        /// Counts outside 0 to 31 leave only the sign.
        pub(crate) shift_right, shift_right
    );
    binary!(
        /// Shifts zeros in. Counts outside 0 to 31 give zero.
        pub(crate) shift_right_unsigned, shift_right_unsigned
    );

    #[inline(always)]
    pub fn gt(self, other: impl Into<Self>) -> Mask<I> {
        Mask(Self(I::greater(self.0, other.into().0)))
    }

    #[inline(always)]
    pub fn lt(self, other: impl Into<Self>) -> Mask<I> {
        other.into().gt(self)
    }

    #[inline(always)]
    pub fn eq(self, other: impl Into<Self>) -> Mask<I> {
        Mask(Self(I::equal(self.0, other.into().0)))
    }

    #[inline(always)]
    pub fn is_negative(self) -> Mask<I> {
        Mask(self.shift_right(SIGN_BIT))
    }

    /// Returns the lanes in which this bit is set.
    #[inline(always)]
    pub fn has_bit(self, bit: usize) -> Mask<I> {
        self.shift_left(SIGN_BIT - bit as i32).is_negative()
    }

    /// Returns whether any lane is not zero.
    #[inline(always)]
    pub fn any(self) -> bool {
        (!self.eq(0)).any()
    }

    /// Adds one in `lanes`, wrapping.
    #[inline(always)]
    pub fn increment_in(self, lanes: Mask<I>) -> Self {
        self.wrapping_sub(lanes.0)
    }

    /// Returns the magnitude. The most negative number is returned unchanged.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(I::abs(self.0))
    }

    #[inline(always)]
    pub(crate) fn leading_zeros(self) -> Self {
        Self(I::leading_zeros(self.0))
    }

    /// Reads the entry of `table` that each lane indexes. An index past the end reads the last entry.
    #[inline(always)]
    pub fn gather(self, table: &[i32]) -> Self {
        Self(I::gather(table, self.0))
    }

    /// Gathers the entries and their successors. The last entry is its own successor.
    #[inline(always)]
    pub fn gather_pairs(self, table: &[i32]) -> [Self; 2] {
        let [entries, next] = I::gather_pairs(table, self.0);
        [Self(entries), Self(next)]
    }

    /// Returns the low 32 bits of `(self × b + c × d) / 2^shift`, rounded down. `shift` is at most 32.
    #[inline(always)]
    pub(crate) fn wrapping_dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        Self(I::dot(self.0, b.0, c.0, d.0, shift))
    }

    /// Computes [`Self::wrapping_dot`], and checks in debug builds that the result fits.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        let result = self.wrapping_dot(b, c, d, shift);
        if cfg!(debug_assertions) && shift < i32::BITS {
            let top = self.wrapping_dot(b, c, d, i32::BITS);
            top.eq(result.shift_right((i32::BITS - shift) as i32)).assert_all();
        }
        result
    }

    /// Returns, for four pairs of vectors, the sum over the lanes of `a × b / 2^shift`, each term rounded down.
    #[inline(always)]
    pub(crate) fn sums_of_products(a: [Self; 4], b: [Self; 4], shift: u32) -> [i64; 4] {
        let [first, second] = [I::products(a[0].0, b[0].0, shift), I::products(a[1].0, b[1].0, shift)];
        let [third, fourth] = [I::products(a[2].0, b[2].0, shift), I::products(a[3].0, b[3].0, shift)];
        I::totals([first, second, third, fourth]).map(|total| total >> shift)
    }
}

impl<I: Isa> Mask<I> {
    pub const NONE: Self = Self(V::ZERO);
    pub const ALL: Self = Self(V(I::ONES));

    #[inline(always)]
    pub fn splat(value: bool) -> Self {
        Self((-i32::from(value)).into())
    }

    /// Returns `chosen` in the true lanes and `otherwise` in the rest. Both have the same format.
    #[inline(always)]
    pub fn select<A: Broadcast<I>>(self, chosen: A, otherwise: impl Broadcast<I, Vector = A::Vector>) -> A::Vector {
        A::from_lanes(V(I::select(self.0.0, chosen.lanes().0, otherwise.lanes().0)))
    }

    /// Returns `value` in the true lanes and zero in the rest.
    #[inline(always)]
    pub fn keep<A: Broadcast<I>>(self, value: A) -> A::Vector {
        A::from_lanes(self.0 & value.lanes())
    }

    /// Returns one bit per lane, with lane 0 in the lowest.
    #[inline(always)]
    pub fn bits(self) -> u16 {
        I::sign_bits(self.0.0)
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        I::any_sign(self.0.0)
    }

    #[inline(always)]
    pub fn is_set(&self, lane: usize) -> bool {
        self.0[lane] != 0
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: bool) {
        self.0[lane] = -i32::from(value);
    }

    /// Panics in a debug build unless every lane is true. The overflow checks use it.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn assert_all(self) {
        debug_assert!(!(!self).any(), "lane overflow");
    }
}

/// Panics in a debug build if any lane of `overflow` is negative.
#[inline(always)]
#[track_caller]
fn check_signs<I: Isa>(overflow: I) {
    debug_assert!(!I::any_sign(overflow), "lane overflow");
}

/// Defines an operator and its assigning form, for anything on the right that converts to the left.
macro_rules! operator {
    ($type:ident, $trait:ident::$name:ident, $assign_trait:ident::$assign:ident, |$a:ident, $b:ident| $value:expr) => {
        impl<I: Isa, T: Into<Self>> ops::$trait<T> for $type<I> {
            type Output = Self;
            #[inline(always)]
            #[track_caller]
            fn $name(self, other: T) -> Self {
                let ($a, $b): (Self, Self) = (self, other.into());
                $value
            }
        }

        impl<I: Isa, T: Into<Self>> ops::$assign_trait<T> for $type<I> {
            #[inline(always)]
            #[track_caller]
            fn $assign(&mut self, other: T) {
                *self = ops::$trait::$name(*self, other);
            }
        }
    };
}

operator!(Mask, BitAnd::bitand, BitAndAssign::bitand_assign, |a, b| Self(a.0 & b.0));
operator!(Mask, BitOr::bitor, BitOrAssign::bitor_assign, |a, b| Self(a.0 | b.0));
operator!(Mask, BitXor::bitxor, BitXorAssign::bitxor_assign, |a, b| Self(a.0 ^ b.0));
operator!(V, BitAnd::bitand, BitAndAssign::bitand_assign, |a, b| Self(I::and(a.0, b.0)));
operator!(V, BitOr::bitor, BitOrAssign::bitor_assign, |a, b| Self(I::or(a.0, b.0)));
operator!(V, BitXor::bitxor, BitXorAssign::bitxor_assign, |a, b| Self(I::xor(a.0, b.0)));
operator!(V, Add::add, AddAssign::add_assign, |a, b| {
    let sum = I::add(a.0, b.0);
    if cfg!(debug_assertions) {
        check_signs::<I>(I::and(I::xor(a.0, sum), I::xor(b.0, sum)));
    }
    Self(sum)
});
operator!(V, Sub::sub, SubAssign::sub_assign, |a, b| {
    let difference = I::sub(a.0, b.0);
    if cfg!(debug_assertions) {
        check_signs::<I>(I::and(I::xor(a.0, b.0), I::xor(a.0, difference)));
    }
    Self(difference)
});
operator!(V, Mul::mul, MulAssign::mul_assign, |a, b| {
    if cfg!(debug_assertions) { a.dot(b, 0.into(), 0.into(), 0) } else { a.wrapping_mul(b) }
});

impl<I: Isa> ops::Neg for V<I> {
    type Output = Self;
    #[inline(always)]
    #[track_caller]
    fn neg(self) -> Self {
        Self::from(0) - self
    }
}

impl<I: Isa> ops::Not for Mask<I> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        Self(self.0 ^ -1)
    }
}

impl<I: Isa> ops::Index<usize> for V<I> {
    type Output = i32;
    #[inline(always)]
    #[track_caller]
    fn index(&self, lane: usize) -> &i32 {
        &self.as_slice()[within(lane, I::LANES)]
    }
}

impl<I: Isa> ops::IndexMut<usize> for V<I> {
    #[inline(always)]
    #[track_caller]
    fn index_mut(&mut self, lane: usize) -> &mut i32 {
        &mut self.as_mut_slice()[within(lane, I::LANES)]
    }
}

/// Returns the indices of the set bits, lowest first.
#[inline(always)]
pub fn set_bits(bits: impl Into<u32>) -> impl Iterator<Item = usize> {
    let mut bits = bits.into();
    std::iter::from_fn(move || {
        let index = bits.trailing_zeros() as usize;
        bits &= bits.checked_sub(1)?;
        Some(index)
    })
}
