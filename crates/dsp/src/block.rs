//! The grid on which controls are read.

use crate::fixed::{Audio, ONE, Unit, ZERO};
use crate::simd::V;

/// Samples between control updates. Every kernel renders exactly this many.
pub const BLOCK: usize = 32;

/// One block of a signal or a gain, for sixteen voices.
pub type Block<I> = [Audio<V<I>>; BLOCK];

/// The share of the block that is over at the end of this sample.
#[inline(always)]
pub fn share_done(sample: usize) -> Unit {
    ONE / BLOCK as i32 * (sample as i32 + 1)
}

/// A whole block is copied in line, which is quicker than a call for any length.
#[inline(always)]
pub fn copy_samples<T: Copy>(from: &[T], to: &mut [T]) {
    match (from.as_array::<BLOCK>(), to.as_mut_array()) {
        (Some(from), Some(to)) => *to = *from,
        _ => to.iter_mut().zip(from).for_each(|(to, from)| *to = *from),
    }
}

/// The greatest magnitude among the samples.
#[inline(always)]
pub fn peak(samples: &[Audio]) -> Audio {
    samples.iter().fold(ZERO, |peak, sample| peak.max(sample.abs()))
}
