//! Tells a parameter that a state is setting from one that automation is.
//!
//! The framework sets a state's parameters one by one while the audio thread runs, and gives no
//! instance warning of it. It does call `filter_state` first, on the same thread.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The threads that are setting a state's parameters. A thread-local flag would not do, because a
/// library's first use of one allocates, and the audio thread has to look at it.
static LOADERS: [AtomicUsize; 16] = [const { AtomicUsize::new(NOBODY) }; 16];
const NOBODY: usize = 0;

/// With more loads at once than there is room for, a state's parameters may be heard before its waves.
pub fn begin() {
    replace(NOBODY, thread_id::get());
}

pub fn end() {
    replace(thread_id::get(), NOBODY);
}

pub fn is_on_this_thread() -> bool {
    let thread = thread_id::get();
    LOADERS.iter().any(|loader| loader.load(Relaxed) == thread)
}

fn replace(old: usize, new: usize) {
    for loader in &LOADERS {
        if loader.compare_exchange(old, new, Relaxed, Relaxed).is_ok() {
            return;
        }
    }
}
