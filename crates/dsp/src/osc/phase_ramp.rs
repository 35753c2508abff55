//! The fast path for drawing a [`Waveform`]. Without FM, sync or a key change, a block's phases follow from three
//! numbers and need not be stored. The phases at its two ends also show that most blocks contain no edge.

use super::edges::Waveform;
use super::phase::{Direction, time_since_wrap};
use crate::blep::{BlepBuffer, Edge, Residuals};
use crate::block::BLOCK;
use crate::fixed::*;
use crate::ramp::Ramp;
use crate::simd::{Isa, V, set_bits};

/// The most edges that a waveform has per cycle.
const MAX_EDGES: usize = 2;

/// A phase whose increment changes linearly. All three numbers wrap.
#[derive(Clone, Copy)]
pub struct PhaseRamp<T> {
    pub phase: Phase<T>,
    /// The increment that led to this phase.
    step: Step<T>,
    /// The change of the increment per sample.
    slope: Step<T>,
}

/// How a wave is combined with the buffer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DrawMode {
    /// Advances the buffer and then adds, for the first wave of a block.
    First,
    Add,
    /// For the second saw of a pulse, whose phase can run backwards while the width narrows.
    Subtract,
}

impl<T: repr::Repr> PhaseRamp<T> {
    #[inline(always)]
    pub fn after(self, samples: usize) -> Self {
        let (count, steps_of_slope) = (samples as i32, (samples * (samples + 1) / 2) as i32);
        let increment = self.step.wrapping_mul(count).wrapping_add(self.slope.wrapping_mul(steps_of_slope));
        Self {
            phase: self.phase.wrapping_add(increment),
            step: self.step.wrapping_add(self.slope.wrapping_mul(count)),
            ..self
        }
    }
}

impl<I: Isa> PhaseRamp<V<I>> {
    #[inline(always)]
    pub fn new(phase: Phase<V<I>>, step: Ramp<Step<V<I>>>) -> Self {
        Self { phase, step: step.value(), slope: step.slope() }
    }

    /// Returns the phase ramp of a pulse's second saw.
    #[inline(always)]
    pub fn ahead_by(self, width: Ramp<Unit<V<I>>>) -> Self {
        let phase = self.phase.wrapping_add(width.value().wrapping_to::<Phase>());
        Self { phase, step: self.step.wrapping_add(width.slope().wrapping_to::<Step>()), ..self }
    }

    /// Adds the wave to the buffer.
    #[inline(always)]
    pub fn draw<W: Waveform>(&self, wave: &W, mode: DrawMode, residuals: &Residuals, buffer: &mut BlepBuffer<I>) {
        const { assert!(W::EDGES.len() <= MAX_EDGES) };
        if !self.may_cross_an_edge::<W>() {
            self.draw_naively::<W, false>(wave, mode, buffer);
            return;
        }
        let wraps = self.draw_naively::<W, true>(wave, mode, buffer);
        let sign = if mode == DrawMode::Subtract { -1 } else { 1 };
        for (&(offset, kind), mut pending) in W::EDGES.iter().zip(wraps) {
            // Each pass handles one edge per lane. All divisions come first, so that the corrections do not wait.
            while pending.any() {
                let lanes = (!pending.eq(0)).bits();
                let (mut samples, mut steps, mut times_ago) = (pending, self.step, self.step.to_bits());
                for lane in set_bits(lanes) {
                    let sample = BLOCK - 1 - pending[lane].trailing_zeros() as usize;
                    let scalar = PhaseRamp { phase: self.phase[lane], step: self.step[lane], slope: self.slope[lane] };
                    let PhaseRamp { phase, step, .. } = scalar.after(sample + 1);
                    (samples[lane], steps[lane]) = (sample as i32, step);
                    times_ago[lane] = time_since_wrap(phase.wrapping_add(offset), step).to_bits();
                }
                for lane in set_bits(lanes) {
                    let edge = Edge { lane, sample: samples[lane] as usize, ago: Unit::from_bits(times_ago[lane]) };
                    wave.correct(residuals, buffer, edge, kind.as_crossed(sign, steps[lane]), steps[lane]);
                }
                pending &= pending.wrapping_sub(1);
            }
        }
    }

    /// Returns false if no lane crosses an edge. The block's ends decide that if all advance by under a cycle.
    #[inline(always)]
    fn may_cross_an_edge<W: Waveform>(&self) -> bool {
        const CYCLE_PER_BLOCK: Step = step(1.0 / BLOCK as f64);
        let end = self.after(BLOCK);
        let mut may_cross = self.step.min(end.step).is_negative() | !self.step.max(end.step).lt(CYCLE_PER_BLOCK);
        for &(offset, _) in W::EDGES {
            may_cross |= end.phase.wrapping_add(offset).lt(self.phase.wrapping_add(offset));
        }
        !W::EDGES.is_empty() && may_cross.any()
    }

    /// Draws the naive wave. Returns a bit set per edge of the samples that cross it, with sample 0 in the top bit.
    #[inline(always)]
    fn draw_naively<W: Waveform, const FINDS_EDGES: bool>(
        mut self,
        wave: &W,
        mode: DrawMode,
        buffer: &mut BlepBuffer<I>,
    ) -> [V<I>; MAX_EDGES] {
        let direction = if mode == DrawMode::Subtract { Direction::Either } else { Direction::Forward };
        let mut wraps = [V::ZERO; MAX_EDGES];
        buffer.draw(
            mode == DrawMode::First,
            #[inline(always)]
            || {
                let before = self.phase;
                self.step = self.step.wrapping_add(self.slope);
                self.phase = before.wrapping_add(self.step);
                for (&(offset, _), bits) in W::EDGES.iter().zip(&mut wraps).filter(|_| FINDS_EDGES) {
                    let has_wrapped = direction.wraps(before.wrapping_add(offset), self.phase.wrapping_add(offset));
                    *bits = bits.wrapping_add(*bits).increment_in(has_wrapped);
                }
                let value = wave.value(self.phase);
                if mode == DrawMode::Subtract { -value } else { value }
            },
        );
        wraps
    }
}
