//! The overdrive before each filter: a cubic soft clipper at eight times the sample rate. Drive sets its gain.
//!
//! The signal flow is elliptic low-pass → gain → 4× upsampler → clipper in two half steps → downsampler → elliptic
//! low-pass → makeup gain. Each half step outputs the mean of the curve between two inputs (antiderivative
//! anti-aliasing). That puts a null at each multiple of the 8× rate, the source of aliases below the fundamental.

use super::halfband::{EllipticState, GentleHalfband, Halfband, SteepHalfband, elliptic_lowpass};
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::math::{Dividend, exp2};
use crate::packing::StereoPacking;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

/// The gain and the driven signal, s11.20.
type Driven<T = i32> = Fixed<20, T>;

/// The gain runs from ½ to 128. One oscillator reaches the clipper's limit at a gain of 4.
const GAIN_OCTAVES: [i32; 2] = [-1, 7];
/// The highest gain does not fit a [`Unit`], so it is computed this many times smaller.
const GAIN_PRESCALE: usize = 16;
/// The input at which the curve becomes flat.
const KNEE: Driven = Fixed::new(1.0);
/// The input is clamped to this, far into the flat part of the curve at any gain that matters.
const INPUT_LIMIT: Audio = unit(2.0);
/// The peak of a fully clipped wave, equal to the peak of one oscillator.
const CLIPPED_LEVEL: Unit = unit(0.25);

per_voice! {
    struct Clipper<I> {
        /// The last three samples at four times the rate, the oldest first.
        driven: [Driven<V<I>>; 3],
        /// The output of the previous half step.
        mean: Audio<V<I>>,
    }

    struct Channel<I> {
        prefilter: EllipticState<V<I>>,
        to_double: SteepHalfband<I>,
        to_fourfold: GentleHalfband<I>,
        clipper: Clipper<I>,
        from_fourfold: GentleHalfband<I>,
        from_double: Halfband<I>,
        /// Removes content near Nyquist, which a saturating filter would otherwise mix with its images.
        postfilter: EllipticState<V<I>>,
    }

    pub struct Drive<I> {
        channels: [Channel<I>; 2],
        gain: Driven<V<I>>,
        makeup: Unit<V<I>>,
    }
}

impl<I: Isa> Drive<I> {
    /// Processes one or two channels in place. Cleared lanes take `amount` without a ramp.
    #[inline(always)]
    pub fn process(&mut self, amount: Unit<V<I>>, active: Mask<I>, channels: &mut [Block<I>]) {
        let is_new = self.gain.is_zero();
        let [low, high] = GAIN_OCTAVES;
        let octaves = amount * (high - low) + ONE * (low - GAIN_PRESCALE.ilog2() as i32);
        let gain = exp2(octaves).exact_mul::<GAIN_PRESCALE>().to::<Driven>();
        // The makeup gives unity gain to a clean signal, and one oscillator's level to a clipped one.
        let clipped = (amount + amount.scale(const { unit(0.6) })).min(ONE).scale(CLIPPED_LEVEL);
        let makeup = (KNEE * 2 / 3).divided_by::<Unit>(gain) + clipped;
        let packing = StereoPacking::pack(active, &mut self.channels, channels);
        let gain = packing.duplicate(Ramp::follow(&mut self.gain, gain, is_new));
        let makeup = packing.duplicate(Ramp::follow(&mut self.makeup, makeup, is_new));
        for (block, channel) in channels.iter_mut().zip(&mut self.channels).take(packing.channels()) {
            channel.process(gain, makeup, block);
        }
        packing.unpack(&mut self.channels, channels);
    }
}

impl<I: Isa> Channel<I> {
    #[inline(always)]
    fn process(&mut self, mut gain: Ramp<Driven<V<I>>>, mut makeup: Ramp<Unit<V<I>>>, block: &mut Block<I>) {
        let mut doubled = [[Audio::ZERO; 2]; BLOCK];
        let mut state = *self;
        for (pair, sample) in doubled.iter_mut().zip(&*block) {
            // The half-band filters are linear, so the driven signal can pass through them at 1/16 of its level.
            let driven = elliptic_lowpass(&mut state.prefilter, sample.clamp(-INPUT_LIMIT, INPUT_LIMIT))
                .times::<Driven>(gain.advance());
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
            *sample = elliptic_lowpass(&mut state.postfilter, state.from_double.down(pair)).scale(makeup.advance());
        }
        *self = state;
    }
}

impl<I: Isa> Clipper<I> {
    /// Clips one sample at four times the rate, in two half steps. The midpoint comes from cubic interpolation.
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

/// Returns the mean from `a` to `b` of the curve (3x − x³) / 2, which is held at ±1 beyond x = ±1.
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
    // The flat parts of the curve change this mean only if the interval crosses a knee.
    let outer_a = a - inner_a;
    let outer_b = b - inner_b;
    let crosses = !(inner_a.eq(inner_b) | outer_a.eq(outer_b));
    if !crosses.any() {
        return mean;
    }
    let surplus = outer_b.abs() - outer_a.abs() - (outer_b - outer_a).scale(mean);
    let correction = surplus.abs().divided_by::<Audio>((b - a).abs()).min(ONE * 2);
    mean + crosses.keep(correction.negate_in(surplus.is_negative() ^ (b - a).is_negative()))
}
