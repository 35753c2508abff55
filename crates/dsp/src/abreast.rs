//! Several vectors as one long one, for a calculation in which each step waits for the last.
//!
//! A processor looks only a little way ahead, and so hardly starts one such chain before the other has ended.
//! In a long vector the chains take turns, step by step. The bits are the same.

use crate::fixed::Fixed;
use crate::simd::{Isa, V};

/// One, two or four vectors of `I`. It has too many lanes for [`Mask::bits`](crate::simd::Mask::bits).
pub type Long<I> = V<<I as Isa>::Abreast>;

/// The most vectors in a long one. Every slice here must hold a multiple of so many.
const MOST: usize = 4;

#[inline(always)]
pub fn abreast<const F: i32, I: Isa>(vectors: &[Fixed<F, V<I>>]) -> &[Fixed<F, Long<I>>] {
    debug_assert!(vectors.len().is_multiple_of(MOST));
    bytemuck::try_cast_slice(vectors).unwrap_or_default()
}

#[inline(always)]
pub fn abreast_mut<const F: i32, I: Isa>(vectors: &mut [Fixed<F, V<I>>]) -> &mut [Fixed<F, Long<I>>] {
    debug_assert!(vectors.len().is_multiple_of(MOST));
    bytemuck::try_cast_slice_mut(vectors).unwrap_or_default()
}

/// What is the same for each vector of a long one.
#[inline(always)]
pub fn repeated<const F: i32, I: Isa>(vector: Fixed<F, V<I>>) -> Fixed<F, Long<I>> {
    bytemuck::must_cast_slice::<_, Fixed<F, Long<I>>>(&[[vector; MOST]])[0]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixed::*;
    use crate::math::{hash, sin};
    use crate::simd::{InstructionSet, Job};

    struct BothWays;

    impl Job for BothWays {
        type Output = ();

        fn run<I: Isa>(self) {
            let noise = |seed: usize| hash(V::<I>::load(&Vec::from_iter((0..16).map(|lane| 16 * seed as i32 + lane))));
            let phases: [_; 2 * MOST] = std::array::from_fn(|seed| Phase::from_bits(noise(seed)));
            let offset = Phase::from_bits(noise(phases.len()));
            let mut sines = [Fine::<V<I>>::ZERO; 2 * MOST];
            for (sine, phase) in abreast_mut(&mut sines).iter_mut().zip(abreast(&phases)) {
                *sine = sin(phase.wrapping_add(repeated(offset)));
            }
            let one_by_one = phases.map(|phase| sin(phase.wrapping_add(offset)));
            assert_eq!(bytemuck::bytes_of(&sines), bytemuck::bytes_of(&one_by_one));
        }
    }

    #[test]
    fn vectors_abreast_give_the_bits_of_single_ones() {
        octavolt_testing::note_skipped_sets(InstructionSet::available());
        InstructionSet::available().for_each(|set| set.dispatch(BothWays));
    }
}
