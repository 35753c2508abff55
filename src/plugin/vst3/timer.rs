//! A timer in a Linux host's run loop, which provides the plugin's main-thread callbacks.

use super::connection::Connection;
use crate::plugin::instance::MainThreadTask;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use vst3::Steinberg::Linux::{IRunLoop, IRunLoopTrait, ITimerHandler, ITimerHandlerTrait};
use vst3::Steinberg::kResultOk;
use vst3::{Class, ComPtr, ComWrapper};

/// About one frame of the editor.
const PERIOD_MS: u64 = 16;

/// A timer that runs until it is dropped.
pub struct Timer {
    run_loop: ComPtr<IRunLoop>,
    handler: ComPtr<ITimerHandler>,
    connection: Arc<Connection>,
}

struct Handler(Arc<Connection>);

impl Class for Handler {
    type Interfaces = (ITimerHandler,);
}

impl ITimerHandlerTrait for Handler {
    unsafe fn onTimer(&self) {
        // The host may stop the timer during the callback and so free this handler, hence the clone.
        self.0.clone().run();
    }
}

impl Timer {
    /// Starts a timer, on the main thread. Returns `None` on systems other than Linux, which need none.
    pub fn start(run_loop: ComPtr<IRunLoop>, connection: &Arc<Connection>) -> Option<Self> {
        let handler = ComWrapper::new(Handler(connection.clone())).to_com_ptr::<ITimerHandler>()?;
        // SAFETY: the timer keeps the handler alive until `drop` unregisters it.
        if !cfg!(target_os = "linux") || unsafe { run_loop.registerTimer(handler.as_ptr(), PERIOD_MS) } != kResultOk {
            return None;
        }
        connection.timers.fetch_add(1, Relaxed);
        Some(Self { run_loop, handler, connection: connection.clone() })
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        self.connection.timers.fetch_sub(1, Relaxed);
        // SAFETY: this handler is registered with this run loop.
        unsafe { self.run_loop.unregisterTimer(self.handler.as_ptr()) };
    }
}
