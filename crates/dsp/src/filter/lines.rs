//! Delay lines for the comb filter. They are too long to move with a voice, so they are stored outside its state.

use crate::block::BLOCK;
use crate::fixed::*;
use crate::simd::{Isa, Mask, V, set_bits};

/// Extra samples in a line: four for cubic interpolation, and one to write to.
const MARGIN: usize = 5;

/// One filter's delay lines for a group of voices. A voice's right line directly follows its left one.
pub struct Lines<'a, I> {
    /// The storage for all voices and all filters.
    pub samples: &'a mut [Audio],
    /// The samples per line: a multiple of the block length.
    pub length: usize,
    /// The index of this block's first sample within each line.
    pub head: usize,
    /// The index in `samples` of each lane's left line.
    pub starts: V<I>,
    /// The lanes that hold a voice. The others have no line, and must not write.
    pub active: Mask<I>,
}

/// Returns the length of a line that holds one cycle at `min_hertz`.
#[allow(clippy::float_arithmetic)]
pub fn line_length(rate: f64, min_hertz: f64) -> usize {
    ((rate / min_hertz) as usize + MARGIN).next_multiple_of(BLOCK)
}

impl<I: Isa> Lines<'_, I> {
    /// Returns the longest usable delay in samples.
    #[inline(always)]
    pub fn max_delay(&self) -> i32 {
        self.length.saturating_sub(MARGIN - 1) as i32
    }

    /// Reads the value that was written `ago` samples before this sample of the block.
    #[inline(always)]
    pub fn read(&self, channel: usize, sample: usize, ago: V<I>) -> Audio<V<I>> {
        let offsets = V::from((self.head + sample) as i32) - ago;
        let offsets = offsets + offsets.is_negative().keep(self.length as i32);
        Audio::gather(self.samples, self.starts + offsets + (channel * self.length) as i32)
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
