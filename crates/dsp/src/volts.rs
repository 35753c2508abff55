//! Converts a pitch in volts, at 1 V/octave, to a phase increment. This is SubSyn's method, for any sample rate.

use crate::fixed::*;
use crate::math::read_interpolated;
use crate::per_voice;
use crate::simd::{Isa, V};

/// The frequency of 0 V.
const ZERO_VOLT_HZ: f64 = 15.0;
/// The table entries per octave: one for each step of SubSyn's s4.11 volts.
pub const ENTRIES: usize = 2048;
/// Lower pitches are clamped to this, about 0.004 Hz.
const MIN_VOLTS: Volts = unit(-12.0);

#[allow(clippy::float_arithmetic)]
pub fn from_hertz(hertz: f64) -> Volts {
    unit(libm::log2(hertz / ZERO_VOLT_HZ))
}

#[allow(clippy::float_arithmetic)]
pub fn to_hertz(volts: Volts) -> f64 {
    ZERO_VOLT_HZ * libm::exp2(volts.real())
}

/// The phase increments of one octave. Other octaves are derived by shifting.
pub struct StepTable {
    /// Unsigned, with the first entry between ¼ and ½, and one extra entry for interpolation.
    steps: Vec<Step>,
    /// The voltage of the first entry. SubSyn fixes this at 10, which overflows at low sample rates.
    octave: i32,
    /// Higher pitches are clamped to this, just under Nyquist.
    max_volts: Volts,
}

impl StepTable {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        let (mantissa, exponent) = libm::frexp(ZERO_VOLT_HZ / rate);
        let entry = |i: usize| libm::ldexp(mantissa * libm::exp2(i as f64 / ENTRIES as f64), Step::<i32>::FRACTION - 1);
        Self {
            steps: (0..=ENTRIES).map(|i| Step::from_bits(entry(i).round() as u32 as i32)).collect(),
            octave: -1 - exponent,
            max_volts: from_hertz(0.499 * rate),
        }
    }

    #[inline(always)]
    pub fn step<I: Isa>(&self, volts: Volts<V<I>>) -> Step<V<I>> {
        let volts = volts.clamp(MIN_VOLTS, self.max_volts);
        let in_top_octave = read_interpolated(&self.steps, volts.fract::<Volts>().exact_mul::<ENTRIES>());
        in_top_octave.halved_to_nearest(V::from(self.octave) - volts.floor())
    }
}

per_voice! {
    /// Caches the last lookup in a [`StepTable`]. Most pitches are constant, and gathers are slow.
    pub struct StepCache<I> {
        volts: Volts<V<I>>,
        /// Zero in a lane that has been cleared.
        step: Step<V<I>>,
    }
}

impl<I: Isa> StepCache<I> {
    /// Returns [`StepTable::step`], from the cache if no lane's pitch has changed.
    #[inline(always)]
    pub fn step(&mut self, table: &StepTable, volts: Volts<V<I>>) -> Step<V<I>> {
        if (!volts.eq(self.volts) | self.step.is_zero()).any() {
            std::hint::cold_path();
            *self = Self { volts, step: table.step(volts) };
        }
        self.step
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{InstructionSet, SimdTask};

    struct StepOf(f64, f64);

    impl SimdTask for StepOf {
        type Output = i32;
        fn run<I: Isa>(self) -> i32 {
            StepTable::new(self.1).step::<I>(from_hertz(self.0).into())[0].to_bits()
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
