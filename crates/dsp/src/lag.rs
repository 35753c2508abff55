//! Delays each voice by its own number of samples, less than a block.
//!
//! A voice is rendered on a grid that starts with its note, so the note is the same on whichever
//! sample it falls. Its lag then moves it to that sample.

use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

per_voice! {
    /// Delays of 1, 2, 4, 8 and 16 samples in series. A voice passes those that make up its lag.
    pub struct LagLine<I> {
        /// The delay of N samples keeps them from index N on.
        held: Block<I>,
    }

    /// A gain that ramps from block to block on the voice's grid, for a signal that has been delayed.
    pub struct LaggedGain<I> {
        /// Where it stands at the start of the last block, of this one and of the next.
        knots: [Unit<V<I>>; 3],
    }
}

impl<I: Isa> LagLine<I> {
    /// Each lane of `lag` is from 0 to 31, and stays the same for as long as its voice sounds.
    #[inline(always)]
    pub fn process(&mut self, lag: V<I>, block: &mut Block<I>) {
        const { assert!(BLOCK == 32) };
        self.delay::<1>(lag, block);
        self.delay::<2>(lag, block);
        self.delay::<4>(lag, block);
        self.delay::<8>(lag, block);
        self.delay::<16>(lag, block);
    }

    #[inline(always)]
    fn delay<const SAMPLES: usize>(&mut self, lag: V<I>, block: &mut Block<I>) {
        let lanes = lag.has_bit(SAMPLES.ilog2() as usize);
        if !lanes.any() {
            return;
        }
        for offset in 0..SAMPLES {
            let mut earlier = self.held[SAMPLES + offset];
            for round in 0..BLOCK / SAMPLES {
                let sample = &mut block[round * SAMPLES + offset];
                let now = *sample;
                *sample = lanes.select(earlier, now);
                earlier = now;
            }
            self.held[SAMPLES + offset] = earlier;
        }
    }
}

impl<I: Isa> LaggedGain<I> {
    /// Moves on to a block that ends at `target`. Lanes in `snap` have always been there.
    #[inline(always)]
    pub fn follow(&mut self, target: Unit<V<I>>, snap: Mask<I>) {
        let [_, last_start, start] = self.knots;
        self.knots = [snap.select(target, last_start), snap.select(target, start), target];
    }

    /// The gain, if it stands still in every lane.
    #[inline(always)]
    pub fn constant(&self) -> Option<Unit<V<I>>> {
        let [last_start, start, target] = self.knots;
        if (!(last_start.eq(start) & start.eq(target))).any() { None } else { Some(target) }
    }

    #[inline(always)]
    pub fn differs_from(&self, other: &Self) -> bool {
        let mut is_same = Mask::ALL;
        for (own, &others) in self.knots.iter().zip(&other.knots) {
            is_same &= own.eq(others);
        }
        (!is_same).any()
    }

    /// Its way across the block in a voice that has no lag.
    #[inline(always)]
    pub fn without_lag(&self) -> Ramp<Unit<V<I>>> {
        Ramp::between(self.knots[1], self.knots[2])
    }

    /// The gain at each sample: the end of the last block's ramp, and then the start of this one's.
    #[inline(always)]
    pub fn write(&self, lag: V<I>, out: &mut Block<I>) {
        let [last_start, start, target] = self.knots;
        if !lag.any() {
            let mut ramp = self.without_lag();
            for out in out {
                *out = ramp.advance();
            }
            return;
        }
        let mut last = Ramp::between(last_start, start).advanced_by(V::from(BLOCK as i32) - lag);
        let mut current = Ramp::between(start, target).advanced_by(-lag);
        for (sample, out) in out.iter_mut().enumerate() {
            *out = lag.gt(sample as i32).select(last.advance(), current.advance());
        }
    }
}
