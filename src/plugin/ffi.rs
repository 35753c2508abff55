//! Helpers for the callbacks of both plugin formats.

/// Writes a value through a host's out pointer, unless either is missing. Returns whether the value was written.
///
/// # Safety
/// `out` is null, or valid for writing a `T`.
pub unsafe fn write_out<T>(out: *mut T, value: Option<T>) -> bool {
    // SAFETY: `out` is not null here, so the caller guarantees that it is writable.
    value.filter(|_| !out.is_null()).map(|value| unsafe { out.write(value) }).is_some()
}

/// Runs an audio-thread callback. With `assert_process_allocs`, a debug build aborts if the callback allocates.
/// nice-plug guards its own part of each callback in the same way, including resets and stopping the processing.
pub fn forbid_allocation<T>(callback: impl FnOnce() -> T) -> T {
    #[cfg(all(debug_assertions, feature = "assert_process_allocs"))]
    let callback = || nice_assert_no_alloc::assert_no_alloc(callback);
    callback()
}
