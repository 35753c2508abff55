//! One instance as the host sees it: the wrapper's table of functions, with some of them replaced.

use super::events::{Input, Output};
use super::handover::HostBlock;
use super::ids::ParamIds;
use super::{answers, parameters, presets, state};
use crate::plugin::Octavolt;
use crate::plugin::common::{Common, Task};
use clack_extensions::tail::HostTail;
use clack_plugin::events::EventFlags;
use clack_plugin::events::event_types::TransportEvent;
use clack_plugin::prelude::{EventHeader, HostSharedHandle, InputEvents};
use clap_sys::events::{clap_event_transport, clap_input_events};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::note_ports::CLAP_EXT_NOTE_PORTS;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::CLAP_EXT_TAIL;
use clap_sys::ext::voice_info::CLAP_EXT_VOICE_INFO;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::wrapper::clap::Wrapper;
use octavolt_engine::LATENCY;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{NonNull, null};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, mpsc};

/// The host has a pointer to the first field, which so leads to all of them. That table keeps the
/// wrapper's `plugin_data`, so the wrapper's own functions work with it too.
#[repr(C)]
pub struct Front {
    table: clap_plugin,
    /// The wrapper's own table.
    inner: clap_plugin,
    /// `plugin_data` points to it.
    pub wrapper: Arc<Wrapper<Octavolt>>,
    pub common: Arc<Common>,
    pub ids: ParamIds,
    gui: OnceLock<clap_plugin_gui>,
    /// The wrapper's own table, which every block needs and the wrapper would look up by name.
    pub inner_params: clap_plugin_params,
    pub host: HostSharedHandle<'static>,
    /// It is looked up beforehand, since the audio thread needs it.
    pub host_tail: OnceLock<HostTail>,
    /// The voice count as the host has last been told it.
    pub known_voice_count: AtomicU32,
}

/// Calls a function from one of the wrapper's tables for this instance. Those tables lack none.
macro_rules! call {
    ($front:expr, $function:expr $(, $argument:expr)*) => {
        $function.map(|function| function($front.as_plugin() $(, $argument)*)).unwrap_or_default()
    };
}
pub(super) use call;

impl Front {
    /// # Safety
    /// The host outlives the instance.
    pub unsafe fn create(host: NonNull<clap_host>) -> *const clap_plugin {
        // SAFETY: the caller vouches for the host.
        let wrapper = unsafe { Wrapper::<Octavolt>::new(host.as_ptr()) };
        let (asker, answer) = mpsc::channel();
        wrapper.task_executor.lock()(Task::Introduce(asker));
        let Ok(common) = answer.try_recv() else { return null() };
        common.params.overrides.are_passed_on.store(true, Relaxed);
        // The wrapper would take the first activation's latency for a change, and ask for a restart.
        wrapper.current_latency.store(LATENCY as u32, Relaxed);
        let inner = *wrapper.clap_plugin.borrow();
        let table = clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            start_processing: Some(start_processing),
            process: Some(process),
            get_extension: Some(extension),
            on_main_thread: Some(on_main_thread),
            ..inner
        };
        // SAFETY: the wrapper lives, and this id is that of such a table, which lies in the wrapper.
        let inner_params = unsafe {
            let table = inner.get_extension.map_or(null(), |find| find(&inner, CLAP_EXT_PARAMS.as_ptr()));
            table.cast::<clap_plugin_params>().as_ref()
        };
        let Some(&inner_params) = inner_params else { return null() };
        let specs = common.params.specs();
        let mut front = Box::new(Self {
            table,
            inner,
            wrapper,
            common,
            ids: ParamIds::new(specs, Vec::new()),
            gui: OnceLock::new(),
            inner_params,
            // SAFETY: the caller vouches for the host, and all that holds this goes with the instance.
            host: unsafe { HostSharedHandle::from_raw(host) },
            host_tail: OnceLock::new(),
            known_voice_count: AtomicU32::new(0),
        });
        front.ids = ParamIds::new(specs, front.parameter_ids());
        Box::into_raw(front).cast()
    }

    /// # Safety
    /// `plugin` comes from [`Self::create`], and is not destroyed while the result is in use.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the table is the first field.
        unsafe { &*plugin.cast::<Self>() }
    }

    pub fn as_plugin(&self) -> *const clap_plugin {
        std::ptr::from_ref(self).cast()
    }

    fn inner_pointer(&self, id: &CStr) -> *const c_void {
        // SAFETY: the wrapper lives, and the id is a C string.
        unsafe { call!(self, self.inner.get_extension, id.as_ptr()) }
    }

    /// The wrapper's own table for an extension.
    ///
    /// # Safety
    /// The wrapper has this extension, and `T` is its table.
    pub unsafe fn inner_extension<T>(&self, id: &CStr) -> &T {
        // SAFETY: the table lies in the wrapper, and the caller vouches for its type.
        unsafe { &*self.inner_pointer(id).cast() }
    }

    /// # Safety
    /// The pointers are null, or the host's for the present call.
    pub unsafe fn input<'a>(
        &'a self,
        events: *const clap_input_events,
        transport: Option<&'a TransportEvent>,
    ) -> Input<'a> {
        const NONE: &InputEvents = &InputEvents::empty();
        // SAFETY: the caller vouches for the list.
        let events = unsafe { events.as_ref().map_or(NONE, |events| InputEvents::from_raw(events)) };
        Input { ids: &self.ids, events, transport }
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(plugin) };
    front.common.params.link.host.connect(front.host);
    front.known_voice_count.store(front.voice_count(), Relaxed);
    if let Some(tail) = front.host.get_extension() {
        front.host_tail.get_or_init(|| tail);
    }
    // SAFETY: this is the host's call, passed on as it came.
    unsafe { call!(front, front.inner.init) }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host calls with its live instance, on its main thread.
    unsafe {
        let front = Front::of(plugin);
        call!(front, front.inner.on_main_thread);
        front.tell_on_main_thread(front.host.as_main_thread_unchecked());
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: this is the box that `create` has made, and the host uses it no more.
    drop(unsafe { Box::from_raw(plugin.cast_mut().cast::<Front>()) });
}

unsafe extern "C" fn start_processing(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(plugin) };
    front.common.is_waking.store(true, Relaxed);
    // SAFETY: this is the host's call, passed on as it came.
    let has_started = unsafe { call!(front, front.inner.start_processing) };
    front.common.is_waking.store(false, Relaxed);
    has_started
}

/// The wrapper gets the buffers alone, and the processor reads the events itself.
unsafe extern "C" fn process(plugin: *const clap_plugin, block: *const clap_process) -> clap_process_status {
    // SAFETY: the host calls with its live instance and its block, whose pointers are null or valid.
    unsafe {
        let front = Front::of(plugin);
        let Some(block) = block.as_ref() else { return CLAP_PROCESS_ERROR };
        let _in_block = front.common.params.gate.enter();
        // The editor's edits are at time 0, so they go out before anything else.
        front.flush_wrapper(None, block.out_events);

        // Some hosts leave this event's header empty, and clack would panic on that.
        let header = *EventHeader::<TransportEvent>::new_core(0, EventFlags::empty()).as_raw();
        let transport = block.transport.as_ref().map(|song| clap_event_transport { header, ..*song });
        let transport = transport.as_ref().map(TransportEvent::from_raw_ref);
        let mut events = HostBlock {
            input: front.input(block.in_events, transport),
            output: Output::new(&front.ids, block.out_events),
        };
        let buffers = clap_process { transport: null(), in_events: null(), out_events: null(), ..*block };
        let (status, has_played) =
            front.common.handover.offer(&mut events, || call!(front, front.inner.process, &buffers));
        if !has_played {
            front.take_values(&events.input);
        }
        front.pass_on_values();
        front.tell_on_audio_thread(front.host.as_audio_processor_unchecked());
        status
    }
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    if id.is_null() {
        return null();
    }
    // SAFETY: the host calls with its live instance, and CLAP's ids are C strings.
    let (front, id) = unsafe { (Front::of(plugin), CStr::from_ptr(id)) };
    let own: [(&CStr, *const c_void); _] = [
        (CLAP_EXT_GUI, std::ptr::from_ref(front.gui.get_or_init(|| front.gui_table())).cast()),
        (CLAP_EXT_NOTE_PORTS, (&raw const answers::NOTE_PORTS).cast()),
        (CLAP_EXT_PARAMS, (&raw const parameters::TABLE).cast()),
        (CLAP_EXT_PRESET_LOAD, (&raw const presets::TABLE).cast()),
        (CLAP_EXT_PRESET_LOAD_COMPAT, (&raw const presets::TABLE).cast()),
        (CLAP_EXT_STATE, (&raw const state::TABLE).cast()),
        (CLAP_EXT_TAIL, (&raw const answers::TAIL).cast()),
        (CLAP_EXT_VOICE_INFO, (&raw const answers::VOICE_INFO).cast()),
    ];
    own.into_iter().find(|entry| entry.0 == id).map_or_else(|| front.inner_pointer(id), |entry| entry.1)
}
