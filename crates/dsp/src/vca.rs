//! The voice amplifier and panner, and the sum of the voices.

use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::math::{cos, sin};
use crate::simd::{Isa, V};

/// Returns the gains of a constant-power pan from −1 (left) to 1 (right). Both are exactly 1 in the centre.
#[inline(always)]
pub fn pan_gains<I: Isa>(pan: Unit<V<I>>) -> [Unit<V<I>>; 2] {
    // √2 cos(π/4 + a) and √2 sin(π/4 + a), with a up to an eighth of a cycle.
    let angle = pan.exact_div::<8>().to::<Phase>();
    let cosine = pan.is_zero().select(FINE_ONE, cos(angle));
    let sine = sin(angle);
    [(cosine - sine).to::<Unit>(), (cosine + sine).to::<Unit>()]
}

/// Scales each sample by its gain, which may be negative, and sums the voices. `gain_at` is called in sample order.
#[inline(always)]
pub fn mix_down<I: Isa>(signal: &Block<I>, mut gain_at: impl FnMut(usize) -> Unit<V<I>>) -> [Wide; BLOCK] {
    let mut sums = [Wide::ZERO; BLOCK];
    for (four, (sums, values)) in sums.as_chunks_mut().0.iter_mut().zip(signal.as_chunks().0).enumerate() {
        let gains = [gain_at(4 * four), gain_at(4 * four + 1), gain_at(4 * four + 2), gain_at(4 * four + 3)];
        *sums = Audio::scaled_sums(*values, gains);
    }
    sums
}
