//! Frei's enhanced ring modulator (1.8): a zero on each input → product → one-pole equaliser → DC blocker.
//!
//! Most audible aliases of a product come from two partials near Nyquist, hence the zeros. The pole restores the top
//! octave.

use crate::block::Block;
use crate::dc_blocker::{DcBlocker, DcBlockerLimits, OnsetFade};
use crate::fixed::*;
use crate::per_voice;
use crate::simd::{Isa, V};

/// Inputs are clamped to this, so that the product of two unison peaks cannot overflow.
const INPUT_LIMIT: Audio = unit(4.0);
/// The output is clamped to this, which preserves the mixer's headroom.
const OUTPUT_LIMIT: Audio = unit(8.0);
/// The equaliser is (5/3) / (1 + (2/3) z⁻¹), which has unity gain at DC.
const POLE: Unit = unit(-2.0 / 3.0);
const GAIN: Unit = unit(5.0 / 3.0);

per_voice! {
    pub struct Ring<I> {
        previous: [Audio<V<I>>; 2],
        equaliser: Audio<V<I>>,
        dc_blocker: DcBlocker<I>,
    }
}

impl<I: Isa> Ring<I> {
    /// Renders one block. `pitch` is the frequency of the lower input.
    #[inline(always)]
    pub fn render(
        &mut self,
        inputs: [&Block<I>; 2],
        pitch: Step<V<I>>,
        onset: OnsetFade<I>,
        limits: DcBlockerLimits,
        out: &mut Block<I>,
    ) {
        let mut state = *self;
        for (sample, out) in out.iter_mut().enumerate() {
            let a = inputs[0][sample].clamp(-INPUT_LIMIT, INPUT_LIMIT);
            let b = inputs[1][sample].clamp(-INPUT_LIMIT, INPUT_LIMIT);
            // Each zero has a gain of 2.
            let product = (a + state.previous[0]).scale((b + state.previous[1]).exact_div::<4>());
            state.previous = [a, b];
            state.equaliser = product.dot::<Audio>(GAIN, state.equaliser, POLE);
            *out = state.equaliser.clamp(-OUTPUT_LIMIT, OUTPUT_LIMIT);
        }
        state.dc_blocker.process(limits, pitch, onset, out);
        *self = state;
    }
}
