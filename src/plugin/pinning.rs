//! Keeps the library in a Windows host for good. `build.rs` does the same for Linux.
//!
//! With MinGW, each load takes slots of thread-local storage that no unload gives back. A host that had
//! added and removed the plugin a few dozen times would run out of them, and abort.

use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};

// SAFETY: this section holds the functions that the C library calls as it is loaded.
#[unsafe(link_section = ".CRT$XCU")]
#[used]
static ON_LOAD: extern "C" fn() = pin;

extern "C" fn pin() {
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the name is only an address in the library, and there is room for the handle.
    unsafe { GetModuleHandleExW(flags, (&raw const ON_LOAD).cast(), &mut std::ptr::null_mut()) };
}
