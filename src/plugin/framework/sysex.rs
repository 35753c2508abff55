//! Carries tuning messages through the framework's queue of events.
//!
//! Each place in that queue is as large as the largest event. So an event has only a ticket, and
//! the bytes wait in a ring, from the start of a block until the processor reads them in that block.

use nice_plug::prelude::SysExMessage;
use octavolt_engine::{Event, LONGEST_TUNING_MESSAGE, read_tuning_message};
use std::sync::atomic::{AtomicU8, AtomicU32, Ordering::Relaxed};

/// All instances share it, since the framework does not say whose message it is reading. It has
/// room for 500 whole tunings.
static RING: [AtomicU8; RING_BYTES] = [const { AtomicU8::new(0) }; RING_BYTES];
const RING_BYTES: usize = 1 << 18;
/// Bytes so far. It wraps.
static WRITTEN: AtomicU32 = AtomicU32::new(0);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TuningMessage {
    start: u32,
    length: u32,
}

impl TuningMessage {
    fn places(self) -> impl Iterator<Item = &'static AtomicU8> {
        (0..self.length).map(move |offset| &RING[self.start.wrapping_add(offset) as usize % RING_BYTES])
    }

    /// One that later messages have overwritten is dropped.
    pub fn read(self, take: impl FnMut(Event)) {
        let (bytes, length) = self.as_buffer();
        if WRITTEN.load(Relaxed).wrapping_sub(self.start) as usize <= RING_BYTES {
            read_tuning_message(&bytes[..length], take);
        }
    }
}

impl SysExMessage for TuningMessage {
    type Buffer = [u8; LONGEST_TUNING_MESSAGE];

    fn from_buffer(bytes: &[u8]) -> Option<Self> {
        let length = bytes.len().min(LONGEST_TUNING_MESSAGE) as u32;
        let message = Self { start: WRITTEN.fetch_add(length, Relaxed), length };
        message.places().zip(bytes).for_each(|(place, &byte)| place.store(byte, Relaxed));
        Some(message)
    }

    fn as_buffer(&self) -> (Self::Buffer, usize) {
        let mut bytes = [0; LONGEST_TUNING_MESSAGE];
        bytes.iter_mut().zip(self.places()).for_each(|(byte, place)| *byte = place.load(Relaxed));
        (bytes, self.length as usize)
    }
}
