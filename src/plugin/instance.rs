//! The state that the CLAP or VST3 wrapper shares with the processor, which nice-plug keeps private.

use super::window::Window;
use octavolt_runtime::{Processor, SharedState, Status};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

/// Renders the host's block into the two channels. Returns `None` if the processor is inactive.
pub type Render<'a> = dyn FnMut(&mut Processor, [&mut [f32]; 2]) -> Option<Status> + 'a;

/// Work for the host's main thread.
pub trait MainThreadTask: Send + Sync {
    fn run(&self);
}

pub type Task = Weak<dyn MainThreadTask>;

pub struct Instance {
    pub shared: Arc<SharedState>,
    pub window: Window,
    /// Set while a CLAP host restarts processing, which nice-plug passes on as a reset.
    pub is_waking: AtomicBool,
    /// Posts a task to nice-plug's event loop. On Linux that loop cannot reach a VST3 host's main thread.
    pub post: OnceLock<Box<dyn Fn(Task) + Send + Sync>>,
    /// Points to a `&mut Render` during [`Self::with_renderer`].
    renderer: AtomicPtr<()>,
}

thread_local! {
    /// nice-plug builds the processor inside its wrapper's constructor, and has no other way to pass anything out.
    static NEWEST: Cell<Weak<Instance>> = const { Cell::new(Weak::new()) };
}

impl Instance {
    pub fn new(shared: Arc<SharedState>, window: Window) -> Arc<Self> {
        let (is_waking, post, renderer) = Default::default();
        let instance = Arc::new(Self { shared, window, is_waking, post, renderer });
        NEWEST.set(Arc::downgrade(&instance));
        instance
    }

    /// Returns the instance of the nice-plug wrapper that this thread has just built.
    pub fn newest() -> Option<Arc<Self>> {
        NEWEST.take().upgrade()
    }

    /// Runs nice-plug's `process` callback, and makes the processor call `render` from inside it. Returns the
    /// callback's result, and whether it reached the processor.
    pub fn with_renderer<T>(&self, mut render: &mut Render, process: impl FnOnce() -> T) -> (T, bool) {
        self.renderer.store((&raw mut render).cast(), Relaxed);
        let result = process();
        (result, self.renderer.swap(null_mut(), Relaxed).is_null())
    }

    /// Takes the closure that [`Self::with_renderer`] has set. `octavolt play` sets none.
    ///
    /// # Safety
    /// The caller is the processor's `process`, and does not keep the closure beyond that call.
    pub unsafe fn take_renderer<'a>(&self) -> Option<&'a mut Render<'a>> {
        // SAFETY: the pointer is set only while `with_renderer` borrows the closure, and the swap yields it once.
        unsafe { self.renderer.swap(null_mut(), Relaxed).cast::<&mut Render>().as_mut() }.map(|render| &mut **render)
    }
}
