//! White and pink noise: random generator → cubic resampler → optional pink filter.
//!
//! The generator runs at 48 kHz at every sample rate from 44.1 kHz up. A note therefore has the same noise at all of
//! them, and no ultrasonic content that Drive could fold into the audible band.

use crate::blep::BLEP_DELAY;
use crate::block::Block;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};

const POLES: usize = 7;
const SOURCE_RATE: f64 = 48_000.0;
/// Below this sample rate the generator runs once per sample, without resampling.
const MIN_RESAMPLED_RATE: f64 = 44_000.0;

/// The noise coefficients for one sample rate. Pink noise is a sum of one-pole low-passes that falls by 3 dB an octave,
/// from 20 Hz to 0.45 fs.
#[derive(Clone, Copy)]
pub struct NoiseFilter {
    /// Keeps the level per hertz the same at every sample rate.
    white_gain: Unit,
    /// The generator samples per output sample, under 2.
    speed: Unit,
    /// The generator samples to skip at a note-on, so that the note is first heard on the same one at every rate.
    start_offset: Unit,
    /// The pre-emphasis that compensates for the interpolator's droop.
    emphasis: Unit,
    direct: Unit,
    /// Each pole's coefficient and its weight in the sum.
    poles: [(Fine, Unit); POLES],
}

impl NoiseFilter {
    /// Designs the pink filter. Poles and zeros alternate evenly in log frequency; the weights are partial fractions.
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        /// These three constants are fitted for the least ripple at rates from 22.05 to 192 kHz.
        const TOP_POLE: f64 = 0.2262;
        const TOP_ZERO: f64 = -0.0233;
        const MIN_POLE_HZ: f64 = 12.0;
        let top = -libm::log(TOP_POLE);
        let ratio = libm::pow(std::f64::consts::TAU * MIN_POLE_HZ / rate / top, 1.0 / (POLES - 1) as f64);
        let root = |position: f64| libm::exp(-top * libm::pow(ratio, position));
        let poles: [f64; POLES] = std::array::from_fn(|i| root(i as f64));
        let zeros: [f64; POLES] = std::array::from_fn(|i| if i == 0 { TOP_ZERO } else { root(i as f64 - 0.5) });
        let weight = |i: usize| {
            let numerator: f64 = zeros.iter().map(|zero| 1.0 - zero / poles[i]).product();
            let others = (0..POLES).filter(|&j| j != i);
            numerator / others.map(|j| 1.0 - poles[j] / poles[i]).product::<f64>() / (1.0 - poles[i])
        };
        // This gain gives pink noise about the peak level of white noise.
        let gain = 0.4 * libm::sqrt(48_000.0 / rate);
        let is_resampled = rate >= MIN_RESAMPLED_RATE;
        Self {
            white_gain: if is_resampled { ONE } else { unit(libm::sqrt(rate / SOURCE_RATE)) },
            speed: if is_resampled { unit(SOURCE_RATE / rate) } else { ONE },
            // The interpolator has a latency of two generator samples.
            start_offset: if is_resampled {
                unit((BLEP_DELAY + 1) as f64 * (1.0 - SOURCE_RATE / rate) + 2.0)
            } else {
                ZERO
            },
            // Below the generator's rate, images fill in a part of the droop.
            emphasis: unit(if rate < SOURCE_RATE { 0.075 } else { 0.13 }),
            direct: unit(gain * (0..POLES).map(|i| zeros[i] / poles[i]).product::<f64>()),
            poles: std::array::from_fn(|i| (fine(1.0 - poles[i]), unit(gain * weight(i)))),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoiseColor {
    White,
    Pink,
}

per_voice! {
    pub struct Noise<I> {
        /// Frei's linear congruential generator.
        generator: V<I>,
        /// The last four generator samples, newest last. `position` is the read point between the second and third.
        recent: [Audio<V<I>>; 4],
        position: Unit<V<I>>,
        poles: [Audio<V<I>>; POLES],
    }
}

impl<I: Isa> Noise<I> {
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, seed: V<I>, filter: &NoiseFilter) {
        self.generator = lanes.select(seed, self.generator);
        if filter.speed != ONE {
            self.position = lanes.select(filter.start_offset.fract::<Unit>(), self.position);
            for _ in 0..filter.start_offset.floor() {
                self.push(lanes, filter);
            }
        }
    }

    #[inline(always)]
    pub fn render(&mut self, filter: &NoiseFilter, color: NoiseColor, out: &mut Block<I>) {
        let mut state = *self;
        for out in &mut *out {
            *out = if filter.speed == ONE {
                state.next_random(Mask::ALL).times::<Audio>(filter.white_gain)
            } else {
                state.resample(filter)
            };
        }
        if color == NoiseColor::Pink {
            for out in out {
                *out = state.pink_filter(filter, *out);
            }
        }
        *self = state;
    }

    /// Returns the next random sample. The generator advances in `lanes` only.
    #[inline(always)]
    fn next_random(&mut self, lanes: Mask<I>) -> FullScale<V<I>> {
        self.generator = lanes.select(self.generator.wrapping_mul(69_069).wrapping_add(1), self.generator);
        FullScale::from_bits(self.generator)
    }

    /// Shifts a new, pre-emphasised sample into `recent` in these lanes.
    #[inline(always)]
    fn push(&mut self, lanes: Mask<I>, filter: &NoiseFilter) {
        let number = self.next_random(lanes).to::<Audio>();
        let [_, b, c, d] = self.recent;
        let shifted = [b, c, d, number + (number - d).scale(filter.emphasis)];
        for (kept, shifted) in self.recent.iter_mut().zip(shifted) {
            *kept = lanes.select(shifted, *kept);
        }
    }

    /// Returns the next output sample, by Catmull-Rom interpolation.
    #[inline(always)]
    fn resample(&mut self, filter: &NoiseFilter) -> Audio<V<I>> {
        self.position += filter.speed.splat::<I>();
        for _ in 0..if filter.speed > ONE { 2 } else { 1 } {
            let is_due = !self.position.lt(ONE);
            self.push(is_due, filter);
            self.position -= is_due.keep(ONE);
        }
        let [a, b, c, d] = self.recent;
        let cubic = (d - a + (b - c) * 3).scale(self.position);
        let quadratic = (cubic + a * 2 - b * 5 + c * 4 - d).scale(self.position);
        b + (quadratic + c - a).scale(self.position.exact_div::<2>())
    }

    #[inline(always)]
    fn pink_filter(&mut self, filter: &NoiseFilter, white: Audio<V<I>>) -> Audio<V<I>> {
        let mut pink = white.scale(filter.direct);
        for (pole, &(coefficient, weight)) in self.poles.iter_mut().zip(&filter.poles) {
            // Rounding to the nearest keeps out DC.
            *pole += (white - *pole).scale_to_nearest(coefficient);
            pink += pole.scale(weight);
        }
        pink
    }
}
