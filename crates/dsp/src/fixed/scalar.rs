//! Operations on scalar fixed-point numbers only: conversion from floating point, division and widening.

use super::number::{Factor, Format, Number};
use super::value::Fixed;
use crate::simd::{Isa, V};
use std::ops;

impl<const F: i32> Fixed<F> {
    /// The smallest number above zero.
    pub const LSB: Self = Self(1);
    pub const MAX: Self = Self(i32::MAX);

    /// Converts a real number, with rounding and saturation. For constants and table builders.
    #[allow(clippy::float_arithmetic)]
    #[inline]
    pub const fn new(value: f64) -> Self {
        Self((value * (1u64 << F) as f64).round() as i32)
    }

    #[allow(clippy::float_arithmetic)]
    #[inline]
    pub const fn real(self) -> f64 {
        self.0 as f64 / (1u64 << F) as f64
    }

    /// Broadcasts the number to every lane.
    #[inline(always)]
    pub fn splat<I: Isa>(self) -> Fixed<F, V<I>> {
        self.into()
    }

    #[inline(always)]
    pub const fn widen(self) -> Fixed<F, i64> {
        Fixed(self.0 as i64)
    }

    /// Multiplies and rounds towards zero, so that a feedback loop has no limit cycle.
    #[inline(always)]
    pub fn attenuate<const G: i32>(self, gain: Fixed<G>) -> Self {
        // Multiplying magnitudes lets the compiler vectorise this, since AVX2 has no signed 64-bit shift.
        let magnitude = (u64::from(self.0.unsigned_abs()) * u64::from(gain.0.unsigned_abs())) >> G;
        Self(if (self.0 ^ gain.0) < 0 { (magnitude as i32).wrapping_neg() } else { magnitude as i32 })
    }

    /// Returns this fraction of an integer, rounded down.
    #[inline(always)]
    pub fn fraction_of(self, count: impl Factor<i32>) -> i32 {
        self.times::<i32>(count)
    }

    /// Returns whether this phase wraps when it advances by `distance`.
    #[inline(always)]
    pub fn wraps_within(self, distance: Self) -> bool {
        self.0.checked_add(distance.0).is_none()
    }
}

impl<const F: i32> Fixed<F, i64> {
    /// Returns the ratio of two integers, rounded towards zero.
    #[inline(always)]
    pub const fn ratio(numerator: i64, denominator: i64) -> Self {
        Self((numerator << F) / denominator)
    }

    /// Converts to 32 bits. The number must fit.
    #[inline(always)]
    #[track_caller]
    pub fn narrow(self) -> Fixed<F> {
        debug_assert!(i32::try_from(self.0).is_ok(), "the number does not fit 32 bits");
        Fixed(self.0 as i32)
    }

    /// Divides two positive numbers, and returns the quotient in the format `R`.
    #[inline(always)]
    pub fn quotient<R: Format>(self, divisor: Self) -> R::WithRepr<i64> {
        R::wrap((((self.0 as u64) << R::FRACTION) / divisor.0 as u64) as i64)
    }

    /// Divides by 2^`times`, rounding down.
    #[inline(always)]
    pub fn halved(self, times: usize) -> Self {
        Self(self.0 >> times)
    }

    /// Clamps to ±`limit` where that is rare. A predicted branch keeps the comparison off a loop's critical path.
    #[inline(always)]
    pub fn clamp_unlikely(self, limit: Self) -> Self {
        if self.wrapping_add(limit).is_below_unsigned(limit * 2) {
            return self;
        }
        std::hint::cold_path();
        // Without `black_box` the compiler turns the branch back into a conditional move.
        std::hint::black_box(self).clamp(-limit, limit)
    }

    /// Returns whether 0 ≤ `self` < `end`, with one comparison. `end` must not be negative.
    #[inline(always)]
    pub fn is_below_unsigned(self, end: Self) -> bool {
        (self.0 as u64) < end.0 as u64
    }
}

/// A count of cycles or samples with 32 fraction bits splits into two 32-bit halves.
impl Fixed<32, i64> {
    /// Joins the halves. `fraction` is read as unsigned.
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
