//! The integers that a fixed-point number can be made of.

use crate::simd::{Isa, V};
use std::ops::{Add, BitAnd, Mul, Neg, Sub};

/// One integer, or sixteen. What is not called wrapping is checked for overflow in debug builds.
pub trait Carrier:
    Copy
    + From<i32>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Neg<Output = Self>
    + BitAnd<Output = Self>
{
    const ZERO: Self;

    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    fn wrapping_mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// The most negative number stays as it is.
    fn abs(self) -> Self;
    fn raise(self, bits: u32) -> Self;
    fn wrapping_raise(self, bits: u32) -> Self;
    /// Rounds down.
    fn lower(self, bits: u32) -> Self;
    /// Reads the sign as one more integer bit.
    fn lower_unsigned(self, bits: u32) -> Self;
    /// `(self × b + c × d) / 2^shift` through 64 bits, rounded down.
    fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self;
    fn wrapping_product(self, other: Self, shift: u32) -> Self;
}

macro_rules! scalar_carrier {
    ($type:ty, $unsigned:ty) => {
        impl Carrier for $type {
            const ZERO: Self = 0;

            #[inline(always)]
            fn wrapping_add(self, other: Self) -> Self {
                <$type>::wrapping_add(self, other)
            }

            #[inline(always)]
            fn wrapping_sub(self, other: Self) -> Self {
                <$type>::wrapping_sub(self, other)
            }

            #[inline(always)]
            fn wrapping_mul(self, other: Self) -> Self {
                <$type>::wrapping_mul(self, other)
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Ord::min(self, other)
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Ord::max(self, other)
            }

            #[inline(always)]
            fn abs(self) -> Self {
                self.wrapping_abs()
            }

            #[inline(always)]
            #[track_caller]
            fn raise(self, bits: u32) -> Self {
                debug_assert!(self << bits >> bits == self, "the new format has no room for it");
                self << bits
            }

            #[inline(always)]
            fn wrapping_raise(self, bits: u32) -> Self {
                self << bits
            }

            #[inline(always)]
            fn lower(self, bits: u32) -> Self {
                self >> bits
            }

            #[inline(always)]
            fn lower_unsigned(self, bits: u32) -> Self {
                (self as $unsigned >> bits) as Self
            }

            #[inline(always)]
            #[track_caller]
            fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self {
                let sum = (i64::from(self) * i64::from(b) + i64::from(c) * i64::from(d)) >> shift;
                debug_assert!(Self::try_from(sum).is_ok(), "product overflow");
                sum as Self
            }

            #[inline(always)]
            fn wrapping_product(self, other: Self, shift: u32) -> Self {
                (i64::from(self).wrapping_mul(other.into()) >> shift) as Self
            }
        }
    };
}

scalar_carrier!(i32, u32);
scalar_carrier!(i64, u64);

impl<I: Isa> Carrier for V<I> {
    const ZERO: Self = V::ZERO;

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        V::wrapping_add(self, other)
    }

    #[inline(always)]
    fn wrapping_sub(self, other: Self) -> Self {
        V::wrapping_sub(self, other)
    }

    #[inline(always)]
    fn wrapping_mul(self, other: Self) -> Self {
        V::wrapping_mul(self, other)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        V::min(self, other)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        V::max(self, other)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        V::abs(self)
    }

    #[inline(always)]
    #[track_caller]
    fn raise(self, bits: u32) -> Self {
        let raised = self.wrapping_raise(bits);
        if cfg!(debug_assertions) {
            self.eq(raised.lower(bits)).assert_all();
        }
        raised
    }

    #[inline(always)]
    fn wrapping_raise(self, bits: u32) -> Self {
        self.shift_left(bits as i32)
    }

    #[inline(always)]
    fn lower(self, bits: u32) -> Self {
        self.shift_right(bits as i32)
    }

    #[inline(always)]
    fn lower_unsigned(self, bits: u32) -> Self {
        self.shift_right_unsigned(bits as i32)
    }

    #[inline(always)]
    #[track_caller]
    fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        V::dot(self, b, c, d, shift)
    }

    #[inline(always)]
    fn wrapping_product(self, other: Self, shift: u32) -> Self {
        self.wrapping_dot(other, 0.into(), 0.into(), shift)
    }
}
