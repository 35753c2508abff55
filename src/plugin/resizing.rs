//! Asks the host to resize the editor.
//!
//! nice-plug asks only after its own window has changed size, but a host that embeds the window in a GTK socket, as
//! Ardour does, lets it change only after being asked. nice-plug also drops the request that a VST3 window makes when
//! it opens on a high-DPI screen.

use fragile::Fragile;
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use octavolt_runtime::lock;
use std::cell::{Cell, RefCell};
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// The host's callbacks, which nice-plug and [`HostResizer`] share.
#[derive(Clone)]
struct Callbacks {
    host: Rc<RefCell<Box<dyn HostCallbacks>>>,
    has_opened: Rc<Cell<bool>>,
}

/// Signals from the window's thread that a resize is needed.
#[derive(Clone)]
pub struct ResizeSignal {
    caller: Arc<Mutex<Box<dyn HostMainThreadCaller>>>,
    is_raised: Arc<AtomicBool>,
}

/// Makes the request to the host, on the main thread.
pub struct HostResizer {
    callbacks: Fragile<Callbacks>,
    pub signal: ResizeSignal,
}

impl HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: Size, scale_factor: f64) -> Result<(), Box<dyn Error>> {
        self.host.try_borrow_mut()?.request_resize(size, scale_factor)
    }

    /// Tells the host, unless the window never opened. That failure is reported during the host's own call, and the
    /// host would destroy the editor at once, which nice-plug does not survive.
    fn destroyed(&mut self) {
        if self.has_opened.get() {
            self.host.try_borrow_mut().into_iter().for_each(|mut callbacks| callbacks.destroyed());
        }
    }
}

impl HostMainThreadCaller for ResizeSignal {
    fn call_main_thread(&mut self) {
        lock(&self.caller).call_main_thread();
    }
}

impl ResizeSignal {
    /// Requests a main-thread callback, from another thread. On Windows and macOS frames are drawn on the main thread,
    /// where nice-plug would run the callback at once, and a window that is resized within its own frame panics.
    pub fn raise(&mut self) {
        self.is_raised.store(true, Ordering::Release);
        std::thread::scope(|scope| {
            let _ = std::thread::Builder::new().spawn_scoped(scope, || self.call_main_thread()).map(|call| call.join());
        });
    }
}

impl HostResizer {
    /// Wraps the host's methods. Also returns the methods that nice-plug is to use instead.
    pub fn new(host: HostMethods) -> (Self, HostMethods) {
        let callbacks = Callbacks { host: Rc::new(RefCell::new(host.callbacks)), has_opened: Rc::default() };
        let signal = ResizeSignal { caller: Arc::new(Mutex::new(host.main_thread_caller)), is_raised: Arc::default() };
        let shared =
            HostMethods { callbacks: Box::new(callbacks.clone()), main_thread_caller: Box::new(signal.clone()) };
        (Self { callbacks: Fragile::new(callbacks), signal }, shared)
    }

    pub fn mark_opened(&self) {
        self.callbacks.try_get().into_iter().for_each(|callbacks| callbacks.has_opened.set(true));
    }

    /// Requests this size if the window has signalled. If the host refuses, its window stays as it is.
    pub fn request_if_signalled(&self, size: Size, scale_factor: f64) {
        if self.signal.is_raised.swap(false, Ordering::Acquire)
            && let Ok(callbacks) = self.callbacks.try_get()
        {
            let _ = callbacks.clone().request_resize(size, scale_factor);
        }
    }
}
