//! [`LaneMap`] records which SIMD lane each voice is in.

use super::interface::{VOICE_IDS, VoiceId};
use octavolt_dsp::index::within;
use octavolt_dsp::simd::LANES;

pub const GROUPS: usize = VOICE_IDS / LANES;

/// The index of a lane, counted across all groups.
#[derive(Clone, Copy)]
pub struct LaneIndex(u8);

pub struct LaneMap {
    /// One bit for each lane in use.
    used: u128,
    count: usize,
    indices: [Option<LaneIndex>; VOICE_IDS],
    voices: [VoiceId; VOICE_IDS],
}

impl LaneIndex {
    fn new(index: usize) -> Self {
        Self(index as u8)
    }

    fn get(self) -> usize {
        within(self.0.into(), VOICE_IDS)
    }

    pub fn group(self) -> usize {
        self.get() / LANES
    }

    pub fn lane(self) -> usize {
        self.get() % LANES
    }
}

impl Default for LaneMap {
    fn default() -> Self {
        Self { used: 0, count: 0, indices: [None; VOICE_IDS], voices: [VoiceId::default(); VOICE_IDS] }
    }
}

impl LaneMap {
    pub fn get(&self, voice: VoiceId) -> Option<LaneIndex> {
        self.indices[voice.index()]
    }

    pub fn voice_in(&self, group: usize, lane: usize) -> VoiceId {
        self.voices[within(group * LANES + lane, VOICE_IDS)]
    }

    /// Returns the groups that hold any voice.
    pub fn groups(&self) -> impl Iterator<Item = usize> + use<> {
        let shifted = std::iter::successors(Some(self.used), |used| Some(used >> LANES));
        let rows = shifted.take_while(|&used| used != 0).map(|used| used as u16);
        rows.enumerate().filter_map(|(group, row)| (row != 0).then_some(group))
    }

    /// Assigns a voice to the first free lane.
    pub fn insert(&mut self, voice: VoiceId) -> LaneIndex {
        let index = LaneIndex::new(self.used.trailing_ones() as usize);
        self.used |= 1 << index.get();
        self.count += 1;
        self.indices[voice.index()] = Some(index);
        self.voices[index.get()] = voice;
        index
    }

    /// Frees a voice's lane, and returns its index.
    pub fn remove(&mut self, voice: VoiceId) -> Option<LaneIndex> {
        let index = self.indices[voice.index()].take()?;
        self.used &= !(1 << index.get());
        self.count -= 1;
        Some(index)
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// Returns the voice in the highest lane, if all voices would fit without its row. A row has `lanes` lanes.
    pub fn voice_to_compact(&self, lanes: usize) -> Option<VoiceId> {
        let last = LaneIndex::new(self.used.checked_ilog2()? as usize);
        (self.count() <= last.get() / lanes * lanes).then(|| self.voices[last.get()])
    }
}
