//! Indexing on the audio thread.

/// `index`, which must lie below `length`. A debug build fails if it does not. A release build
/// takes another one, because a panic would take the host down.
#[inline(always)]
#[track_caller]
pub const fn within(index: usize, length: usize) -> usize {
    debug_assert!(index < length, "index out of range");
    if length.is_power_of_two() {
        index & (length - 1)
    } else if index < length {
        index
    } else {
        0
    }
}
