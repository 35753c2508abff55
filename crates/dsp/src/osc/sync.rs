//! Hard sync: each wrap of the master restarts the synced oscillator's cycle.

use super::path::PhasePath;
use super::phase::{Direction, Phases, SampleSet};
use crate::blep::Edge;
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::index::within;
use crate::math::{Dividend, smoothstep};
use crate::per_voice;
use crate::simd::{Isa, V};

/// The master's phase increment at which a flank takes half of its cycle. Each flank of the window lasts 12 samples,
/// clamped to between 1/16 and 1/2 of the master's cycle.
const HALF_CYCLE_FLANK_STEP: Step = step(1.0 / 24.0);
const MAX_FLANK_SLOPE: Unit = unit(8.0);

per_voice! {
    /// The sync resets of one block.
    pub struct Resets<I> {
        pub samples: SampleSet<I>,
        ago: [Unit<V<I>>; BLOCK],
        /// The amount that each reset added to the phase.
        pub jumps: [Phase<V<I>>; BLOCK],
    }
}

impl<I: Isa> Resets<I> {
    /// Restarts `phases` at the sub-sample time of each forward wrap of `master`. `have_fm` has the master first.
    #[inline(always)]
    pub fn apply(&mut self, master: &Phases<I>, phases: &mut Phases<I>, have_fm: [bool; 2]) {
        self.samples = SampleSet::of_wraps(master, Phase::ZERO, Direction::Either);
        self.jumps = [Phase::ZERO; BLOCK];
        for lane in self.samples.lanes() {
            let mut shifted: Phase = Phase::ZERO;
            for sample in self.samples.samples_of(lane) {
                let master_path = PhasePath::new(master, None, have_fm[0], lane, sample);
                if master_path.increment < ZERO_STEP {
                    self.samples.remove(lane, sample);
                    continue;
                }
                let ago = master_path.time_since_wrap(master[sample + 1][lane]);
                let restarted =
                    HALF_CYCLE.wrapping_add(PhasePath::new(phases, None, have_fm[1], lane, sample).advance_since(ago));
                let jump = restarted.wrapping_sub(phases[sample + 1][lane].wrapping_add(shifted));
                self.ago[sample][lane] = ago;
                self.jumps[sample][lane] = jump;
                shifted = shifted.wrapping_add(jump);
            }
        }
        let mut shifted = Phase::<V<I>>::ZERO;
        for (phase, &jump) in phases[1..].iter_mut().zip(&self.jumps) {
            shifted = shifted.wrapping_add(jump);
            *phase = phase.wrapping_add(shifted);
        }
    }

    /// Returns the time of one reset, and the amount that it added to the phase.
    #[inline(always)]
    pub fn at(&self, lane: usize, sample: usize) -> (Edge, Phase) {
        let sample = within(sample, BLOCK);
        (Edge { lane, sample, ago: self.ago[sample][lane] }, self.jumps[sample][lane])
    }
}

/// Writes Frei's sync window (1.11), a gain that falls to zero around each wrap of the master.
#[inline(always)]
pub fn sync_window<I: Isa>(master: &Phases<I>, master_step: Step<V<I>>, window: &mut Block<I>) {
    let slope = HALF_CYCLE_FLANK_STEP.divided_by::<Unit>(master_step).clamp(ONE, MAX_FLANK_SLOPE);
    for (gain, phase) in window.iter_mut().zip(&master[1..]) {
        let from_wrap = ONE - phase.exact_mul::<2>().to::<Unit>().abs();
        *gain = smoothstep(from_wrap.scale(slope).min(ONE));
    }
}
