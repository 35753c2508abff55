//! Helpers for implementing VST3's interfaces: UTF-16 strings, out pointers and constant methods.

use vst3::Steinberg::Vst::{String128, TChar};
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};

/// Converts a text to zero-terminated UTF-16, truncated to fit.
pub fn string128(text: &str) -> String128 {
    let mut units = [0; 128];
    units[..127].iter_mut().zip(text.encode_utf16()).for_each(|(slot, unit)| *slot = unit);
    units
}

/// # Safety
/// `text` is null, or UTF-16 that ends with a zero or has 128 units.
pub unsafe fn read_string(text: *const TChar) -> String {
    let capacity = if text.is_null() { 0 } else { 128 };
    // SAFETY: the caller guarantees each unit up to the zero or the 128th, and `take_while` reads no further.
    let units = (0..capacity).map(|index| unsafe { text.add(index).read() }).take_while(|&unit| unit != 0);
    String::from_utf16_lossy(&Vec::from_iter(units))
}

/// Writes a value through a host's out pointer. Returns `kInvalidArgument` if either is missing.
///
/// # Safety
/// `out` is null, or valid for writing a `T`.
pub unsafe fn write_out<T>(out: *mut T, value: Option<T>) -> tresult {
    // SAFETY: the caller makes the same guarantee.
    if unsafe { crate::plugin::ffi::write_out(out, value) } { kResultOk } else { kInvalidArgument }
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
