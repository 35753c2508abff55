//! Arithmetic across formats. Every shift count on the signal path is computed here, at compile time.

use super::repr::Repr;
use crate::simd::{Isa, V};

/// A fixed-point number or an integer, scalar or vector. Results round down unless a method's name says otherwise.
pub trait Number: Copy {
    type Repr: Repr;
    const FRACTION: i32;

    fn repr(self) -> Self::Repr;

    /// Multiplies by a power of two at no cost and with no loss: only the binary point moves.
    #[inline(always)]
    fn exact_mul<const BY: usize>(self) -> Pow2Scaled<Self, BY, 1> {
        Pow2Scaled(self)
    }

    /// Divides by a power of two by moving the binary point.
    #[inline(always)]
    fn exact_div<const BY: usize>(self) -> Pow2Scaled<Self, 1, BY> {
        Pow2Scaled(self)
    }

    /// Converts to another format.
    #[inline(always)]
    #[track_caller]
    fn to<R: Format>(self) -> R::WithRepr<Self::Repr> {
        R::wrap(if const { R::FRACTION > Self::FRACTION } {
            self.repr().shift_up(const { R::FRACTION.abs_diff(Self::FRACTION) })
        } else if const { R::FRACTION < Self::FRACTION } {
            self.repr().shift_down(const { R::FRACTION.abs_diff(Self::FRACTION) })
        } else {
            self.repr()
        })
    }

    /// Converts to a format with more fraction bits, discarding any overflow. For a phase, whole cycles drop out.
    #[inline(always)]
    fn wrapping_to<R: Format>(self) -> R::WithRepr<Self::Repr> {
        R::wrap(self.repr().wrapping_shift_up(const { shift(R::FRACTION, Self::FRACTION) }))
    }

    /// Converts to a format with fewer fraction bits, reading the bits as unsigned. A phase then runs from 0 to 1.
    #[inline(always)]
    fn unsigned_to<R: Format>(self) -> R::WithRepr<Self::Repr> {
        R::wrap(self.repr().shift_down_unsigned(const { shift(Self::FRACTION, R::FRACTION) }))
    }

    /// Converts to a format with fewer fraction bits, rounding to the nearest.
    #[inline(always)]
    #[track_caller]
    fn round_to<R: Format>(self) -> R::WithRepr<Self::Repr> {
        let dropped = const { shift(Self::FRACTION, R::FRACTION) };
        let half = Self::Repr::from(1).shift_up(dropped - 1);
        R::wrap((self.repr() + half).shift_down(dropped))
    }

    #[inline(always)]
    fn floor(self) -> Self::Repr {
        self.to::<i32>()
    }

    /// Returns the part above [`Self::floor`], from 0 to under 1.
    #[inline(always)]
    fn fract<R: Format>(self) -> R::WithRepr<Self::Repr> {
        let distance = const { R::FRACTION.abs_diff(Self::FRACTION) };
        let shifted = if const { R::FRACTION > Self::FRACTION } {
            self.repr().wrapping_shift_up(distance)
        } else {
            self.repr().shift_down(distance)
        };
        R::wrap(shifted & const { (1i32 << R::FRACTION) - 1 }.into())
    }

    /// Multiplies in 64 bits, and returns the product in the format `R`.
    #[inline(always)]
    #[track_caller]
    fn times<R: Format>(self, by: impl Factor<Self::Repr>) -> R::WithRepr<Self::Repr> {
        R::wrap(self.repr().dot(by.broadcast(), 0.into(), 0.into(), product_shift::<R, Self, _>(&by)))
    }

    /// Multiplies as [`Self::times`] does, but discards any overflow. For a phase, whole cycles drop out.
    #[inline(always)]
    fn wrapping_times<R: Format>(self, by: impl Factor<Self::Repr>) -> R::WithRepr<Self::Repr> {
        R::wrap(match product_shift::<R, Self, _>(&by) {
            0 => self.repr().wrapping_mul(by.broadcast()),
            shift => self.repr().wrapping_product(by.broadcast(), shift),
        })
    }

    /// Multiplies without widening, which is cheaper. The unshifted product must fit the representation.
    #[inline(always)]
    #[track_caller]
    fn short_times<R: Format>(self, by: impl Factor<Self::Repr>) -> R::WithRepr<Self::Repr> {
        R::wrap((self.repr() * by.broadcast()).shift_down(product_shift::<R, Self, _>(&by)))
    }

    /// Returns `self × b + c × d`, rounded once. Both products must have the same number of fraction bits.
    #[inline(always)]
    #[track_caller]
    fn dot<R: Format>(
        self,
        b: impl Factor<Self::Repr>,
        c: impl Factor<Self::Repr>,
        d: impl Factor<Self::Repr>,
    ) -> R::WithRepr<Self::Repr> {
        assert_same_format::<Self, _, _, _>(&b, &c, &d);
        R::wrap(self.repr().dot(b.broadcast(), c.broadcast(), d.broadcast(), product_shift::<R, Self, _>(&b)))
    }
}

/// Names the format of a result: a scalar `Fixed`, or `i32` for an integer.
pub trait Format: Number {
    type WithRepr<T: Repr>;
    fn wrap<T: Repr>(bits: T) -> Self::WithRepr<T>;
}

/// An operand for a number whose representation is `T`. A scalar is broadcast if `T` is a vector.
pub trait Factor<T>: Number {
    fn broadcast(self) -> T;
}

impl<N: Number, T: From<N::Repr>> Factor<T> for N {
    #[inline(always)]
    fn broadcast(self) -> T {
        self.repr().into()
    }
}

/// A number times `UP` / `DOWN`, which are powers of two.
#[derive(Clone, Copy)]
pub struct Pow2Scaled<N, const UP: usize, const DOWN: usize>(N);

impl<N: Number, const UP: usize, const DOWN: usize> Number for Pow2Scaled<N, UP, DOWN> {
    type Repr = N::Repr;
    const FRACTION: i32 = N::FRACTION + log2(DOWN) as i32 - log2(UP) as i32;

    #[inline(always)]
    fn repr(self) -> N::Repr {
        self.0.repr()
    }
}

impl Number for i32 {
    type Repr = Self;
    const FRACTION: i32 = 0;

    #[inline(always)]
    fn repr(self) -> Self {
        self
    }
}

impl Format for i32 {
    type WithRepr<T: Repr> = T;

    #[inline(always)]
    fn wrap<T: Repr>(bits: T) -> T {
        bits
    }
}

impl<I: Isa> Number for V<I> {
    type Repr = Self;
    const FRACTION: i32 = 0;

    #[inline(always)]
    fn repr(self) -> Self {
        self
    }
}

pub(super) const fn log2(power: usize) -> u32 {
    assert!(power.is_power_of_two(), "the factor must be a power of two");
    power.ilog2()
}

const fn shift(from: i32, to: i32) -> u32 {
    assert!(from >= to && from - to <= i32::BITS as i32, "these formats are too far apart, or the wrong way round");
    (from - to) as u32
}

#[inline(always)]
fn product_shift<R: Number, A: Number, B: Number>(_: &B) -> u32 {
    const { shift(A::FRACTION + B::FRACTION, R::FRACTION) }
}

#[inline(always)]
fn assert_same_format<A: Number, B: Number, C: Number, D: Number>(_: &B, _: &C, _: &D) {
    const { assert!(A::FRACTION + B::FRACTION == C::FRACTION + D::FRACTION, "the products differ in format") }
}
