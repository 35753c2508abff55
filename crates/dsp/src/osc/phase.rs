//! The phase accumulator, and where its phases wrap.

use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V, set_bits};

/// A modulated step stops short of half a cycle, where its direction would be ambiguous.
const FASTEST: Step = step(0.49);

/// The phase before a block, then at each of its samples.
pub type Phases<I> = [Phase<V<I>>; BLOCK + 1];

/// Which way some phases may run. Looking for backward wraps too is twice the work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// At the pitch, with no FM and no sync.
    Forward,
    Either,
}

/// What frequency modulation does to each step of a block.
#[derive(Clone, Copy)]
pub enum Deviation<'a, I> {
    None,
    /// Multiplies it by a number that may be negative.
    Ratio(&'a Block<I>),
    /// Adds to it.
    Offset(&'a [Step<V<I>>; BLOCK]),
}

per_voice! {
    pub struct Accumulator<I> {
        pub phase: Phase<V<I>>,
        pub step: Step<V<I>>,
    }

    /// Some of a block's samples, for each voice.
    pub struct SampleSet<I> {
        /// Bit n stands for sample n.
        bits: V<I>,
    }
}

impl<I: Isa> Accumulator<I> {
    /// Winds `lanes` back so that they pass `phase` at sample `at` of this block.
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, phase: Phase<V<I>>, at: V<I>, step: Step<V<I>>) {
        self.phase = lanes.select(phase.wrapping_sub(step.wrapping_mul(at + 1)), self.phase);
    }

    #[inline(always)]
    pub fn run(&mut self, step: Step<V<I>>, snap: Mask<I>, deviation: Deviation<I>, phases: &mut Phases<I>) {
        let fastest = step.max(self.step);
        let mut steps = Ramp::follow(&mut self.step, step, snap);
        let mut phase = self.phase;
        phases[0] = phase;
        match deviation {
            Deviation::None => {
                for out in &mut phases[1..] {
                    phase = phase.wrapping_add(steps.advance());
                    *out = phase;
                }
            }
            Deviation::Ratio(ratios) => {
                let limit = FASTEST.over::<Unit>(fastest);
                for (out, ratio) in phases[1..].iter_mut().zip(ratios) {
                    phase = phase.wrapping_add(steps.advance().scale(ratio.clamp(-limit, limit)));
                    *out = phase;
                }
            }
            Deviation::Offset(offsets) => {
                for (out, &offset) in phases[1..].iter_mut().zip(offsets) {
                    phase = phase.wrapping_add(steps.advance()).wrapping_add(offset);
                    *out = phase;
                }
            }
        }
        self.phase = phase;
    }
}

impl<I: Isa> SampleSet<I> {
    /// The samples at which `phases`, plus `offset`, wrap.
    #[inline(always)]
    pub fn of_wraps(phases: &Phases<I>, offset: Phase, direction: Direction) -> Self {
        let mut bits = V::ZERO;
        let mut after = phases[BLOCK].wrapping_add(offset);
        for before in phases[..BLOCK].iter().rev() {
            let before = before.wrapping_add(offset);
            // It has wrapped when the number fell though the travel was forward, or the reverse.
            let wrapped = match direction {
                Direction::Forward => after.lt(before),
                Direction::Either => after.lt(before) ^ after.wrapping_sub(before).is_negative(),
            };
            bits = bits.wrapping_add(bits).count_up(wrapped);
            after = before;
        }
        Self { bits }
    }

    #[inline(always)]
    pub fn without(self, other: Self) -> Self {
        Self { bits: self.bits ^ (self.bits & other.bits) }
    }

    #[inline(always)]
    pub fn remove(&mut self, lane: usize, sample: usize) {
        self.bits[lane] &= !(1 << sample);
    }

    #[inline(always)]
    pub fn contains(&self, sample: usize) -> Mask<I> {
        self.bits.has_bit(sample)
    }

    /// The lanes that have any samples.
    #[inline(always)]
    pub fn lanes(&self) -> impl Iterator<Item = usize> + use<I> {
        set_bits((!self.bits.eq(0)).bits())
    }

    #[inline(always)]
    pub fn samples_of(&self, lane: usize) -> impl Iterator<Item = usize> + use<I> {
        set_bits(self.bits[lane] as u32)
    }
}

/// The advance of one lane's phase into this sample.
#[inline(always)]
pub fn travel<I: Isa>(phases: &Phases<I>, lane: usize, sample: usize) -> Step {
    phases[sample + 1][lane].wrapping_sub(phases[sample][lane])
}

/// How long ago a phase that now stands at `phase` wrapped, if it moves by `travel` in a sample.
#[inline(always)]
pub fn time_since_wrap(phase: Phase, travel: Step) -> Unit {
    let past = phase.wrapping_sub(HALF_CYCLE).widen().abs();
    let speed = travel.widen().abs().max(Step::LEAST);
    past.quotient::<Unit>(speed).min(ONE - Unit::LEAST).narrow()
}
