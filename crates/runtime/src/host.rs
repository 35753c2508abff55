//! What the plugin has to tell the host. It waits here until the format's front collects it on the right thread.

use crate::host_params::HostParam;
use crate::menu::{MenuItem, MenuRequest};
use crate::sync::{Flags, lock};
use crossbeam_queue::ArrayQueue;
use octavolt_patch::ParamId;
use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Mutex, OnceLock};

/// The parts of gestures that can wait for the host.
const GESTURE_QUEUE: usize = 4096;

/// What the runtime asks of a format's front. Any thread may ask, and the audio thread must not be held up.
pub trait Host: Send + Sync {
    /// Asks for a turn on the main thread.
    fn request_main_thread(&self);
    /// Whether that turn can come at present.
    fn can_reach_main_thread(&self) -> bool;
    /// Says that gestures are waiting. The audio thread never calls this.
    fn request_gestures(&self);
    /// Wakes a plugin that the host has put to sleep.
    fn request_process(&self);
}

/// One part of what a hand does with a control.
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
    /// Set when the sound is edited or replaced other than by a program change.
    pub(crate) has_left_program: AtomicBool,
    /// Counts the loads that have changed a value.
    loads: AtomicU64,
    /// Each with the count of loads before it.
    gestures: ArrayQueue<(&'static HostParam, Gesture, u64)>,
    /// The parameters whose new values go to the host with the next block.
    pub(crate) unreported: Flags,
    menu_requests: Mutex<Vec<MenuRequest>>,
    /// The latest menu, and its parameter.
    pub(crate) menu: Mutex<Option<(ParamId, Vec<MenuItem>)>>,
}

impl HostQueue {
    pub(crate) fn new() -> Self {
        Self {
            host: OnceLock::new(),
            is_dirty: false.into(),
            needs_rescan: false.into(),
            has_new_programs: false.into(),
            has_left_program: false.into(),
            loads: 0.into(),
            gestures: ArrayQueue::new(GESTURE_QUEUE),
            unreported: Flags::new(HostParam::all().len()),
            menu_requests: Mutex::default(),
            menu: Mutex::default(),
        }
    }

    /// `octavolt play` has no host, and connects none.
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

    /// Says that something has changed which is saved with the project, and which no gesture reports.
    pub fn mark_dirty(&self) {
        self.raise(&self.is_dirty);
    }

    pub fn take_dirty(&self) -> bool {
        self.is_dirty.swap(false, AcqRel)
    }

    /// Says that a load has changed the values, so that the host reads them all again.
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

    pub fn take_left_program(&self) -> bool {
        self.has_left_program.swap(false, Relaxed)
    }

    pub(crate) fn send(&self, param: &'static HostParam, gesture: Gesture) {
        let Some(host) = self.host.get() else { return };
        // If the host collects nothing, the second half of the queue is kept for the ends of the gestures that are open.
        let has_room = gesture == Gesture::End || self.gestures.len() < GESTURE_QUEUE / 2;
        if !has_room || self.gestures.push((param, gesture, self.loads.load(Relaxed))).is_err() {
            self.request_rescan();
        }
        host.request_gestures();
    }

    /// A value that a load has overtaken is replaced by the `present` one, so the host never ends up with an old value.
    pub(crate) fn take_gesture(&self, present: impl Fn(&HostParam) -> i32) -> Option<(&'static HostParam, Gesture)> {
        self.gestures.pop().map(|(param, gesture, loads)| match gesture {
            Gesture::Value(_) if loads != self.loads.load(Relaxed) => (param, Gesture::Value(present(param))),
            _ => (param, gesture),
        })
    }

    pub fn request_menu(&self, request: MenuRequest) {
        if let Some(host) = self.host.get() {
            *lock(&self.menu) = None;
            lock(&self.menu_requests).push(request);
            // On Windows and macOS the editor draws on the main thread, where a VST3 would take its turn at once. An item
            // that opens a dialog would then start a frame within a frame, so the request comes from another thread.
            std::thread::scope(|scope| {
                _ = std::thread::Builder::new().spawn_scoped(scope, || host.request_main_thread())
            });
        }
    }

    pub fn take_menu_requests(&self) -> Vec<MenuRequest> {
        std::mem::take(&mut lock(&self.menu_requests))
    }

    /// It is empty until the host has answered.
    pub fn menu(&self, id: ParamId) -> Vec<MenuItem> {
        lock(&self.menu).iter().filter(|menu| menu.0 == id).flat_map(|menu| menu.1.clone()).collect()
    }
}
