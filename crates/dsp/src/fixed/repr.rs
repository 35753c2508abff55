//! The integer representations of a fixed-point number: `i32`, `i64` or a SIMD vector.

use crate::simd::{Isa, V};
use std::ops::{Add, BitAnd, Mul, Neg, Sub};

/// One integer, or one per lane. Operations that are not named `wrapping_` check for overflow in debug builds.
pub trait Repr:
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
    /// Returns the magnitude. The most negative number is returned unchanged.
    fn abs(self) -> Self;
    fn shift_up(self, bits: u32) -> Self;
    fn wrapping_shift_up(self, bits: u32) -> Self;
    /// Shifts right arithmetically, which rounds down.
    fn shift_down(self, bits: u32) -> Self;
    /// Shifts right logically, which reads the sign as one more integer bit.
    fn shift_down_unsigned(self, bits: u32) -> Self;
    /// Returns `(self × b + c × d) / 2^shift`, computed in 64 bits and rounded down.
    fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self;
    fn wrapping_product(self, other: Self, shift: u32) -> Self;
}

/// Defines trait methods as one expression each.
macro_rules! forward {
($($name:ident($this:ident $(, $argument:ident: $type:ty)*) => $value:expr;)+) => {$(
    #[inline(always)]
    fn $name($this $(, $argument: $type)*) -> Self {
        $value
    }
)+};
}

macro_rules! scalar_repr {
    ($type:ty, $unsigned:ty) => {
        impl Repr for $type {
            const ZERO: Self = 0;

            forward! {
                wrapping_add(self, other: Self) => <$type>::wrapping_add(self, other);
                wrapping_sub(self, other: Self) => <$type>::wrapping_sub(self, other);
                wrapping_mul(self, other: Self) => <$type>::wrapping_mul(self, other);
                min(self, other: Self) => Ord::min(self, other);
                max(self, other: Self) => Ord::max(self, other);
                abs(self) => self.wrapping_abs();
                wrapping_shift_up(self, bits: u32) => self << bits;
                shift_down(self, bits: u32) => self >> bits;
                shift_down_unsigned(self, bits: u32) => (self as $unsigned >> bits) as Self;
                wrapping_product(self, other: Self, shift: u32) =>
                    (i64::from(self).wrapping_mul(other.into()) >> shift) as Self;
            }

            #[inline(always)]
            #[track_caller]
            fn shift_up(self, bits: u32) -> Self {
                debug_assert!(self << bits >> bits == self, "the number overflows its new format");
                self << bits
            }

            #[inline(always)]
            #[track_caller]
            fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self {
                let sum = (i64::from(self) * i64::from(b) + i64::from(c) * i64::from(d)) >> shift;
                debug_assert!(Self::try_from(sum).is_ok(), "product overflow");
                sum as Self
            }
        }
    };
}

scalar_repr!(i32, u32);
scalar_repr!(i64, u64);

impl<I: Isa> Repr for V<I> {
    const ZERO: Self = V::ZERO;

    forward! {
        wrapping_add(self, other: Self) => V::wrapping_add(self, other);
        wrapping_sub(self, other: Self) => V::wrapping_sub(self, other);
        wrapping_mul(self, other: Self) => V::wrapping_mul(self, other);
        min(self, other: Self) => V::min(self, other);
        max(self, other: Self) => V::max(self, other);
        abs(self) => V::abs(self);
        wrapping_shift_up(self, bits: u32) => self.shift_left(bits as i32);
        shift_down(self, bits: u32) => self.shift_right(bits as i32);
        shift_down_unsigned(self, bits: u32) => self.shift_right_unsigned(bits as i32);
        wrapping_product(self, other: Self, shift: u32) => self.wrapping_dot(other, 0.into(), 0.into(), shift);
    }

    #[inline(always)]
    #[track_caller]
    fn shift_up(self, bits: u32) -> Self {
        let shifted = self.wrapping_shift_up(bits);
        if cfg!(debug_assertions) {
            self.eq(shifted.shift_down(bits)).assert_all();
        }
        shifted
    }

    #[inline(always)]
    #[track_caller]
    fn dot(self, b: Self, c: Self, d: Self, shift: u32) -> Self {
        V::dot(self, b, c, d, shift)
    }
}
