//! Notifications for the host, queued until the CLAP or VST3 wrapper delivers them on the right thread.

use crate::host_params::HostParam;
use crate::menu::{MenuItem, MenuRequest};
use crate::sync::{Flags, lock};
use crossbeam_queue::ArrayQueue;
use octavolt_patch::ParamId;
use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, OnceLock};

/// The capacity of the gesture queue, in begin, value and end events.
const MAX_QUEUED_GESTURES: usize = 4096;

/// The runtime's requests to the CLAP or VST3 wrapper. Any thread may make them, so they must be real-time safe.
pub trait Host: Send + Sync {
    /// Requests a callback on the main thread.
    fn request_main_thread(&self);
    /// Returns whether a main-thread callback is currently possible.
    fn can_reach_main_thread(&self) -> bool;
    /// Requests delivery of the queued gestures. The audio thread never calls this.
    fn request_flush(&self);
    /// Wakes a plugin that the host has put to sleep.
    fn request_process(&self);
}

/// One event of a gesture, which is the user's edit of a control from press to release.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin,
    Value(i32),
    End,
}

pub struct HostQueue {
    host: OnceLock<Box<dyn Host>>,
    is_dirty: AtomicBool,
    needs_rescan: AtomicBool,
    has_new_programs: AtomicBool,
    /// Set when the patch is edited or replaced other than by a program change.
    pub(crate) is_program_stale: AtomicBool,
    /// Counts the loads that have changed a value.
    loads: AtomicU64,
    /// Each gesture event has the value of `loads` at the time when it was queued.
    gestures: ArrayQueue<(&'static HostParam, Gesture, u64)>,
    /// The host parameters, by index, whose new values go to the host with the next block.
    pub(crate) unreported: Flags,
    menu_requests: Mutex<Vec<MenuRequest>>,
    /// The host's latest context menu, and the parameter that it is for.
    pub(crate) menu: Mutex<Option<(ParamId, Vec<MenuItem>)>>,
}

impl HostQueue {
    pub(crate) fn new() -> Self {
        Self {
            host: OnceLock::new(),
            is_dirty: false.into(),
            needs_rescan: false.into(),
            has_new_programs: false.into(),
            is_program_stale: false.into(),
            loads: 0.into(),
            gestures: ArrayQueue::new(MAX_QUEUED_GESTURES),
            unreported: Flags::new(HostParam::all().len()),
            menu_requests: Mutex::default(),
            menu: Mutex::default(),
        }
    }

    /// Connects the CLAP or VST3 wrapper. `octavolt play` has no host, and never calls this.
    pub fn connect(&self, host: impl Host + 'static) {
        self.host.get_or_init(|| Box::new(host));
    }

    pub(crate) fn request_main_thread(&self) {
        self.host.get().into_iter().for_each(|host| host.request_main_thread());
    }

    pub(crate) fn can_reach_main_thread(&self) -> bool {
        self.host.get().is_some_and(|host| host.can_reach_main_thread())
    }

    pub(crate) fn request_process(&self) {
        self.host.get().into_iter().for_each(|host| host.request_process());
    }

    fn raise(&self, flag: &AtomicBool) {
        if !flag.swap(true, AcqRel) {
            self.request_main_thread();
        }
    }

    /// Marks the project as changed, for a change of the saved state that no gesture reports.
    pub fn mark_dirty(&self) {
        self.raise(&self.is_dirty);
    }

    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, AcqRel)
    }

    /// Asks the host to read all values again, because a load has changed them.
    pub(crate) fn request_rescan(&self) {
        self.loads.fetch_add(1, Release);
        self.raise(&self.needs_rescan);
    }

    pub fn take_rescan(&self) -> bool {
        self.needs_rescan.swap(false, AcqRel)
    }

    pub(crate) fn report_new_programs(&self) {
        self.raise(&self.has_new_programs);
    }

    pub fn take_new_programs(&self) -> bool {
        self.has_new_programs.swap(false, AcqRel)
    }

    pub fn take_program_stale(&self) -> bool {
        self.is_program_stale.swap(false, Relaxed)
    }

    pub(crate) fn send(&self, param: &'static HostParam, gesture: Gesture) {
        let Some(host) = self.host.get() else { return };
        // The queue's second half is reserved for end events, so that gestures close even if the host drains nothing.
        let has_room = gesture == Gesture::End || self.gestures.len() < MAX_QUEUED_GESTURES / 2;
        if !has_room || self.gestures.push((param, gesture, self.loads.load(Relaxed))).is_err() {
            self.request_rescan();
        }
        host.request_flush();
    }

    /// Pops a gesture event. A value queued before a load is replaced by the `current` one, so none is stale.
    pub(crate) fn take_gesture(&self, current: impl Fn(&HostParam) -> i32) -> Option<(&'static HostParam, Gesture)> {
        self.gestures.pop().map(|(param, gesture, loads)| match gesture {
            Gesture::Value(_) if loads != self.loads.load(Relaxed) => (param, Gesture::Value(current(param))),
            _ => (param, gesture),
        })
    }

    pub fn request_menu(&self, request: MenuRequest) {
        if let Some(host) = self.host.get() {
            *lock(&self.menu) = None;
            lock(&self.menu_requests).push(request);
            // On Windows and macOS the editor draws on the main thread, where the VST3 callback would run at once. An
            // item that opens a dialog would then start a frame within a frame, so another thread makes the request.
            std::thread::scope(|scope| {
                _ = std::thread::Builder::new().spawn_scoped(scope, || host.request_main_thread())
            });
        }
    }

    pub fn take_menu_requests(&self) -> Vec<MenuRequest> {
        std::mem::take(&mut lock(&self.menu_requests))
    }

    /// Returns the host's context menu items for a parameter. There are none until the host has supplied them.
    pub fn menu(&self, id: ParamId) -> Vec<MenuItem> {
        lock(&self.menu).iter().filter(|menu| menu.0 == id).flat_map(|menu| menu.1.clone()).collect()
    }
}
