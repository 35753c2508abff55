//! Delay lines for a filter that needs them. They are too long to move with a voice, so they lie apart.

use crate::block::BLOCK;
use crate::fixed::*;
use crate::simd::{Isa, Mask, V, set_bits};

/// The samples that a cubic reads around its place, and one to write to.
const MARGIN: usize = 5;

/// One filter's lines in sixteen voices. Those of a voice's two channels follow each other.
pub struct Lines<'a, I> {
    /// Those of all voices and all filters.
    pub samples: &'a mut [Audio],
    /// A whole number of blocks.
    pub length: usize,
    /// Where this block starts in each line.
    pub head: usize,
    /// Where each lane's first line starts.
    pub starts: V<I>,
    /// The other lanes have no line of their own, and must not write.
    pub active: Mask<I>,
}

/// The samples in a line that holds one cycle of this frequency.
#[allow(clippy::float_arithmetic)]
pub fn line_length(rate: f64, lowest_hertz: f64) -> usize {
    ((rate / lowest_hertz) as usize + MARGIN).next_multiple_of(BLOCK)
}

impl<I: Isa> Lines<'_, I> {
    /// In samples.
    #[inline(always)]
    pub fn longest_delay(&self) -> i32 {
        self.length.saturating_sub(MARGIN - 1) as i32
    }

    /// What was written so many samples before this one of the block.
    #[inline(always)]
    pub fn read(&self, channel: usize, sample: usize, ago: V<I>) -> Audio<V<I>> {
        let places = V::from((self.head + sample) as i32) - ago;
        let places = places + places.is_negative().keep(self.length as i32);
        Audio::gather(self.samples, self.starts + places + (channel * self.length) as i32)
    }

    #[inline(always)]
    pub fn write(&mut self, channel: usize, sample: usize, values: Audio<V<I>>) {
        let indices = self.starts + (channel * self.length + self.head + sample) as i32;
        for lane in set_bits(self.active.bits()) {
            if let Some(sample) = self.samples.get_mut(indices[lane] as usize) {
                *sample = values[lane];
            }
        }
    }

    pub fn copy_left_to_right(&mut self, lanes: u16) {
        for lane in set_bits(lanes) {
            let start = self.starts[lane] as usize;
            if let Some(both) = self.samples.get_mut(start..start + 2 * self.length) {
                both.copy_within(..self.length, self.length);
            }
        }
    }
}
