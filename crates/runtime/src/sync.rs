//! Small synchronisation primitives.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

const WORD_BITS: usize = u64::BITS as usize;

/// Locks a mutex and ignores poisoning. No value in Octavolt's mutexes is left half changed by a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A bit set in which any thread can set flags, and from which one thread collects them.
pub struct Flags(Box<[AtomicU64]>);

impl Flags {
    pub fn new(count: usize) -> Self {
        Self((0..count.div_ceil(WORD_BITS)).map(|_| AtomicU64::new(0)).collect())
    }

    pub fn set(&self, index: usize) {
        self.0[index / WORD_BITS].fetch_or(1 << (index % WORD_BITS), Ordering::Release);
    }

    /// Clears each flag that is set, and passes its index to `report`.
    pub fn take(&self, mut report: impl FnMut(usize)) {
        for (word, bits) in self.0.iter().enumerate().filter(|(_, bits)| bits.load(Ordering::Relaxed) != 0) {
            let mut bits = bits.swap(0, Ordering::Acquire);
            while bits != 0 {
                report(WORD_BITS * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}
