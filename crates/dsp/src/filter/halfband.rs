//! Doubling and halving the sample rate with a ninth-order elliptic half-band filter: flat to 0.4
//! of the lower rate, 70 dB down from 0.6. As an IIR filter it adds no latency to report.

use crate::fixed::*;
use crate::simd::{Isa, V};

/// The coefficients of the two all-pass branches.
const BRANCHES: [[Fine; 2]; 2] =
    [[fine(0.079_866_426), fine(0.545_323_651)], [fine(0.283_829_345), fine(0.834_411_891)]];

/// For each branch, the last input and the last output of each all-pass.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Halfband<I>([[Audio<V<I>>; 3]; 2]);

impl<I: Isa> Halfband<I> {
    #[inline(always)]
    fn branch(&mut self, branch: usize, input: Audio<V<I>>) -> Audio<V<I>> {
        let [last_input, last_middle, last_output] = self.0[branch];
        let middle = (input - last_middle).scale_fine(BRANCHES[branch][0]) + last_input;
        let output = (middle - last_output).scale_fine(BRANCHES[branch][1]) + last_middle;
        self.0[branch] = [input, middle, output];
        output
    }

    #[inline(always)]
    pub fn up(&mut self, input: Audio<V<I>>) -> [Audio<V<I>>; 2] {
        [self.branch(0, input), self.branch(1, input)]
    }

    #[inline(always)]
    pub fn down(&mut self, [first, second]: [Audio<V<I>>; 2]) -> Audio<V<I>> {
        (self.branch(0, second) + self.branch(1, first)) >> 1
    }
}
