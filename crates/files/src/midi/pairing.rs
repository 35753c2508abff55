//! Pairs note-offs with note-ons. Where several notes overlap on one key, a note-off ends the oldest.
//!
//! Some files double a note-on but not its note-off. Strict pairing would then end every later note on that key one
//! note late. So a note-off also ends any notes for which the rest of the song has no note-off left.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

/// A channel and a key.
pub type Key = (u8, u8);

/// The order of each key's note-ons (true) and note-offs (false), collected in a first pass through the song.
#[derive(Default)]
pub struct NoteLog(BTreeMap<Key, Vec<bool>>);

#[derive(Clone, Default)]
struct KeyState {
    /// The ids of the held notes. Each key numbers its notes from zero.
    held: Range<i32>,
    /// For each future note-off, the number of held notes that the note-offs after it can still end.
    max_held: VecDeque<u16>,
}

#[derive(Clone)]
pub struct Pairing(BTreeMap<Key, KeyState>);

impl NoteLog {
    pub fn push(&mut self, key: Key, is_on: bool) {
        self.0.entry(key).or_default().push(is_on);
    }

    pub fn into_pairing(self) -> Pairing {
        let state = |messages: Vec<bool>| {
            let (mut state, mut spare_offs) = (KeyState::default(), 0u16);
            for is_on in messages.into_iter().rev() {
                if is_on {
                    spare_offs = spare_offs.saturating_sub(1);
                } else {
                    state.max_held.push_front(spare_offs);
                    spare_offs = spare_offs.saturating_add(1);
                }
            }
            state
        };
        Pairing(self.0.into_iter().map(|(key, messages)| (key, state(messages))).collect())
    }
}

impl Pairing {
    /// Starts a note, and returns its id.
    pub fn note_on(&mut self, key: Key) -> i32 {
        let held = &mut self.0.entry(key).or_default().held;
        held.end += 1;
        held.end - 1
    }

    /// Handles a note-off, and returns the ids of the notes that it ends.
    pub fn note_off(&mut self, key: Key) -> Range<i32> {
        let KeyState { held, max_held } = self.0.entry(key).or_default();
        let kept = (held.end - held.start - 1).clamp(0, max_held.pop_front().unwrap_or(0).into());
        std::mem::replace(&mut held.start, held.end - kept)..held.start
    }

    pub fn release_channel(&mut self, channel: u8) {
        self.0.range_mut((channel, 0)..=(channel, u8::MAX)).for_each(|(_, state)| state.held.start = state.held.end);
    }

    pub fn held_count(&self) -> usize {
        self.0.values().map(|state| state.held.len()).sum()
    }
}
