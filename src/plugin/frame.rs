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

/// The host's callbacks, which the framework and [`HostFrame`] share.
#[derive(Clone)]
struct Callbacks(Rc<RefCell<Box<dyn HostCallbacks>>>);

/// The window thread's side.
#[derive(Clone)]
pub struct Bell {
    caller: Arc<Mutex<Box<dyn HostMainThreadCaller>>>,
    has_rung: Arc<AtomicBool>,
}

/// The main thread's side.
pub struct HostFrame {
    callbacks: Fragile<Callbacks>,
    pub bell: Bell,
}

impl HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: Size, density: f64) -> Result<(), Box<dyn Error>> {
        self.0.try_borrow_mut()?.request_resize(size, density)
    }

    fn destroyed(&mut self) {
        self.0.try_borrow_mut().into_iter().for_each(|mut callbacks| callbacks.destroyed());
    }
}

impl HostMainThreadCaller for Bell {
    fn call_main_thread(&mut self) {
        lock(&self.caller).call_main_thread();
    }
}

impl Bell {
    pub fn ring(&mut self) {
        self.has_rung.store(true, Ordering::Release);
        self.call_main_thread();
    }
}

impl HostFrame {
    /// Also returns the methods for the framework to use.
    pub fn new(host: HostMethods) -> (Self, HostMethods) {
        let callbacks = Callbacks(Rc::new(RefCell::new(host.callbacks)));
        let bell = Bell { caller: Arc::new(Mutex::new(host.main_thread_caller)), has_rung: Arc::default() };
        let shared = HostMethods { callbacks: Box::new(callbacks.clone()), main_thread_caller: Box::new(bell.clone()) };
        (Self { callbacks: Fragile::new(callbacks), bell }, shared)
    }

    /// Asks for this size if the bell has rung. A refusal leaves the frame as it is.
    pub fn answer(&self, size: Size, density: f64) {
        if self.bell.has_rung.swap(false, Ordering::Acquire)
            && let Ok(callbacks) = self.callbacks.try_get()
        {
            let _ = callbacks.clone().request_resize(size, density);
        }
    }
}
