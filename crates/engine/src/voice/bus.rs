//! [`VoiceBus`] carries a group's signal, in a single channel for as long as left and right are equal.

use octavolt_dsp::block::Block;
use octavolt_dsp::fixed::Audio;
use octavolt_dsp::simd::Isa;
use octavolt_patch::table::FILTERS;

pub struct VoiceBus<'a, I> {
    pub blocks: &'a mut [Block<I>; 2],
    pub is_stereo: bool,
}

/// One bus for each filter.
pub type Buses<'a, I> = [VoiceBus<'a, I>; FILTERS];

impl<'a, I: Isa> VoiceBus<'a, I> {
    #[inline(always)]
    pub fn mono(blocks: &'a mut [Block<I>; 2]) -> Self {
        Self { blocks, is_stereo: false }
    }

    #[inline(always)]
    pub fn channels(&mut self) -> &mut [Block<I>] {
        &mut self.blocks[..1 + usize::from(self.is_stereo)]
    }

    #[inline(always)]
    pub fn make_stereo(&mut self) {
        if !std::mem::replace(&mut self.is_stereo, true) {
            self.blocks[1] = self.blocks[0];
        }
    }

    #[inline(always)]
    pub fn copy_from(&mut self, source: &mut VoiceBus<I>) {
        self.is_stereo = source.is_stereo;
        self.channels().copy_from_slice(source.channels());
    }

    #[inline(always)]
    pub fn limit(&mut self, limit: Audio) {
        for sample in self.channels().as_flattened_mut() {
            *sample = sample.clamp(-limit, limit);
        }
    }
}
