//! Which notes a note-off ends, where several overlap on one key: the oldest.
//!
//! Some files double a note-on and not its note-off. Strict pairing would then end every later note on
//! that key one note late. So no more notes stay down than the rest of the song has note-offs for.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

/// A channel and a key.
pub type Key = (u8, u8);

/// For each key, whether each of its messages is a note-on.
#[derive(Default)]
pub struct Census(BTreeMap<Key, Vec<bool>>);

#[derive(Clone, Default)]
struct Stack {
    /// The notes that are down, numbered on from the key's first.
    down: Range<i32>,
    /// For each note-off to come: how many notes the ones after it can still end.
    room: VecDeque<u16>,
}

#[derive(Clone)]
pub struct Pairing(BTreeMap<Key, Stack>);

impl Census {
    pub fn count(&mut self, key: Key, is_on: bool) {
        self.0.entry(key).or_default().push(is_on);
    }

    pub fn into_pairing(self) -> Pairing {
        let stack = |messages: Vec<bool>| {
            let (mut stack, mut spare_offs) = (Stack::default(), 0u16);
            for is_on in messages.into_iter().rev() {
                if is_on {
                    spare_offs = spare_offs.saturating_sub(1);
                } else {
                    stack.room.push_front(spare_offs);
                    spare_offs = spare_offs.saturating_add(1);
                }
            }
            stack
        };
        Pairing(self.0.into_iter().map(|(key, messages)| (key, stack(messages))).collect())
    }
}

impl Pairing {
    /// Returns the note's number.
    pub fn press(&mut self, key: Key) -> i32 {
        let down = &mut self.0.entry(key).or_default().down;
        down.end += 1;
        down.end - 1
    }

    /// Returns the numbers of the notes that end.
    pub fn release(&mut self, key: Key) -> Range<i32> {
        let Stack { down, room } = self.0.entry(key).or_default();
        let kept = (down.end - down.start - 1).clamp(0, room.pop_front().unwrap_or(0).into());
        std::mem::replace(&mut down.start, down.end - kept)..down.start
    }

    pub fn release_channel(&mut self, channel: u8) {
        self.0.range_mut((channel, 0)..=(channel, u8::MAX)).for_each(|(_, stack)| stack.down.start = stack.down.end);
    }

    pub fn count_down(&self) -> usize {
        self.0.values().map(|stack| stack.down.len()).sum()
    }
}
