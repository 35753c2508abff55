//! Marks that any thread can set, and that one thread collects.

use std::sync::atomic::{AtomicU64, Ordering};

const WORD: usize = u64::BITS as usize;

pub struct Flags(Box<[AtomicU64]>);

impl Flags {
    pub fn new(count: usize) -> Self {
        Self((0..count.div_ceil(WORD)).map(|_| AtomicU64::new(0)).collect())
    }

    pub fn set(&self, index: usize) {
        self.0[index / WORD].fetch_or(1 << (index % WORD), Ordering::Release);
    }

    /// Clears each flag that is set, and reports it.
    pub fn take(&self, mut report: impl FnMut(usize)) {
        for (word, bits) in self.0.iter().enumerate().filter(|(_, bits)| bits.load(Ordering::Relaxed) != 0) {
            let mut bits = bits.swap(0, Ordering::Acquire);
            while bits != 0 {
                report(WORD * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
