//! A two-pole (12 dB an octave) trapezoidal state-variable section. It is stable however fast its coefficients move.
//! They derive from s = sin(θ/2) and c = cos(θ/2) at the cutoff's angle θ, and the width w = k s c for the damping k.

mod coefficients;
mod integrators;

pub use coefficients::{Coefficients, CutoffTerms, Width};
pub use integrators::{BAND_LIMIT, Integrators};

use super::model::FilterType;
use crate::block::{BLOCK, Block};
use crate::packing::can_pack;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask};
use coefficients::{LowpassRamps, Ramps};
use integrators::{run, run_lowpass, run_two, run_two_packed};

per_voice! {
    /// A stereo section whose coefficients ramp.
    pub struct Section<I> {
        previous: Coefficients<I>,
        pub target: Coefficients<I>,
        pub channels: [Integrators<I>; 2],
    }
}

impl<I: Isa> Section<I> {
    /// Whether there are enough registers to run two low-passes in one loop, where each hides the other's latency.
    pub const CAN_FUSE_TWO: bool = I::VECTORS_IN_REGISTERS >= 16;

    /// Filters one or two channels in place. Lanes in `snap` take the target without a ramp.
    #[inline(always)]
    pub fn process(&mut self, kind: FilterType, snap: Mask<I>, channels: &mut [Block<I>]) {
        let ramps = self.follow_target(snap);
        for (block, state) in channels.iter_mut().zip(&mut self.channels) {
            match kind {
                FilterType::Lowpass => run_lowpass(state, LowpassRamps::new(ramps), block),
                _ => run(state, kind, ramps, block),
            }
        }
    }

    /// Runs a low-pass whose target has not changed since its last block.
    #[inline(always)]
    pub fn process_static(&mut self, channels: &mut [Block<I>]) {
        for (block, state) in channels.iter_mut().zip(&mut self.channels) {
            state.lowpass(&self.target, block);
        }
    }

    /// Runs [`Self::process`] for a low-pass, without inlining it into the caller.
    pub fn process_lowpass(&mut self, snap: Mask<I>, channels: &mut [Block<I>]) {
        I::enter(
            #[inline(always)]
            || {
                let ramps = self.follow_target(snap);
                for (block, state) in channels.iter_mut().zip(&mut self.channels) {
                    run_lowpass(state, LowpassRamps::new(ramps), block);
                }
            },
        );
    }

    /// Filters one sample of each channel with the target coefficients, without a ramp.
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

    /// Runs [`Self::process`] for this low-pass and the next. Lanes that are not `occupied` may be overwritten.
    #[inline(always)]
    pub fn process_two(&mut self, next: &mut Self, snap: Mask<I>, occupied: Mask<I>, channels: &mut [Block<I>]) {
        let ramps = [LowpassRamps::new(self.follow_target(snap)), LowpassRamps::new(next.follow_target(snap))];
        self.run_with(next, ramps, occupied, channels);
    }

    /// Runs [`Self::process_static`] for this low-pass and the next.
    #[inline(always)]
    pub fn process_two_static(&mut self, next: &mut Self, occupied: Mask<I>, channels: &mut [Block<I>]) {
        let ramps = [LowpassRamps::constant(&self.target), LowpassRamps::constant(&next.target)];
        self.run_with(next, ramps, occupied, channels);
    }

    #[inline(always)]
    fn run_with(&mut self, next: &mut Self, ramps: [LowpassRamps<I>; 2], occupied: Mask<I>, channels: &mut [Block<I>]) {
        let channel_states = channels.iter_mut().zip(&mut self.channels).zip(&mut next.channels);
        if can_pack(occupied) {
            for ((block, first), second) in channel_states {
                run_two_packed([first, second], ramps, block);
            }
        } else {
            for ((block, first), second) in channel_states {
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
        // The update is a contraction for every setting, and therefore for every interpolation between two settings.
        Ramps {
            loss: Ramp::follow(&mut previous.loss, target.loss, snap),
            coupling: Ramp::follow(&mut previous.coupling, target.coupling, snap),
            direct: Ramp::follow(&mut previous.direct, target.direct, snap),
            damping: Ramp::follow(&mut previous.damping, target.damping, band_snap),
            band_state_limit: band_snap.select(target.band_state_limit, safe_for_both),
        }
    }
}
