//! The callbacks of `clap_plugin` that replace nice-plug's, and the table of extensions.

use super::events::{self, Output};
use super::plugin::{ClapPlugin, call};
use super::{gui, info, parameters, preset_load, remote_controls, state};
use crate::plugin::ffi::forbid_allocation;
use clack_extensions::params::HostParams;
use clack_plugin::prelude::HostSharedHandle;
use clap_sys::ext::{gui::*, note_ports::*, params::*, preset_load::*, remote_controls::*, state::*, tail::*};
use clap_sys::ext::{timer_support::*, voice_info::*};
use clap_sys::{host::clap_host, plugin::clap_plugin, process::*};
use octavolt_runtime::{Host, HostBlock, Processor};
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

    fn request_flush(&self) {
        self.params.iter().for_each(|params| params.request_flush(&self.handle));
    }

    fn request_process(&self) {
        self.handle.request_process();
    }
}

/// Creates an instance, which the host frees through `destroy`.
///
/// # Safety
/// The host outlives the plugin.
pub unsafe fn create(host: NonNull<clap_host>) -> *const clap_plugin {
    // SAFETY: the caller makes the same guarantee.
    let Some(mut plugin) = (unsafe { ClapPlugin::new(host) }) else { return null() };
    plugin.table = clap_plugin {
        init: Some(init),
        destroy: Some(destroy),
        start_processing: Some(start_processing),
        process: Some(process),
        get_extension: Some(extension),
        on_main_thread: Some(on_main_thread),
        ..plugin.inner
    };
    Box::into_raw(Box::new(plugin)).cast()
}

unsafe extern "C" fn init(raw: *const clap_plugin) -> bool {
    // SAFETY: `raw` is a live plugin, as CLAP requires of every call.
    let plugin = unsafe { ClapPlugin::of(raw) };
    plugin.shared().host.connect(ClapHost { handle: plugin.host, params: plugin.host.get_extension() });
    if let Some(tail) = plugin.host.get_extension() {
        plugin.host_tail.get_or_init(|| tail);
    }
    // SAFETY: the host's arguments go unchanged to nice-plug's version of the same callback.
    unsafe { call!(plugin, plugin.inner.init) }
}

unsafe extern "C" fn on_main_thread(raw: *const clap_plugin) {
    // SAFETY: `raw` is a live plugin, and CLAP makes this call on the main thread.
    unsafe {
        let plugin = ClapPlugin::of(raw);
        call!(plugin, plugin.inner.on_main_thread);
        plugin.notify_host(&plugin.host.as_main_thread_unchecked());
    }
}

unsafe extern "C" fn destroy(raw: *const clap_plugin) {
    // SAFETY: `raw` is the box that `create` leaked, and the host does not use it after this call.
    drop(unsafe { Box::from_raw(raw.cast_mut().cast::<ClapPlugin>()) });
}

unsafe extern "C" fn start_processing(raw: *const clap_plugin) -> bool {
    // SAFETY: `raw` is a live plugin, as CLAP requires of every call.
    let plugin = unsafe { ClapPlugin::of(raw) };
    plugin.instance.is_waking.store(true, Relaxed);
    // SAFETY: the host's arguments go unchanged to nice-plug's version of the same callback.
    let has_started = forbid_allocation(|| unsafe { call!(plugin, plugin.inner.start_processing) });
    plugin.instance.is_waking.store(false, Relaxed);
    has_started
}

/// Processes a block. nice-plug gets the buffers without the events, so that it does not split the block.
unsafe extern "C" fn process(raw: *const clap_plugin, data: *const clap_process) -> clap_process_status {
    // SAFETY: `raw` is a live plugin, and `data` is null or valid for this call.
    let (plugin, Some(data)) = (unsafe { (ClapPlugin::of(raw), data.as_ref()) }) else { return CLAP_PROCESS_ERROR };
    // SAFETY: the host keeps the pointers in `data` null or valid for this call.
    let (input, output, host_transport) =
        unsafe { (events::input(data.in_events), Output::new(data.out_events), data.transport.as_ref()) };
    let mut render = |processor: &mut Processor, channels: [&mut [f32]; 2]| {
        // The editor's gestures are at sample 0, so they go out before anything else.
        output.send_gestures(plugin.shared());
        let read = |block: &mut HostBlock| {
            block.handle(0, events::transport_at_start(host_transport));
            events::read(input, |sample, message| block.handle(sample, message));
        };
        let status = processor.process(channels, read, &mut |sample, event| output.send(sample, event))?;
        plugin.check_voice_count();
        if let Some(tail) = plugin.host_tail.get().filter(|_| status.has_new_tail) {
            // SAFETY: this closure runs inside `process`, which CLAP calls on the audio thread.
            tail.changed(&mut unsafe { plugin.host.as_audio_processor_unchecked() });
        }
        Some(status)
    };
    let buffers = clap_process { transport: null(), in_events: null(), out_events: null(), ..*data };
    // SAFETY: `buffers` is the host's data with the transport and both event lists null, which nice-plug accepts.
    let process = || unsafe { call!(plugin, plugin.inner.process, &buffers) };
    let (status, has_rendered) = forbid_allocation(|| plugin.instance.with_renderer(&mut render, process));
    if !has_rendered {
        plugin.flush(input, output);
    }
    status
}

unsafe extern "C" fn extension(raw: *const clap_plugin, id: *const c_char) -> *const c_void {
    if id.is_null() {
        return null();
    }
    // SAFETY: `raw` is a live plugin, and `id` is a C string that is not null.
    let (plugin, id) = unsafe { (ClapPlugin::of(raw), CStr::from_ptr(id)) };
    let extensions: [(&CStr, *const c_void); _] = [
        (CLAP_EXT_GUI, std::ptr::from_ref(plugin.gui.get_or_init(|| plugin.gui_table())).cast()),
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
    extensions.into_iter().find(|entry| entry.0 == id).map_or_else(|| plugin.inner_pointer(id), |entry| entry.1)
}
