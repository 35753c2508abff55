//! VST3's texts, and its way of returning an answer through a pointer.

use vst3::Steinberg::Vst::{String128, TChar};
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

/// As much of a text as fits.
pub fn string128(text: &str) -> String128 {
    let mut units = [0; 128];
    units[..127].iter_mut().zip(text.encode_utf16()).for_each(|(slot, unit)| *slot = unit);
    units
}

/// # Safety
/// `text` is null, or UTF-16 that ends with a zero or has 128 units.
pub unsafe fn read_string(text: *const TChar) -> String {
    let room = if text.is_null() { 0 } else { 128 };
    // SAFETY: the caller vouches for each unit up to the zero.
    let units = (0..room).map(|index| unsafe { text.add(index).read() }).take_while(|&unit| unit != 0);
    String::from_utf16_lossy(&Vec::from_iter(units))
}

/// Writes an answer, if there is one and the host has given room for it.
///
/// # Safety
/// `place` is null, or has room for the answer.
pub unsafe fn answer<T>(out: *mut T, value: Option<T>) -> tresult {
    // SAFETY: the caller vouches for it.
    if unsafe { crate::plugin::ffi::answer(out, value) } { kResultOk } else { kInvalidArgument }
}

/// Implements interface methods that ignore their arguments and always return the same result.
macro_rules! constant {
    ($($name:ident($($argument:ty),*) -> $result:ty = $value:expr;)+) => {$(
        unsafe fn $name(&self, $(_: $argument),*) -> $result {
            $value
        }
    )+};
}
pub(super) use constant;
