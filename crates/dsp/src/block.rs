//! The block: the fixed number of samples between two control updates.

use crate::fixed::{Audio, ONE, Unit, ZERO};
use crate::simd::V;

/// The samples in a block. Every kernel renders exactly this many.
pub const BLOCK: usize = 32;

/// One block of a signal or a gain, with one voice in each lane.
pub type Block<I> = [Audio<V<I>>; BLOCK];

/// Returns the fraction of the block that has elapsed at the end of this sample.
#[inline(always)]
pub fn fraction_done(sample: usize) -> Unit {
    ONE / BLOCK as i32 * (sample as i32 + 1)
}

/// Copies samples. A whole block is copied inline, which is faster than a call to `memcpy`.
#[inline(always)]
pub fn copy_samples<T: Copy>(from: &[T], to: &mut [T]) {
    match (from.as_array::<BLOCK>(), to.as_mut_array()) {
        (Some(from), Some(to)) => *to = *from,
        _ => to.iter_mut().zip(from).for_each(|(to, from)| *to = *from),
    }
}

/// Returns the greatest magnitude among the samples.
#[inline(always)]
pub fn peak(samples: &[Audio]) -> Audio {
    samples.iter().fold(ZERO, |peak, sample| peak.max(sample.abs()))
}
