//! A Windows host's message loop, through which a plugin gets its turns on the main thread.

use std::ffi::c_void;

const PM_REMOVE: u32 = 1;

/// Room for a `MSG`.
type Message = [u64; 8];

#[link(name = "user32")]
unsafe extern "system" {
    fn PeekMessageW(message: *mut Message, window: *mut c_void, first: u32, last: u32, remove: u32) -> i32;
    fn DispatchMessageW(message: *const Message) -> isize;
}

pub fn dispatch() {
    let mut message = Message::default();
    // SAFETY: there is room for a message, and each is passed on as it came.
    unsafe {
        while PeekMessageW(&mut message, std::ptr::null_mut(), 0, 0, PM_REMOVE) != 0 {
            DispatchMessageW(&message);
        }
    }
}
