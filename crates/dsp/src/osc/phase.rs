//! The phase accumulator, with frequency modulation and hard sync.

use crate::blep::Edge;
use crate::fixed::*;
use crate::math::{divide, smoothstep};
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V, set_bits};
use crate::{BLOCK, Block};

/// A modulated step stops short of half a cycle, where its direction would be ambiguous.
const FASTEST: Step = step(0.49);

/// The phase before a block, then at each of its samples.
pub type Phases<I> = [Phase<V<I>>; BLOCK + 1];

/// What frequency modulation does to each step of a block.
#[derive(Clone, Copy)]
pub enum Bend<'a, I> {
    None,
    /// Multiplies it by a [`Unit`], which may be negative.
    Ratio(&'a Block<I>),
    /// Adds a [`Phase`] to it.
    Offset(&'a Block<I>),
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Accumulator<I> {
    pub phase: Phase<V<I>>,
    pub step: Step<V<I>>,
}

impl<I: Isa> Accumulator<I> {
    /// Winds `lanes` back so that they pass `phase` at sample `at` of this block.
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, phase: Phase<V<I>>, at: V<I>, step: Step<V<I>>) {
        self.phase = lanes.select(phase.wrapping_sub(step.wrapping_mul(at + 1)), self.phase);
    }

    #[inline(always)]
    pub fn run(&mut self, step: Step<V<I>>, snap: Mask<I>, bend: Bend<I>, phases: &mut Phases<I>) {
        let fastest = step.max(self.step);
        let mut steps = Ramp::follow(&mut self.step, step, snap);
        let mut phase = self.phase;
        phases[0] = phase;
        match bend {
            Bend::None => {
                for out in &mut phases[1..] {
                    phase = phase.wrapping_add(steps.next());
                    *out = phase;
                }
            }
            Bend::Ratio(ratios) => {
                let limit = divide(FASTEST, fastest, UNIT_BITS);
                for (out, ratio) in phases[1..].iter_mut().zip(ratios) {
                    phase = phase.wrapping_add(steps.next().scale(ratio.clamp(-limit, limit)));
                    *out = phase;
                }
            }
            Bend::Offset(offsets) => {
                for (out, &offset) in phases[1..].iter_mut().zip(offsets) {
                    phase = phase.wrapping_add(steps.next()).wrapping_add(offset);
                    *out = phase;
                }
            }
        }
        self.phase = phase;
    }
}

/// The samples at which `phases`, plus `offset`, wrap: bit n of a lane stands for sample n. Looking
/// for backward wraps too is twice the work.
#[inline(always)]
pub fn wraps<I: Isa>(phases: &Phases<I>, offset: Phase, may_run_back: bool) -> V<I> {
    let (mut samples, mut after) = (V::ZERO, phases[BLOCK].wrapping_add(offset));
    for before in phases[..BLOCK].iter().rev() {
        let before = before.wrapping_add(offset);
        // It has wrapped when the number fell though the travel was forward, or the reverse.
        let fell = after.lt(before);
        let wrapped = if may_run_back { fell ^ (after.wrapping_sub(before) >> 31) } else { fell };
        (samples, after) = (samples.wrapping_add(samples).wrapping_sub(wrapped), before);
    }
    samples
}

/// How long ago a phase that now stands at `phase` wrapped, if it moves by `travel` in a sample.
#[inline(always)]
pub fn time_since_wrap(phase: Phase, travel: Step) -> Unit {
    let past = u64::from(phase.wrapping_sub(HALF_CYCLE).unsigned_abs()) << UNIT_BITS;
    (past / u64::from(travel.unsigned_abs().max(1))).min(ONE as u64 - 1) as Unit
}

/// Where a master has sent its follower back to the start of its cycle.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Resets<I> {
    /// Bit n stands for sample n.
    pub samples: V<I>,
    ago: Block<I>,
    /// What each reset added to the phase.
    jumps: Block<I>,
}

impl<I: Isa> Resets<I> {
    /// Restarts `phases` at the very moment, between samples, of each forward wrap of `master`.
    #[inline(always)]
    pub fn apply(&mut self, master: &Phases<I>, phases: &mut Phases<I>) {
        (self.samples, self.jumps) = (wraps(master, 0, true), [V::ZERO; BLOCK]);
        for lane in set_bits(self.samples.nonzero_lanes()) {
            let mut shifted: Phase = 0;
            for sample in set_bits(self.samples[lane] as u32) {
                let travel = |phases: &Phases<I>| phases[sample + 1][lane].wrapping_sub(phases[sample][lane]);
                if travel(master) < 0 {
                    self.samples[lane] &= !(1 << sample);
                    continue;
                }
                let ago = time_since_wrap(master[sample + 1][lane], travel(master));
                let restarted = HALF_CYCLE.wrapping_add(scale(travel(phases), ago));
                let jump = restarted.wrapping_sub(phases[sample + 1][lane].wrapping_add(shifted));
                (self.ago[sample][lane], self.jumps[sample][lane]) = (ago, jump);
                shifted = shifted.wrapping_add(jump);
            }
        }
        let mut shifted = V::from(0);
        for (phase, &jump) in phases[1..].iter_mut().zip(&self.jumps) {
            shifted = shifted.wrapping_add(jump);
            *phase = phase.wrapping_add(shifted);
        }
    }

    /// One of the resets, and what it added to the phase.
    #[inline(always)]
    pub fn at(&self, lane: usize, sample: usize) -> (Edge, Phase) {
        let sample = sample % BLOCK;
        (Edge { lane, sample, ago: self.ago[sample][lane] }, self.jumps[sample][lane])
    }
}

/// Frei's sync window (1.11), which closes around each wrap of the master.
#[inline(always)]
pub fn sync_window<I: Isa>(master: &Phases<I>, master_step: Step<V<I>>, window: &mut Block<I>) {
    let slope = divide(const { step(1.0 / 24.0) }, master_step, UNIT_BITS).clamp(ONE, 8 * ONE);
    for (gain, phase) in window.iter_mut().zip(&master[1..]) {
        let from_wrap = V::from(ONE) - (*phase >> (31 - UNIT_BITS)).abs();
        *gain = smoothstep(from_wrap.scale(slope).min(ONE));
    }
}
