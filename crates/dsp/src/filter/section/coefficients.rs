//! Computes a section's coefficients from its cutoff and damping, and ramps them across a block.

use crate::fixed::*;
use crate::math::{Dividend, cos, sin};
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, V};

/// The width w, s4.27. In a wide band it reaches 14.1.
pub type Width<T = i32> = Fixed<27, T>;

per_voice! {
    pub struct Coefficients<I> {
        /// −(s² + w) / (1 + w): the band state's loss.
        pub(super) loss: Fine<V<I>>,
        /// sc / (1 + w): the coupling between the two states.
        pub(super) coupling: Fine<V<I>>,
        /// s² / (1 + w): the direct gain from the input to the low state.
        pub(super) direct: Fine<V<I>>,
        pub(super) damping: Unit<V<I>>,
        /// The band state at which the band output reaches `BAND_LIMIT`. Zero if the band output is unused.
        pub band_state_limit: Audio<V<I>>,
    }
}

/// The cutoff's part of the coefficients: s² and sc.
#[derive(Clone, Copy)]
pub struct CutoffTerms<I> {
    square: Fine<V<I>>,
    pub product: Fine<V<I>>,
}

/// The coefficients as ramps across a block.
#[derive(Clone, Copy)]
pub(super) struct Ramps<I> {
    pub(super) loss: Ramp<Fine<V<I>>>,
    pub(super) coupling: Ramp<Fine<V<I>>>,
    pub(super) direct: Ramp<Fine<V<I>>>,
    pub(super) damping: Ramp<Unit<V<I>>>,
    pub(super) band_state_limit: Audio<V<I>>,
}

per_voice! {
    /// A low-pass's ramps, rearranged so that both state updates share one product.
    pub(super) struct LowpassRamps<I> {
        pub(super) coupling: Ramp<Fine<V<I>>>,
        /// The loss and the direct gain, each minus the coupling.
        pub(super) for_band: Ramp<Fine<V<I>>>,
        pub(super) for_low: Ramp<Fine<V<I>>>,
    }
}

impl<I: Isa> LowpassRamps<I> {
    #[inline(always)]
    pub(super) fn new(Ramps { loss, coupling, direct, .. }: Ramps<I>) -> Self {
        Self { coupling, for_band: loss.minus(coupling), for_low: direct.minus(coupling) }
    }

    #[inline(always)]
    pub(super) fn constant(coefficients: &Coefficients<I>) -> Self {
        Self::new(Ramps::constant(coefficients))
    }
}

impl<I: Isa> CutoffTerms<I> {
    #[inline(always)]
    pub fn new(cutoff: Step<V<I>>) -> Self {
        let sine = sin(cutoff.half());
        Self { square: sine.scale(sine), product: sine.scale(cos(cutoff.half())) }
    }

    #[inline(always)]
    pub fn with_damping(self, damping: Unit<V<I>>) -> Coefficients<I> {
        self.with_width(self.product.times::<Width>(damping), damping)
    }

    /// Returns the coefficients for a width. `damping` must be the one that gives this width.
    #[inline(always)]
    pub fn with_width(self, width: Width<V<I>>, damping: Unit<V<I>>) -> Coefficients<I> {
        const UNITY: Width = Fixed::new(1.0);
        let reciprocal = UNITY.divided_by::<Fine>(width + UNITY);
        let direct = self.square.scale(reciprocal);
        let loss = -(direct + width.times::<Fine>(reciprocal));
        Coefficients { loss, coupling: self.product.scale(reciprocal), direct, damping, band_state_limit: ZERO.into() }
    }
}

impl<I: Isa> Ramps<I> {
    #[inline(always)]
    pub(super) fn constant(coefficients: &Coefficients<I>) -> Self {
        Self {
            loss: Ramp::constant(coefficients.loss),
            coupling: Ramp::constant(coefficients.coupling),
            direct: Ramp::constant(coefficients.direct),
            damping: Ramp::constant(coefficients.damping),
            band_state_limit: coefficients.band_state_limit,
        }
    }
}
