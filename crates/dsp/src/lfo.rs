//! The low-frequency oscillator. Its value is a function of its position alone, so a shared LFO
//! can follow the host's beat wherever that jumps.

use crate::fixed::*;
use crate::math::{hash, sin, smoothstep, triangle};
use crate::per_voice;
use crate::simd::{Isa, V};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LfoWave {
    Sine,
    Triangle,
    Saw,
    Square,
    SampleAndHold,
    SmoothRandom,
}

per_voice! {
    pub struct Lfo<I> {
        /// Read without its sign: the cycle starts at zero.
        pub phase: Phase<V<I>>,
        /// Cycles so far, plus a seed. The random waves hash it.
        pub cycle: V<I>,
    }
}

impl<I: Isa> Lfo<I> {
    /// Every lane at one position.
    #[inline(always)]
    pub fn at(position: Cycles) -> Self {
        Self { phase: position.fraction().into(), cycle: position.whole().into() }
    }

    #[inline(always)]
    pub fn advance(&mut self, by: Phase<V<I>>) {
        let was_in_second_half = self.phase.is_negative();
        self.phase = self.phase.wrapping_add(by);
        self.cycle = self.cycle.count_up(was_in_second_half & !self.phase.is_negative());
    }

    /// From −1 to 1. The sine and the triangle start upwards from zero; the saw falls from the top.
    #[inline(always)]
    pub fn value(&self, wave: LfoWave) -> Unit<V<I>> {
        let elapsed = self.phase.unsigned_to::<Unit>();
        match wave {
            LfoWave::Sine => sin(self.phase).to::<Unit>(),
            LfoWave::Triangle => triangle(self.phase).to::<Unit>(),
            LfoWave::Saw => ONE - elapsed - elapsed,
            LfoWave::Square => self.phase.is_negative().select(-ONE, ONE),
            LfoWave::SampleAndHold => random(self.cycle),
            LfoWave::SmoothRandom => random(self.cycle).lerp(random(self.cycle.wrapping_add(1)), smoothstep(elapsed)),
        }
    }
}

/// A value from −1 to 1 for each seed.
#[inline(always)]
pub fn random<I: Isa>(seed: V<I>) -> Unit<V<I>> {
    FullScale::from_bits(hash(seed)).to::<Unit>()
}
