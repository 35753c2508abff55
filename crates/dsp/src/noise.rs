//! White and pink noise.
//!
//! Its random numbers come 48,000 to the second at every rate from 44.1 kHz up. So a note has the
//! same noise at all of them, and nothing above the audible band that Drive could fold into it.

use crate::blep::BUS_DELAY;
use crate::block::Block;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};

const POLES: usize = 7;
const SOURCE_RATE: f64 = 48_000.0;
/// Below this rate there is one number for each sample.
const LOWEST_RESAMPLED_RATE: f64 = 44_000.0;

/// A bank of one-pole low-passes whose sum falls by 3 dB an octave, from 20 Hz to 0.45 fs.
#[derive(Clone, Copy)]
pub struct NoiseFilter {
    /// Sets the white noise's density, so that its level per hertz is the same at every rate.
    white: Unit,
    /// The numbers in one sample, under 2.
    speed: Unit,
    /// The numbers to pass over at the start, so that a note is first heard on the same one at every rate.
    lead: Unit,
    /// The pole that makes up for the interpolation's droop.
    emphasis: Unit,
    direct: Unit,
    /// Each pole's coefficient and its weight in the sum.
    poles: [(Fine, Unit); POLES],
}

impl NoiseFilter {
    /// Poles and zeros alternate evenly in log frequency; the weights are the partial fractions.
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        /// These three are fitted for the least ripple at rates from 22.05 to 192 kHz.
        const TOP_POLE: f64 = 0.2262;
        const TOP_ZERO: f64 = -0.0233;
        const LOWEST_HZ: f64 = 12.0;
        let top = -libm::log(TOP_POLE);
        let ratio = libm::pow(std::f64::consts::TAU * LOWEST_HZ / rate / top, 1.0 / (POLES - 1) as f64);
        let root = |place: f64| libm::exp(-top * libm::pow(ratio, place));
        let poles: [f64; POLES] = std::array::from_fn(|i| root(i as f64));
        let zeros: [f64; POLES] = std::array::from_fn(|i| if i == 0 { TOP_ZERO } else { root(i as f64 - 0.5) });
        let weight = |i: usize| {
            let above: f64 = zeros.iter().map(|zero| 1.0 - zero / poles[i]).product();
            let others = (0..POLES).filter(|&j| j != i);
            above / others.map(|j| 1.0 - poles[j] / poles[i]).product::<f64>() / (1.0 - poles[i])
        };
        // The gain that gives pink noise the peaks of white noise, more or less.
        let gain = 0.4 * libm::sqrt(48_000.0 / rate);
        let is_resampled = rate >= LOWEST_RESAMPLED_RATE;
        Self {
            white: if is_resampled { ONE } else { unit(libm::sqrt(rate / SOURCE_RATE)) },
            speed: if is_resampled { unit(SOURCE_RATE / rate) } else { ONE },
            // The interpolation is two numbers behind.
            lead: if is_resampled { unit((BUS_DELAY + 1) as f64 * (1.0 - SOURCE_RATE / rate) + 2.0) } else { ZERO },
            // Below the source's rate, images fill in a part of the droop.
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
        /// The last numbers, the newest last, and how far the output lies from the second to the third.
        recent: [Audio<V<I>>; 4],
        place: Unit<V<I>>,
        poles: [Audio<V<I>>; POLES],
    }
}

impl<I: Isa> Noise<I> {
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, seed: V<I>, filter: &NoiseFilter) {
        self.generator = lanes.select(seed, self.generator);
        if filter.speed != ONE {
            self.place = lanes.select(filter.lead.fract::<Unit>(), self.place);
            for _ in 0..filter.lead.floor() {
                self.push(lanes, filter);
            }
        }
    }

    #[inline(always)]
    pub fn render(&mut self, filter: &NoiseFilter, color: NoiseColor, out: &mut Block<I>) {
        let mut state = *self;
        for out in &mut *out {
            *out = if filter.speed == ONE {
                state.draw(Mask::ALL).times::<Audio>(filter.white)
            } else {
                state.resample(filter)
            };
        }
        if color == NoiseColor::Pink {
            for out in out {
                *out = state.tilt(filter, *out);
            }
        }
        *self = state;
    }

    /// The next number. The generator moves on in these lanes only.
    #[inline(always)]
    fn draw(&mut self, lanes: Mask<I>) -> FullScale<V<I>> {
        self.generator = lanes.select(self.generator.wrapping_mul(69_069).wrapping_add(1), self.generator);
        FullScale::from_bits(self.generator)
    }

    /// Adds the next number to the recent ones of these lanes.
    #[inline(always)]
    fn push(&mut self, lanes: Mask<I>, filter: &NoiseFilter) {
        let number = self.draw(lanes).to::<Audio>();
        let [_, b, c, d] = self.recent;
        let moved = [b, c, d, number + (number - d).scale(filter.emphasis)];
        for (kept, moved) in self.recent.iter_mut().zip(moved) {
            *kept = lanes.select(moved, *kept);
        }
    }

    /// One sample along a Catmull-Rom cubic through the numbers.
    #[inline(always)]
    fn resample(&mut self, filter: &NoiseFilter) -> Audio<V<I>> {
        self.place += filter.speed.splat::<I>();
        for _ in 0..if filter.speed > ONE { 2 } else { 1 } {
            let is_due = !self.place.lt(ONE);
            self.push(is_due, filter);
            self.place -= is_due.keep(ONE);
        }
        let [a, b, c, d] = self.recent;
        let cubic = (d - a + (b - c) * 3).scale(self.place);
        let quadratic = (cubic + a * 2 - b * 5 + c * 4 - d).scale(self.place);
        b + (quadratic + c - a).scale(self.place.exact_div::<2>())
    }

    #[inline(always)]
    fn tilt(&mut self, filter: &NoiseFilter, white: Audio<V<I>>) -> Audio<V<I>> {
        let mut pink = white.scale(filter.direct);
        for (pole, &(coefficient, weight)) in self.poles.iter_mut().zip(&filter.poles) {
            // Rounding to the nearest keeps out DC.
            *pole += (white - *pole).scale_to_nearest(coefficient);
            pink += pole.scale(weight);
        }
        pink
    }
}
