//! What the models without edges share.

pub use crate::fixed::*;
pub use crate::math::{divide, sine, sqrt};
pub use crate::osc::model::{Memory, ModelInfo, SmoothModel, Tone, Wave};
pub use crate::simd::{Isa, Mask, V};
pub use crate::{BLOCK, Block};

use crate::math::{exp2, polynomial};

/// A number of harmonics, or any other multiple of the fundamental, s15.16.
pub type Harmonics<T = i32> = T;
pub const HARMONIC_BITS: u32 = 16;
/// Enough for the whole band at 11 Hz.
const MOST_HARMONICS: Harmonics = 2048 << HARMONIC_BITS;

/// The RMS level of the models that are made of short pulses. A saw has 0.58; they stay 4 dB
/// under it, because their peaks are so much higher.
pub const PULSE_LEVEL: Unit = unit(0.37);
/// No pulse is higher than this, however thin it gets.
pub const HIGHEST_PULSE: Unit = 6 * ONE;

pub const fn harmonics(count: f64) -> Harmonics {
    fixed(count, HARMONIC_BITS)
}

impl<I: Isa> Tone<'_, I> {
    /// A frequency as a multiple of the fundamental.
    #[inline(always)]
    pub fn multiple(&self, frequency: Step<V<I>>) -> Harmonics<V<I>> {
        divide(frequency, self.step, HARMONIC_BITS).min(MOST_HARMONICS)
    }

    /// The harmonics below a share of the sample rate, from 0 to 1. A higher rate than 48 kHz counts
    /// as that, so that it makes a sound cleaner and not brighter.
    #[inline(always)]
    pub fn harmonics_below(&self, share: Unit) -> Harmonics<V<I>> {
        divide(scale(self.tables.nominal_half_rate, share), self.step, HARMONIC_BITS + 1).min(MOST_HARMONICS)
    }

    /// A frequency that rises from `lowest` kilohertz by `octaves` along a knob, up to an eighth of the rate.
    #[inline(always)]
    pub fn frequency(&self, knob: Unit<V<I>>, lowest: Unit, octaves: i32) -> Step<V<I>> {
        let quarter = exp2(knob * octaves).mul_shift(scale(self.tables.kilohertz, lowest), UNIT_BITS + 2);
        quarter.min(const { step(1.0 / 32.0) }) << 2
    }

    /// Shape as a number from `least` to `most`. Its middle is an eighth of the way.
    #[inline(always)]
    pub fn widen(&self, least: Harmonics, most: Harmonics<V<I>>) -> Harmonics<V<I>> {
        V::from(least).lerp(most.max(least), self.shape.scale(self.shape).scale(self.shape))
    }

    /// The lanes that a master has restarted at this sample.
    #[inline(always)]
    pub fn is_reset(&self, sample: usize) -> Mask<I> {
        match self.resets {
            Some(resets) => resets.samples.shift_left_by(31 - sample as i32) >> 31,
            None => 0.into(),
        }
    }

    /// The phase half a sample before `sample`. The mean of a wave there and at the sample has a
    /// null at the sample rate, where the aliases below the fundamental come from.
    #[inline(always)]
    pub fn phase_between(&self, sample: usize) -> Phase<V<I>> {
        self.phases[sample].wrapping_add(self.phases[sample + 1].wrapping_sub(self.phases[sample]) >> 1)
    }
}

/// A phase as a number from −1 to 1.
#[inline(always)]
pub fn signed<I: Isa>(phase: Phase<V<I>>) -> Unit<V<I>> {
    phase >> (31 - UNIT_BITS)
}

/// `phase` times `factor`, held within a cycle's two ends, as a number from −1 to 1.
#[inline(always)]
pub fn stretch<I: Isa>(phase: Phase<V<I>>, factor: Harmonics<V<I>>) -> Unit<V<I>> {
    // s12.19 holds the largest factor.
    phase.mul_shift(factor, 31 + HARMONIC_BITS - 19).clamp(-1 << 19, 1 << 19) << (UNIT_BITS - 19)
}

/// The phase of a number of half cycles.
#[inline(always)]
pub fn half_cycles<I: Isa>(count: Unit<V<I>>) -> Phase<V<I>> {
    count.shift_left_by(31 - UNIT_BITS as i32)
}

/// 1 / x.
#[inline(always)]
pub fn inverse<I: Isa>(x: Harmonics<V<I>>) -> Unit<V<I>> {
    divide(1 << HARMONIC_BITS, x, UNIT_BITS)
}

/// The gain that brings a wave of this mean square to `level`, within [`HIGHEST_PULSE`].
#[inline(always)]
pub fn gain_for<I: Isa>(level: Unit, power: Unit<V<I>>) -> Unit<V<I>> {
    divide(level, sqrt(power.max(0)), UNIT_BITS).min(HIGHEST_PULSE)
}

/// x times a polynomial in x².
#[inline(always)]
pub fn odd_polynomial<I: Isa, const N: usize>(x: Unit<V<I>>, coefficients: [Unit; N]) -> Unit<V<I>> {
    polynomial(x.scale(x), coefficients, UNIT_BITS).scale(x)
}

/// Frei's postfilter, 1 / ((1 − b) + b z⁻¹), which lifts the top octave.
#[inline(always)]
pub fn postfilter<I: Isa>(block: &mut Block<I>, state: &mut Audio<V<I>>, [gain, feedback]: [Unit; 2]) {
    let mut last = *state;
    for sample in block {
        last = sample.dot(gain.into(), last, feedback.into(), UNIT_BITS);
        *sample = last;
    }
    *state = last;
}

/// The coefficients of [`postfilter`].
#[allow(clippy::float_arithmetic)]
pub const fn lift(b: f64) -> [Unit; 2] {
    [unit(1.0 / (1.0 - b)), unit(-b / (1.0 - b))]
}

/// A band-limited impulse of Frei's (1.3), for x from −1 to 1 over its `length` in samples. The
/// cutoff is in kilohertz at a rate of 48. `apodize` is the second window's depth and parameter.
#[allow(clippy::float_arithmetic)]
pub fn impulse(x: f64, length: f64, cutoff: f64, beta: f64, apodize: [f64; 2]) -> f64 {
    use crate::tables::{kaiser, sinc};
    sinc(cutoff / 48.0 * length * x) * kaiser(x, beta) * (1.0 - apodize[0] * kaiser(x, apodize[1]))
}

/// The four-sample impulse of his Figure 6.
pub fn short_impulse(x: f64) -> f64 {
    impulse(x, 4.0, 15.0, 8.3, [0.5, 0.5])
}

/// What makes up for that impulse's droop.
pub const SHORT_IMPULSE_LIFT: [Unit; 2] = lift(0.35);
