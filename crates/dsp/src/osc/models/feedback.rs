//! The feedback path of a self-modulating sine, which returns the mean of the last two samples. Its delay limits the
//! wave's brightness, so it counts in samples of the nominal rate at every sample rate.

use super::prelude::*;

/// Two nominal samples are 8.7 real ones at 192 kHz. At higher rates the loop is shorter than it should be.
const HISTORY: usize = 9;
const MAX_SAMPLE_RATIO: Unit = unit(4.49);

per_voice! {
    /// The last samples of the previous block.
    pub struct History<I> {
        samples: [Audio<V<I>>; HISTORY],
    }
}

/// A fractional delay, read by linear interpolation.
#[derive(Clone, Copy)]
struct Tap {
    /// The index of the earlier of the two samples, at the start of the block.
    earlier: usize,
    /// The weights of that sample and the next.
    weights: [Unit; 2],
}

pub struct FeedbackPath<I> {
    /// The history, followed by the current block.
    samples: [Audio<V<I>>; HISTORY + BLOCK],
    taps: [Tap; 2],
}

impl Tap {
    /// Creates a tap with a gain of ½. `delay` is from 1 to under [`HISTORY`] samples.
    #[inline(always)]
    fn new(delay: Unit) -> Self {
        let earlier_weight = delay.fract::<Unit>().half();
        Self {
            earlier: within(HISTORY - 1 - delay.floor() as usize, HISTORY),
            weights: [earlier_weight, HALF - earlier_weight],
        }
    }
}

impl<I: Isa> FeedbackPath<I> {
    #[inline(always)]
    pub fn new(osc: &OscContext<I>, history: &History<I>) -> Self {
        let nominal_sample = osc.frequencies.nominal_sample.min(MAX_SAMPLE_RATIO);
        let mut samples = [Audio::ZERO; HISTORY + BLOCK];
        samples[..HISTORY].copy_from_slice(&history.samples);
        Self { samples, taps: [Tap::new(nominal_sample), Tap::new(nominal_sample * 2)] }
    }

    /// Returns the feedback signal at this sample of the block.
    #[inline(always)]
    pub fn output(&self, sample: usize) -> Audio<V<I>> {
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
        self.samples[HISTORY + within(sample, BLOCK)] = value;
    }

    #[inline(always)]
    pub fn save(&self, history: &mut History<I>) {
        history.samples.copy_from_slice(&self.samples[BLOCK..]);
    }
}
