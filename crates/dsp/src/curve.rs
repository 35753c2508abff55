//! A function of a knob position, as a table.

use crate::fixed::*;
use crate::math::read_between;
use crate::simd::{Isa, V};

/// The longest envelope stage, glide or fade-in, in seconds.
pub const LONGEST_TIME: f64 = 30.0;
/// Below this many seconds a time knob is linear, above it exponential. That lets it reach zero.
pub const TIME_KNEE: f64 = 0.002;
const PIECES: usize = 256;

/// Straight pieces from 0 to 1, whose values have the format `N`.
pub struct Curve<N>([N; PIECES + 1]);

#[allow(clippy::float_arithmetic)]
impl<const F: i32> Curve<Fixed<F>> {
    pub fn new(function: impl Fn(f64) -> Fixed<F>) -> Self {
        Self(std::array::from_fn(|i| function(i as f64 / PIECES as f64)))
    }

    /// A function of the seconds that a time knob shows.
    pub fn of_time(function: impl Fn(f64) -> Fixed<F>) -> Self {
        let ratio = 1.0 + LONGEST_TIME / TIME_KNEE;
        Self::new(|position| function(TIME_KNEE * (libm::pow(ratio, position) - 1.0)))
    }

    /// A function of the value of a knob that runs exponentially over `range`.
    pub fn exponential([low, high]: [f64; 2], function: impl Fn(f64) -> Fixed<F>) -> Self {
        Self::new(|position| function(low * libm::pow(high / low, position)))
    }
}

impl<const F: i32> Curve<Fixed<F>> {
    #[inline(always)]
    pub fn at(&self, position: Unit) -> Fixed<F> {
        let piece = position.exact_mul::<PIECES>().floor().clamp(0, PIECES as i32 - 1);
        let fraction = (position - piece.exact_div::<PIECES>().to::<Unit>()) * PIECES as i32;
        self.0[piece as usize].lerp(self.0[piece as usize + 1], fraction)
    }

    /// [`Self::at`] for positions that differ between voices.
    #[inline(always)]
    pub fn at_each<I: Isa>(&self, position: Unit<V<I>>) -> Fixed<F, V<I>> {
        read_between(&self.0, position.exact_mul::<PIECES>())
    }
}

/// The last reading of one curve. Most knobs stand still.
#[derive(Clone, Copy, Default)]
pub struct Reading<N> {
    position: Option<Unit>,
    value: N,
}

impl<const F: i32> Reading<Fixed<F>> {
    /// The same as [`Curve::at`].
    #[inline(always)]
    pub fn follow(&mut self, curve: &Curve<Fixed<F>>, position: Unit) -> Fixed<F> {
        if self.position != Some(position) {
            *self = Self { position: Some(position), value: curve.at(position) };
        }
        self.value
    }

    #[inline(always)]
    pub fn value(&self) -> Fixed<F> {
        self.value
    }
}
