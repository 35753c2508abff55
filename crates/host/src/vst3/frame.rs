//! Implements the host objects that a plugin is given: the application, the view's frame and the run loop.

use super::com::string128;
use crate::log::{Call, Log};
use std::cell::RefCell;
use std::ffi::c_void;
use std::sync::Arc;
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::{IHostApplication, IHostApplicationTrait, String128};
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, IPlugViewTrait, ViewRect};
use vst3::Steinberg::{TUID, kInvalidArgument, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComPtr, ComRef};

/// A host context that has a name and no run loop.
pub struct Application(pub String);

impl Class for Application {
    type Interfaces = (IHostApplication,);
}

impl IHostApplicationTrait for Application {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        // SAFETY: the plugin passes a writable `String128`.
        unsafe { name.write(string128(&self.0)) };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

/// The frame of a view. It also serves as the run loop that a plugin needs on Linux.
pub struct Frame {
    log: Arc<Log>,
    timers: RefCell<Vec<ComPtr<ITimerHandler>>>,
}

pub fn rect_size(rect: ViewRect) -> [u32; 2] {
    [rect.right - rect.left, rect.bottom - rect.top].map(i32::unsigned_abs)
}

impl Frame {
    pub fn new(log: Arc<Log>) -> Self {
        Self { log, timers: RefCell::default() }
    }

    /// Runs one iteration of the run loop. Every timer fires each time, so that no test depends on the clock.
    pub fn pump(&self) {
        let timers = self.timers.borrow().clone();
        // SAFETY: this is the main thread, and each handler is registered.
        timers.iter().for_each(|handler| unsafe { handler.onTimer() });
    }

    pub fn assert_no_handlers(&self) {
        assert!(self.timers.borrow().is_empty() || std::thread::panicking(), "a handler stays in the run loop");
    }
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

/// The test owns the parent window, so only the view is resized.
impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin passes its own view, and a size that lasts for the call.
        unsafe {
            self.log.record_on_main_thread(Call::Resize(rect_size(*size)));
            ComRef::from_raw(view).map_or(kInvalidArgument, |view| view.onSize(size))
        }
    }
}

/// The run loop supports timers, but not file descriptors.
impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, _: *mut IEventHandler, _: FileDescriptor) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kNotImplemented
    }

    unsafe fn registerTimer(&self, handler: *mut ITimerHandler, _: TimerInterval) -> tresult {
        // SAFETY: the plugin passes null or a handler that is alive.
        let Some(handler) = (unsafe { ComRef::from_raw(handler) }) else { return kInvalidArgument };
        self.timers.borrow_mut().push(handler.to_com_ptr());
        kResultOk
    }

    unsafe fn unregisterTimer(&self, handler: *mut ITimerHandler) -> tresult {
        self.timers.borrow_mut().retain(|timer| timer.as_ptr() != handler);
        kResultOk
    }
}
