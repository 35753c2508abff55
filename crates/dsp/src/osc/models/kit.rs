//! What the models without edges share.

pub use crate::block::{BLOCK, Block};
pub use crate::fixed::*;
pub use crate::math::{Dividend, sine, sqrt};
pub use crate::osc::model::{ModelInfo, Tone, Wave};
pub use crate::osc::smooth::SmoothModel;
pub use crate::per_voice;
pub use crate::simd::{Isa, Mask, V};

use crate::design::{kaiser, sinc};
use crate::math::{exp2, polynomial};
use crate::rates::{BAND_RATE, NOMINAL_RATE};

/// A number of harmonics, or any other multiple of the fundamental, s15.16.
pub type Harmonics<T = i32> = Fixed<16, T>;
/// A number that is about to be clamped to ±1, s12.19: room for the most harmonics.
pub type Stretched<T = i32> = Fixed<19, T>;

pub const NO_HARMONICS: Harmonics = harmonics(0.0);
pub const FUNDAMENTAL: Harmonics = harmonics(1.0);
/// Enough for the whole band at 11 Hz.
pub const MOST_HARMONICS: Harmonics = harmonics(2048.0);
pub const STRETCHED_ONE: Stretched = Fixed::new(1.0);

/// The RMS level of the models that are made of short pulses. A saw has 0.58; they stay 4 dB
/// under it, because their peaks are so much higher.
pub const PULSE_LEVEL: Unit = unit(0.37);
/// No pulse is higher than this, however thin it gets.
const HIGHEST_PULSE: Unit = unit(6.0);

pub const fn harmonics(count: f64) -> Harmonics {
    Fixed::new(count)
}

impl<I: Isa> Tone<'_, I> {
    /// A frequency as a multiple of the fundamental.
    #[inline(always)]
    pub fn multiple(&self, frequency: Step<V<I>>) -> Harmonics<V<I>> {
        frequency.over::<Harmonics>(self.step).min(MOST_HARMONICS)
    }

    /// The same for a frequency in kilohertz.
    #[inline(always)]
    pub fn multiple_at(&self, kilohertz: Unit) -> Harmonics<V<I>> {
        self.multiple(self.frequencies.kilohertz.scale(kilohertz).into())
    }

    /// The harmonics below a share of the sample rate, from 0 to 1. Every rate from the nominal
    /// one up counts as [`BAND_RATE`], so that it is cleaner and not brighter.
    #[inline(always)]
    pub fn harmonics_below(&self, share: Unit) -> Harmonics<V<I>> {
        let share = share.scale(const { unit(BAND_RATE / NOMINAL_RATE) });
        let frequency = self.frequencies.nominal_half_rate.scale(share).exact_mul::<2>();
        frequency.over::<Harmonics>(self.step).min(MOST_HARMONICS)
    }

    /// A frequency that rises from `lowest` kilohertz by `octaves` along a knob, up to an eighth of the rate.
    #[inline(always)]
    pub fn frequency(&self, knob: Unit<V<I>>, lowest: Unit, octaves: i32) -> Step<V<I>> {
        // At a low rate only a quarter of it is sure to fit a step.
        const HIGHEST_QUARTER: Step = step(1.0 / 8.0 / 4.0);
        let quarter = exp2(knob * octaves).times::<Step>(self.frequencies.kilohertz.scale(lowest).exact_div::<4>());
        quarter.min(HIGHEST_QUARTER) * 4
    }

    /// Shape as a number from `least` to `most`. Its middle is an eighth of the way.
    #[inline(always)]
    pub fn widen(&self, least: Harmonics, most: Harmonics<V<I>>) -> Harmonics<V<I>> {
        least.splat::<I>().lerp(most.max(least), self.shape.scale(self.shape).scale(self.shape))
    }

    /// The lanes that a master has restarted at this sample.
    #[inline(always)]
    pub fn is_reset(&self, sample: usize) -> Mask<I> {
        match self.resets {
            Some(resets) => resets.samples.contains(sample),
            None => Mask::NONE,
        }
    }

    /// The phase half a sample before `sample`. The mean of a wave there and at the sample has a
    /// null at the sample rate, where the aliases below the fundamental come from.
    #[inline(always)]
    pub fn phase_between(&self, sample: usize) -> Phase<V<I>> {
        self.phases[sample].wrapping_add(self.travel(sample).half())
    }
}

/// A knob as two levels: the first falls over its upper half, and the second rises over its lower.
#[inline(always)]
pub fn balance<I: Isa>(knob: Unit<V<I>>) -> [Unit<V<I>>; 2] {
    [((ONE - knob) * 2).min(ONE), (knob * 2).min(ONE)]
}

/// A phase as a number from −1 to 1.
#[inline(always)]
pub fn signed<I: Isa>(phase: Phase<V<I>>) -> Unit<V<I>> {
    phase.exact_mul::<2>().to::<Unit>()
}

/// `phase` times `factor`, held within a cycle's two ends, as a number from −1 to 1.
#[inline(always)]
pub fn stretch<I: Isa>(phase: Phase<V<I>>, factor: Harmonics<V<I>>) -> Unit<V<I>> {
    phase.exact_mul::<2>().times::<Stretched>(factor).clamp(-STRETCHED_ONE, STRETCHED_ONE).to::<Unit>()
}

/// The phase of a number of half cycles.
#[inline(always)]
pub fn half_cycles<I: Isa>(count: Unit<V<I>>) -> Phase<V<I>> {
    count.exact_div::<2>().wrapping_to::<Phase>()
}

/// ½ + ½ cos πx: a bump from x = −1 to 1.
#[inline(always)]
pub fn raised_cosine<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    (sine(half_cycles(x).wrapping_add(QUARTER_CYCLE)) + ONE).half()
}

/// 1 / x.
#[inline(always)]
pub fn inverse<I: Isa>(x: Harmonics<V<I>>) -> Unit<V<I>> {
    FUNDAMENTAL.over::<Unit>(x)
}

/// The gain that brings a wave of this mean square to `level`, within [`HIGHEST_PULSE`].
#[inline(always)]
pub fn gain_for<I: Isa>(level: Unit, power: Unit<V<I>>) -> Unit<V<I>> {
    level.over::<Unit>(sqrt(power.max(ZERO))).min(HIGHEST_PULSE)
}

/// x times a polynomial in x².
#[inline(always)]
pub fn odd_polynomial<I: Isa, const N: usize>(x: Unit<V<I>>, coefficients: [Unit; N]) -> Unit<V<I>> {
    polynomial(x.scale(x), coefficients).scale(x)
}

per_voice! {
    /// The coupled-form oscillator (2.1.1): a point that turns about the origin.
    pub struct Phasor<I> {
        pub sine: Fine<V<I>>,
        pub cosine: Fine<V<I>>,
    }
}

impl<I: Isa> Phasor<I> {
    #[inline(always)]
    pub fn at(phase: Phase<V<I>>) -> Self {
        Self { sine: crate::math::sin(phase), cosine: crate::math::cos(phase) }
    }

    /// The complex product.
    #[inline(always)]
    pub fn turned_by(self, turn: Self) -> Self {
        Self {
            sine: self.sine.dot::<Fine>(turn.cosine, self.cosine, turn.sine),
            cosine: self.cosine.dot::<Fine>(turn.cosine, self.sine, -turn.sine),
        }
    }
}

/// Frei's postfilter, 1 / ((1 − b) + b z⁻¹), which lifts the top octave.
#[derive(Clone, Copy)]
pub struct Postfilter {
    gain: Unit,
    feedback: Unit,
}

impl Postfilter {
    #[allow(clippy::float_arithmetic)]
    pub const fn new(b: f64) -> Self {
        Self { gain: unit(1.0 / (1.0 - b)), feedback: unit(-b / (1.0 - b)) }
    }

    #[inline(always)]
    pub fn process<I: Isa>(self, last_output: &mut Audio<V<I>>, block: &mut Block<I>) {
        let mut last = *last_output;
        for sample in block {
            last = sample.dot::<Audio>(self.gain, last, self.feedback);
            *sample = last;
        }
        *last_output = last;
    }
}

/// Adds `share` of a wave's slope to it, for [`Frequencies::lift`](crate::osc::model::Frequencies::lift).
#[inline(always)]
pub fn lift<I: Isa>(share: Unit<V<I>>, last_input: &mut Audio<V<I>>, block: &mut Block<I>) {
    /// Only an edge is steeper, and with this the sum fits at the highest rate.
    const STEEPEST: Audio = unit(2.0);
    for sample in block {
        let slope = *sample - std::mem::replace(last_input, *sample);
        *sample += slope.clamp(-STEEPEST, STEEPEST).scale(share);
    }
}

/// A band-limited impulse of Frei's (1.3), for x from −1 to 1 over its `length` in samples. The
/// cutoff is in kilohertz at a rate of 48. `apodize` is the second window's depth and parameter.
#[allow(clippy::float_arithmetic)]
pub fn impulse(x: f64, length: f64, cutoff: f64, beta: f64, apodize: [f64; 2]) -> f64 {
    sinc(cutoff / 48.0 * length * x) * kaiser(x, beta) * (1.0 - apodize[0] * kaiser(x, apodize[1]))
}

/// The four-sample impulse of his Figure 6.
pub fn short_impulse(x: f64) -> f64 {
    impulse(x, 4.0, 15.0, 8.3, [0.5, 0.5])
}

/// What makes up for that impulse's droop.
pub const SHORT_IMPULSE_POSTFILTER: Postfilter = Postfilter::new(0.35);
