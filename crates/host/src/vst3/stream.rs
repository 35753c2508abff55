//! Implements the in-memory stream through which the plugin saves and loads its state.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use vst3::Class;
use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekCur, kIBSeekEnd, kIBSeekSet};
use vst3::Steinberg::{IBStream, IBStreamTrait, kInvalidArgument, kResultFalse, kResultOk, tresult};

pub struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Stream {
    pub fn new(bytes: &[u8]) -> Self {
        Self(RefCell::new(Cursor::new(bytes.to_vec())))
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.0.borrow().get_ref().clone()
    }
}

/// Writes a byte count or a stream position to the plugin's optional output parameter.
///
/// # Safety
/// `destination` must be null or writable.
unsafe fn write_result<T>(outcome: std::io::Result<T>, destination: *mut T) -> tresult {
    let Ok(value) = outcome else { return kResultFalse };
    if !destination.is_null() {
        // SAFETY: the caller guarantees that a non-null `destination` is writable.
        unsafe { destination.write(value) };
    }
    kResultOk
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let Ok(length) = u64::try_from(length) else { return kInvalidArgument };
        let mut bytes = Vec::new();
        let count = Read::by_ref(&mut *self.0.borrow_mut()).take(length).read_to_end(&mut bytes);
        // SAFETY: the plugin's buffer has room for `length` bytes, and `done` is null or writable.
        unsafe {
            buffer.cast::<u8>().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            write_result(count.map(|count| count as i32), done)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let Ok(length) = usize::try_from(length) else { return kInvalidArgument };
        // SAFETY: the plugin's buffer holds `length` bytes, and `done` is null or writable.
        unsafe {
            let count = self.0.borrow_mut().write(std::slice::from_raw_parts(buffer.cast(), length));
            write_result(count.map(|count| count as i32), done)
        }
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let target = match mode {
            _ if mode == kIBSeekSet as i32 && offset >= 0 => SeekFrom::Start(offset as u64),
            _ if mode == kIBSeekCur as i32 => SeekFrom::Current(offset),
            _ if mode == kIBSeekEnd as i32 => SeekFrom::End(offset),
            _ => return kInvalidArgument,
        };
        let reached = self.0.borrow_mut().seek(target);
        // SAFETY: `position` is null or writable.
        unsafe { write_result(reached.map(|reached| reached as i64), position) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        // SAFETY: `position` is null or writable.
        unsafe { write_result(Ok(self.0.borrow().position() as i64), position) }
    }
}
