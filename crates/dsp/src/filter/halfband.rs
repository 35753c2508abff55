//! Doubling and halving the sample rate with a ninth-order elliptic half-band filter: flat to 0.4
//! of the lower rate, 70 dB down from 0.6. As an IIR filter it adds no latency to report.

use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, V};

/// The coefficients of the two all-passes in each branch.
const EARLY: [Fine; 2] = [fine(0.079_866_426), fine(0.545_323_651)];
const LATE: [Fine; 2] = [fine(0.283_829_345), fine(0.834_411_891)];

per_voice! {
    /// Two all-passes in series, and the last sample before, between and after them.
    struct Branch<I> {
        input: Audio<V<I>>,
        middle: Audio<V<I>>,
        output: Audio<V<I>>,
    }

    pub struct Halfband<I> {
        early: Branch<I>,
        late: Branch<I>,
    }
}

impl<I: Isa> Branch<I> {
    #[inline(always)]
    fn filter(&mut self, [first, second]: [Fine; 2], input: Audio<V<I>>) -> Audio<V<I>> {
        let middle = (input - self.middle).scale(first) + self.input;
        let output = (middle - self.output).scale(second) + self.middle;
        *self = Self { input, middle, output };
        output
    }
}

impl<I: Isa> Halfband<I> {
    #[inline(always)]
    pub fn up(&mut self, input: Audio<V<I>>) -> [Audio<V<I>>; 2] {
        [self.early.filter(EARLY, input), self.late.filter(LATE, input)]
    }

    #[inline(always)]
    pub fn down(&mut self, [first, second]: [Audio<V<I>>; 2]) -> Audio<V<I>> {
        (self.early.filter(EARLY, second) + self.late.filter(LATE, first)).half()
    }
}
