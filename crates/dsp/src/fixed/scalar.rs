//! What only single numbers can do: be constants, be divided, and grow to 64 bits.

use super::number::{Factor, Format, Number};
use super::value::Fixed;
use crate::simd::{Isa, V};
use std::ops;

impl<const F: i32> Fixed<F> {
    /// The smallest number above zero.
    pub const LEAST: Self = Self(1);
    pub const MAX: Self = Self(i32::MAX);

    /// Rounded and saturated. For constants and table builders.
    #[allow(clippy::float_arithmetic)]
    #[inline]
    pub const fn new(value: f64) -> Self {
        Self((value * (1u64 << F) as f64).round() as i32)
    }

    /// The real number that it stands for.
    #[allow(clippy::float_arithmetic)]
    #[inline]
    pub const fn real(self) -> f64 {
        self.0 as f64 / (1u64 << F) as f64
    }

    /// The same number in every lane.
    #[inline(always)]
    pub fn splat<I: Isa>(self) -> Fixed<F, V<I>> {
        self.into()
    }

    #[inline(always)]
    pub const fn widen(self) -> Fixed<F, i64> {
        Fixed(self.0 as i64)
    }

    /// The product, rounded towards zero, so that no loop can ring for ever.
    #[inline(always)]
    pub fn attenuate<const G: i32>(self, gain: Fixed<G>) -> Self {
        // Working on the sizes lets a compiler use vectors, which have no signed shift of 64 bits.
        let size = (u64::from(self.0.unsigned_abs()) * u64::from(gain.0.unsigned_abs())) >> G;
        Self(if (self.0 ^ gain.0) < 0 { (size as i32).wrapping_neg() } else { size as i32 })
    }

    /// This share of a whole number, rounded down.
    #[inline(always)]
    pub fn share_of(self, count: impl Factor<i32>) -> i32 {
        self.times::<i32>(count)
    }

    /// Whether a phase wraps on its way from here over this distance.
    #[inline(always)]
    pub fn wraps_within(self, distance: Self) -> bool {
        self.0.checked_add(distance.0).is_none()
    }
}

impl<const F: i32> Fixed<F, i64> {
    /// Rounded towards zero.
    #[inline(always)]
    pub const fn ratio(above: i64, below: i64) -> Self {
        Self((above << F) / below)
    }

    /// For a number that fits 32 bits.
    #[inline(always)]
    #[track_caller]
    pub fn narrow(self) -> Fixed<F> {
        debug_assert!(i32::try_from(self.0).is_ok(), "it does not fit 32 bits");
        Fixed(self.0 as i32)
    }

    /// The quotient of two numbers above zero, in the format `R`.
    #[inline(always)]
    pub fn quotient<R: Format>(self, divisor: Self) -> R::Over<i64> {
        R::wrap((((self.0 as u64) << R::FRACTION) / divisor.0 as u64) as i64)
    }

    /// Halved `times` times, and rounded down.
    #[inline(always)]
    pub fn halved(self, times: usize) -> Self {
        Self(self.0 >> times)
    }

    /// Clamped to ±`limit`, where that is rare. A branch that is foreseen keeps the test out of a loop's chain of results.
    #[inline(always)]
    pub fn seldom_limited(self, limit: Self) -> Self {
        if self.wrapping_add(limit).lies_below(limit * 2) {
            return self;
        }
        std::hint::cold_path();
        // Otherwise the compiler makes the branch a choice between two results again.
        std::hint::black_box(self).clamp(-limit, limit)
    }

    /// Whether it lies from zero to under `end`, which is not negative.
    #[inline(always)]
    pub fn lies_below(self, end: Self) -> bool {
        (self.0 as u64) < end.0 as u64
    }
}

/// A count of cycles or samples with a phase's fraction bits is two 32-bit halves.
impl Fixed<32, i64> {
    /// `fraction` is read without its sign.
    #[inline(always)]
    pub const fn from_parts(whole: i32, fraction: Fixed<32>) -> Self {
        Self((whole as i64) << i32::BITS | fraction.0 as u32 as i64)
    }

    #[inline(always)]
    pub const fn whole(self) -> i32 {
        (self.0 >> i32::BITS) as i32
    }

    #[inline(always)]
    pub const fn fraction(self) -> Fixed<32> {
        Fixed(self.0 as i32)
    }
}

/// Rounds towards zero.
impl<const F: i32, T: From<i32> + ops::Div<Output = T>> ops::Div<i32> for Fixed<F, T> {
    type Output = Self;
    #[inline(always)]
    fn div(self, count: i32) -> Self {
        Self(self.0 / count.into())
    }
}

impl<const F: i32> ops::Rem for Fixed<F, i64> {
    type Output = Self;
    #[inline(always)]
    fn rem(self, period: Self) -> Self {
        Self(self.0 % period.0)
    }
}

impl<const F: i32> std::iter::Sum for Fixed<F> {
    #[inline(always)]
    fn sum<Terms: Iterator<Item = Self>>(terms: Terms) -> Self {
        Self(terms.map(|term| term.0).sum())
    }
}
