//! Keeps a Windows host from ever unloading the library. `build.rs` does the same for Linux.
//!
//! With MinGW, each load takes thread-local storage slots that unloading does not free. A host that had added and
//! removed the plugin a few dozen times would run out of them, and abort.

use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};

// SAFETY: this section holds `extern "C" fn()` pointers, which the C runtime calls when the library is loaded.
#[unsafe(link_section = ".CRT$XCU")]
#[used]
static ON_LOAD: extern "C" fn() = pin;

extern "C" fn pin() {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is only an address inside the library, and the out pointer is a temporary.
    unsafe { GetModuleHandleExW(flags, (&raw const ON_LOAD).cast(), &mut std::ptr::null_mut()) };
}
