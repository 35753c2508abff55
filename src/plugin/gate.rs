//! Keeps MIDI messages from moving a knob while a state is being loaded, which would leave a mixture.
//! Only the loading thread ever waits.

use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::time::{Duration, Instant};

/// More than a block takes. A host may hold up its audio thread for the very load that is waiting.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct Gate {
    loads: AtomicU32,
    blocks: AtomicU32,
}

/// Counts for as long as it lives.
pub struct Guard<'a>(&'a AtomicU32);

impl<'a> Guard<'a> {
    fn new(count: &'a AtomicU32) -> Self {
        count.fetch_add(1, SeqCst);
        Self(count)
    }
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(1, SeqCst);
    }
}

impl Gate {
    /// For the length of a block.
    pub fn enter(&self) -> Guard<'_> {
        Guard::new(&self.blocks)
    }

    pub fn is_open(&self) -> bool {
        self.loads.load(SeqCst) == 0
    }

    /// For the length of a load. A block that has found the gate open is over when this returns.
    pub fn close(&self) -> Guard<'_> {
        let (was_open, guard) = (self.is_open(), Guard::new(&self.loads));
        let start = Instant::now();
        while was_open && self.blocks.load(SeqCst) > 0 && start.elapsed() < LONGEST_WAIT {
            std::thread::yield_now();
        }
        guard
    }
}
