//! White and pink noise.

use crate::block::Block;
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, V};

const POLES: usize = 7;

/// A bank of one-pole low-passes whose sum falls by 3 dB an octave, from 20 Hz to 0.45 fs.
#[derive(Clone, Copy)]
pub struct NoiseFilter {
    /// Sets the white noise's density, so that its level per hertz is the same at every rate.
    white: Unit,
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
        Self {
            white: unit(libm::sqrt(rate.min(192_000.0) / 48_000.0)),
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
        pub generator: V<I>,
        poles: [Audio<V<I>>; POLES],
    }
}

impl<I: Isa> Noise<I> {
    #[inline(always)]
    pub fn render(&mut self, filter: &NoiseFilter, color: NoiseColor, out: &mut Block<I>) {
        let Self { mut generator, mut poles } = *self;
        for out in out {
            generator = generator.wrapping_mul(69_069).wrapping_add(1);
            let white = FullScale::from_bits(generator).times::<Audio>(filter.white);
            *out = white;
            if color == NoiseColor::Pink {
                *out = white.scale(filter.direct);
                for (pole, &(coefficient, weight)) in poles.iter_mut().zip(&filter.poles) {
                    // Rounding to the nearest keeps out DC.
                    *pole += (white - *pole).scale_to_nearest(coefficient);
                    *out += pole.scale(weight);
                }
            }
        }
        *self = Self { generator, poles };
    }
}
