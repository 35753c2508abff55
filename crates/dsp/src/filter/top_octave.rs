//! Matches a filter's top octave at high sample rates to its response at 44.1 and 48 kHz.
//!
//! The bilinear transform puts a low-pass's zeros at Nyquist, so at those rates its slope steepens above 8 kHz. At a
//! higher rate, an extra maximally flat low-pass imitates them.

use crate::fixed::*;
use crate::math::Dividend;
use crate::rates::BAND_RATE;
use crate::simd::{Isa, V};

/// Below this sample rate the correction would be under half a decibel.
const MIN_RATE: f64 = 52_000.0;
/// The corners that imitate one, two, three and four zeros, fitted to the power in each octave.
const CORNERS_HZ: [f64; 4] = [12_400.0, 9_900.0, 8_900.0, 8_200.0];
/// The zeros do not affect the pass band, so the corner rises with the cutoff. At this cutoff it is four times higher.
const KNEE_HZ: f64 = 19_000.0;
/// At 44.1 and 48 kHz, a high-pass with a high cutoff attenuates more. To match that, its corner rises by the square of
/// (cutoff / this frequency), and by a fifth at most.
const HIGHPASS_KNEE_HZ: f64 = 21_000.0;
const MAX_CORNER: Step = step(0.45);

#[derive(Clone, Copy)]
pub struct TopOctave {
    corners: [Step; CORNERS_HZ.len()],
    knee: Step,
    highpass_knee: Step,
}

impl TopOctave {
    /// Returns `None` at sample rates that need no correction.
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Option<Self> {
        // The zeros at the real Nyquist frequency already provide part of the roll-off.
        let remainder = libm::sqrt(1.0 - libm::pow(BAND_RATE / rate, 2.0));
        let corner = |hertz: f64| step(hertz / remainder / rate).min(MAX_CORNER);
        (rate >= MIN_RATE).then(|| Self {
            corners: CORNERS_HZ.map(corner),
            knee: step(KNEE_HZ / rate),
            highpass_knee: corner(HIGHPASS_KNEE_HZ),
        })
    }

    /// Returns the raised corner with which the second section of a high-pass compensates for both sections.
    #[inline(always)]
    pub fn highpass_corner<I: Isa>(&self, cutoff: Step<V<I>>) -> Step<V<I>> {
        let ratio = cutoff.divided_by::<Unit>(self.highpass_knee.splat::<I>());
        let rise = ratio.scale(ratio).min(ONE / 5);
        (cutoff + cutoff.scale(rise)).min(MAX_CORNER)
    }

    /// Returns the extra low-pass's corner, for a filter with one to four zeros at Nyquist.
    #[inline(always)]
    pub fn corner<I: Isa>(&self, zeros: usize, cutoff: Step<V<I>>) -> Step<V<I>> {
        let ratio = cutoff.divided_by::<Unit>(self.knee.splat::<I>());
        let root = ratio.scale(ratio) + ONE;
        let corner = root.scale(root).scale(self.corners[crate::index::within(zeros - 1, CORNERS_HZ.len())]);
        corner.min(MAX_CORNER.to::<Unit>()).to::<Step>()
    }
}
