//! The DC trap inside a voice, for a bias that has no formula.
//!
//! Such a bias comes and goes with the note. Frei's first-order trap lets it through until it has
//! caught up, which is a thump. A Butterworth high-pass takes back what it has let through, so that
//! next to nothing is left in the lowest octaves.

use crate::blep::BUS_DELAY;
use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, Mask, V};
use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2, TAU};

/// The corner lies two octaves below the note, where it takes 0.02 dB from it, but within this range.
const CORNER_HZ: [f64; 2] = [3.0, 22.0];

/// An [`Onset`] lasts no longer than this many seconds, so that the bias is caught while it is quiet.
const LONGEST_ONSET: f64 = 0.01;

/// Those limits at one sample rate.
#[derive(Clone, Copy)]
pub struct TrapRange {
    corners: [Step; 2],
    slowest_onset: Unit,
}

per_voice! {
    /// How much of a new note its traps get to hear. They come before the amp envelope, and must not
    /// answer a sudden start that its attack is about to hide.
    pub struct Onset<I> {
        /// At the start of the block. It is below zero until the note is heard, and stops at 1.
        share: Unit<V<I>>,
        rise: Unit<V<I>>,
    }

    pub struct VoiceTrap<I> {
        /// It includes the damping, which saves the loop a product.
        band: Audio<V<I>>,
        low: Audio<V<I>>,
    }
}

impl TrapRange {
    #[allow(clippy::float_arithmetic)]
    pub fn new(rate: f64) -> Self {
        Self { corners: CORNER_HZ.map(|hertz| step(hertz / rate)), slowest_onset: unit(1.0 / (LONGEST_ONSET * rate)) }
    }
}

impl<I: Isa> Onset<I> {
    /// `attack` is the amp envelope's rise in one sample.
    #[inline(always)]
    pub fn start(&mut self, lanes: Mask<I>, range: TrapRange, attack: Fine<V<I>>) {
        self.rise = lanes.select(attack.to::<Unit>().max(range.slowest_onset), self.rise);
        self.share = lanes.select(self.rise * -(BUS_DELAY as i32), self.share);
    }

    /// Moves on to the next block.
    #[inline(always)]
    pub fn advance(&mut self) {
        self.share = (self.share + self.rise * BLOCK as i32).min(ONE);
    }
}

impl<I: Isa> VoiceTrap<I> {
    /// `pitch` is the lowest that the signal has.
    #[inline(always)]
    pub fn process(&mut self, range: TrapRange, pitch: Step<V<I>>, onset: Onset<I>, block: &mut Block<I>) {
        let [lowest, highest] = range.corners;
        let corner = pitch.floor_div::<4>().clamp(lowest, highest);
        let band_gain = corner.times::<Fine>(const { unit(TAU * SQRT_2) });
        let low_gain = corner.times::<Fine>(const { unit(TAU * FRAC_1_SQRT_2) });
        let Self { mut band, mut low } = *self;
        let mut share = onset.share;
        let is_starting = (share.lt(ONE) & !onset.rise.is_zero()).any();
        for sample in block {
            let mut heard = *sample;
            if is_starting {
                share += onset.rise;
                heard = heard.scale(share.clamp(ZERO, ONE));
            }
            let bias = low + band;
            low += band.scale_to_nearest(low_gain);
            band += (heard - bias).scale_to_nearest(band_gain);
            *sample -= bias;
        }
        *self = Self { band, low };
    }
}
