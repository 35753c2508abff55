//! What a view gets from its host: a frame, and for Linux a run loop on the UI thread.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::{IPlugFrame, IPlugFrameTrait, IPlugView, IPlugViewTrait, ViewRect};
use vst3::Steinberg::{kInvalidArgument, kResultOk, tresult};
use vst3::{Class, ComPtr, ComRef};

#[derive(Clone)]
struct Watch {
    handler: ComPtr<IEventHandler>,
    file: FileDescriptor,
}

struct Timer {
    handler: ComPtr<ITimerHandler>,
    interval: Duration,
    due: Instant,
}

#[derive(Default)]
pub struct Frame {
    watches: RefCell<Vec<Watch>>,
    timers: RefCell<Vec<Timer>>,
    /// The width and height that the view has last asked for.
    pub wanted_size: Cell<Option<[u32; 2]>>,
}

pub fn size_of(rect: ViewRect) -> [u32; 2] {
    [rect.right - rect.left, rect.bottom - rect.top].map(i32::unsigned_abs)
}

#[cfg(not(target_os = "linux"))]
fn is_readable(_: FileDescriptor) -> bool {
    false
}

#[cfg(target_os = "linux")]
fn is_readable(file: FileDescriptor) -> bool {
    let mut request = libc::pollfd { fd: file, events: libc::POLLIN, revents: 0 };
    // SAFETY: there is one request, which outlives the call.
    let ready = unsafe { libc::poll(&mut request, 1, 0) };
    ready == 1 && request.revents & libc::POLLIN != 0
}

impl Frame {
    /// One turn of the run loop, which waits for nothing. A handler may register others.
    pub fn pump(&self) {
        let watches = self.watches.borrow().clone();
        for watch in watches.iter().filter(|watch| is_readable(watch.file)) {
            // SAFETY: this is the UI thread, and the handler has asked to hear of this file.
            unsafe { watch.handler.onFDIsSet(watch.file) };
        }
        for handler in self.due_timers() {
            // SAFETY: this is the UI thread, and the handler has asked to be called.
            unsafe { handler.onTimer() };
        }
    }

    fn due_timers(&self) -> Vec<ComPtr<ITimerHandler>> {
        let now = Instant::now();
        let restart = |timer: &mut Timer| {
            timer.due = now + timer.interval;
            timer.handler.clone()
        };
        self.timers.borrow_mut().iter_mut().filter(|timer| timer.due <= now).map(restart).collect()
    }

    /// Lets go of the handlers. Each holds the run loop, so neither would ever be freed.
    pub fn forget_handlers(&self) {
        drop((self.watches.take(), self.timers.take()));
    }
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

/// The parent window is the caller's, so only the view changes its size.
impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin passes its own view, and a size that lasts for the call.
        unsafe {
            self.wanted_size.set(Some(size_of(*size)));
            ComRef::from_raw(view).map_or(kInvalidArgument, |view| view.onSize(size))
        }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, file: FileDescriptor) -> tresult {
        // SAFETY: the plugin passes null or a handler that is alive.
        let Some(handler) = (unsafe { ComRef::from_raw(handler) }) else { return kInvalidArgument };
        self.watches.borrow_mut().push(Watch { handler: handler.to_com_ptr(), file });
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.watches.borrow_mut().retain(|watch| watch.handler.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, handler: *mut ITimerHandler, milliseconds: TimerInterval) -> tresult {
        // SAFETY: the plugin passes null or a handler that is alive.
        let Some(handler) = (unsafe { ComRef::from_raw(handler) }) else { return kInvalidArgument };
        let interval = Duration::from_millis(milliseconds);
        let timer = Timer { handler: handler.to_com_ptr(), interval, due: Instant::now() + interval };
        self.timers.borrow_mut().push(timer);
        kResultOk
    }

    unsafe fn unregisterTimer(&self, handler: *mut ITimerHandler) -> tresult {
        self.timers.borrow_mut().retain(|timer| timer.handler.as_ptr() != handler);
        kResultOk
    }
}
