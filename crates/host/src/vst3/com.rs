//! Helpers for calls through VST3's COM interfaces: result codes, pointers, strings and values.

use vst3::Steinberg::{Vst::String128, kResultOk, tresult};
use vst3::{Class, ComWrapper, Interface};

#[track_caller]
pub fn expect_ok(result: tresult) {
    assert_eq!(result, kResultOk, "the plugin has refused a call");
}

/// Returns an interface pointer to one of the host's objects. It is valid for as long as the object lives.
pub fn pointer_to<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().expect("the object has the interface").as_ptr()
}

pub fn text_of(units: &String128) -> String {
    let length = units.iter().position(|&unit| unit == 0).unwrap_or(units.len());
    String::from_utf16_lossy(&units[..length])
}

pub fn string128(text: &str) -> String128 {
    let mut units = text.encode_utf16().take(127);
    std::array::from_fn(|_| units.next().unwrap_or(0))
}

/// Scales a normalized value to 0..=`max`. Steps pass through 32-bit floats, so near-integers are rounded.
pub fn plain(normalized: f64, max: f64) -> f64 {
    let number = normalized * max;
    if max > 1.0 && (number - number.round()).abs() < 1e-4 { number.round() } else { number }
}

/// Makes a call that fills in an output parameter, and returns that output.
///
/// # Safety
/// All zeros must be a valid `T`.
pub unsafe fn query<T>(call: impl FnOnce(&mut T) -> tresult) -> T {
    // SAFETY: the caller guarantees that zeros are a valid `T`.
    let mut output = unsafe { std::mem::zeroed() };
    expect_ok(call(&mut output));
    output
}
