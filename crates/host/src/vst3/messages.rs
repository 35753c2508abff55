//! Runs the Windows message loop, through which a plugin gets its main-thread callbacks.

use std::ffi::c_void;

const PM_REMOVE: u32 = 1;

/// A buffer that is large enough for a `MSG`.
type Message = [u64; 8];

#[link(name = "user32")]
unsafe extern "system" {
    fn PeekMessageW(message: *mut Message, window: *mut c_void, first: u32, last: u32, remove: u32) -> i32;
    fn DispatchMessageW(message: *const Message) -> isize;
}

pub fn dispatch() {
    let mut message = Message::default();
    // SAFETY: the buffer holds a whole message, and each message is dispatched unchanged.
    unsafe {
        while PeekMessageW(&mut message, std::ptr::null_mut(), 0, 0, PM_REMOVE) != 0 {
            DispatchMessageW(&message);
        }
    }
}
