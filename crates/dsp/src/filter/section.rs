//! Twelve decibels an octave: one trapezoidal state-variable section.
//!
//! With s = sin(θ/2) and c = cos(θ/2) at the cutoff's angle θ, and a damping k, its coefficients
//! turn on the width w = k s c. It stays bounded however fast they move.

use super::model::FilterType;
use crate::block::{BLOCK, Block};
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
        let (mut state, coefficients) = (*self, *coefficients);
        for sample in block {
            *sample = state.tick_at_rest(&coefficients, *sample);
        }
        *self = state;
    }

    /// A low-pass's step, arranged so that its two changes share a product. The bits are those of [`Self::tick`].
    #[inline(always)]
    fn tick_at_rest(
        &mut self,
        &Coefficients { loss, coupling, direct, .. }: &Coefficients<I>,
        input: Audio<V<I>>,
    ) -> Audio<V<I>> {
        let difference = input - self.low;
        let sum = difference + self.band;
        let band_change = sum.dot::<Audio>(coupling, self.band, loss - coupling);
        let low_change = sum.dot::<Audio>(coupling, difference, direct - coupling);
        self.integrate(band_change, low_change)[1]
    }

    /// Returns the band and the low output, which lie halfway to the new states.
    #[inline(always)]
    fn integrate(&mut self, band_change: Audio<V<I>>, low_change: Audio<V<I>>) -> [Audio<V<I>>; 2] {
        let (band, low) = (self.band + band_change, self.low + low_change);
        self.band = (band + band_change).clamp(-STATE_LIMIT, STATE_LIMIT);
        self.low = (low + low_change).clamp(-STATE_LIMIT, STATE_LIMIT);
        [band, low]
    }

    #[inline(always)]
    fn tick(&mut self, kind: FilterType, ramps: &mut Ramps<I>, input: Audio<V<I>>) -> Audio<V<I>> {
        let difference = input - self.low;
        let band_change = difference.dot::<Audio>(ramps.coupling.value(), self.band, ramps.loss.value());
        let low_change = difference.dot::<Audio>(ramps.direct.value(), self.band, ramps.coupling.value());
        let [band, low] = self.integrate(band_change, low_change);
        if kind == FilterType::Lowpass {
            return low;
        }
        let band = band.clamp(-ramps.band_state_limit, ramps.band_state_limit).scale(ramps.damping.advance());
        let output = match kind {
            FilterType::Highpass => input - band - low,
            FilterType::Notch => input - band,
            _ => band,
        };
        output.clamp(-BAND_LIMIT, BAND_LIMIT)
    }
}

/// Runs `N` sections in series.
#[inline(always)]
fn run<I: Isa, const N: usize>(
    kept: [&mut Integrators<I>; N],
    kind: FilterType,
    mut ramps: [Ramps<I>; N],
    block: &mut Block<I>,
) {
    let mut states: [Integrators<I>; N] = std::array::from_fn(|n| *kept[n]);
    for sample in block {
        for (state, ramps) in states.iter_mut().zip(&mut ramps) {
            ramps.loss.advance();
            ramps.coupling.advance();
            ramps.direct.advance();
            *sample = state.tick(kind, ramps, *sample);
        }
    }
    for (kept, state) in kept.into_iter().zip(states) {
        *kept = state;
    }
}

impl<I: Isa> Ramps<I> {
    #[inline(always)]
    fn constant(coefficients: &Coefficients<I>) -> Self {
        Self {
            loss: Ramp::constant(coefficients.loss),
            coupling: Ramp::constant(coefficients.coupling),
            direct: Ramp::constant(coefficients.direct),
            damping: Ramp::constant(coefficients.damping),
            band_state_limit: coefficients.band_state_limit,
        }
    }
}

impl<I: Isa> Section<I> {
    /// Whether the registers have room for two low-passes in one loop to be the quicker way. Each then works while the other
    /// waits for its products.
    pub const FITS_TWICE: bool = I::VECTORS_IN_REGISTERS >= 16;

    /// Filters one or two channels in place. Lanes in `snap` take the target without a ramp.
    #[inline(always)]
    pub fn process(&mut self, kind: FilterType, snap: Mask<I>, channels: &mut [Block<I>]) {
        let ramps = self.follow_target(snap);
        for (block, state) in channels.iter_mut().zip(&mut self.channels) {
            match kind {
                FilterType::Lowpass => run::<I, 1>([state], FilterType::Lowpass, [ramps], block),
                _ => run::<I, 1>([state], kind, [ramps], block),
            }
        }
    }

    /// The same for a low-pass whose target has not changed since its last block.
    #[inline(always)]
    pub fn process_at_rest(&mut self, channels: &mut [Block<I>]) {
        for (block, state) in channels.iter_mut().zip(&mut self.channels) {
            state.lowpass(&self.target, block);
        }
    }

    /// As [`Self::process`] for a low-pass, as a function of its own.
    pub fn process_lowpass(&mut self, snap: Mask<I>, channels: &mut [Block<I>]) {
        I::enter(
            #[inline(always)]
            || {
                let ramps = self.follow_target(snap);
                for (block, state) in channels.iter_mut().zip(&mut self.channels) {
                    run::<I, 1>([state], FilterType::Lowpass, [ramps], block);
                }
            },
        );
    }

    /// Filters one sample of each channel with the target as it stands.
    pub fn step(&mut self, kind: FilterType, sample: usize, channels: &mut [Block<I>]) {
        I::enter(
            #[inline(always)]
            || {
                self.previous = self.target;
                for (block, state) in channels.iter_mut().zip(&mut self.channels) {
                    let value = &mut block[sample % BLOCK];
                    *value = state.tick(kind, &mut Ramps::constant(&self.target), *value);
                }
            },
        );
    }

    /// As [`Self::process`], for this low-pass and the next.
    #[inline(always)]
    pub fn process_two(&mut self, next: &mut Self, snap: Mask<I>, channels: &mut [Block<I>]) {
        let ramps = [self.follow_target(snap), next.follow_target(snap)];
        for ((block, first), second) in channels.iter_mut().zip(&mut self.channels).zip(&mut next.channels) {
            run::<I, 2>([first, second], FilterType::Lowpass, ramps, block);
        }
    }

    /// As [`Self::process_at_rest`], for this low-pass and the next.
    #[inline(always)]
    pub fn process_two_at_rest(&mut self, next: &mut Self, channels: &mut [Block<I>]) {
        let targets = [self.target, next.target];
        for ((block, first_kept), second_kept) in channels.iter_mut().zip(&mut self.channels).zip(&mut next.channels) {
            let (mut first, mut second) = (*first_kept, *second_kept);
            // The second is a sample behind, and so need not wait for the first.
            let mut between = first.tick_at_rest(&targets[0], block[0]);
            for sample in 1..BLOCK {
                let newer = first.tick_at_rest(&targets[0], block[sample]);
                block[sample - 1] = second.tick_at_rest(&targets[1], between);
                between = newer;
            }
            block[BLOCK - 1] = second.tick_at_rest(&targets[1], between);
            (*first_kept, *second_kept) = (first, second);
        }
    }

    #[inline(always)]
    fn follow_target(&mut self, snap: Mask<I>) -> Ramps<I> {
        let Self { previous, target, .. } = self;
        // A section that was idle or a low-pass has no history for its band output.
        let band_snap = snap | previous.band_state_limit.is_zero();
        let snap = snap | previous.coupling.is_zero();
        let safe_for_both = previous.band_state_limit.min(target.band_state_limit);
        previous.band_state_limit = target.band_state_limit;
        // The update is a contraction for every setting, and so for every blend of two settings.
        Ramps {
            loss: Ramp::follow(&mut previous.loss, target.loss, snap),
            coupling: Ramp::follow(&mut previous.coupling, target.coupling, snap),
            direct: Ramp::follow(&mut previous.direct, target.direct, snap),
            damping: Ramp::follow(&mut previous.damping, target.damping, band_snap),
            band_state_limit: band_snap.select(target.band_state_limit, safe_for_both),
        }
    }
}
