//! Interpolates a phase between two samples. Under FM it is curved, which shifts the exact time of an edge.

use super::phase::{Phases, increment, time_since_wrap};
use crate::block::BLOCK;
use crate::fixed::*;
use crate::simd::{Isa, V};

/// The phase over one sample interval, as a cubic through the phases at four samples.
#[derive(Clone, Copy)]
pub struct PhasePath {
    pub increment: Step,
    /// At t samples before the interval's end, the phase is off a line by t (1 − t) (quadratic + cubic (½ − t)).
    quadratic: Step,
    cubic: Step,
}

impl PhasePath {
    /// Fits one lane's interval that ends at `sample`. `jumps` are sync's additions to the phases, which are removed.
    #[inline(always)]
    pub fn new<I: Isa>(
        phases: &Phases<I>,
        jumps: Option<&[Phase<V<I>>; BLOCK]>,
        has_fm: bool,
        lane: usize,
        sample: usize,
    ) -> Self {
        let increment_at = |sample: usize| {
            increment(phases, lane, sample).wrapping_sub(jumps.map_or(Phase::ZERO, |jumps| jumps[sample][lane]))
        };
        let straight = Self { increment: increment_at(sample), quadratic: ZERO_STEP, cubic: ZERO_STEP };
        if !has_fm {
            return straight;
        }
        let middle = sample.clamp(1, BLOCK - 2);
        let [before, current, after] = [middle - 1, middle, middle + 1].map(|sample| increment_at(sample).widen());
        let change = after - current - current + before;
        let quadratic = (after - before) / 4 + change * (sample as i32 - middle as i32) / 2;
        // Within this limit the path is monotonic.
        let limit = straight.increment.widen().abs() / 2;
        Self {
            quadratic: quadratic.clamp(-limit, limit).narrow(),
            cubic: (change / 6).clamp(-limit, limit).narrow(),
            ..straight
        }
    }

    #[inline(always)]
    fn deviation(&self, ago: Unit) -> Step {
        (self.quadratic + self.cubic.scale(HALF - ago)).scale(ago.scale(ONE - ago))
    }

    /// Returns the phase's advance over the last `ago` of the interval.
    #[inline(always)]
    pub fn advance_since(&self, ago: Unit) -> Step {
        self.increment.scale(ago).wrapping_add(self.deviation(ago))
    }

    /// Returns the time since the wrap, in samples, for a phase that ends the interval at `phase`.
    #[inline(always)]
    pub fn time_since_wrap(&self, phase: Phase) -> Unit {
        let mut ago = time_since_wrap(phase, self.increment);
        if (self.quadratic, self.cubic) != (ZERO_STEP, ZERO_STEP) {
            for _ in 0..3 {
                ago = time_since_wrap(phase.wrapping_sub(self.deviation(ago)), self.increment);
            }
        }
        ago
    }
}
