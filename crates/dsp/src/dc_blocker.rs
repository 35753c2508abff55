//! The DC blocker inside a voice, for an offset that cannot be computed in advance.
//!
//! Such an offset starts and stops with the note. Frei's first-order blocker passes it until it has settled, which is a
//! thump. This second-order Butterworth high-pass undershoots to cancel that, and leaves almost no sub-bass.

use crate::blep::BLEP_DELAY;
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2, TAU};

/// The corner is two octaves below the note, which costs the note 0.02 dB, but is clamped to this range.
const CORNER_HZ: [f64; 2] = [3.0, 22.0];

/// The longest [`OnsetFade`]. It is short, so that the blocker settles while the note is still quiet.
const MAX_FADE_SECONDS: f64 = 0.01;

/// The range of the corner and the slowest fade-in, converted for one sample rate.
#[derive(Clone, Copy)]
pub struct DcBlockerLimits {
    corners: [Step; 2],
    min_fade_rise: Unit,
}

per_voice! {
    /// Fades in the input of a new note's DC blockers. They precede the amp envelope, and must not ring at a sudden
    /// start that the attack is about to hide.
    pub struct OnsetFade<I> {
        /// The gain at the start of the block. It is negative until the note leaves the BLEP buffer, and stops at 1.
        gain: Unit<V<I>>,
        rise: Unit<V<I>>,
    }

    pub struct DcBlocker<I> {
        /// The band-pass state times the damping, which saves the loop a multiplication.
        band: Audio<V<I>>,
        low: Audio<V<I>>,
    }
}

impl DcBlockerLimits {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        Self {
            corners: CORNER_HZ.map(|hertz| step(hertz / rate)),
            min_fade_rise: unit(1.0 / (MAX_FADE_SECONDS * rate)),
        }
    }
}

impl<I: Isa> OnsetFade<I> {
    /// Starts the fade in `lanes`. `attack` is the amp envelope's rise per sample.
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, limits: DcBlockerLimits, attack: Fine<V<I>>) {
        self.rise = lanes.select(attack.to::<Unit>().max(limits.min_fade_rise), self.rise);
        self.gain = lanes.select(self.rise * -(BLEP_DELAY as i32), self.gain);
    }

    /// Advances by one block.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.gain = (self.gain + self.rise * BLOCK as i32).min(ONE);
    }
}

impl<I: Isa> DcBlocker<I> {
    /// Filters the block in place. `pitch` is the lowest frequency in the signal.
    #[inline(always)]
    pub fn process(&mut self, limits: DcBlockerLimits, pitch: Step<V<I>>, onset: OnsetFade<I>, block: &mut Block<I>) {
        let [min_corner, max_corner] = limits.corners;
        let corner = pitch.floor_div::<4>().clamp(min_corner, max_corner);
        let band_gain = corner.times::<Fine>(const { unit(TAU * SQRT_2) });
        let low_gain = corner.times::<Fine>(const { unit(TAU * FRAC_1_SQRT_2) });
        let Self { mut band, mut low } = *self;
        let mut gain = onset.gain;
        let is_starting = (gain.lt(ONE) & !onset.rise.is_zero()).any();
        for sample in block {
            let mut input = *sample;
            if is_starting {
                gain += onset.rise;
                input = input.scale(gain.clamp(ZERO, ONE));
            }
            let dc_offset = low + band;
            low += band.scale_to_nearest(low_gain);
            band += (input - dc_offset).scale_to_nearest(band_gain);
            *sample -= dc_offset;
        }
        *self = Self { band, low };
    }
}
