//! Twelve decibels an octave: one trapezoidal state-variable section.
//!
//! With s = sin(θ/2) and c = cos(θ/2) at the cutoff's angle θ, and a damping k, its coefficients
//! turn on the width w = k s c. It stays bounded however fast they move.

use super::model::FilterType;
use crate::block::Block;
use crate::fixed::*;
use crate::math::{Dividend, cos, sin};
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

/// w, s4.27: in a wide band it reaches 14.1.
pub type Width<T = i32> = Fixed<27, T>;

/// With these limits on the states and on the band output, no sum in a section can overflow.
const STATE_LIMIT: Audio = unit(24.0);
pub const BAND_LIMIT: Audio = unit(32.0);

per_voice! {
    pub struct Coefficients<I> {
        /// −(s² + w) / (1 + w): how much of the band state is lost.
        loss: Fine<V<I>>,
        /// sc / (1 + w): the coupling between the two states.
        coupling: Fine<V<I>>,
        /// s² / (1 + w): how much of the input reaches the low state directly.
        direct: Fine<V<I>>,
        damping: Unit<V<I>>,
        /// The band state at which the band output comes to [`BAND_LIMIT`]. Zero if that is not used.
        pub band_state_limit: Audio<V<I>>,
    }

    /// What one channel holds.
    pub struct Integrators<I> {
        band: Audio<V<I>>,
        pub low: Audio<V<I>>,
    }

    /// A stereo section whose coefficients ramp.
    pub struct Section<I> {
        previous: Coefficients<I>,
        pub target: Coefficients<I>,
        pub channels: [Integrators<I>; 2],
    }
}

/// s² and sc.
#[derive(Clone, Copy)]
pub struct Corner<I> {
    square: Fine<V<I>>,
    pub product: Fine<V<I>>,
}

/// The coefficients on their way across a block.
#[derive(Clone, Copy)]
struct Ramps<I> {
    loss: Ramp<Fine<V<I>>>,
    coupling: Ramp<Fine<V<I>>>,
    direct: Ramp<Fine<V<I>>>,
    damping: Ramp<Unit<V<I>>>,
    band_state_limit: Audio<V<I>>,
}

impl<I: Isa> Corner<I> {
    #[inline(always)]
    pub fn new(cutoff: Step<V<I>>) -> Self {
        let sine = sin(cutoff.half());
        Self { square: sine.scale(sine), product: sine.scale(cos(cutoff.half())) }
    }

    #[inline(always)]
    pub fn with_damping(self, damping: Unit<V<I>>) -> Coefficients<I> {
        self.with_width(self.product.times::<Width>(damping), damping)
    }

    /// `damping` must be the one that gives this width.
    #[inline(always)]
    pub fn with_width(self, width: Width<V<I>>, damping: Unit<V<I>>) -> Coefficients<I> {
        const UNITY: Width = Fixed::new(1.0);
        let share = UNITY.over::<Fine>(width + UNITY);
        let direct = self.square.scale(share);
        let loss = -(direct + width.times::<Fine>(share));
        Coefficients { loss, coupling: self.product.scale(share), direct, damping, band_state_limit: ZERO.into() }
    }
}

impl<I: Isa> Integrators<I> {
    /// A low-pass whose coefficients do not move within the block.
    #[inline(always)]
    pub fn lowpass(&mut self, coefficients: &Coefficients<I>, block: &mut Block<I>) {
        let ramps = Ramps {
            loss: Ramp::constant(coefficients.loss),
            coupling: Ramp::constant(coefficients.coupling),
            direct: Ramp::constant(coefficients.direct),
            damping: Ramp::constant(coefficients.damping),
            band_state_limit: coefficients.band_state_limit,
        };
        self.run::<false>(FilterType::Lowpass, ramps, block);
    }

    #[inline(always)]
    fn run<const IS_MOVING: bool>(&mut self, kind: FilterType, mut ramps: Ramps<I>, block: &mut Block<I>) {
        let mut state = *self;
        for sample in block {
            if IS_MOVING {
                ramps.loss.advance();
                ramps.coupling.advance();
                ramps.direct.advance();
            }
            let difference = *sample - state.low;
            let band_change = difference.dot::<Audio>(ramps.coupling.value(), state.band, ramps.loss.value());
            let low_change = difference.dot::<Audio>(ramps.direct.value(), state.band, ramps.coupling.value());
            let band = state.band + band_change;
            let low = state.low + low_change;
            state.band = (band + band_change).clamp(-STATE_LIMIT, STATE_LIMIT);
            state.low = (low + low_change).clamp(-STATE_LIMIT, STATE_LIMIT);
            *sample = if kind == FilterType::Lowpass {
                low
            } else {
                let band = band.clamp(-ramps.band_state_limit, ramps.band_state_limit).scale(ramps.damping.advance());
                let output = match kind {
                    FilterType::Highpass => *sample - band - low,
                    FilterType::Notch => *sample - band,
                    _ => band,
                };
                output.clamp(-BAND_LIMIT, BAND_LIMIT)
            };
        }
        *self = state;
    }
}

impl<I: Isa> Section<I> {
    /// Filters one or two channels in place. Lanes in `snap` take the target without a ramp.
    #[inline(always)]
    pub fn process(&mut self, kind: FilterType, snap: Mask<I>, channels: &mut [Block<I>]) {
        let Self { previous, target, .. } = self;
        // A section that was idle or a low-pass has no history for its band output.
        let band_snap = snap | previous.band_state_limit.is_zero();
        let snap = snap | previous.coupling.is_zero();
        let safe_for_both = previous.band_state_limit.min(target.band_state_limit);
        previous.band_state_limit = target.band_state_limit;
        // The update is a contraction for every setting, and so for every blend of two settings.
        let ramps = Ramps {
            loss: Ramp::follow(&mut previous.loss, target.loss, snap),
            coupling: Ramp::follow(&mut previous.coupling, target.coupling, snap),
            direct: Ramp::follow(&mut previous.direct, target.direct, snap),
            damping: Ramp::follow(&mut previous.damping, target.damping, band_snap),
            band_state_limit: band_snap.select(target.band_state_limit, safe_for_both),
        };
        let is_moving = ramps.loss.is_moving() || ramps.coupling.is_moving() || ramps.direct.is_moving();
        for (block, state) in channels.iter_mut().zip(&mut self.channels) {
            match kind {
                FilterType::Lowpass if is_moving => state.run::<true>(FilterType::Lowpass, ramps, block),
                FilterType::Lowpass => state.run::<false>(FilterType::Lowpass, ramps, block),
                _ => state.run::<true>(kind, ramps, block),
            }
        }
    }
}
