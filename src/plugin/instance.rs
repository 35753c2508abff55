//! What a format's front shares with the processor, which nice-plug keeps to itself.

use super::window::Window;
use octavolt_runtime::{Processor, SharedState, Status};
use std::cell::Cell;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, Weak};

/// Plays the host's block into the two channels. The result is `None` if the processor is inactive.
pub type Play<'a> = dyn FnMut(&mut Processor, [&mut [f32]; 2]) -> Option<Status> + 'a;

/// Work for the host's main thread.
pub trait MainThreadTask: Send + Sync {
    fn run(&self);
}

pub type Task = Weak<dyn MainThreadTask>;

pub struct Instance {
    pub shared: Arc<SharedState>,
    pub window: Window,
    /// Set while a CLAP host resumes the processing, which nice-plug passes on as a reset.
    pub is_waking: AtomicBool,
    /// Hands a task to nice-plug's event loop. On Linux that loop cannot reach a VST3 host's main thread.
    pub post: OnceLock<Box<dyn Fn(Task) + Send + Sync>>,
    /// Points to a `&mut Play` during [`Self::with_block`].
    block: AtomicPtr<()>,
}

thread_local! {
    /// nice-plug builds the processor inside its wrapper's constructor, and has no other way to pass anything out.
    static NEWEST: Cell<Weak<Instance>> = const { Cell::new(Weak::new()) };
}

impl Instance {
    pub fn new(shared: Arc<SharedState>, window: Window) -> Arc<Self> {
        let (is_waking, post, block) = Default::default();
        let instance = Arc::new(Self { shared, window, is_waking, post, block });
        NEWEST.set(Arc::downgrade(&instance));
        instance
    }

    /// The instance of the wrapper that this thread has just built.
    pub fn newest() -> Option<Arc<Self>> {
        NEWEST.take().upgrade()
    }

    /// Runs `process`, which is the wrapper's function, and has the processor call `play` from there. Returns that
    /// function's result, and whether the wrapper has reached the processor.
    pub fn with_block<T>(&self, mut play: &mut Play, process: impl FnOnce() -> T) -> (T, bool) {
        self.block.store((&raw mut play).cast(), Relaxed);
        let result = process();
        (result, self.block.swap(null_mut(), Relaxed).is_null())
    }

    /// The front's block. `octavolt play` has no front, and so has none.
    ///
    /// # Safety
    /// The caller is the processor's `process`, and keeps nothing beyond that call.
    pub unsafe fn take_block<'a>(&self) -> Option<&'a mut Play<'a>> {
        // SAFETY: the pointer is set only around the call of `process`, and the swap hands it out once.
        unsafe { self.block.swap(null_mut(), Relaxed).cast::<&mut Play>().as_mut() }.map(|play| &mut **play)
    }
}
