//! The fixed-point type, and arithmetic within one format.

use super::number::{Factor, Format, Number, log2};
use super::repr::Repr;
use crate::simd::{Isa, V};
use std::ops;

/// A number with `F` fraction bits. Its representation `T` is `i32`, `i64`, or `V<I>` for one voice per lane.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, bytemuck::Zeroable, bytemuck::Pod)]
#[repr(transparent)]
pub struct Fixed<const F: i32, T = i32>(pub(super) T);

impl<const F: i32, T: Repr> Number for Fixed<F, T> {
    type Repr = T;
    const FRACTION: i32 = F;

    #[inline(always)]
    fn repr(self) -> T {
        self.0
    }
}

impl<const F: i32> Format for Fixed<F> {
    type WithRepr<T: Repr> = Fixed<F, T>;

    #[inline(always)]
    fn wrap<T: Repr>(bits: T) -> Fixed<F, T> {
        Fixed(bits)
    }
}

/// Defines a method that takes a second number of the same format, which may be a scalar.
macro_rules! binary {
    ($name:ident) => {
        #[inline(always)]
        pub fn $name<U: Into<T>>(self, other: Fixed<F, U>) -> Self {
            Self(self.0.$name(other.0.into()))
        }
    };
}

impl<const F: i32, T: Repr> Fixed<F, T> {
    pub const ZERO: Self = Self(T::ZERO);

    /// Wraps raw bits, such as stored, hashed or random ones.
    #[inline(always)]
    pub const fn from_bits(bits: T) -> Self {
        Self(bits)
    }

    #[inline(always)]
    pub const fn to_bits(self) -> T {
        self.0
    }

    binary!(min);
    binary!(max);
    binary!(wrapping_add);
    binary!(wrapping_sub);

    #[inline(always)]
    pub fn clamp<U: Into<T>, W: Into<T>>(self, low: Fixed<F, U>, high: Fixed<F, W>) -> Self {
        self.max(low).min(high)
    }

    /// Returns the magnitude. The most negative number is returned unchanged.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    /// Multiplies by an integer and discards any overflow, as a phase needs.
    #[inline(always)]
    pub fn wrapping_mul(self, count: impl Into<T>) -> Self {
        Self(self.0.wrapping_mul(count.into()))
    }

    /// Multiplies by a number of any format, and returns the product in this format.
    #[inline(always)]
    #[track_caller]
    pub fn scale(self, by: impl Factor<T>) -> Self {
        self.times::<Fixed<F>>(by)
    }

    /// Interpolates linearly from `self` to `to`, as `fraction` goes from 0 to 1.
    #[inline(always)]
    #[track_caller]
    pub fn lerp<U: Into<T>>(self, to: Fixed<F, U>, fraction: impl Factor<T>) -> Self {
        self + (Self(to.0.into()) - self).scale(fraction)
    }

    /// Divides by a power of two, rounding down.
    #[inline(always)]
    pub fn floor_div<const BY: usize>(self) -> Self {
        Self(self.0.shift_down(const { log2(BY) }))
    }

    /// Divides by two, rounding down.
    #[inline(always)]
    pub fn half(self) -> Self {
        self.floor_div::<2>()
    }

    /// Rounds down to a multiple of `step`, which must be a power of two.
    #[inline(always)]
    pub fn floor_to_multiple(self, step: Fixed<F>) -> Self {
        Self(self.0 & T::from(-step.0))
    }

    /// Returns the remainder that [`Self::floor_to_multiple`] discards.
    #[inline(always)]
    pub fn modulo(self, step: Fixed<F>) -> Self {
        Self(self.0 & T::from(step.0 - 1))
    }
}

impl<const F: i32, I: Isa> From<Fixed<F>> for Fixed<F, V<I>> {
    #[inline(always)]
    fn from(value: Fixed<F>) -> Self {
        Self(value.0.into())
    }
}

/// Defines an operator between two numbers of one format. A scalar operand is broadcast to every lane.
macro_rules! operator {
    ($trait:ident::$name:ident, $assign_trait:ident::$assign:ident) => {
        operator!($trait::$name, [T: Repr] T, T => T);
        operator!($trait::$name, [I: Isa] V<I>, i32 => V<I>);
        operator!($trait::$name, [I: Isa] i32, V<I> => V<I>);

        impl<const F: i32, T: Repr, U: Into<T>> ops::$assign_trait<Fixed<F, U>> for Fixed<F, T> {
            #[inline(always)]
            #[track_caller]
            fn $assign(&mut self, other: Fixed<F, U>) {
                self.0 = ops::$trait::$name(self.0, other.0.into());
            }
        }
    };
    ($trait:ident::$name:ident, [$parameter:ident: $bound:ident] $left:ty, $right:ty => $result:ty) => {
        impl<const F: i32, $parameter: $bound> ops::$trait<Fixed<F, $right>> for Fixed<F, $left> {
            type Output = Fixed<F, $result>;
            #[inline(always)]
            #[track_caller]
            fn $name(self, other: Fixed<F, $right>) -> Self::Output {
                Fixed(<$result as ops::$trait>::$name(self.0.into(), other.0.into()))
            }
        }
    };
}

operator!(Add::add, AddAssign::add_assign);
operator!(Sub::sub, SubAssign::sub_assign);

impl<const F: i32, T: Repr> ops::Neg for Fixed<F, T> {
    type Output = Self;
    #[inline(always)]
    #[track_caller]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<const F: i32, T: Repr> ops::Mul<i32> for Fixed<F, T> {
    type Output = Self;
    #[inline(always)]
    #[track_caller]
    fn mul(self, count: i32) -> Self {
        Self(self.0 * count.into())
    }
}
