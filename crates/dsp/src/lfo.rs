//! The low-frequency oscillator. Its value depends on its position alone, so it can follow a jump of the transport.

use crate::fixed::*;
use crate::math::{hash, sin, smoothstep, triangle};
use crate::per_voice;
use crate::shape::Shape;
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

#[derive(Clone, Copy)]
pub enum Waveform<'a> {
    Wave(LfoWave),
    Drawn(&'a Shape),
}

/// Determines how an LFO's position becomes its output.
#[derive(Clone, Copy)]
pub struct LfoConfig<'a> {
    pub waveform: Waveform<'a>,
    /// The output runs from 0 to 1 instead of from −1 to 1.
    pub is_unipolar: bool,
    /// The LFO stops at the end of its first cycle.
    pub is_one_shot: bool,
}

per_voice! {
    pub struct Lfo<I> {
        /// The position in the cycle, read as unsigned: the cycle starts at zero.
        pub phase: Phase<V<I>>,
        /// The number of completed cycles plus a seed. The random waves hash it.
        pub cycle: V<I>,
    }
}

impl<I: Isa> Lfo<I> {
    /// Returns an LFO with every lane at `position`.
    #[inline(always)]
    pub fn at(position: Cycles) -> Self {
        Self { phase: position.fraction().into(), cycle: position.whole().into() }
    }

    #[inline(always)]
    pub fn advance(&mut self, by: Phase<V<I>>) {
        let was_in_second_half = self.phase.is_negative();
        self.phase = self.phase.wrapping_add(by);
        self.cycle = self.cycle.increment_in(was_in_second_half & !self.phase.is_negative());
    }

    /// Holds the LFO at the end of the cycle that `before` was in, if it has passed that end.
    #[inline(always)]
    pub fn clamp_to_cycle(&mut self, before: Self) {
        *self = Self { phase: self.cycle.eq(before.cycle).select(self.phase, -Phase::LSB), cycle: before.cycle };
    }

    /// Returns the output at a phase offset of `ahead`, from 0 to 1 cycle.
    #[inline(always)]
    pub fn read(&self, config: LfoConfig, ahead: Unit<V<I>>) -> Unit<V<I>> {
        let cycles = (self.phase.unsigned_to::<Unit>() + ahead).floor();
        let mut position = Self {
            phase: self.phase.wrapping_add(ahead.wrapping_to::<Phase>()),
            cycle: self.cycle.wrapping_add(cycles),
        };
        if config.is_one_shot {
            position.clamp_to_cycle(*self);
        }
        let value = match config.waveform {
            Waveform::Wave(wave) => position.value(wave),
            Waveform::Drawn(shape) => shape.value(position.phase.unsigned_to::<Unit>()),
        };
        if config.is_unipolar { (value + ONE).half() } else { value }
    }

    /// Returns a value from −1 to 1. The sine and the triangle rise from zero; the saw falls from the top.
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

/// Returns a pseudo-random value from −1 to 1 for each seed.
#[inline(always)]
pub fn random<I: Isa>(seed: V<I>) -> Unit<V<I>> {
    FullScale::from_bits(hash(seed)).to::<Unit>()
}
