//! The low-frequency oscillator. Its value is a function of its position alone, so a shared LFO
//! can follow the host's beat wherever that jumps.

use super::fixed::*;
use super::math::{hash, sin, smoothstep, triangle};
use super::simd::{Isa, V};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LfoWave {
    Sine,
    Triangle,
    Saw,
    Square,
    SampleAndHold,
    SmoothRandom,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Lfo<I> {
    /// Read without its sign: the cycle starts at zero.
    pub phase: Phase<V<I>>,
    /// Cycles so far, plus a seed. The random waves hash it.
    pub cycle: V<I>,
}

impl<I: Isa> Lfo<I> {
    /// Every lane at a position in cycles with 32 fraction bits.
    #[inline(always)]
    pub fn at(position: u64) -> Self {
        Self { phase: (position as i32).into(), cycle: ((position >> 32) as i32).into() }
    }

    #[inline(always)]
    pub fn advance(&mut self, by: Phase<V<I>>) {
        let before = self.phase;
        self.phase = before.wrapping_add(by);
        let wrapped = (before & !self.phase) >> 31;
        self.cycle = self.cycle.wrapping_sub(wrapped);
    }

    /// From −1 to 1. The sine and the triangle start upwards from zero; the saw falls from the top.
    #[inline(always)]
    pub fn value(&self, wave: LfoWave) -> Unit<V<I>> {
        let elapsed = self.phase.shift_right_unsigned(32 - UNIT_BITS as i32);
        match wave {
            LfoWave::Sine => sin(self.phase) >> UNIT_TO_FINE,
            LfoWave::Triangle => triangle(self.phase) >> UNIT_TO_FINE,
            LfoWave::Saw => V::from(ONE) - elapsed - elapsed,
            LfoWave::Square => self.phase.select(-ONE, ONE),
            LfoWave::SampleAndHold => random(self.cycle),
            LfoWave::SmoothRandom => random(self.cycle).lerp(random(self.cycle.wrapping_add(1)), smoothstep(elapsed)),
        }
    }
}

/// A value from −1 to 1 for each seed.
#[inline(always)]
pub fn random<I: Isa>(seed: V<I>) -> Unit<V<I>> {
    hash(seed) >> (31 - UNIT_BITS)
}
