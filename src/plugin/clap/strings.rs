//! Conversions between Rust's strings and CLAP's C strings.

use anyhow::Result;
use std::ffi::{CStr, CString, c_char};
use std::path::Path;

/// Writes a text to a buffer as a C string, truncated to fit.
pub fn write_text(text: &str, buffer: &mut [c_char]) {
    let fitting = &text[..text.floor_char_boundary(buffer.len().saturating_sub(1))];
    buffer.iter_mut().zip(fitting.bytes().chain([0])).for_each(|(slot, byte)| *slot = byte as c_char);
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

pub fn path_of(path: &CStr) -> Result<&Path> {
    #[cfg(unix)]
    let path = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(path.to_bytes());
    #[cfg(not(unix))]
    let path = anyhow::Context::context(path.to_str(), "the preset's path is not in UTF-8")?;
    Ok(Path::new(path))
}
