//! The overdrive in front of the filter: a cubic soft clipper at twice the sample rate.
//!
//! Each output is the mean of the clipper's curve between two inputs, not its value at one. That
//! puts a null at every multiple of the doubled rate, which is where the aliases that would fall
//! below the fundamental come from.

use super::halfband::Halfband;
use crate::Block;
use crate::fixed::*;
use crate::math::{divide, exp2};
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

/// The gain runs from ½ to 128. One oscillator reaches the clipper's limit at a gain of 4.
const GAIN_OCTAVES: [i32; 2] = [-1, 7];
/// The gain and the driven signal are s11.20.
const DRIVEN_BITS: u32 = 20;
const DRIVEN_ONE: i32 = 1 << DRIVEN_BITS;
/// The input stops here, far into the flat part of the curve at any gain that matters.
const INPUT_LIMIT: Audio = 2 * ONE;
/// The peak of a fully clipped wave, which is that of one oscillator.
const CLIPPED_LEVEL: Unit = ONE / 4;

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Channel<I> {
    up: Halfband<I>,
    down: Halfband<I>,
    last: V<I>,
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Drive<I> {
    channels: [Channel<I>; 2],
    gain: V<I>,
    makeup: Unit<V<I>>,
    /// 1 while it is in the path. It fades in and out over a block.
    wet: Unit<V<I>>,
}

impl<I: Isa> Drive<I> {
    #[inline(always)]
    pub fn is_engaged(&self) -> bool {
        self.wet.any()
    }

    /// `amount` is `None` to take it out of the path.
    #[inline(always)]
    pub fn process(&mut self, amount: Option<Unit<V<I>>>, snap: Mask<I>, channels: &mut [Block<I>]) {
        let idle = snap | self.wet.eq(0);
        let wet = Ramp::follow(&mut self.wet, V::from(ONE * i32::from(amount.is_some())), snap);
        let amount = amount.unwrap_or(V::ZERO);
        let [low, high] = GAIN_OCTAVES;
        let gain = exp2(amount * (high - low) + (low - (UNIT_BITS - DRIVEN_BITS) as i32) * ONE);
        // Unity gain for a clean signal, and the oscillator's own level for a clipped one.
        let clipped = (amount + amount.scale(const { unit(0.6) })).min(ONE).scale(CLIPPED_LEVEL);
        let makeup = divide(DRIVEN_ONE * 2 / 3, gain, UNIT_BITS) + clipped;
        let (gain, makeup) = (Ramp::follow(&mut self.gain, gain, idle), Ramp::follow(&mut self.makeup, makeup, idle));

        for (block, stored) in channels.iter_mut().zip(&mut self.channels) {
            let (mut channel, mut gain, mut makeup, mut wet) = (*stored, gain, makeup, wet);
            for sample in block {
                let (mut pair, gain) = (channel.up.up(sample.clamp(-INPUT_LIMIT, INPUT_LIMIT)), gain.next());
                for value in &mut pair {
                    let driven = value.scale(gain);
                    *value = mean_of_curve(std::mem::replace(&mut channel.last, driven), driven);
                }
                *sample = sample.lerp(channel.down.down(pair).scale(makeup.next()), wet.next());
            }
            *stored = channel;
        }
    }
}

/// The mean from `a` to `b` of (3x − x³) / 2, which stays at ±1 beyond x = ±1.
#[inline(always)]
fn mean_of_curve<I: Isa>(a: V<I>, b: V<I>) -> Audio<V<I>> {
    let (inner_a, inner_b) = (a.clamp(-DRIVEN_ONE, DRIVEN_ONE), b.clamp(-DRIVEN_ONE, DRIVEN_ONE));
    let squares = inner_a.dot(inner_a, inner_b, inner_b, 2 * DRIVEN_BITS + 1 - UNIT_BITS);
    let mean = (inner_a + inner_b).mul_shift(V::from(3 * ONE) - squares, DRIVEN_BITS + 2);
    // The parts of the way that lie on the flat add to this only when a knee is crossed.
    let (outer_a, outer_b) = (a - inner_a, b - inner_b);
    let surplus = outer_b.abs() - outer_a.abs() - (outer_b - outer_a).scale(mean);
    if !surplus.any() {
        return mean;
    }
    let share = divide(surplus.abs(), (b - a).abs(), UNIT_BITS).min(2 * ONE);
    mean + (surplus ^ (b - a)).select(-share, share)
}
