//! Tells why the framework has made a call, by what else is going on in the same thread.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const NOBODY: usize = 0;

/// The threads that are setting a state's parameters. The framework sets them one by one while the
/// audio thread runs, as it does for automation, and only calls `filter_state` first.
pub static LOADING: Threads = Threads::new();

/// A thread-local flag would not do, because a library's first use of one allocates, and the audio
/// thread has to look at it.
pub struct Threads([AtomicUsize; 16]);

impl Threads {
    const fn new() -> Self {
        Self([const { AtomicUsize::new(NOBODY) }; 16])
    }

    /// A thread that finds no room goes unnoticed, and its state may be heard in pieces.
    pub fn enter(&self) {
        self.replace(NOBODY, thread_id::get());
    }

    pub fn leave(&self) {
        self.replace(thread_id::get(), NOBODY);
    }

    pub fn has_this_one(&self) -> bool {
        let thread = thread_id::get();
        self.0.iter().any(|member| member.load(Relaxed) == thread)
    }

    fn replace(&self, old: usize, new: usize) {
        for member in &self.0 {
            if member.compare_exchange(old, new, Relaxed, Relaxed).is_ok() {
                return;
            }
        }
    }
}
