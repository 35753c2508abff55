//! The amplifier and panner, and the sum across the lanes.

use super::fixed::*;
use super::math::{cos, sin};
use super::ramp::Ramp;
use super::simd::{Isa, V};
use super::{BLOCK, Block};

/// The gains of a constant-power pan from −1 (left) to 1 (right). Both are exactly 1 in the centre.
#[inline(always)]
pub fn pan_gains<I: Isa>(pan: Unit<V<I>>) -> [Unit<V<I>>; 2] {
    if !pan.any() {
        return [ONE.into(); 2];
    }
    // √2 cos(π/4 + a) and √2 sin(π/4 + a), with a up to an eighth of a cycle.
    let angle = pan << (29 - UNIT_BITS);
    let (cosine, sine) = (pan.eq(0).select(FINE_ONE, cos(angle)), sin(angle));
    [(cosine - sine) >> UNIT_TO_FINE, (cosine + sine) >> UNIT_TO_FINE]
}

/// Multiplies a signal by an envelope.
#[inline(always)]
pub fn shape<I: Isa>(signal: &mut Block<I>, envelope: &Block<I>) {
    for (sample, &level) in signal.iter_mut().zip(envelope) {
        *sample = sample.scale_fine(level);
    }
}

/// Each sample of `signal` times `gain`, which may be negative, summed over the voices.
#[inline(always)]
pub fn mix_down<I: Isa>(signal: &Block<I>, mut gain: Ramp<I>) -> [Wide; BLOCK] {
    let mut sums = [0; BLOCK];
    for (sum, sample) in sums.iter_mut().zip(signal) {
        *sum = sample.scaled_sum(gain.next());
    }
    sums
}
