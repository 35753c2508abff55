//! Everything that is worked out ahead, in floating point through `libm`, so that it is the same
//! on every platform.
#![allow(clippy::float_arithmetic)]

use super::adsr::EnvelopeRates;
use super::blep::Residuals;
use super::filter::LadderTuning;
use super::fixed::*;
use super::math::interpolate;
use super::simd::{Isa, V};
use super::volts::{self, StepTable};
use super::{BLOCK, osc};
use std::f64::consts::TAU;
use std::sync::LazyLock;

/// The longest envelope stage, glide or fade-in, in seconds.
pub const LONGEST_TIME: f64 = 30.0;
/// Below this many seconds a time knob is linear, above it exponential. That lets it reach zero.
pub const TIME_KNEE: f64 = 0.002;

/// A function of a knob position, in 256 straight pieces.
pub struct Curve([i32; 257]);

impl Curve {
    const INDEX_BITS: u32 = 8;

    pub fn new(function: impl Fn(f64) -> i32) -> Self {
        Self(std::array::from_fn(|i| function(i as f64 / 256.0)))
    }

    /// A function of the seconds that a time knob shows.
    pub fn of_time(function: impl Fn(f64) -> i32) -> Self {
        let ratio = 1.0 + LONGEST_TIME / TIME_KNEE;
        Self::new(|position| function(TIME_KNEE * (libm::pow(ratio, position) - 1.0)))
    }

    /// A function of the value of a knob that runs exponentially over `range`.
    pub fn exponential([low, high]: [f64; 2], function: impl Fn(f64) -> i32) -> Self {
        Self::new(|position| function(low * libm::pow(high / low, position)))
    }

    #[inline(always)]
    pub fn at(&self, position: Unit) -> i32 {
        let index = (position >> (UNIT_BITS - Self::INDEX_BITS)).clamp(0, 255) as usize;
        let fraction = (position - ((index as i32) << (UNIT_BITS - Self::INDEX_BITS))) << Self::INDEX_BITS;
        lerp(self.0[index], self.0[index + 1], fraction)
    }

    /// [`Self::at`] for positions that differ between voices.
    #[inline(always)]
    pub fn at_each<I: Isa>(&self, position: Unit<V<I>>) -> V<I> {
        let fraction = position.shift_left_by(Self::INDEX_BITS as i32) & (ONE - 1);
        interpolate(&self.0, position >> (UNIT_BITS - Self::INDEX_BITS), fraction)
    }
}

/// The tables that do not depend on the sample rate. All instances read the same copy.
pub struct Shared {
    pub residuals: Residuals,
    pub waves: osc::WaveTables,
    /// SubSyn's logarithmic potentiometer, x^2.8, as a [`Unit`].
    pub log_pot: Curve,
    pub ladder: LadderTuning,
}

static SHARED: LazyLock<Shared> = LazyLock::new(|| Shared {
    residuals: Residuals::new(),
    waves: osc::WaveTables::new(),
    log_pot: Curve::new(|x| unit(libm::pow(x, 2.8))),
    ladder: LadderTuning::new(),
});

/// The tables for one sample rate.
pub struct Tables {
    pub shared: &'static Shared,
    pub steps: StepTable,
    pub per_sample: EnvelopeRates,
    pub per_block: EnvelopeRates,
    /// The step of 1 kHz, for frequencies that do not follow the key.
    pub kilohertz: Step,
    /// The step of half the sample rate, or of 24 kHz if that is lower.
    pub nominal_half_rate: Step,
    /// The highest filter cutoff: 20 kHz, or less where the sample rate is too low for that.
    pub highest_cutoff: Volts,
    /// The one-pole coefficient of a DC trap inside a voice: 5 Hz, as Frei suggests.
    pub voice_trap: Fine,
    /// The one-pole coefficient of the wideband phase-modulation filter: 1 kHz.
    pub wideband: Fine,
}

impl Tables {
    pub fn new(rate: f64) -> Self {
        Self {
            shared: &SHARED,
            steps: StepTable::new(rate),
            per_sample: EnvelopeRates::new(rate),
            per_block: EnvelopeRates::new(rate / BLOCK as f64),
            kilohertz: step(1000.0 / rate),
            nominal_half_rate: step((24_000.0 / rate).min(0.5)),
            highest_cutoff: volts::from_hertz((0.46 * rate).min(20_000.0)),
            voice_trap: one_pole(5.0, rate),
            wideband: one_pole(1000.0, rate),
        }
    }
}

/// The share of the remaining distance that a one-pole low-pass covers in each update.
pub fn one_pole(corner_hz: f64, updates_per_second: f64) -> Fine {
    fine(-libm::expm1(-TAU * corner_hz / updates_per_second))
}

/// The Kaiser window for x from −1 to 1.
pub fn kaiser(x: f64, beta: f64) -> f64 {
    let bessel = |z: f64| {
        let (mut sum, mut term) = (1.0, 1.0);
        for k in 1..32 {
            term *= z * z / f64::from(4 * k * k);
            sum += term;
        }
        sum
    };
    bessel(beta * libm::sqrt((1.0 - x * x).max(0.0))) / bessel(beta)
}

/// sin(πx) / πx.
pub fn sinc(x: f64) -> f64 {
    let angle = 0.5 * TAU * x;
    if x == 0.0 { 1.0 } else { libm::sin(angle) / angle }
}

/// The running integral of evenly spaced samples by the trapezoid rule, starting from zero.
pub fn integrate(samples: &[f64], spacing: f64) -> Vec<f64> {
    let sums = samples.windows(2).scan(0.0, |sum, pair| {
        *sum += 0.5 * (pair[0] + pair[1]) * spacing;
        Some(*sum)
    });
    std::iter::once(0.0).chain(sums).collect()
}

/// The response of a filter to a step, from its response to an impulse. It ends at exactly 1.
pub fn step_response(impulse: &[f64]) -> Vec<f64> {
    let sums = integrate(impulse, 1.0);
    let total = sums[sums.len() - 1];
    sums.into_iter().map(|sum| sum / total).collect()
}
