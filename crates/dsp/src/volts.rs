//! SubSyn's voltage-to-step converter, for any sample rate.

use super::fixed::*;
use super::math::interpolate;
use super::simd::{Isa, V};

/// The frequency of 0 V.
const ZERO_VOLT_HZ: f64 = 15.0;
/// Index bits of the table, and the fraction bits of SubSyn's s4.11 volts.
pub const TABLE_BITS: u32 = 11;
/// About 0.004 Hz: lower pitches stop here.
const LOWEST: Volts = -12 * ONE;

/// The voltage of a frequency.
#[allow(clippy::float_arithmetic)]
pub fn from_hertz(hertz: f64) -> Volts {
    unit(libm::log2(hertz / ZERO_VOLT_HZ))
}

/// The frequency of a voltage.
#[allow(clippy::float_arithmetic)]
pub fn to_hertz(volts: Volts) -> f64 {
    ZERO_VOLT_HZ * libm::exp2(real(volts))
}

/// The steps of one octave. Every other octave is a shift away.
pub struct StepTable {
    /// Unsigned, with the first entry from 2³⁰ to 2³¹, and one entry more for interpolation.
    steps: Vec<i32>,
    /// The whole volts that the entries stand for. SubSyn fixes this at 10, which overflows at low
    /// sample rates.
    octave: i32,
    /// Just under half the sample rate: higher pitches stop here.
    highest: Volts,
}

impl StepTable {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        let size = f64::from(1 << TABLE_BITS);
        let (mantissa, exponent) = libm::frexp(ZERO_VOLT_HZ / rate);
        let entry = |i| libm::ldexp(mantissa * libm::exp2(f64::from(i) / size), 31).round();
        Self {
            steps: (0..=1 << TABLE_BITS).map(|i| entry(i) as u32 as i32).collect(),
            octave: -1 - exponent,
            highest: from_hertz(0.499 * rate),
        }
    }

    #[inline(always)]
    pub fn step<I: Isa>(&self, volts: Volts<V<I>>) -> Step<V<I>> {
        let volts = volts.clamp(LOWEST, self.highest);
        let index = (volts & (ONE - 1)) >> (UNIT_BITS - TABLE_BITS);
        let fraction = volts.shift_left_by(TABLE_BITS as i32) & (ONE - 1);
        let entry = interpolate(&self.steps, index, fraction);
        let shift = V::from(self.octave) - (volts >> UNIT_BITS);
        entry.shift_right_unsigned(shift) + (entry.shift_right_unsigned(shift - 1) & 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, Job};

    struct StepOf(f64, f64);

    impl Job for StepOf {
        type Output = i32;
        fn run<I: Isa>(self) -> i32 {
            StepTable::new(self.1).step::<I>(from_hertz(self.0).into())[0]
        }
    }

    fn step_of(hertz: f64, rate: f64) -> i32 {
        InstructionSet::best().dispatch(StepOf(hertz, rate))
    }

    #[test]
    fn the_steps_are_subsyns_examples() {
        assert_eq!(step_of(15.0, 48_000.0), 0x0014_7AE1);
        // 440 Hz lies between two voltages, whose steps are 1.6 apart.
        assert!((step_of(440.0, 48_000.0) - 0x0258_BF26).abs() <= 1);
    }

    #[test]
    fn every_rate_reaches_from_key_zero_to_half_the_rate() {
        for rate in [8_000.0, 22_050.0, 30_720.0, 44_100.5, 768_000.0] {
            for hertz in [8.176, 100.0, 0.3 * rate, 0.49 * rate] {
                let exact = hertz / rate * 2f64.powi(32);
                assert!((f64::from(step_of(hertz, rate)) - exact).abs() < 0.6 + exact * 1e-7);
            }
            assert_eq!(step_of(rate, rate), step_of(0.499 * rate, rate));
        }
    }
}
