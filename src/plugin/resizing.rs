//! Asking the host for a new size.
//!
//! The framework asks only after its own window has changed. A host that embeds that window in a
//! GTK socket, as Ardour does, lets it change only after being asked.

use crate::link::lock;
use fragile::Fragile;
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};
use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

/// The host's callbacks, which the framework and [`HostResizer`] share.
#[derive(Clone)]
struct Callbacks(Rc<RefCell<Box<dyn HostCallbacks>>>);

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
        self.0.try_borrow_mut()?.request_resize(size, density)
    }

    fn destroyed(&mut self) {
        self.0.try_borrow_mut().into_iter().for_each(|mut callbacks| callbacks.destroyed());
    }
}

impl HostMainThreadCaller for ResizeSignal {
    fn call_main_thread(&mut self) {
        lock(&self.caller).call_main_thread();
    }
}

impl ResizeSignal {
    pub fn raise(&mut self) {
        self.is_raised.store(true, Ordering::Release);
        self.call_main_thread();
    }
}

impl HostResizer {
    /// Also returns the methods for the framework to use.
    pub fn new(host: HostMethods) -> (Self, HostMethods) {
        let callbacks = Callbacks(Rc::new(RefCell::new(host.callbacks)));
        let signal = ResizeSignal { caller: Arc::new(Mutex::new(host.main_thread_caller)), is_raised: Arc::default() };
        let shared =
            HostMethods { callbacks: Box::new(callbacks.clone()), main_thread_caller: Box::new(signal.clone()) };
        (Self { callbacks: Fragile::new(callbacks), signal }, shared)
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
