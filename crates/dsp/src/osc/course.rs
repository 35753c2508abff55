//! The short way to draw an outline. Without FM, sync or a change of key, a block's phases follow from three numbers, so
//! they need not be written down, and most blocks can be seen from their ends to have no edge.

use super::edges::Outline;
use super::phase::{Direction, time_since_wrap};
use crate::blep::{Bus, Edge, Residuals};
use crate::block::BLOCK;
use crate::fixed::*;
use crate::ramp::Ramp;
use crate::simd::{Isa, V, set_bits};

/// No outline has more breaks.
const MOST_BREAKS: usize = 2;

/// A phase whose step changes evenly. All of it wraps.
#[derive(Clone, Copy)]
pub struct Course<T> {
    pub phase: Phase<T>,
    /// What has brought the phase here.
    step: Step<T>,
    /// What each step has more than the one before.
    slope: Step<T>,
}

/// What a wave does to the bus.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stroke {
    /// It is the first in this block, and moves the bus on.
    First,
    Added,
    /// It is the second saw of a pulse, which a narrowing width can turn back.
    Subtracted,
}

impl<T: carrier::Carrier> Course<T> {
    #[inline(always)]
    pub fn after(self, samples: usize) -> Self {
        let (count, steps_of_slope) = (samples as i32, (samples * (samples + 1) / 2) as i32);
        let travel = self.step.wrapping_mul(count).wrapping_add(self.slope.wrapping_mul(steps_of_slope));
        Self {
            phase: self.phase.wrapping_add(travel),
            step: self.step.wrapping_add(self.slope.wrapping_mul(count)),
            ..self
        }
    }
}

impl<I: Isa> Course<V<I>> {
    #[inline(always)]
    pub fn new(phase: Phase<V<I>>, step: Ramp<Step<V<I>>>) -> Self {
        Self { phase, step: step.value(), slope: step.slope() }
    }

    /// That of a pulse's second edge.
    #[inline(always)]
    pub fn ahead_by(self, width: Ramp<Unit<V<I>>>) -> Self {
        let phase = self.phase.wrapping_add(width.value().wrapping_to::<Phase>());
        Self { phase, step: self.step.wrapping_add(width.slope().wrapping_to::<Step>()), ..self }
    }

    /// Adds the wave to the bus.
    #[inline(always)]
    pub fn draw<W: Outline>(&self, wave: &W, stroke: Stroke, residuals: &Residuals, bus: &mut Bus<I>) {
        const { assert!(W::BREAKS.len() <= MOST_BREAKS) };
        if !self.may_pass_a_break::<W>() {
            self.draw_naively::<W, false>(wave, stroke, bus);
            return;
        }
        let wraps = self.draw_naively::<W, true>(wave, stroke, bus);
        let sign = if stroke == Stroke::Subtracted { -1 } else { 1 };
        for (&(offset, kind), mut left) in W::BREAKS.iter().zip(wraps) {
            // One edge of each lane at a time. First all their divisions, so that the corrections need not wait for them.
            while left.any() {
                let lanes = (!left.eq(0)).bits();
                let (mut samples, mut steps, mut agos) = (left, self.step, self.step.to_bits());
                for lane in set_bits(lanes) {
                    let sample = BLOCK - 1 - left[lane].trailing_zeros() as usize;
                    let own = Course { phase: self.phase[lane], step: self.step[lane], slope: self.slope[lane] };
                    let Course { phase, step, .. } = own.after(sample + 1);
                    (samples[lane], steps[lane]) = (sample as i32, step);
                    agos[lane] = time_since_wrap(phase.wrapping_add(offset), step).to_bits();
                }
                for lane in set_bits(lanes) {
                    let edge = Edge { lane, sample: samples[lane] as usize, ago: Unit::from_bits(agos[lane]) };
                    wave.correct(residuals, bus, edge, kind.passed(sign, steps[lane]), steps[lane]);
                }
                left &= left.wrapping_sub(1);
            }
        }
    }

    /// If every lane goes forward by less than a cycle, the block's two ends tell.
    #[inline(always)]
    fn may_pass_a_break<W: Outline>(&self) -> bool {
        const CYCLE_A_BLOCK: Step = step(1.0 / BLOCK as f64);
        let end = self.after(BLOCK);
        let mut may = self.step.min(end.step).is_negative() | !self.step.max(end.step).lt(CYCLE_A_BLOCK);
        for &(offset, _) in W::BREAKS {
            may |= end.phase.wrapping_add(offset).lt(self.phase.wrapping_add(offset));
        }
        !W::BREAKS.is_empty() && may.any()
    }

    /// Returns the samples at which each break is passed, with the first in the highest bit.
    #[inline(always)]
    fn draw_naively<W: Outline, const FINDS_BREAKS: bool>(
        mut self,
        wave: &W,
        stroke: Stroke,
        bus: &mut Bus<I>,
    ) -> [V<I>; MOST_BREAKS] {
        let direction = if stroke == Stroke::Subtracted { Direction::Either } else { Direction::Forward };
        let mut wraps = [V::ZERO; MOST_BREAKS];
        bus.draw(
            stroke == Stroke::First,
            #[inline(always)]
            || {
                let before = self.phase;
                self.step = self.step.wrapping_add(self.slope);
                self.phase = before.wrapping_add(self.step);
                for (&(offset, _), bits) in W::BREAKS.iter().zip(&mut wraps).filter(|_| FINDS_BREAKS) {
                    let has_wrapped = direction.wraps(before.wrapping_add(offset), self.phase.wrapping_add(offset));
                    *bits = bits.wrapping_add(*bits).count_up(has_wrapped);
                }
                let value = wave.value(self.phase);
                if stroke == Stroke::Subtracted { -value } else { value }
            },
        );
        wraps
    }
}
