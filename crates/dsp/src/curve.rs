//! Lookup tables that map a parameter's normalized value, from 0 to 1, to a quantity on the signal path.

use crate::fixed::*;
use crate::math::read_interpolated;
use crate::simd::{Isa, V};

/// The longest envelope stage, glide or fade-in, in seconds.
pub const MAX_TIME_SECONDS: f64 = 30.0;
/// A time parameter is linear below this many seconds and exponential above, which lets it reach zero.
pub const TIME_KNEE: f64 = 0.002;
const SEGMENTS: usize = 256;

/// A piecewise linear function on 0 to 1, whose values have the format `N`.
pub struct Curve<N>([N; SEGMENTS + 1]);

#[allow(clippy::float_arithmetic)]
impl<const F: i32> Curve<Fixed<F>> {
    pub fn new(function: impl Fn(f64) -> Fixed<F>) -> Self {
        Self(std::array::from_fn(|i| function(i as f64 / SEGMENTS as f64)))
    }

    /// Tabulates a function of a time parameter's value in seconds.
    pub fn of_time(function: impl Fn(f64) -> Fixed<F>) -> Self {
        let ratio = 1.0 + MAX_TIME_SECONDS / TIME_KNEE;
        Self::new(|normalized| function(TIME_KNEE * (libm::pow(ratio, normalized) - 1.0)))
    }

    /// Tabulates a function of a parameter that runs exponentially from `low` to `high`.
    pub fn exponential([low, high]: [f64; 2], function: impl Fn(f64) -> Fixed<F>) -> Self {
        Self::new(|normalized| function(low * libm::pow(high / low, normalized)))
    }
}

impl<const F: i32> Curve<Fixed<F>> {
    #[inline(always)]
    pub fn at(&self, normalized: Unit) -> Fixed<F> {
        let segment = normalized.exact_mul::<SEGMENTS>().floor().clamp(0, SEGMENTS as i32 - 1);
        let fraction = (normalized - segment.exact_div::<SEGMENTS>().to::<Unit>()) * SEGMENTS as i32;
        self.0[segment as usize].lerp(self.0[segment as usize + 1], fraction)
    }

    /// Looks up a separate value for each voice.
    #[inline(always)]
    pub fn at_each<I: Isa>(&self, normalized: Unit<V<I>>) -> Fixed<F, V<I>> {
        read_interpolated(&self.0, normalized.exact_mul::<SEGMENTS>())
    }
}

/// Caches the last lookup in one curve, since most parameters are constant.
#[derive(Clone, Copy, Default)]
pub struct CachedLookup<N> {
    normalized: Option<Unit>,
    value: N,
}

impl<const F: i32> CachedLookup<Fixed<F>> {
    /// Returns [`Curve::at`], from the cache if the normalized value has not changed.
    #[inline(always)]
    pub fn at(&mut self, curve: &Curve<Fixed<F>>, normalized: Unit) -> Fixed<F> {
        if self.normalized != Some(normalized) {
            *self = Self { normalized: Some(normalized), value: curve.at(normalized) };
        }
        self.value
    }

    #[inline(always)]
    pub fn value(&self) -> Fixed<F> {
        self.value
    }
}
