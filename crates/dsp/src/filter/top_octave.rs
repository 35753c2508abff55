//! Gives a filter at a high sample rate the top octave that it has at 44.1 and 48 kHz.
//!
//! The bilinear transform puts a low-pass's zeros at half the rate, so at those rates its slope
//! steepens above 8 kHz. At a higher rate, one more flat low-pass takes their place.

use crate::fixed::*;
use crate::math::Dividend;
use crate::rates::BAND_RATE;
use crate::simd::{Isa, V};

/// Below this rate the difference is under half a decibel.
const LOWEST_RATE: f64 = 52_000.0;
/// The corner that stands in for one, two, three and four zeros, fitted to the power in each octave.
const CORNERS_HZ: [f64; 4] = [12_400.0, 9_900.0, 8_900.0, 8_200.0];
/// The zeros leave the pass band alone, so the corner rises with the cutoff: fourfold at this one.
const KNEE_HZ: f64 = 19_000.0;
/// A high-pass lets less through below a high cutoff there. Its corner rises by the square of the
/// cutoff over this, and by a fifth at most.
const HIGHPASS_KNEE_HZ: f64 = 21_000.0;
const HIGHEST_CORNER: Step = step(0.45);

#[derive(Clone, Copy)]
pub struct TopOctave {
    corners: [Step; CORNERS_HZ.len()],
    knee: Step,
    highpass_knee: Step,
}

impl TopOctave {
    /// `None` at the usual rates and below.
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Option<Self> {
        // The zeros at half the real rate do a part of the work.
        let left_to_do = libm::sqrt(1.0 - libm::pow(BAND_RATE / rate, 2.0));
        let corner = |hertz: f64| step(hertz / left_to_do / rate).min(HIGHEST_CORNER);
        (rate >= LOWEST_RATE).then(|| Self {
            corners: CORNERS_HZ.map(corner),
            knee: step(KNEE_HZ / rate),
            highpass_knee: corner(HIGHPASS_KNEE_HZ),
        })
    }

    /// The higher corner with which the second section of a high-pass makes up for both.
    #[inline(always)]
    pub fn highpass_corner<I: Isa>(&self, cutoff: Step<V<I>>) -> Step<V<I>> {
        let nearness = cutoff.over::<Unit>(self.highpass_knee.splat::<I>());
        let rise = nearness.scale(nearness).min(ONE / 5);
        (cutoff + cutoff.scale(rise)).min(HIGHEST_CORNER)
    }

    /// For a filter with from one to four such zeros.
    #[inline(always)]
    pub fn corner<I: Isa>(&self, zeros: usize, cutoff: Step<V<I>>) -> Step<V<I>> {
        let nearness = cutoff.over::<Unit>(self.knee.splat::<I>());
        let root = nearness.scale(nearness) + ONE;
        let corner = root.scale(root).scale(self.corners[crate::index::within(zeros - 1, CORNERS_HZ.len())]);
        corner.min(HIGHEST_CORNER.to::<Unit>()).to::<Step>()
    }
}
