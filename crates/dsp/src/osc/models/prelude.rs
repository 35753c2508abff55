//! The imports and helper functions that oscillator models have in common.

pub use crate::block::{BLOCK, Block};
pub use crate::design::{kaiser, sinc};
pub use crate::math::{Dividend, cos, exp2, read_interpolated, sin, sine, sqrt, triangle};
pub use crate::osc::model::{ModelInfo, OscContext, SyncStyle, Wave};
pub use crate::osc::smooth::SmoothModel;
pub use crate::simd::{Isa, Mask, V};
pub use crate::{curve::Curve, fixed::*, index::within, per_voice, per_voice::Stateless, ramp::Ramp};

use crate::math::polynomial;
use crate::rates::{BAND_RATE, NOMINAL_RATE};

/// A number of harmonics, or any other multiple of the fundamental, s15.16.
pub type Harmonics<T = i32> = Fixed<16, T>;
/// An intermediate result that is about to be clamped to ±1, s12.19. It has room for [`MAX_HARMONICS`].
pub type Stretched<T = i32> = Fixed<19, T>;

pub const NO_HARMONICS: Harmonics = harmonics(0.0);
pub const FUNDAMENTAL: Harmonics = harmonics(1.0);
/// Enough harmonics to fill the band at a pitch of 11 Hz.
pub const MAX_HARMONICS: Harmonics = harmonics(2048.0);
pub const STRETCHED_ONE: Stretched = Fixed::new(1.0);

/// The RMS level of the models made of short pulses. It is 4 dB below a saw's 0.58, because their peaks are higher.
pub const PULSE_LEVEL: Unit = unit(0.37);
/// The normalising gain is clamped to this, however narrow a pulse gets.
const MAX_GAIN: Unit = unit(6.0);

pub const fn harmonics(count: f64) -> Harmonics {
    Fixed::new(count)
}

impl<I: Isa> OscContext<'_, I> {
    /// Returns a frequency as a multiple of the fundamental.
    #[inline(always)]
    pub fn ratio_of(&self, frequency: Step<V<I>>) -> Harmonics<V<I>> {
        frequency.divided_by::<Harmonics>(self.step).min(MAX_HARMONICS)
    }

    #[inline(always)]
    pub fn ratio_of_khz(&self, kilohertz: Unit) -> Harmonics<V<I>> {
        self.ratio_of(self.frequencies.kilohertz.scale(kilohertz).into())
    }

    /// Returns the number of harmonics below a fraction of the sample rate. Every rate from the nominal one up counts
    /// as [`BAND_RATE`], so that a higher rate is cleaner but not brighter.
    #[inline(always)]
    pub fn harmonics_below(&self, fraction: Unit) -> Harmonics<V<I>> {
        let fraction = fraction.scale(const { unit(BAND_RATE / NOMINAL_RATE) });
        let frequency = self.frequencies.nominal_half_rate.scale(fraction).exact_mul::<2>();
        frequency.divided_by::<Harmonics>(self.step).min(MAX_HARMONICS)
    }

    /// Maps a normalized value to a frequency from `min_khz` up by `octaves`, limited to an eighth of the rate.
    #[inline(always)]
    pub fn frequency(&self, normalized: Unit<V<I>>, min_khz: Unit, octaves: i32) -> Step<V<I>> {
        // At a low sample rate, only a quarter of the frequency is sure to fit a `Step`.
        const MAX_QUARTER: Step = step(1.0 / 8.0 / 4.0);
        let quarter =
            exp2(normalized * octaves).times::<Step>(self.frequencies.kilohertz.scale(min_khz).exact_div::<4>());
        quarter.min(MAX_QUARTER) * 4
    }

    /// Maps Shape to a number from `min` to `max`, with a cubic taper.
    #[inline(always)]
    pub fn map_shape(&self, min: Harmonics, max: Harmonics<V<I>>) -> Harmonics<V<I>> {
        min.splat::<I>().lerp(max.max(min), self.shape.scale(self.shape).scale(self.shape))
    }

    /// Returns the lanes that sync resets at this sample.
    #[inline(always)]
    pub fn is_reset(&self, sample: usize) -> Mask<I> {
        match self.resets {
            Some(resets) => resets.samples.contains(sample),
            None => Mask::NONE,
        }
    }

    /// Returns the phase half a sample before `sample`. Averaging a wave there and at the sample puts a null at the
    /// sample rate, the source of aliases below the fundamental.
    #[inline(always)]
    pub fn half_sample_phase(&self, sample: usize) -> Phase<V<I>> {
        self.phases[sample].wrapping_add(self.increment(sample).half())
    }
}

/// Maps a balance to two gains. The first falls over the upper half of the range; the second rises over the lower.
#[inline(always)]
pub fn balance<I: Isa>(normalized: Unit<V<I>>) -> [Unit<V<I>>; 2] {
    [((ONE - normalized) * 2).min(ONE), (normalized * 2).min(ONE)]
}

/// Converts a phase to a number from −1 to 1.
#[inline(always)]
pub fn signed<I: Isa>(phase: Phase<V<I>>) -> Unit<V<I>> {
    phase.exact_mul::<2>().to::<Unit>()
}

/// Returns [`signed`] of the phase times `factor`, clamped to ±1.
#[inline(always)]
pub fn stretch<I: Isa>(phase: Phase<V<I>>, factor: Harmonics<V<I>>) -> Unit<V<I>> {
    phase.exact_mul::<2>().times::<Stretched>(factor).clamp(-STRETCHED_ONE, STRETCHED_ONE).to::<Unit>()
}

/// Converts a number of half cycles to a phase.
#[inline(always)]
pub fn half_cycles<I: Isa>(count: Unit<V<I>>) -> Phase<V<I>> {
    count.exact_div::<2>().wrapping_to::<Phase>()
}

/// Returns ½ + ½ cos πx, a window from x = −1 to 1.
#[inline(always)]
pub fn raised_cosine<I: Isa>(x: Unit<V<I>>) -> Unit<V<I>> {
    (sine(half_cycles(x).wrapping_add(QUARTER_CYCLE)) + ONE).half()
}

#[inline(always)]
pub fn inverse<I: Isa>(x: Harmonics<V<I>>) -> Unit<V<I>> {
    FUNDAMENTAL.divided_by::<Unit>(x)
}

/// Returns the gain that brings a wave of this mean square to the RMS `level`, up to [`MAX_GAIN`].
#[inline(always)]
pub fn gain_for<I: Isa>(level: Unit, power: Unit<V<I>>) -> Unit<V<I>> {
    level.divided_by::<Unit>(sqrt(power.max(ZERO))).min(MAX_GAIN)
}

/// Returns x times a polynomial in x².
#[inline(always)]
pub fn odd_polynomial<I: Isa, const N: usize>(x: Unit<V<I>>, coefficients: [Unit; N]) -> Unit<V<I>> {
    polynomial(x.scale(x), coefficients).scale(x)
}

per_voice! {
    /// The coupled-form oscillator (2.1.1): a rotating complex number.
    pub struct Phasor<I> {
        pub sine: Fine<V<I>>,
        pub cosine: Fine<V<I>>,
    }
}

impl<I: Isa> Phasor<I> {
    #[inline(always)]
    pub fn at(phase: Phase<V<I>>) -> Self {
        Self { sine: sin(phase), cosine: cos(phase) }
    }

    /// Returns the complex product.
    #[inline(always)]
    pub fn rotated_by(self, rotation: Self) -> Self {
        Self {
            sine: self.sine.dot::<Fine>(rotation.cosine, self.cosine, rotation.sine),
            cosine: self.cosine.dot::<Fine>(rotation.cosine, self.sine, -rotation.sine),
        }
    }
}

/// Frei's postfilter, 1 / ((1 − b) + b z⁻¹), which boosts the top octave.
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

/// Adds `fraction` of a wave's first difference to it. This replaces the [`Postfilter`] at high sample rates.
#[inline(always)]
pub fn boost_treble<I: Isa>(fraction: Unit<V<I>>, last_input: &mut Audio<V<I>>, block: &mut Block<I>) {
    /// Only an edge is steeper than this, and the clamp keeps the sum in range at the highest rate.
    const MAX_SLOPE: Audio = unit(2.0);
    for sample in block {
        let slope = *sample - std::mem::replace(last_input, *sample);
        *sample += slope.clamp(-MAX_SLOPE, MAX_SLOPE).scale(fraction);
    }
}

/// Returns Frei's band-limited impulse (1.3), for x from −1 to 1 over its `length` in samples. `cutoff` is in kilohertz
/// at a rate of 48 kHz. `apodize` is the second Kaiser window's depth and β.
#[allow(clippy::float_arithmetic)]
pub fn impulse(x: f64, length: f64, cutoff: f64, beta: f64, apodize: [f64; 2]) -> f64 {
    sinc(cutoff / 48.0 * length * x) * kaiser(x, beta) * (1.0 - apodize[0] * kaiser(x, apodize[1]))
}

/// Returns the four-sample impulse of Frei's Figure 6.
pub fn short_impulse(x: f64) -> f64 {
    impulse(x, 4.0, 15.0, 8.3, [0.5, 0.5])
}

/// The postfilter that compensates for that impulse's droop.
pub const SHORT_IMPULSE_POSTFILTER: Postfilter = Postfilter::new(0.35);
