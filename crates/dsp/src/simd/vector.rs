//! The vector that kernels compute with.
//!
//! Like Rust's own integers, it checks for overflow in debug builds, on every instruction set,
//! and has `wrapping_` methods for phases and hashes.

use super::{Isa, LANES, Raw};
use crate::fixed::{FINE_BITS, Fine, UNIT_BITS, Unit};
use std::marker::PhantomData;
use std::ops;

/// One number for each of sixteen voices.
#[derive(Clone, Copy, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub struct V<I>(Raw, PhantomData<I>);

/// A condition for each voice: all ones where it holds, zero elsewhere.
pub type Mask<I> = V<I>;

// SAFETY: sixteen integers fill the 64 bytes, and any bits are a valid value.
unsafe impl<I: Isa> bytemuck::Pod for V<I> {}

impl<I: Isa> From<i32> for V<I> {
    #[inline(always)]
    fn from(value: i32) -> Self {
        Self::new(I::splat(value))
    }
}

/// Defines a method that hands two vectors to a primitive.
macro_rules! binary {
    ($(#[$doc:meta])* $name:ident, $primitive:ident) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self, other: impl Into<Self>) -> Self {
            Self::new(I::$primitive(self.0, other.into().0))
        }
    };
}

impl<I: Isa> V<I> {
    pub const ZERO: Self = Self([0; LANES], PhantomData);

    #[inline(always)]
    pub fn new(lanes: Raw) -> Self {
        Self(lanes, PhantomData)
    }

    binary!(wrapping_add, add);
    binary!(wrapping_sub, sub);
    binary!(wrapping_mul, mul_low);
    binary!(min, min);
    binary!(max, max);
    binary!(gt, greater);
    binary!(eq, equal);
    binary!(
        /// Counts outside 0 to 31 give zero.
        shift_left_by, shift_left
    );
    binary!(
        /// Counts outside 0 to 31 leave only the sign.
        shift_right_by, shift_right
    );
    binary!(
        /// Shifts zeros in. Counts outside 0 to 31 give zero.
        shift_right_unsigned, shift_right_unsigned
    );

    #[inline(always)]
    pub fn lt(self, other: impl Into<Self>) -> Mask<I> {
        other.into().gt(self)
    }

    #[inline(always)]
    pub fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.max(low).min(high)
    }

    /// The most negative number stays as it is.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::new(I::abs(self.0))
    }

    /// `negative` in the lanes where `self` is negative, as a true [`Mask`] is, else `otherwise`.
    #[inline(always)]
    pub fn select(self, negative: impl Into<Self>, otherwise: impl Into<Self>) -> Self {
        Self::new(I::select(self.0, negative.into().0, otherwise.into().0))
    }

    /// One bit for each lane that is negative.
    #[inline(always)]
    pub fn sign_bits(self) -> u16 {
        I::sign_bits(self.0)
    }

    /// One bit for each lane that is not zero.
    #[inline(always)]
    pub fn nonzero_lanes(self) -> u16 {
        !self.eq(0).sign_bits()
    }

    /// Whether any lane is not zero.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.nonzero_lanes() != 0
    }

    /// The sum over the lanes of [`Self::scale`].
    #[inline(always)]
    pub fn scaled_sum(self, by: Unit<Self>) -> i64 {
        I::sum_of_products(self.0, by.0, UNIT_BITS)
    }

    #[inline(always)]
    pub fn leading_zeros(self) -> Self {
        Self::new(I::leading_zeros(self.0))
    }

    /// The entries of `table` that the lanes index. Outside it, its last entry.
    #[inline(always)]
    pub fn gather(self, table: &[i32]) -> Self {
        Self::new(I::gather(table, self.0))
    }

    /// `(self × b + c × d) / 2^shift` through 64 bits, rounded down. `shift` is at most 32.
    #[inline(always)]
    #[track_caller]
    pub fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        let result = Self::new(I::dot(self.0, b.0, c.0, d.0, shift));
        if cfg!(debug_assertions) && shift < 32 {
            let top = Self::new(I::dot(self.0, b.0, c.0, d.0, 32));
            check(!top.eq(result >> (32 - shift)));
        }
        result
    }

    /// `self × other / 2^shift` through 64 bits, rounded down. `shift` is at most 32.
    #[inline(always)]
    #[track_caller]
    pub fn mul_shift(self, other: impl Into<Self>, shift: u32) -> Self {
        self.dot(other.into(), 0.into(), 0.into(), shift)
    }

    /// The same for a phase, whose whole cycles drop out.
    #[inline(always)]
    pub fn wrapping_mul_shift(self, other: Self, shift: u32) -> Self {
        Self::new(I::dot(self.0, other.0, I::splat(0), I::splat(0), shift))
    }

    /// `self`, in any format, times a [`Unit`].
    #[inline(always)]
    #[track_caller]
    pub fn scale(self, by: Unit<impl Into<Self>>) -> Self {
        self.mul_shift(by, UNIT_BITS)
    }

    /// `self`, in any format, times a [`Fine`].
    #[inline(always)]
    #[track_caller]
    pub fn scale_fine(self, by: Fine<impl Into<Self>>) -> Self {
        self.mul_shift(by, FINE_BITS)
    }

    /// The point at `position` (0 to 1) on the way from `self` to `to`.
    #[inline(always)]
    #[track_caller]
    pub fn lerp(self, to: impl Into<Self>, position: Unit<impl Into<Self>>) -> Self {
        self + (to.into() - self).scale(position)
    }
}

/// In a debug build, panics if any lane of `overflow` is negative.
#[inline(always)]
#[track_caller]
fn check<I: Isa>(overflow: V<I>) {
    debug_assert!(overflow.sign_bits() == 0, "lane overflow");
}

/// Defines an operator and its assigning form, for a vector or one number on the right.
macro_rules! operator {
    ($trait:ident::$name:ident, $assign_trait:ident::$assign:ident, |$a:ident, $b:ident| $value:expr) => {
        impl<I: Isa, T: Into<Self>> ops::$trait<T> for V<I> {
            type Output = Self;
            #[inline(always)]
            #[track_caller]
            fn $name(self, other: T) -> Self {
                let ($a, $b): (Self, Self) = (self, other.into());
                $value
            }
        }

        impl<I: Isa, T: Into<Self>> ops::$assign_trait<T> for V<I> {
            #[inline(always)]
            #[track_caller]
            fn $assign(&mut self, other: T) {
                *self = ops::$trait::$name(*self, other);
            }
        }
    };
}

operator!(BitAnd::bitand, BitAndAssign::bitand_assign, |a, b| Self::new(I::and(a.0, b.0)));
operator!(BitOr::bitor, BitOrAssign::bitor_assign, |a, b| Self::new(I::or(a.0, b.0)));
operator!(BitXor::bitxor, BitXorAssign::bitxor_assign, |a, b| Self::new(I::xor(a.0, b.0)));
operator!(Add::add, AddAssign::add_assign, |a, b| {
    let sum = a.wrapping_add(b);
    if cfg!(debug_assertions) {
        check((a ^ sum) & (b ^ sum));
    }
    sum
});
operator!(Sub::sub, SubAssign::sub_assign, |a, b| {
    let difference = a.wrapping_sub(b);
    if cfg!(debug_assertions) {
        check((a ^ b) & (a ^ difference));
    }
    difference
});
operator!(Mul::mul, MulAssign::mul_assign, |a, b| {
    if cfg!(debug_assertions) { a.mul_shift(b, 0) } else { a.wrapping_mul(b) }
});

impl<I: Isa> ops::Shl<u32> for V<I> {
    type Output = Self;
    #[inline(always)]
    #[track_caller]
    fn shl(self, count: u32) -> Self {
        let shifted = self.shift_left_by(count as i32);
        if cfg!(debug_assertions) {
            check(!self.eq(shifted >> count));
        }
        shifted
    }
}

impl<I: Isa> ops::Shr<u32> for V<I> {
    type Output = Self;
    #[inline(always)]
    fn shr(self, count: u32) -> Self {
        self.shift_right_by(count as i32)
    }
}

impl<I: Isa> ops::Neg for V<I> {
    type Output = Self;
    #[inline(always)]
    #[track_caller]
    fn neg(self) -> Self {
        Self::from(0) - self
    }
}

impl<I: Isa> ops::Not for V<I> {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ -1
    }
}

/// Lane numbers are taken modulo sixteen, so that indexing cannot panic.
impl<I> ops::Index<usize> for V<I> {
    type Output = i32;
    #[inline(always)]
    fn index(&self, lane: usize) -> &i32 {
        &self.0[lane % LANES]
    }
}

impl<I> ops::IndexMut<usize> for V<I> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut i32 {
        &mut self.0[lane % LANES]
    }
}
