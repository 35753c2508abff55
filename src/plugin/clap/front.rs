//! One instance as a CLAP host sees it: the wrapper's table of functions, with some of them replaced.

use super::events::{self, Output};
use super::{answers, gui, parameters, presets, remote, state};
use crate::plugin::instance::Instance;
use crate::plugin::processor::Octavolt;
use clack_extensions::params::{HostParams, ParamRescanFlags};
use clack_extensions::state::HostState;
use clack_extensions::tail::HostTail;
use clack_extensions::timer::TimerId;
use clack_extensions::voice_info::HostVoiceInfo;
use clack_plugin::prelude::{HostMainThreadHandle, HostSharedHandle};
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::note_ports::CLAP_EXT_NOTE_PORTS;
use clap_sys::ext::params::CLAP_EXT_PARAMS;
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::remote_controls::{CLAP_EXT_REMOTE_CONTROLS, CLAP_EXT_REMOTE_CONTROLS_COMPAT};
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::CLAP_EXT_TAIL;
use clap_sys::ext::timer_support::CLAP_EXT_TIMER_SUPPORT;
use clap_sys::ext::voice_info::CLAP_EXT_VOICE_INFO;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::wrapper::clap::Wrapper;
use octavolt_engine::LATENCY;
use octavolt_runtime::{Block, Host, ParamListing, Processor, SharedState};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{NonNull, null};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

/// The host has a pointer to the first field, which so leads to all of them. That table keeps the
/// wrapper's `plugin_data`, so the wrapper's own functions work with it too.
#[repr(C)]
pub struct Front {
    table: clap_plugin,
    /// The wrapper's own table.
    inner: clap_plugin,
    /// `plugin_data` points to it.
    _wrapper: Arc<Wrapper<Octavolt>>,
    pub instance: Arc<Instance>,
    gui: OnceLock<clap_plugin_gui>,
    /// The host's timer that runs while the editor exists.
    pub timer: Mutex<Option<TimerId>>,
    pub host: HostSharedHandle<'static>,
    /// It is looked up beforehand, since the audio thread needs it.
    host_tail: OnceLock<HostTail>,
    /// The voice count as the host has last been told it.
    known_voice_count: AtomicU32,
}

struct ClapHost {
    handle: HostSharedHandle<'static>,
    params: Option<HostParams>,
}

impl Host for ClapHost {
    fn request_main_thread(&self) {
        self.handle.request_callback();
    }

    fn can_reach_main_thread(&self) -> bool {
        true
    }

    fn request_gestures(&self) {
        self.params.iter().for_each(|params| params.request_flush(&self.handle));
    }

    fn request_process(&self) {
        self.handle.request_process();
    }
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
        let Some(instance) = Instance::newest() else { return null() };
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
        let front = Self {
            table,
            inner,
            _wrapper: wrapper,
            known_voice_count: instance.shared.voice_count().into(),
            instance,
            gui: OnceLock::new(),
            timer: Mutex::default(),
            // SAFETY: the caller vouches for the host, and all that holds this goes with the instance.
            host: unsafe { HostSharedHandle::from_raw(host) },
            host_tail: OnceLock::new(),
        };
        Box::into_raw(Box::new(front)).cast()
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

    pub fn listing(&self) -> ParamListing {
        ParamListing::for_host(&self.host.info().name().unwrap_or_default().to_string_lossy())
    }

    pub fn shared(&self) -> &SharedState {
        &self.instance.shared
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

    /// Call it after each block and each flush.
    pub fn check_voice_count(&self) {
        if self.shared().voice_count() != self.known_voice_count.load(Relaxed) {
            self.host.request_callback();
        }
    }

    pub fn report_changed_project(&self, host: &HostMainThreadHandle) {
        if self.shared().host.take_dirty()
            && let Some(state) = host.get_extension::<HostState>()
        {
            state.mark_dirty(host);
        }
    }

    /// Tells the host all that has waited for its main thread.
    pub fn notify_host(&self, host: &HostMainThreadHandle) {
        let shared = self.shared();
        if shared.host.take_rescan()
            && let Some(params) = host.get_extension::<HostParams>()
        {
            params.rescan(host, ParamRescanFlags::VALUES);
        }
        self.report_changed_project(host);
        let count = shared.voice_count();
        if self.known_voice_count.swap(count, Relaxed) != count
            && let Some(voices) = host.get_extension::<HostVoiceInfo>()
        {
            voices.changed(host);
        }
        shared.read_programs_if_used();
        shared.host.take_menu_requests().into_iter().for_each(|request| self.serve_menu(request, host));
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(plugin) };
    front.shared().host.connect(ClapHost { handle: front.host, params: front.host.get_extension() });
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
        front.notify_host(&front.host.as_main_thread_unchecked());
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: this is the box that `create` has made, and the host uses it no more.
    drop(unsafe { Box::from_raw(plugin.cast_mut().cast::<Front>()) });
}

unsafe extern "C" fn start_processing(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(plugin) };
    front.instance.is_waking.store(true, Relaxed);
    // SAFETY: this is the host's call, passed on as it came.
    let has_started = unsafe { call!(front, front.inner.start_processing) };
    front.instance.is_waking.store(false, Relaxed);
    has_started
}

/// The wrapper gets the buffers alone, so it does not split the block.
unsafe extern "C" fn process(plugin: *const clap_plugin, data: *const clap_process) -> clap_process_status {
    // SAFETY: the host calls with its live instance, and its block is null or valid.
    let (front, Some(data)) = (unsafe { (Front::of(plugin), data.as_ref()) }) else { return CLAP_PROCESS_ERROR };
    // SAFETY: the block's pointers are null or valid for this call.
    let (input, output, song) =
        unsafe { (events::input(data.in_events), Output::new(data.out_events), data.transport.as_ref()) };
    let mut play = |processor: &mut Processor, channels: [&mut [f32]; 2]| {
        // The editor's gestures are at sample 0, so they go out before anything else.
        output.send_gestures(front.shared());
        let read = |block: &mut Block| {
            block.take(0, events::transport_at_start(song));
            events::read(input, |sample, message| block.take(sample, message));
        };
        let status = processor.process(channels, read, &mut |sample, reply| output.send(sample, reply))?;
        front.check_voice_count();
        if let Some(tail) = front.host_tail.get().filter(|_| status.has_new_tail) {
            // SAFETY: this is the audio thread.
            tail.changed(&mut unsafe { front.host.as_audio_processor_unchecked() });
        }
        Some(status)
    };
    let buffers = clap_process { transport: null(), in_events: null(), out_events: null(), ..*data };
    // SAFETY: this is the host's call, with some of its pointers null.
    let process = || unsafe { call!(front, front.inner.process, &buffers) };
    let (status, has_played) = front.instance.with_block(&mut play, process);
    if !has_played {
        front.flush(input, output);
    }
    status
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
        (CLAP_EXT_REMOTE_CONTROLS, (&raw const remote::TABLE).cast()),
        (CLAP_EXT_REMOTE_CONTROLS_COMPAT, (&raw const remote::TABLE).cast()),
        (CLAP_EXT_STATE, (&raw const state::TABLE).cast()),
        (CLAP_EXT_TAIL, (&raw const answers::TAIL).cast()),
        (CLAP_EXT_TIMER_SUPPORT, (&raw const gui::TIMER).cast()),
        (CLAP_EXT_VOICE_INFO, (&raw const answers::VOICE_INFO).cast()),
    ];
    own.into_iter().find(|entry| entry.0 == id).map_or_else(|| front.inner_pointer(id), |entry| entry.1)
}
