//! Arithmetic between formats. Every shift in the signal path is worked out here, while compiling.

use super::carrier::Carrier;
use crate::simd::{Isa, V};

/// Anything with a known number of fraction bits: a fixed-point number or a whole one, alone or in
/// sixteen lanes. Results round down unless their names say otherwise.
pub trait Number: Copy {
    type Carrier: Carrier;
    const FRACTION: i32;

    fn carrier(self) -> Self::Carrier;

    /// Times a power of two, at no cost and with no loss: only the point moves.
    #[inline(always)]
    fn exact_mul<const BY: usize>(self) -> Moved<Self, BY, 1> {
        Moved(self)
    }

    /// Divided by a power of two, in the same way.
    #[inline(always)]
    fn exact_div<const BY: usize>(self) -> Moved<Self, 1, BY> {
        Moved(self)
    }

    /// The same number in another format.
    #[inline(always)]
    #[track_caller]
    fn to<R: Format>(self) -> R::Over<Self::Carrier> {
        R::wrap(if const { R::FRACTION > Self::FRACTION } {
            self.carrier().raise(const { R::FRACTION.abs_diff(Self::FRACTION) })
        } else if const { R::FRACTION < Self::FRACTION } {
            self.carrier().lower(const { R::FRACTION.abs_diff(Self::FRACTION) })
        } else {
            self.carrier()
        })
    }

    /// In a finer format such as a phase, where whole cycles drop out.
    #[inline(always)]
    fn wrapping_to<R: Format>(self) -> R::Over<Self::Carrier> {
        R::wrap(self.carrier().wrapping_raise(const { shift(R::FRACTION, Self::FRACTION) }))
    }

    /// In a coarser format, read without a sign: a phase then runs from 0 to 1.
    #[inline(always)]
    fn unsigned_to<R: Format>(self) -> R::Over<Self::Carrier> {
        R::wrap(self.carrier().lower_unsigned(const { shift(Self::FRACTION, R::FRACTION) }))
    }

    /// The nearest number in a coarser format.
    #[inline(always)]
    #[track_caller]
    fn round_to<R: Format>(self) -> R::Over<Self::Carrier> {
        let dropped = const { shift(Self::FRACTION, R::FRACTION) };
        let half = Self::Carrier::from(1).raise(dropped - 1);
        R::wrap((self.carrier() + half).lower(dropped))
    }

    /// The whole part.
    #[inline(always)]
    fn floor(self) -> Self::Carrier {
        self.to::<i32>()
    }

    /// What lies above [`Self::floor`], from 0 to under 1.
    #[inline(always)]
    fn fract<R: Format>(self) -> R::Over<Self::Carrier> {
        let distance = const { R::FRACTION.abs_diff(Self::FRACTION) };
        let moved = if const { R::FRACTION > Self::FRACTION } {
            self.carrier().wrapping_raise(distance)
        } else {
            self.carrier().lower(distance)
        };
        R::wrap(moved & const { (1i32 << R::FRACTION) - 1 }.into())
    }

    /// The product, through 64 bits, in the format `R`.
    #[inline(always)]
    #[track_caller]
    fn times<R: Format>(self, by: impl Factor<Self::Carrier>) -> R::Over<Self::Carrier> {
        R::wrap(self.carrier().dot(by.spread(), 0.into(), 0.into(), product_shift::<R, Self, _>(&by)))
    }

    /// The same for a phase, whose whole cycles drop out.
    #[inline(always)]
    fn wrapping_times<R: Format>(self, by: impl Factor<Self::Carrier>) -> R::Over<Self::Carrier> {
        R::wrap(match product_shift::<R, Self, _>(&by) {
            0 => self.carrier().wrapping_mul(by.spread()),
            shift => self.carrier().wrapping_product(by.spread(), shift),
        })
    }

    /// A cheaper product, for factors so short that it fits the carrier before it is rounded.
    #[inline(always)]
    #[track_caller]
    fn short_times<R: Format>(self, by: impl Factor<Self::Carrier>) -> R::Over<Self::Carrier> {
        R::wrap((self.carrier() * by.spread()).lower(product_shift::<R, Self, _>(&by)))
    }

    /// `self × b + c × d`, rounded once. Both products must have the same number of fraction bits.
    #[inline(always)]
    #[track_caller]
    fn dot<R: Format>(
        self,
        b: impl Factor<Self::Carrier>,
        c: impl Factor<Self::Carrier>,
        d: impl Factor<Self::Carrier>,
    ) -> R::Over<Self::Carrier> {
        assert_alike::<Self, _, _, _>(&b, &c, &d);
        R::wrap(self.carrier().dot(b.spread(), c.spread(), d.spread(), product_shift::<R, Self, _>(&b)))
    }
}

/// The name of a result's format: a scalar `Fixed`, or `i32` for a whole number.
pub trait Format: Number {
    type Over<T: Carrier>;
    fn wrap<T: Carrier>(bits: T) -> Self::Over<T>;
}

/// A number that can meet one on the carrier `T`: a scalar can meet a vector.
pub trait Factor<T>: Number {
    fn spread(self) -> T;
}

impl<N: Number, T: From<N::Carrier>> Factor<T> for N {
    #[inline(always)]
    fn spread(self) -> T {
        self.carrier().into()
    }
}

/// A number times `UP` / `DOWN`, which are powers of two.
#[derive(Clone, Copy)]
pub struct Moved<N, const UP: usize, const DOWN: usize>(N);

impl<N: Number, const UP: usize, const DOWN: usize> Number for Moved<N, UP, DOWN> {
    type Carrier = N::Carrier;
    const FRACTION: i32 = N::FRACTION + log2(DOWN) as i32 - log2(UP) as i32;

    #[inline(always)]
    fn carrier(self) -> N::Carrier {
        self.0.carrier()
    }
}

impl Number for i32 {
    type Carrier = Self;
    const FRACTION: i32 = 0;

    #[inline(always)]
    fn carrier(self) -> Self {
        self
    }
}

impl Format for i32 {
    type Over<T: Carrier> = T;

    #[inline(always)]
    fn wrap<T: Carrier>(bits: T) -> T {
        bits
    }
}

impl<I: Isa> Number for V<I> {
    type Carrier = Self;
    const FRACTION: i32 = 0;

    #[inline(always)]
    fn carrier(self) -> Self {
        self
    }
}

pub(super) const fn log2(power: usize) -> u32 {
    assert!(power.is_power_of_two(), "only a power of two is free");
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
fn assert_alike<A: Number, B: Number, C: Number, D: Number>(_: &B, _: &C, _: &D) {
    const { assert!(A::FRACTION + B::FRACTION == C::FRACTION + D::FRACTION, "the products differ in format") }
}
