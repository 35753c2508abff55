//! The loop of a sine that modulates itself. It returns the mean of the last two samples, and its
//! delay sets how bright the wave can get. So those are samples of the nominal rate at every rate.

use super::kit::*;
use crate::index::within;

/// Two nominal samples at 192 kHz are 8.7 real ones. At a higher rate the loop is shorter than it should be.
const REACH: usize = 9;
const LONGEST_SAMPLE: Unit = unit(4.49);

per_voice! {
    /// The end of the last block.
    pub struct History<I> {
        samples: [Audio<V<I>>; REACH],
    }
}

/// A place between two samples of the past.
#[derive(Clone, Copy)]
struct Tap {
    /// The index of the earlier one, when the block starts.
    earlier: usize,
    /// The weights of that one and of the next.
    weights: [Unit; 2],
}

pub struct Loop<I> {
    /// The history, and then the block.
    samples: [Audio<V<I>>; REACH + BLOCK],
    taps: [Tap; 2],
}

impl Tap {
    /// `delay` is from 1 to under [`REACH`] samples. The tap has half of the loop's weight.
    #[inline(always)]
    fn new(delay: Unit) -> Self {
        let earlier_weight = delay.fract::<Unit>().half();
        Self {
            earlier: within(REACH - 1 - delay.floor() as usize, REACH),
            weights: [earlier_weight, HALF - earlier_weight],
        }
    }
}

impl<I: Isa> Loop<I> {
    #[inline(always)]
    pub fn new(tone: &Tone<I>, history: &History<I>) -> Self {
        let nominal_sample = tone.frequencies.nominal_sample.min(LONGEST_SAMPLE);
        let mut samples = [Audio::ZERO; REACH + BLOCK];
        samples[..REACH].copy_from_slice(&history.samples);
        Self { samples, taps: [Tap::new(nominal_sample), Tap::new(nominal_sample * 2)] }
    }

    /// What comes back at this sample of the block.
    #[inline(always)]
    pub fn returning(&self, sample: usize) -> Audio<V<I>> {
        let [near, far] = self.taps;
        self.read(near, sample) + self.read(far, sample)
    }

    #[inline(always)]
    fn read(&self, Tap { earlier, weights }: Tap, sample: usize) -> Audio<V<I>> {
        let index = earlier + within(sample, BLOCK);
        self.samples[index].dot::<Audio>(weights[0], self.samples[index + 1], weights[1])
    }

    #[inline(always)]
    pub fn write(&mut self, sample: usize, value: Audio<V<I>>) {
        self.samples[REACH + within(sample, BLOCK)] = value;
    }

    #[inline(always)]
    pub fn keep(&self, history: &mut History<I>) {
        history.samples.copy_from_slice(&self.samples[BLOCK..]);
    }
}
