//! A phase's way between two samples, which frequency modulation bends.

use super::phase::{Phases, time_since_wrap, travel};
use crate::block::BLOCK;
use crate::fixed::*;
use crate::simd::{Isa, V};

/// The cubic through the phases at four samples, between the two that matter.
#[derive(Clone, Copy)]
pub struct Path {
    pub travel: Step,
    /// How far it lies from the straight line is a (1 − a) (curve + twist (½ − a)), at the time a before its end.
    curve: Step,
    twist: Step,
}

impl Path {
    /// The way of one lane into this sample. `jumps` are what sync has added to the phases. Without FM it is straight.
    #[inline(always)]
    pub fn new<I: Isa>(
        phases: &Phases<I>,
        jumps: Option<&[Phase<V<I>>; BLOCK]>,
        is_bent: bool,
        lane: usize,
        sample: usize,
    ) -> Self {
        let smooth = |sample: usize| {
            travel(phases, lane, sample).wrapping_sub(jumps.map_or(Phase::ZERO, |jumps| jumps[sample][lane]))
        };
        let straight = Self { travel: smooth(sample), curve: STANDSTILL, twist: STANDSTILL };
        if !is_bent {
            return straight;
        }
        let middle = sample.clamp(1, BLOCK - 2);
        let [before, own, after] = [middle - 1, middle, middle + 1].map(|sample| smooth(sample).widen());
        let change = after - own - own + before;
        let curve = (after - before) / 4 + change * (sample as i32 - middle as i32) / 2;
        // Within this, the path never turns back.
        let limit = straight.travel.widen().abs() / 2;
        Self {
            curve: curve.clamp(-limit, limit).narrow(),
            twist: (change / 6).clamp(-limit, limit).narrow(),
            ..straight
        }
    }

    #[inline(always)]
    fn bulge(&self, ago: Unit) -> Step {
        (self.curve + self.twist.scale(HALF - ago)).scale(ago.scale(ONE - ago))
    }

    /// How far the phase has come since then.
    #[inline(always)]
    pub fn travel_since(&self, ago: Unit) -> Step {
        self.travel.scale(ago).wrapping_add(self.bulge(ago))
    }

    /// How long ago a phase wrapped that ends this way at `phase`.
    #[inline(always)]
    pub fn time_since_wrap(&self, phase: Phase) -> Unit {
        let mut ago = time_since_wrap(phase, self.travel);
        if (self.curve, self.twist) != (STANDSTILL, STANDSTILL) {
            for _ in 0..3 {
                ago = time_since_wrap(phase.wrapping_sub(self.bulge(ago)), self.travel);
            }
        }
        ago
    }
}
