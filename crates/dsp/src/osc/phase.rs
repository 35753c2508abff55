//! The phase accumulator, and the detection of its wraps.

use crate::block::{BLOCK, Block};
use crate::dc_blocker::OnsetFade;
use crate::fixed::*;
use crate::math::Dividend;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V, set_bits};

/// A modulated step is clamped short of half a cycle, where its direction would be ambiguous.
const MAX_STEP: Step = step(0.49);

/// The phase before a block, then at each of its samples.
pub type Phases<I> = [Phase<V<I>>; BLOCK + 1];

/// The directions in which a phase may run. Detecting backward wraps too doubles the work.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    /// Forwards only, which holds without FM and sync.
    Forward,
    Either,
}

impl Direction {
    /// Returns the lanes that wrap: those whose number fell although the increment was positive, or the reverse.
    #[inline(always)]
    pub fn wraps<I: Isa>(self, before: Phase<V<I>>, after: Phase<V<I>>) -> Mask<I> {
        match self {
            Self::Forward => after.lt(before),
            Self::Either => after.lt(before) ^ after.wrapping_sub(before).is_negative(),
        }
    }
}

/// The effect of FM on each phase increment of a block.
#[derive(Clone, Copy)]
pub enum Deviation<'a, I> {
    None,
    /// Multiplies the increment by a ratio, which may be negative.
    Ratio(&'a Block<I>),
    /// Adds to the increment.
    Offset(&'a [Step<V<I>>; BLOCK]),
}

per_voice! {
    /// The note events of one block, per lane.
    pub struct Notes<I> {
        /// The lanes that hold a voice. In the others the phase does not advance.
        pub active: Mask<I>,
        /// The lanes whose note starts with this block.
        pub fresh: Mask<I>,
        /// The lanes that change to another key in this block.
        pub changed: Mask<I>,
        /// The samples from the start of the block until the pitch reaches the new key. Zero without a key change.
        pub key_ramp_end: V<I>,
        pub onset: OnsetFade<I>,
    }

    pub struct Accumulator<I> {
        pub phase: Phase<V<I>>,
        pub step: Step<V<I>>,
        /// The old step minus the new one at a key change, and the part of that which has yet to ramp away.
        key_offset: Step<V<I>>,
        key_offset_left: Step<V<I>>,
    }

    /// A set of sample indices within a block, for each lane.
    pub struct SampleSet<I> {
        /// Bit n is set if sample n is in the set.
        bits: V<I>,
    }
}

impl<I: Isa> Notes<I> {
    /// Changes a sounding lane's key at `sample`. The pitch ramps for one block, because a corner in a wave clicks.
    pub fn change_key(&mut self, lane: usize, sample: usize) {
        self.changed.set(lane, true);
        self.key_ramp_end[lane] = (sample + BLOCK) as i32;
    }

    /// Advances by one block.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.fresh = Mask::NONE;
        self.changed = Mask::NONE;
        self.key_ramp_end = (self.key_ramp_end - BLOCK as i32).max(0);
        self.onset.advance();
    }
}

impl<I: Isa> Accumulator<I> {
    /// Sets the phase in `lanes` so that it equals `phase` at the first sample of this block.
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, phase: Phase<V<I>>, step: Step<V<I>>) {
        self.phase = lanes.select(phase.wrapping_sub(step), self.phase);
    }

    /// Returns the ramp of the phase increment across this block.
    #[inline(always)]
    pub fn ramp_to(&mut self, step: Step<V<I>>, notes: &Notes<I>) -> Ramp<Step<V<I>>> {
        self.key_offset_left = Step::ZERO;
        Ramp::follow(&mut self.step, step, notes.fresh | notes.changed)
    }

    #[inline(always)]
    pub fn run(&mut self, step: Step<V<I>>, notes: &Notes<I>, deviation: Deviation<I>, phases: &mut Phases<I>) {
        let current = self.step.wrapping_add(self.key_offset_left).max(ZERO_STEP);
        let mut ramp = self.ramp_to(step, notes);
        phases[0] = self.phase;
        if matches!(deviation, Deviation::None) && !notes.key_ramp_end.any() {
            I::out_of_line(
                #[inline(always)]
                || {
                    let (mut phase, mut ramp) = (phases[0], ramp);
                    for out in &mut phases[1..] {
                        phase = phase.wrapping_add(ramp.advance());
                        *out = phase;
                    }
                },
            );
        } else {
            let mut steps = [Step::ZERO; BLOCK];
            for step in &mut steps {
                *step = ramp.advance();
            }
            if notes.key_ramp_end.any() {
                self.key_offset = (notes.changed & !notes.fresh).select(current - step, self.key_offset);
                self.add_key_offset(notes.key_ramp_end, &mut steps);
            }
            accumulate(&steps, step.max(current), deviation, phases);
        }
        self.phase = phases[BLOCK];
    }

    #[inline(always)]
    fn add_key_offset(&mut self, key_ramp_end: V<I>, steps: &mut [Step<V<I>>; BLOCK]) {
        for (sample, step) in steps.iter_mut().enumerate() {
            let samples_left = (key_ramp_end - (sample as i32 + 1)).max(0).min(BLOCK as i32);
            self.key_offset_left = self.key_offset.scale(samples_left.exact_div::<BLOCK>());
            *step = step.wrapping_add(self.key_offset_left).max(ZERO_STEP);
        }
    }
}

/// Accumulates the modulated steps, starting from `phases[0]`. No unmodulated step may exceed `max_step`.
#[inline(always)]
fn accumulate<I: Isa>(
    steps: &[Step<V<I>>; BLOCK],
    max_step: Step<V<I>>,
    deviation: Deviation<I>,
    phases: &mut Phases<I>,
) {
    let mut phase = phases[0];
    let outputs = phases[1..].iter_mut().zip(steps);
    match deviation {
        Deviation::None => {
            for (out, &step) in outputs {
                phase = phase.wrapping_add(step);
                *out = phase;
            }
        }
        Deviation::Ratio(ratios) => {
            let limit = MAX_STEP.divided_by::<Unit>(max_step);
            for ((out, step), ratio) in outputs.zip(ratios) {
                phase = phase.wrapping_add(step.wrapping_times::<Step>(ratio.clamp(-limit, limit)));
                *out = phase;
            }
        }
        Deviation::Offset(offsets) => {
            for ((out, &step), &offset) in outputs.zip(offsets) {
                phase = phase.wrapping_add(step).wrapping_add(offset);
                *out = phase;
            }
        }
    }
}

impl<I: Isa> SampleSet<I> {
    /// Returns the samples at which `phases` plus `offset` wrap.
    #[inline(always)]
    pub fn of_wraps(phases: &Phases<I>, offset: Phase, direction: Direction) -> Self {
        let mut bits = V::ZERO;
        let mut after = phases[BLOCK].wrapping_add(offset);
        for before in phases[..BLOCK].iter().rev() {
            let before = before.wrapping_add(offset);
            bits = bits.wrapping_add(bits).increment_in(direction.wraps(before, after));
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

    /// Returns the lanes whose set is not empty.
    #[inline(always)]
    pub fn lanes(&self) -> impl Iterator<Item = usize> + use<I> {
        set_bits((!self.bits.eq(0)).bits())
    }

    #[inline(always)]
    pub fn samples_of(&self, lane: usize) -> impl Iterator<Item = usize> + use<I> {
        set_bits(self.bits[lane] as u32)
    }
}

/// Returns one lane's phase increment that leads to this sample.
#[inline(always)]
pub fn increment<I: Isa>(phases: &Phases<I>, lane: usize, sample: usize) -> Step {
    phases[sample + 1][lane].wrapping_sub(phases[sample][lane])
}

/// Returns the time in samples since a phase wrapped, given its current value and its increment.
#[inline(always)]
pub fn time_since_wrap(phase: Phase, increment: Step) -> Unit {
    let past = phase.wrapping_sub(HALF_CYCLE).widen().abs();
    let speed = increment.widen().abs().max(Step::LSB);
    past.quotient::<Unit>(speed).min(ONE - Unit::LSB).narrow()
}
