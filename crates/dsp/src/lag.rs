//! Delays each voice by its own number of samples, less than a block.
//!
//! A voice is rendered on a grid that starts with its note, so the note is the same on whichever
//! sample it falls. Its lag then moves it to that sample.

use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

const HALF_BLOCK: usize = BLOCK / 2;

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
        self.two_delays::<1>(lag, block);
        self.two_delays::<4>(lag, block);
        let lanes = lag.has_bit(HALF_BLOCK.ilog2() as usize);
        for offset in 0..HALF_BLOCK {
            let [first, second] = [block[offset], block[HALF_BLOCK + offset]];
            block[offset] = lanes.select(self.held[HALF_BLOCK + offset], first);
            block[HALF_BLOCK + offset] = lanes.select(first, second);
            self.held[HALF_BLOCK + offset] = second;
        }
    }

    /// Those of `SHORT` samples and of twice as many, in one pass. The registers have no room for a third.
    #[inline(always)]
    fn two_delays<const SHORT: usize>(&mut self, lag: V<I>, block: &mut Block<I>) {
        let short_lanes = lag.has_bit(SHORT.ilog2() as usize);
        let long_lanes = lag.has_bit(SHORT.ilog2() as usize + 1);
        for offset in 0..SHORT {
            let mut in_short = self.held[SHORT + offset];
            let mut in_long = [self.held[2 * SHORT + offset], self.held[3 * SHORT + offset]];
            for round in 0..BLOCK / SHORT {
                let sample = &mut block[round * SHORT + offset];
                let between = short_lanes.select(in_short, *sample);
                in_short = *sample;
                *sample = long_lanes.select(in_long[0], between);
                in_long = [in_long[1], between];
            }
            self.held[SHORT + offset] = in_short;
            [self.held[2 * SHORT + offset], self.held[3 * SHORT + offset]] = in_long;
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

    /// The gain at each sample: the end of the last block's ramp, and then the start of this one's.
    #[inline(always)]
    pub fn write(&self, lag: V<I>, out: &mut Block<I>) {
        let [last_start, start, target] = self.knots;
        if !lag.any() {
            let mut ramp = Ramp::between(start, target);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{LANES, Portable};

    #[test]
    fn each_lane_comes_out_late_by_its_own_lag() {
        for least in [0, LANES] {
            let mut line: LagLine<Portable> = bytemuck::Zeroable::zeroed();
            let mut lag = V::from(0);
            (0..LANES).for_each(|lane| lag[lane] = (least + lane) as i32);
            for start in [0, BLOCK, 2 * BLOCK] {
                let mut block = std::array::from_fn(|index| Audio::from_bits(V::from((start + index) as i32)));
                line.process(lag, &mut block);
                for (time, sample) in (start..).zip(block) {
                    let late: [_; LANES] = std::array::from_fn(|lane| sample[lane].to_bits() as usize);
                    assert_eq!(late, std::array::from_fn(|lane| time.saturating_sub(least + lane)));
                }
            }
        }
    }
}
