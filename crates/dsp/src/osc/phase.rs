//! The phase accumulator, and where its phases wrap.

use crate::block::{BLOCK, Block};
use crate::dc_trap::Onset;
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

impl Direction {
    /// A phase has wrapped when the number fell though the travel was forward, or the reverse.
    #[inline(always)]
    pub fn wraps<I: Isa>(self, before: Phase<V<I>>, after: Phase<V<I>>) -> Mask<I> {
        match self {
            Self::Forward => after.lt(before),
            Self::Either => after.lt(before) ^ after.wrapping_sub(before).is_negative(),
        }
    }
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
    /// Which lanes play, and what is new in them.
    pub struct Notes<I> {
        /// The lanes that hold a voice. The others stand still.
        pub active: Mask<I>,
        /// The lanes whose note starts with this block.
        pub fresh: Mask<I>,
        /// The lanes that take another key in this block.
        pub changed: Mask<I>,
        /// The samples from the start of the block until they have reached it; else zero.
        pub arrival: V<I>,
        pub onset: Onset<I>,
    }

    pub struct Accumulator<I> {
        pub phase: Phase<V<I>>,
        pub step: Step<V<I>>,
        /// How far the step stood from that of another key when it took the key, and how far it still does.
        leap: Step<V<I>>,
        leap_left: Step<V<I>>,
    }

    /// Some of a block's samples, for each voice.
    pub struct SampleSet<I> {
        /// Bit n stands for sample n.
        bits: V<I>,
    }
}

impl<I: Isa> Notes<I> {
    /// A sounding lane takes another key. Its pitch sets out on this very sample, and takes the
    /// length of a block to get there, because a sharp corner in a wave is a click.
    pub fn change_key(&mut self, lane: usize, sample: usize) {
        self.changed.set(lane, true);
        self.arrival[lane] = (sample + BLOCK) as i32;
    }

    /// Moves on to the next block.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.fresh = Mask::NONE;
        self.changed = Mask::NONE;
        self.arrival = (self.arrival - BLOCK as i32).max(0);
        self.onset.advance();
    }
}

impl<I: Isa> Accumulator<I> {
    /// Winds `lanes` back so that they pass `phase` at the first sample of this block.
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, phase: Phase<V<I>>, step: Step<V<I>>) {
        self.phase = lanes.select(phase.wrapping_sub(step), self.phase);
    }

    /// The way of the step across this block.
    #[inline(always)]
    pub fn head_for(&mut self, step: Step<V<I>>, notes: &Notes<I>) -> Ramp<Step<V<I>>> {
        self.leap_left = Step::ZERO;
        Ramp::follow(&mut self.step, step, notes.fresh | notes.changed)
    }

    #[inline(always)]
    pub fn run(&mut self, step: Step<V<I>>, notes: &Notes<I>, deviation: Deviation<I>, phases: &mut Phases<I>) {
        let current = self.step.wrapping_add(self.leap_left).max(STANDSTILL);
        let mut ramp = self.head_for(step, notes);
        phases[0] = self.phase;
        if matches!(deviation, Deviation::None) && !notes.arrival.any() {
            I::set_apart(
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
            if notes.arrival.any() {
                self.leap = (notes.changed & !notes.fresh).select(current - step, self.leap);
                self.add_leap(notes.arrival, &mut steps);
            }
            deviate(&steps, step.max(current), deviation, phases);
        }
        self.phase = phases[BLOCK];
    }

    #[inline(always)]
    fn add_leap(&mut self, arrival: V<I>, steps: &mut [Step<V<I>>; BLOCK]) {
        for (sample, step) in steps.iter_mut().enumerate() {
            let samples_left = (arrival - (sample as i32 + 1)).max(0).min(BLOCK as i32);
            self.leap_left = self.leap.scale(samples_left.exact_div::<BLOCK>());
            *step = step.wrapping_add(self.leap_left).max(STANDSTILL);
        }
    }
}

/// Adds up the modulated steps, of which none is above `fastest`, from the first of `phases`.
#[inline(always)]
fn deviate<I: Isa>(steps: &[Step<V<I>>; BLOCK], fastest: Step<V<I>>, deviation: Deviation<I>, phases: &mut Phases<I>) {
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
            let limit = FASTEST.over::<Unit>(fastest);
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
    /// The samples at which `phases`, plus `offset`, wrap.
    #[inline(always)]
    pub fn of_wraps(phases: &Phases<I>, offset: Phase, direction: Direction) -> Self {
        let mut bits = V::ZERO;
        let mut after = phases[BLOCK].wrapping_add(offset);
        for before in phases[..BLOCK].iter().rev() {
            let before = before.wrapping_add(offset);
            bits = bits.wrapping_add(bits).count_up(direction.wraps(before, after));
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
