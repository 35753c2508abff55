//! [`DelayMemory`] holds the comb filters' delay lines by voice id, so they stay put when a voice changes its lane.

use crate::voice::interface::{VOICE_IDS, VoiceId};
use octavolt_dsp::block::{BLOCK, fraction_done};
use octavolt_dsp::filter::{Lines, line_length};
use octavolt_dsp::fixed::{Audio, Unit};
use octavolt_dsp::simd::{Isa, Mask, V};
use octavolt_patch::table::{CUTOFF_HZ, FILTERS};

const CHANNELS: usize = 2;

#[derive(Default)]
pub struct DelayMemory {
    /// The lines, ordered by slot, voice and channel. The system maps memory only for those that are written.
    samples: Box<[Audio]>,
    length: usize,
    /// The write position of the current block in every line.
    head: usize,
    /// Whether each slot has written its second channel in the current block.
    pub is_stereo: [bool; FILTERS],
}

impl DelayMemory {
    pub fn new(rate: f64) -> Self {
        let length = line_length(rate, CUTOFF_HZ[0]);
        let samples = bytemuck::zeroed_slice_box(FILTERS * VOICE_IDS * CHANNELS * length);
        Self { samples, length, ..Self::default() }
    }

    pub fn next_block(&mut self) {
        self.head = if self.head + BLOCK < self.length { self.head + BLOCK } else { 0 };
    }

    /// Returns one slot's delay lines, starting at `channel`. `voices` holds each lane's [`VoiceId`].
    #[inline(always)]
    pub fn lines<I: Isa>(&mut self, slot: usize, channel: usize, voices: V<I>, active: Mask<I>) -> Lines<'_, I> {
        let line = (voices + (slot * VOICE_IDS) as i32).wrapping_mul(CHANNELS as i32) + channel as i32;
        Lines {
            samples: &mut self.samples,
            length: self.length,
            head: self.head,
            starts: line.wrapping_mul(self.length as i32),
            active,
        }
    }

    fn start(&self, slot: usize, voice: VoiceId) -> usize {
        (slot * VOICE_IDS + voice.index()) * CHANNELS * self.length
    }

    pub fn copy_from(&mut self, source: &Self, slot: usize, voice: VoiceId) {
        let range = self.start(slot, voice)..self.start(slot, voice) + CHANNELS * self.length;
        if let (Some(to), Some(from)) = (self.samples.get_mut(range.clone()), source.samples.get(range)) {
            to.copy_from_slice(from);
        }
        self.head = source.head;
    }

    /// Crossfades the block just written with the outgoing side's, whose weight goes from `from` to `to`. Otherwise a
    /// delay line would record the transient of a discrete change, and replay it after the crossfade.
    pub fn blend_with(&mut self, old: &Self, slot: usize, voice: VoiceId, [from, to]: [Unit; 2]) {
        for channel in 0..CHANNELS {
            let [own_start, old_start] = [channel, channel * usize::from(old.is_stereo[slot])]
                .map(|channel| self.start(slot, voice) + channel * self.length + self.head);
            let pairs = self.samples.iter_mut().skip(own_start).zip(old.samples.iter().skip(old_start));
            for (sample, (own, &other)) in pairs.take(BLOCK).enumerate() {
                *own = own.lerp(other, from.lerp(to, fraction_done(sample)));
            }
        }
    }
}
