//! What is to be said to the host besides edits. It waits here for the host's main thread.

use super::lock;
use octavolt_engine::patch::ParamId;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

/// What any thread can ask of a CLAP host. Other hosts have nothing like it.
pub trait HostLine: Send + Sync {
    fn call_main_thread(&self);
    fn wake(&self);
}

/// One of the host's own items in a parameter's menu.
#[derive(Clone, Debug, PartialEq)]
pub struct MenuItem {
    pub label: String,
    /// The host's number for it. A title or a disabled item has none.
    pub action: Option<u32>,
    pub is_checked: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MenuRequest {
    List(ParamId),
    Perform(ParamId, u32),
}

#[derive(Default)]
pub struct HostCalls {
    line: OnceLock<Box<dyn HostLine>>,
    is_dirty: AtomicBool,
    has_new_values: AtomicBool,
    requests: Mutex<Vec<MenuRequest>>,
    /// The latest list, and whose it is.
    menu: Mutex<Option<(ParamId, Vec<MenuItem>)>>,
}

impl HostCalls {
    pub fn connect(&self, line: impl HostLine + 'static) {
        self.line.get_or_init(|| Box::new(line));
    }

    pub fn has_line(&self) -> bool {
        self.line.get().is_some()
    }

    pub fn call_main_thread(&self) {
        self.line.get().into_iter().for_each(|line| line.call_main_thread());
    }

    pub fn wake(&self) {
        self.line.get().into_iter().for_each(|line| line.wake());
    }

    /// Says that something has changed which is saved with the project, and is no parameter.
    pub fn mark_dirty(&self) {
        if !self.is_dirty.swap(true, Relaxed) {
            self.call_main_thread();
        }
    }

    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, Relaxed)
    }

    /// Says that a preset has set the parameters, with no edit that the host could have seen.
    pub fn report_new_values(&self) {
        self.has_new_values.store(true, Relaxed);
        self.is_dirty.store(true, Relaxed);
        self.call_main_thread();
    }

    pub fn take_new_values(&self) -> bool {
        self.has_new_values.swap(false, Relaxed)
    }

    pub fn request(&self, request: MenuRequest) {
        if self.has_line() {
            *lock(&self.menu) = None;
            lock(&self.requests).push(request);
            self.call_main_thread();
        }
    }

    pub fn take_requests(&self) -> Vec<MenuRequest> {
        std::mem::take(&mut lock(&self.requests))
    }

    pub fn set_menu(&self, id: ParamId, items: Vec<MenuItem>) {
        *lock(&self.menu) = Some((id, items));
    }

    /// It is empty until the host has answered.
    pub fn menu(&self, id: ParamId) -> Vec<MenuItem> {
        lock(&self.menu).iter().filter(|menu| menu.0 == id).flat_map(|menu| menu.1.clone()).collect()
    }
}
