//! Frei's enhanced ring modulator (1.8).
//!
//! Most audible aliases of a product come from two partials near half the sample rate, so each
//! input passes a zero there first. One pole afterwards restores the top octave.

use super::Block;
use super::dc_trap::VoiceTrap;
use super::fixed::*;
use super::simd::{Isa, V};

/// Inputs stop here, so that the product of two unison peaks cannot overflow.
const INPUT_LIMIT: Audio = 4 * ONE;
/// The equaliser is (5/3) / (1 + (2/3) z⁻¹), which has unity gain at DC.
const POLE: Unit = unit(-2.0 / 3.0);
const GAIN: Unit = unit(5.0 / 3.0);

#[derive(Clone, Copy, bytemuck::Zeroable)]
pub struct Ring<I> {
    previous: [Audio<V<I>>; 2],
    equaliser: Audio<V<I>>,
    trap: VoiceTrap<I>,
}

impl<I: Isa> Ring<I> {
    #[inline(always)]
    pub fn render(&mut self, inputs: [&Block<I>; 2], trap: Fine, out: &mut Block<I>) {
        let mut state = *self;
        for (sample, out) in out.iter_mut().enumerate() {
            let a = inputs[0][sample].clamp(-INPUT_LIMIT, INPUT_LIMIT);
            let b = inputs[1][sample].clamp(-INPUT_LIMIT, INPUT_LIMIT);
            let product = (a + state.previous[0]).mul_shift(b + state.previous[1], UNIT_BITS + 2);
            state.previous = [a, b];
            state.equaliser = product.dot(GAIN.into(), state.equaliser, POLE.into(), UNIT_BITS);
            *out = state.trap.next(state.equaliser.clamp(-8 * ONE, 8 * ONE), trap);
        }
        *self = state;
    }
}
