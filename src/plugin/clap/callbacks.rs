//! The callbacks of `clap_plugin` that replace nice-plug's, and the table of extensions.

use super::events::{self, Output};
use super::plugin::{Front, call};
use super::{gui, info, parameters, preset_load, remote_controls, state};
use crate::plugin::ffi::forbid_allocation;
use clack_extensions::params::HostParams;
use clack_plugin::prelude::HostSharedHandle;
use clap_sys::ext::{gui::*, note_ports::*, params::*, preset_load::*, remote_controls::*, state::*, tail::*};
use clap_sys::ext::{timer_support::*, voice_info::*};
use clap_sys::{host::clap_host, plugin::clap_plugin, process::*};
use octavolt_runtime::{Block, Host, Processor};
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{NonNull, null};
use std::sync::atomic::Ordering::Relaxed;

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

/// # Safety
/// The host outlives the plugin.
pub unsafe fn create(host: NonNull<clap_host>) -> *const clap_plugin {
    // SAFETY: the caller makes the same guarantee.
    let Some(mut front) = (unsafe { Front::new(host) }) else { return null() };
    front.table = clap_plugin {
        init: Some(init),
        destroy: Some(destroy),
        start_processing: Some(start_processing),
        process: Some(process),
        get_extension: Some(extension),
        on_main_thread: Some(on_main_thread),
        ..front.inner
    };
    Box::into_raw(Box::new(front)).cast()
}

unsafe extern "C" fn init(raw: *const clap_plugin) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(raw) };
    front.shared().host.connect(ClapHost { handle: front.host, params: front.host.get_extension() });
    if let Some(tail) = front.host.get_extension() {
        front.host_tail.get_or_init(|| tail);
    }
    // SAFETY: this is the host's call, passed on as it came.
    unsafe { call!(front, front.inner.init) }
}

unsafe extern "C" fn on_main_thread(raw: *const clap_plugin) {
    // SAFETY: the host calls with its live instance, on its main thread.
    unsafe {
        let front = Front::of(raw);
        call!(front, front.inner.on_main_thread);
        front.notify_host(&front.host.as_main_thread_unchecked());
    }
}

unsafe extern "C" fn destroy(raw: *const clap_plugin) {
    // SAFETY: this is the box that `create` has made, and the host uses it no more.
    drop(unsafe { Box::from_raw(raw.cast_mut().cast::<Front>()) });
}

unsafe extern "C" fn start_processing(raw: *const clap_plugin) -> bool {
    // SAFETY: the host calls with its live instance.
    let front = unsafe { Front::of(raw) };
    front.instance.is_waking.store(true, Relaxed);
    // SAFETY: this is the host's call, passed on as it came.
    let has_started = forbid_allocation(|| unsafe { call!(front, front.inner.start_processing) });
    front.instance.is_waking.store(false, Relaxed);
    has_started
}

/// The wrapper gets the buffers alone, so it does not split the block.
unsafe extern "C" fn process(raw: *const clap_plugin, data: *const clap_process) -> clap_process_status {
    // SAFETY: the host calls with its live instance, and its block is null or valid.
    let (front, Some(data)) = (unsafe { (Front::of(raw), data.as_ref()) }) else { return CLAP_PROCESS_ERROR };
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
    let (status, has_played) = forbid_allocation(|| front.instance.with_block(&mut play, process));
    if !has_played {
        front.flush(input, output);
    }
    status
}

unsafe extern "C" fn extension(raw: *const clap_plugin, id: *const c_char) -> *const c_void {
    if id.is_null() {
        return null();
    }
    // SAFETY: the host calls with its live instance, and CLAP's ids are C strings.
    let (front, id) = unsafe { (Front::of(raw), CStr::from_ptr(id)) };
    let own: [(&CStr, *const c_void); _] = [
        (CLAP_EXT_GUI, std::ptr::from_ref(front.gui.get_or_init(|| front.gui_table())).cast()),
        (CLAP_EXT_NOTE_PORTS, (&raw const info::NOTE_PORTS).cast()),
        (CLAP_EXT_PARAMS, (&raw const parameters::TABLE).cast()),
        (CLAP_EXT_PRESET_LOAD, (&raw const preset_load::TABLE).cast()),
        (CLAP_EXT_PRESET_LOAD_COMPAT, (&raw const preset_load::TABLE).cast()),
        (CLAP_EXT_REMOTE_CONTROLS, (&raw const remote_controls::TABLE).cast()),
        (CLAP_EXT_REMOTE_CONTROLS_COMPAT, (&raw const remote_controls::TABLE).cast()),
        (CLAP_EXT_STATE, (&raw const state::TABLE).cast()),
        (CLAP_EXT_TAIL, (&raw const info::TAIL).cast()),
        (CLAP_EXT_TIMER_SUPPORT, (&raw const gui::TIMER).cast()),
        (CLAP_EXT_VOICE_INFO, (&raw const info::VOICE_INFO).cast()),
    ];
    own.into_iter().find(|entry| entry.0 == id).map_or_else(|| front.inner_pointer(id), |entry| entry.1)
}
