//! Indexing on the audio thread.

/// `index`, which must lie below `length`. A debug build fails if it does not. A release build
/// wraps it, because a panic would take the host down.
#[inline(always)]
#[track_caller]
pub const fn within(index: usize, length: usize) -> usize {
    debug_assert!(index < length, "index out of range");
    index % length
}
