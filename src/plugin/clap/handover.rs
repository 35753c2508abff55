//! How the host's events reach the processor, past the framework.

use super::events::{Input, Output};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

pub struct HostBlock<'a> {
    pub input: Input<'a>,
    pub output: Output<'a>,
}

#[derive(Default)]
pub struct Handover(AtomicPtr<()>);

impl Handover {
    /// Offers the block for the length of `call`. Returns that call's result, and whether it took the block.
    pub fn offer<T>(&self, block: &mut HostBlock, call: impl FnOnce() -> T) -> (T, bool) {
        self.0.store(std::ptr::from_mut(block).cast(), Relaxed);
        let result = call();
        (result, self.0.swap(std::ptr::null_mut(), Relaxed).is_null())
    }

    /// # Safety
    /// If a block is on offer, the caller is inside that offer's call, and keeps nothing beyond it.
    pub unsafe fn take<'a>(&self) -> Option<&'a mut HostBlock<'a>> {
        // SAFETY: the block lives for that call, and the swap hands it out only once.
        unsafe { self.0.swap(std::ptr::null_mut(), Relaxed).cast::<HostBlock>().as_mut() }
    }
}
