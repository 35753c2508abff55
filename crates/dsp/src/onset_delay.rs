//! The onset delay, which delays each voice by its own number of samples, less than a block.
//!
//! A voice is rendered on a block grid that starts with its note, so its output does not depend on where in the
//! engine's block the note starts. The onset delay then moves it to that sample.

use crate::block::{BLOCK, Block};
use crate::fixed::*;
use crate::per_voice;
use crate::ramp::Ramp;
use crate::simd::{Isa, Mask, V};

const HALF_BLOCK: usize = BLOCK / 2;

per_voice! {
    /// Delays of 1, 2, 4, 8 and 16 samples in series. Each bit of a voice's onset delay switches one of them in.
    pub struct OnsetDelayLine<I> {
        /// The N-sample stage keeps its contents at indices N to 2N − 1.
        history: Block<I>,
    }

    /// A gain that ramps block by block on the voice's own grid, for a signal that has already been delayed.
    pub struct DelayedGain<I> {
        /// The gain at the start of the previous, the current and the next block.
        knots: [Unit<V<I>>; 3],
    }
}

impl<I: Isa> OnsetDelayLine<I> {
    /// Delays the block in place. Each lane of `delay` is from 0 to 31, and constant for the life of its voice.
    #[inline(always)]
    pub fn process(&mut self, delay: V<I>, block: &mut Block<I>) {
        const { assert!(BLOCK == 32) };
        self.two_delays::<1>(delay, block);
        self.two_delays::<4>(delay, block);
        let lanes = delay.has_bit(HALF_BLOCK.ilog2() as usize);
        for offset in 0..HALF_BLOCK {
            let [first, second] = [block[offset], block[HALF_BLOCK + offset]];
            block[offset] = lanes.select(self.history[HALF_BLOCK + offset], first);
            block[HALF_BLOCK + offset] = lanes.select(first, second);
            self.history[HALF_BLOCK + offset] = second;
        }
    }

    /// Runs the stages of `SHORT` and 2 × `SHORT` samples in one pass. A third would not fit the registers.
    #[inline(always)]
    fn two_delays<const SHORT: usize>(&mut self, delay: V<I>, block: &mut Block<I>) {
        let short_lanes = delay.has_bit(SHORT.ilog2() as usize);
        let long_lanes = delay.has_bit(SHORT.ilog2() as usize + 1);
        for offset in 0..SHORT {
            let mut in_short = self.history[SHORT + offset];
            let mut in_long = [self.history[2 * SHORT + offset], self.history[3 * SHORT + offset]];
            for round in 0..BLOCK / SHORT {
                let sample = &mut block[round * SHORT + offset];
                let between = short_lanes.select(in_short, *sample);
                in_short = *sample;
                *sample = long_lanes.select(in_long[0], between);
                in_long = [in_long[1], between];
            }
            self.history[SHORT + offset] = in_short;
            [self.history[2 * SHORT + offset], self.history[3 * SHORT + offset]] = in_long;
        }
    }
}

impl<I: Isa> DelayedGain<I> {
    /// Advances to a block that ends at `target`. Lanes in `snap` jump there without a ramp.
    #[inline(always)]
    pub fn follow(&mut self, target: Unit<V<I>>, snap: Mask<I>) {
        let [_, last_start, start] = self.knots;
        self.knots = [snap.select(target, last_start), snap.select(target, start), target];
    }

    /// Returns the gain if it is constant in every lane.
    #[inline(always)]
    pub fn constant(&self) -> Option<Unit<V<I>>> {
        let [last_start, start, target] = self.knots;
        if (!(last_start.eq(start) & start.eq(target))).any() { None } else { Some(target) }
    }

    #[inline(always)]
    pub fn differs_from(&self, other: &Self) -> bool {
        let mut is_same = Mask::ALL;
        for (knot, &other_knot) in self.knots.iter().zip(&other.knots) {
            is_same &= knot.eq(other_knot);
        }
        (!is_same).any()
    }

    /// Writes the gain at each sample: the end of the previous block's ramp, then the start of the current one's.
    #[inline(always)]
    pub fn write(&self, delay: V<I>, out: &mut Block<I>) {
        let [last_start, start, target] = self.knots;
        if !delay.any() {
            let mut ramp = Ramp::between(start, target);
            for out in out {
                *out = ramp.advance();
            }
            return;
        }
        let mut last = Ramp::between(last_start, start).advanced_by(V::from(BLOCK as i32) - delay);
        let mut current = Ramp::between(start, target).advanced_by(-delay);
        for (sample, out) in out.iter_mut().enumerate() {
            *out = delay.gt(sample as i32).select(last.advance(), current.advance());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{LANES, Portable};

    #[test]
    fn each_lane_has_its_own_delay() {
        for min_delay in [0, LANES] {
            let mut line: OnsetDelayLine<Portable> = bytemuck::Zeroable::zeroed();
            let mut delay = V::from(0);
            (0..LANES).for_each(|lane| delay[lane] = (min_delay + lane) as i32);
            for start in [0, BLOCK, 2 * BLOCK] {
                let mut block = std::array::from_fn(|index| Audio::from_bits(V::from((start + index) as i32)));
                line.process(delay, &mut block);
                for (time, sample) in (start..).zip(block) {
                    let late: [_; LANES] = std::array::from_fn(|lane| sample[lane].to_bits() as usize);
                    assert_eq!(late, std::array::from_fn(|lane| time.saturating_sub(min_delay + lane)));
                }
            }
        }
    }
}
