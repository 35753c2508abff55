//! The overdrive in front of the filter: a cubic soft clipper at eight times the sample rate.
//!
//! Each output is the mean of the clipper's curve between two inputs, not its value at one. That
//! puts a null at every multiple of the raised rate, which is where the aliases that would fall
//! below the fundamental come from.

use super::halfband::{GentleHalfband, Guard, Halfband, SteepHalfband, guard};
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::fold::Fold;
use crate::math::{Dividend, exp2};
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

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
    struct Clipper<I> {
        /// The last three samples at four times the rate, the oldest first.
        driven: [Driven<V<I>>; 3],
        /// The last mean.
        mean: Audio<V<I>>,
    }

    struct Channel<I> {
        guard: Guard<V<I>>,
        to_double: SteepHalfband<I>,
        to_fourfold: GentleHalfband<I>,
        clipper: Clipper<I>,
        from_fourfold: GentleHalfband<I>,
        from_double: Halfband<I>,
        /// For a filter that saturates.
        last_guard: Guard<V<I>>,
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
    pub fn process(&mut self, amount: Unit<V<I>>, active: Mask<I>, channels: &mut [Block<I>]) {
        let is_new = self.gain.is_zero();
        let [low, high] = GAIN_OCTAVES;
        let octaves = amount * (high - low) + ONE * (low - GAIN_ROOM.ilog2() as i32);
        let gain = exp2(octaves).exact_mul::<GAIN_ROOM>().to::<Driven>();
        // Unity gain for a clean signal, and the oscillator's own level for a clipped one.
        let clipped = (amount + amount.scale(const { unit(0.6) })).min(ONE).scale(CLIPPED_LEVEL);
        let makeup = (KNEE * 2 / 3).over::<Unit>(gain) + clipped;
        let fold = Fold::start(active, &mut self.channels, channels);
        let gain = fold.ramp(Ramp::follow(&mut self.gain, gain, is_new));
        let makeup = fold.ramp(Ramp::follow(&mut self.makeup, makeup, is_new));
        for (block, channel) in channels.iter_mut().zip(&mut self.channels).take(fold.channels()) {
            channel.process(gain, makeup, block);
        }
        fold.end(&mut self.channels, channels);
    }
}

impl<I: Isa> Channel<I> {
    #[inline(always)]
    fn process(&mut self, mut gain: Ramp<Driven<V<I>>>, mut makeup: Ramp<Unit<V<I>>>, block: &mut Block<I>) {
        let mut doubled = [[Audio::ZERO; 2]; BLOCK];
        let mut state = *self;
        for (pair, sample) in doubled.iter_mut().zip(&*block) {
            // The half-band filters are linear, so they can carry the driven signal's bits as they are.
            let driven =
                guard(&mut state.guard, sample.clamp(-INPUT_LIMIT, INPUT_LIMIT)).times::<Driven>(gain.advance());
            *pair = state.to_double.up(driven.exact_div::<16>().to::<Audio>());
        }
        for sample in doubled.as_flattened_mut() {
            let mut pair = state.to_fourfold.up(*sample);
            for value in &mut pair {
                *value = state.clipper.clip(value.exact_mul::<16>().to::<Driven>());
            }
            *sample = state.from_fourfold.down(pair);
        }
        for (sample, &pair) in block.iter_mut().zip(&doubled) {
            *sample = guard(&mut state.last_guard, state.from_double.down(pair)).scale(makeup.advance());
        }
        *self = state;
    }
}

impl<I: Isa> Clipper<I> {
    /// At four times the rate. Each step is taken in two halves, about the middle of a cubic through four samples.
    #[inline(always)]
    fn clip(&mut self, next: Driven<V<I>>) -> Audio<V<I>> {
        let [before, from, to] = self.driven;
        let sum = from + to;
        let middle = (sum + (sum - before - next).floor_div::<8>()).half();
        let (first, second) = (mean_of_curve(from, middle), mean_of_curve(middle, to));
        let smoothed = (self.mean + first + first + second).floor_div::<4>();
        *self = Self { driven: [from, to, next], mean: second };
        smoothed
    }
}

/// The mean from `a` to `b` of (3x − x³) / 2, which stays at ±1 beyond x = ±1.
#[inline(always)]
fn mean_of_curve<I: Isa>(a: Driven<V<I>>, b: Driven<V<I>>) -> Audio<V<I>> {
    type Short = Fixed<14>;
    let inner_a = a.clamp(-KNEE, KNEE);
    let inner_b = b.clamp(-KNEE, KNEE);
    let (short_a, short_b) = (inner_a.to::<Short>(), inner_b.to::<Short>());
    let squares = short_a.short_times::<Fixed<28>>(short_a) + short_b.short_times::<Fixed<28>>(short_b);
    let cubic = squares.to::<Short>().short_times::<Audio>((short_a + short_b).exact_div::<8>());
    let sum = inner_a + inner_b;
    let mean = (sum + sum + sum).exact_div::<4>().to::<Audio>() - cubic;
    // The parts of the way that lie on the flat add to this only when a knee is crossed.
    let outer_a = a - inner_a;
    let outer_b = b - inner_b;
    let crosses = !(inner_a.eq(inner_b) | outer_a.eq(outer_b));
    if !crosses.any() {
        return mean;
    }
    let surplus = outer_b.abs() - outer_a.abs() - (outer_b - outer_a).scale(mean);
    let share = surplus.abs().over::<Audio>((b - a).abs()).min(ONE * 2);
    mean + crosses.keep(share.negate_in(surplus.is_negative() ^ (b - a).is_negative()))
}
