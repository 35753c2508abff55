//! The plugin's calls to a VST3 host, which accepts them only on its main thread.
//!
//! On Linux the main-thread callbacks come from a timer in the host's run loop. Elsewhere nice-plug posts them.

use super::ffi::read_string;
use super::parameters::{MidiValues, PROGRAM_ID};
use crate::plugin::instance::{Instance, MainThreadTask, Task};
use octavolt_runtime::{Gesture, Host, MenuBuilder, MenuRequest, lock};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicU32, Ordering::*};
use std::sync::{Arc, Mutex, Weak};
use vst3::Steinberg::IPlugView;
use vst3::Steinberg::Vst::IContextMenuItem_::Flags_::*;
use vst3::Steinberg::Vst::*;
use vst3::{ComPtr, ComRef};

pub struct Connection {
    this: Weak<Self>,
    instance: Arc<Instance>,
    handler: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The view while it is attached, and the task that it runs in each main-thread callback.
    view: Mutex<Option<(ComPtr<IPlugView>, Task)>>,
    /// The host's menu whose items the editor is showing.
    menu: Mutex<Option<ComPtr<IContextMenu>>>,
    /// The number of pending requests for a main-thread callback.
    requests: AtomicU32,
    pub midi_values: MidiValues,
    /// The number of running timers.
    pub timers: AtomicU32,
}

struct Vst3Host(Weak<Connection>);

impl Host for Vst3Host {
    fn request_main_thread(&self) {
        self.0.upgrade().into_iter().for_each(|connection| connection.request_callback());
    }

    fn can_reach_main_thread(&self) -> bool {
        !cfg!(target_os = "linux") || self.0.upgrade().is_some_and(|connection| connection.timers.load(Relaxed) > 0)
    }

    fn request_flush(&self) {
        self.request_main_thread();
    }

    /// VST3 has no way to wake a plugin.
    fn request_process(&self) {}
}

impl Connection {
    pub fn new(instance: Arc<Instance>) -> Arc<Self> {
        Arc::new_cyclic(|this| {
            instance.shared.host.connect(Vst3Host(this.clone()));
            let (handler, view, menu, requests, timers) = Default::default();
            Self { this: this.clone(), instance, handler, view, menu, requests, midi_values: MidiValues::new(), timers }
        })
    }

    pub fn set_handler(&self, handler: Option<ComPtr<IComponentHandler>>) {
        *lock(&self.handler) = handler;
    }

    pub fn set_view(&self, view: Option<(ComPtr<IPlugView>, Task)>) {
        // The old view may close its window as it is dropped, and so must outlive the lock.
        let _old = std::mem::replace(&mut *lock(&self.view), view);
        *lock(&self.menu) = None;
    }

    pub fn has_view(&self) -> bool {
        lock(&self.view).is_some()
    }

    /// Requests a main-thread callback, from any thread. A request during a callback only repeats that callback's loop.
    pub fn request_callback(&self) {
        if self.requests.fetch_add(1, AcqRel) == 0
            && !cfg!(target_os = "linux")
            && let Some(post) = self.instance.post.get()
        {
            post(self.this.clone());
        }
    }

    /// Delivers all pending notifications. No lock is held while the host is called, since it may call back.
    pub fn notify_host(&self) {
        let (shared, handler) = (&self.instance.shared, lock(&self.handler).clone());
        shared.read_programs_after_change();
        // A host that stores the program with the project must not load it over a later edit.
        let is_program_stale = shared.host.take_program_stale() && self.midi_values.forget_program();
        let (needs_rescan, is_dirty) = (shared.host.take_rescan() || is_program_stale, shared.host.take_dirty());
        let (has_new_programs, menu_requests) = (shared.host.take_new_programs(), shared.host.take_menu_requests());
        let gestures = Vec::from_iter(std::iter::from_fn(|| shared.take_gesture()));
        let Some(handler) = handler else { return };
        // SAFETY: this is the main thread, and the arguments are plain numbers.
        unsafe {
            for (param, gesture) in gestures {
                match gesture {
                    Gesture::Begin => handler.beginEdit(param.id),
                    Gesture::Value(value) => handler.performEdit(param.id, param.normalize(value).into()),
                    Gesture::End => handler.endEdit(param.id),
                };
            }
            if needs_rescan {
                handler.restartComponent(RestartFlags_::kParamValuesChanged as i32);
            }
            if let Some(handler) = handler.cast::<IComponentHandler2>().filter(|_| is_dirty) {
                handler.setDirty(1);
            }
            if let Some(handler) = handler.cast::<IUnitHandler>().filter(|_| has_new_programs) {
                handler.notifyProgramListChange(PROGRAM_ID as i32, kAllProgramInvalid as i32);
            }
        }
        menu_requests.into_iter().for_each(|request| _ = self.handle_menu_request(request, &handler));
    }

    /// Lists or performs an item of the host's context menu. A host's refusal is ignored.
    fn handle_menu_request(&self, request: MenuRequest, handler: &ComPtr<IComponentHandler>) -> Option<()> {
        match request {
            MenuRequest::List(param) => {
                let (handler, view) = (handler.cast::<IComponentHandler3>()?, lock(&self.view).clone()?.0);
                // SAFETY: this is the main thread, and `createContextMenu` returns null or an owned reference.
                let menu = unsafe { ComPtr::from_raw(handler.createContextMenu(view.as_ptr(), &param.id)) }?;
                self.instance.shared.set_menu(param, list_items(&menu));
                *lock(&self.menu) = Some(menu);
            }
            MenuRequest::Perform(_, index) => {
                let menu = lock(&self.menu).take()?;
                let (item, target) = item(&menu, index as i32)?;
                // SAFETY: this is the main thread, and the menu keeps its target alive.
                unsafe { target?.executeMenuItem(item.tag) };
            }
        }
        Some(())
    }
}

impl MainThreadTask for Connection {
    fn run(&self) {
        let mut served = self.requests.load(Acquire);
        while served > 0 {
            let view = lock(&self.view).as_ref().and_then(|view| view.1.upgrade());
            view.into_iter().for_each(|view| view.run());
            self.notify_host();
            let remaining = |all: u32| all.saturating_sub(served);
            served = self.requests.fetch_update(AcqRel, Acquire, |all| Some(remaining(all))).map_or(0, remaining);
        }
    }
}

fn item(menu: &ComPtr<IContextMenu>, index: i32) -> Option<(IContextMenuItem, Option<ComRef<'_, IContextMenuTarget>>)> {
    let (mut item, mut target) = (IContextMenuItem { name: [0; _], tag: 0, flags: 0 }, null_mut());
    // SAFETY: both out pointers point to locals. The menu keeps the target alive, so the target is only borrowed.
    unsafe {
        let result = menu.getItem(index, &mut item, &mut target);
        (result == vst3::Steinberg::kResultOk).then(|| (item, ComRef::from_raw(target)))
    }
}

/// Lists the items of a host's menu. An item's action is its index in that menu.
fn list_items(menu: &ComPtr<IContextMenu>) -> MenuBuilder {
    let mut items = MenuBuilder::default();
    // SAFETY: the `ComPtr` keeps the menu alive.
    for index in 0..unsafe { menu.getItemCount() } {
        let Some((item, target)) = item(menu, index) else { continue };
        let has = |flags| item.flags & flags as i32 == flags as i32;
        // SAFETY: `item.name` is an array of 128 UTF-16 units.
        let label = unsafe { read_string(item.name.as_ptr()) };
        // The flags for a group's start and end include those for a disabled item and a separator.
        if has(kIsGroupStart) {
            items.begin_submenu(&label, true);
        } else if has(kIsGroupEnd) {
            items.end_submenu();
        } else if !has(kIsSeparator) {
            items.add(&label, (target.is_some() && !has(kIsDisabled)).then_some(index as u32), has(kIsChecked));
        }
    }
    items
}
