//! Asking the host for a new size.
//!
//! The framework asks only after its own window has changed. A host that embeds that window in a
//! GTK socket, as Ardour does, lets it change only after being asked. And the framework drops the
//! request that a VST3's window makes as it opens on a dense screen.

use fragile::Fragile;
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use octavolt_runtime::lock;
use std::cell::{Cell, RefCell};
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// The host's callbacks, which the framework and [`HostResizer`] share.
#[derive(Clone)]
struct Callbacks {
    host: Rc<RefCell<Box<dyn HostCallbacks>>>,
    /// Whether the window has come into being.
    has_opened: Rc<Cell<bool>>,
}

/// The window thread's side.
#[derive(Clone)]
pub struct ResizeSignal {
    caller: Arc<Mutex<Box<dyn HostMainThreadCaller>>>,
    is_raised: Arc<AtomicBool>,
}

/// The main thread's side.
pub struct HostResizer {
    callbacks: Fragile<Callbacks>,
    pub signal: ResizeSignal,
}

impl HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: Size, density: f64) -> Result<(), Box<dyn Error>> {
        self.host.try_borrow_mut()?.request_resize(size, density)
    }

    /// A window that fails to open says this too, in the middle of the host's call. The host would
    /// destroy the editor there and then, which the framework does not survive.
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
    /// On Windows and macOS a frame is drawn on the main thread, where the framework would serve the call at
    /// once. A window that is resized within its own frame panics, so the call comes from another thread.
    pub fn raise(&mut self) {
        self.is_raised.store(true, Ordering::Release);
        std::thread::scope(|scope| {
            let _ = std::thread::Builder::new().spawn_scoped(scope, || self.call_main_thread()).map(|call| call.join());
        });
    }
}

impl HostResizer {
    /// Also returns the methods for the framework to use.
    pub fn new(host: HostMethods) -> (Self, HostMethods) {
        let callbacks = Callbacks { host: Rc::new(RefCell::new(host.callbacks)), has_opened: Rc::default() };
        let signal = ResizeSignal { caller: Arc::new(Mutex::new(host.main_thread_caller)), is_raised: Arc::default() };
        let shared =
            HostMethods { callbacks: Box::new(callbacks.clone()), main_thread_caller: Box::new(signal.clone()) };
        (Self { callbacks: Fragile::new(callbacks), signal }, shared)
    }

    pub fn note_opened(&self) {
        self.callbacks.try_get().into_iter().for_each(|callbacks| callbacks.has_opened.set(true));
    }

    /// Asks for this size if the window has signalled. A refusal leaves the host's window as it is.
    pub fn answer(&self, size: Size, density: f64) {
        if self.signal.is_raised.swap(false, Ordering::Acquire)
            && let Ok(callbacks) = self.callbacks.try_get()
        {
            let _ = callbacks.clone().request_resize(size, density);
        }
    }
}
