//! Twelve decibels an octave: one trapezoidal state-variable section.
//!
//! With s = sin(θ/2) and c = cos(θ/2) at the cutoff's angle θ, and a damping k, its coefficients
//! turn on the width w = k s c. It stays bounded however fast they move.

mod coefficients;
mod integrators;

pub use coefficients::{Coefficients, Corner, Width};
pub use integrators::{BAND_LIMIT, Integrators};

use super::model::FilterType;
use crate::block::{BLOCK, Block};
use crate::fold::has_room;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask};
use coefficients::{Ramps, Shared};
use integrators::{run, run_lowpass, run_two, run_two_folded};

per_voice! {
    /// A stereo section whose coefficients ramp.
    pub struct Section<I> {
        previous: Coefficients<I>,
        pub target: Coefficients<I>,
        pub channels: [Integrators<I>; 2],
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
                FilterType::Lowpass => run_lowpass(state, Shared::along(ramps), block),
                _ => run(state, kind, ramps, block),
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
                    run_lowpass(state, Shared::along(ramps), block);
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

    /// As [`Self::process`], for this low-pass and the next. Lanes that are not `taken` may be overwritten.
    #[inline(always)]
    pub fn process_two(&mut self, next: &mut Self, snap: Mask<I>, taken: Mask<I>, channels: &mut [Block<I>]) {
        let ramps = [Shared::along(self.follow_target(snap)), Shared::along(next.follow_target(snap))];
        self.run_with(next, ramps, taken, channels);
    }

    /// As [`Self::process_at_rest`], for this low-pass and the next.
    #[inline(always)]
    pub fn process_two_at_rest(&mut self, next: &mut Self, taken: Mask<I>, channels: &mut [Block<I>]) {
        let ramps = [Shared::at_rest(&self.target), Shared::at_rest(&next.target)];
        self.run_with(next, ramps, taken, channels);
    }

    #[inline(always)]
    fn run_with(&mut self, next: &mut Self, ramps: [Shared<I>; 2], taken: Mask<I>, channels: &mut [Block<I>]) {
        let sides = channels.iter_mut().zip(&mut self.channels).zip(&mut next.channels);
        if has_room(taken) {
            for ((block, first), second) in sides {
                run_two_folded([first, second], ramps, block);
            }
        } else {
            for ((block, first), second) in sides {
                run_two([first, second], ramps, block);
            }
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
