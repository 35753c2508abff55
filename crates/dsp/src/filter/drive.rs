//! The overdrive in front of the filter: a cubic soft clipper at twice the sample rate.
//!
//! Each output is the mean of the clipper's curve between two inputs, not its value at one. That
//! puts a null at every multiple of the doubled rate, which is where the aliases that would fall
//! below the fundamental come from.

use super::halfband::Halfband;
use crate::block::Block;
use crate::fixed::*;
use crate::math::{Dividend, exp2};
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, V};

/// The gain and the driven signal, s11.20.
type Driven<T = i32> = Fixed<20, T>;

/// The gain runs from ½ to 128. One oscillator reaches the clipper's limit at a gain of 4.
const GAIN_OCTAVES: [i32; 2] = [-1, 7];
/// The highest gain does not fit a [`Unit`], so it is worked out this many times smaller.
const GAIN_ROOM: usize = 16;
/// Where the curve becomes flat.
const KNEE: Driven = Fixed::new(1.0);
/// The input stops here, far into the flat part of the curve at any gain that matters.
const INPUT_LIMIT: Audio = unit(2.0);
/// The peak of a fully clipped wave, which is that of one oscillator.
const CLIPPED_LEVEL: Unit = unit(0.25);

per_voice! {
    struct Channel<I> {
        up: Halfband<I>,
        down: Halfband<I>,
        last: Driven<V<I>>,
    }

    pub struct Drive<I> {
        channels: [Channel<I>; 2],
        gain: Driven<V<I>>,
        makeup: Unit<V<I>>,
    }
}

impl<I: Isa> Drive<I> {
    /// Lanes that have been emptied take `amount` without a ramp.
    #[inline(always)]
    pub fn process(&mut self, amount: Unit<V<I>>, channels: &mut [Block<I>]) {
        let is_new = self.gain.is_zero();
        let [low, high] = GAIN_OCTAVES;
        let octaves = amount * (high - low) + ONE * (low - GAIN_ROOM.ilog2() as i32);
        let gain = exp2(octaves).exact_mul::<GAIN_ROOM>().to::<Driven>();
        // Unity gain for a clean signal, and the oscillator's own level for a clipped one.
        let clipped = (amount + amount.scale(const { unit(0.6) })).min(ONE).scale(CLIPPED_LEVEL);
        let makeup = (KNEE * 2 / 3).over::<Unit>(gain) + clipped;
        let gain = Ramp::follow(&mut self.gain, gain, is_new);
        let makeup = Ramp::follow(&mut self.makeup, makeup, is_new);
        for (block, channel) in channels.iter_mut().zip(&mut self.channels) {
            channel.process(gain, makeup, block);
        }
    }
}

impl<I: Isa> Channel<I> {
    #[inline(always)]
    fn process(&mut self, mut gain: Ramp<Driven<V<I>>>, mut makeup: Ramp<Unit<V<I>>>, block: &mut Block<I>) {
        let mut state = *self;
        for sample in block {
            let gain = gain.advance();
            let mut pair = state.up.up(sample.clamp(-INPUT_LIMIT, INPUT_LIMIT));
            for value in &mut pair {
                let driven = value.times::<Driven>(gain);
                *value = mean_of_curve(state.last, driven);
                state.last = driven;
            }
            *sample = state.down.down(pair).scale(makeup.advance());
        }
        *self = state;
    }
}

/// The mean from `a` to `b` of (3x − x³) / 2, which stays at ±1 beyond x = ±1.
#[inline(always)]
fn mean_of_curve<I: Isa>(a: Driven<V<I>>, b: Driven<V<I>>) -> Audio<V<I>> {
    let inner_a = a.clamp(-KNEE, KNEE);
    let inner_b = b.clamp(-KNEE, KNEE);
    let mean_square = inner_a.dot::<Unit>(inner_a.exact_div::<2>(), inner_b, inner_b.exact_div::<2>());
    let mean = (inner_a + inner_b).times::<Audio>((ONE * 3 - mean_square).exact_div::<4>());
    // The parts of the way that lie on the flat add to this only when a knee is crossed.
    let outer_a = a - inner_a;
    let outer_b = b - inner_b;
    let surplus = outer_b.abs() - outer_a.abs() - (outer_b - outer_a).scale(mean);
    if !surplus.any() {
        return mean;
    }
    let share = surplus.abs().over::<Audio>((b - a).abs()).min(ONE * 2);
    mean + share.negate_in(surplus.is_negative() ^ (b - a).is_negative())
}
