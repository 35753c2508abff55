//! Both formats return most answers through a pointer of the host's.

/// Writes an answer, if there is one and the host has given room for it. Returns whether it has.
///
/// # Safety
/// `place` is null, or has room for the answer.
pub unsafe fn answer<T>(place: *mut T, answer: Option<T>) -> bool {
    // SAFETY: the caller vouches for it.
    answer.filter(|_| !place.is_null()).map(|answer| unsafe { place.write(answer) }).is_some()
}
