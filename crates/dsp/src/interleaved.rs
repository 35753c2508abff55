//! Interleaves independent calculations by treating several SIMD vectors as one longer vector.
//!
//! In a chain of dependent multiplications the processor waits at each step, and its out-of-order window is too short
//! to reach the next chain. A longer vector alternates between the chains, which hides that latency. No bit changes.

use crate::fixed::Fixed;
use crate::simd::{Isa, V};

/// One, two or four vectors of `I` as one. It has too many lanes for [`Mask::bits`](crate::simd::Mask::bits).
pub type Interleaved<I> = V<<I as Isa>::Interleaved>;

/// The most vectors in an [`Interleaved`]. The length of every slice here must be a multiple of this.
const MAX_VECTORS: usize = 4;

#[inline(always)]
pub fn interleaved<const F: i32, I: Isa>(vectors: &[Fixed<F, V<I>>]) -> &[Fixed<F, Interleaved<I>>] {
    debug_assert!(vectors.len().is_multiple_of(MAX_VECTORS));
    bytemuck::try_cast_slice(vectors).unwrap_or_default()
}

#[inline(always)]
pub fn interleaved_mut<const F: i32, I: Isa>(vectors: &mut [Fixed<F, V<I>>]) -> &mut [Fixed<F, Interleaved<I>>] {
    debug_assert!(vectors.len().is_multiple_of(MAX_VECTORS));
    bytemuck::try_cast_slice_mut(vectors).unwrap_or_default()
}

/// Repeats `vector` in every part of an interleaved vector.
#[inline(always)]
pub fn broadcast<const F: i32, I: Isa>(vector: Fixed<F, V<I>>) -> Fixed<F, Interleaved<I>> {
    bytemuck::must_cast_slice::<_, Fixed<F, Interleaved<I>>>(&[[vector; MAX_VECTORS]])[0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixed::*;
    use crate::math::{hash, sin};
    use crate::simd::{InstructionSet, SimdTask};

    struct Comparison;

    impl SimdTask for Comparison {
        type Output = ();

        fn run<I: Isa>(self) {
            let noise = |seed: usize| hash(V::<I>::load(&Vec::from_iter((0..16).map(|lane| 16 * seed as i32 + lane))));
            let phases: [_; 2 * MAX_VECTORS] = std::array::from_fn(|seed| Phase::from_bits(noise(seed)));
            let offset = Phase::from_bits(noise(phases.len()));
            let mut sines = [Fine::<V<I>>::ZERO; 2 * MAX_VECTORS];
            for (sine, phase) in interleaved_mut(&mut sines).iter_mut().zip(interleaved(&phases)) {
                *sine = sin(phase.wrapping_add(broadcast(offset)));
            }
            let one_by_one = phases.map(|phase| sin(phase.wrapping_add(offset)));
            assert_eq!(bytemuck::bytes_of(&sines), bytemuck::bytes_of(&one_by_one));
        }
    }

    #[test]
    fn interleaved_vectors_are_bit_identical_to_single_ones() {
        octavolt_testing::report_skipped_sets(InstructionSet::available());
        InstructionSet::available().for_each(|set| set.dispatch(Comparison));
    }
}
