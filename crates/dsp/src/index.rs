//! Bounds checks for the audio thread, which must not panic.

/// Returns `index`, which must be below `length`. A debug build asserts that. A release build substitutes a valid
/// index, because a panic would crash the host.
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
