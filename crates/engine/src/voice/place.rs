//! Which lane each voice is in.

use super::interface::{VOICE_IDS, VoiceId};
use octavolt_dsp::index::within;
use octavolt_dsp::simd::LANES;

pub const GROUPS: usize = VOICE_IDS / LANES;

/// A lane, counted through all groups.
#[derive(Clone, Copy)]
pub struct Place(u8);

pub struct Places {
    /// One bit for each place in use.
    used: u128,
    count: usize,
    place_of: [Option<Place>; VOICE_IDS],
    voice_at: [VoiceId; VOICE_IDS],
}

impl Place {
    fn new(index: usize) -> Self {
        Self(index as u8)
    }

    fn index(self) -> usize {
        within(self.0.into(), VOICE_IDS)
    }

    pub fn group(self) -> usize {
        self.index() / LANES
    }

    pub fn lane(self) -> usize {
        self.index() % LANES
    }
}

impl Default for Places {
    fn default() -> Self {
        Self { used: 0, count: 0, place_of: [None; VOICE_IDS], voice_at: [VoiceId::default(); VOICE_IDS] }
    }
}

impl Places {
    pub fn of(&self, voice: VoiceId) -> Option<Place> {
        self.place_of[voice.index()]
    }

    pub fn voice_in(&self, group: usize, lane: usize) -> VoiceId {
        self.voice_at[within(group * LANES + lane, VOICE_IDS)]
    }

    /// The groups that hold any voice.
    pub fn groups(&self) -> impl Iterator<Item = usize> + use<> {
        let later_ones = std::iter::successors(Some(self.used), |used| Some(used >> LANES));
        let rows = later_ones.take_while(|&used| used != 0).map(|used| used as u16);
        rows.enumerate().filter_map(|(group, row)| (row != 0).then_some(group))
    }

    /// Gives a voice the first free place.
    pub fn occupy(&mut self, voice: VoiceId) -> Place {
        let place = Place::new(self.used.trailing_ones() as usize);
        self.used |= 1 << place.index();
        self.count += 1;
        self.place_of[voice.index()] = Some(place);
        self.voice_at[place.index()] = voice;
        place
    }

    /// Returns the place that the voice had.
    pub fn vacate(&mut self, voice: VoiceId) -> Option<Place> {
        let place = self.place_of[voice.index()].take()?;
        self.used &= !(1 << place.index());
        self.count -= 1;
        Some(place)
    }

    pub fn count(&self) -> usize {
        self.count
    }

    /// The last voice, if all in its row of so many lanes would fit in the rows before it.
    pub fn straggler(&self, lanes: usize) -> Option<VoiceId> {
        let last = Place::new(self.used.checked_ilog2()? as usize);
        (self.count() <= last.index() / lanes * lanes).then(|| self.voice_at[last.index()])
    }
}
