//! The GUI extension, and a timer that runs while the editor exists.
//!
//! Qtractor 0.9.31 ignores requests for a turn on the main thread. Without the timer it would never hear that a preset or
//! a route has changed the project, and would quit without offering to save.

use super::plugin::{Front, call};
use clack_extensions::gui::HostGui;
use clack_extensions::timer::HostTimer;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::timer_support::clap_plugin_timer_support;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use octavolt_runtime::lock;
use std::ffi::c_char;

/// Sooner than a hand can go from the editor to the host's Quit.
const PERIOD_MS: u32 = 100;

pub static TIMER: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(on_timer) };

impl Front {
    fn inner_gui(&self) -> &clap_plugin_gui {
        // SAFETY: the wrapper has it for a plugin with an editor.
        unsafe { self.inner_extension(CLAP_EXT_GUI) }
    }

    pub fn gui_table(&self) -> clap_plugin_gui {
        clap_plugin_gui { create: Some(create), destroy: Some(destroy), ..*self.inner_gui() }
    }
}

/// The wrapper would abort in a host that lacks its own side of the extension.
unsafe extern "C" fn create(raw: *const clap_plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: this is the host's call on its main thread, passed on as it came.
    unsafe {
        let front = Front::of(raw);
        let host = front.host.as_main_thread_unchecked();
        let exists =
            host.get_extension::<HostGui>().is_some() && call!(front, front.inner_gui().create, api, is_floating);
        if let Some(timers) = host.get_extension::<HostTimer>().filter(|_| exists && lock(&front.timer).is_none()) {
            *lock(&front.timer) = timers.register_timer(&host, PERIOD_MS).ok();
        }
        exists
    }
}

unsafe extern "C" fn destroy(raw: *const clap_plugin) {
    // SAFETY: this is the host's call on its main thread, passed on as it came.
    unsafe {
        let front = Front::of(raw);
        let (host, timer) = (front.host.as_main_thread_unchecked(), lock(&front.timer).take());
        if let Some((timers, timer)) = host.get_extension::<HostTimer>().zip(timer) {
            // A host that refuses has no such timer any more.
            let _ = timers.unregister_timer(&host, timer);
        }
        call!(front, front.inner_gui().destroy);
    }
}

/// The request to read the values again is left for a turn that the host has granted. Qtractor would record them on its
/// armed lanes, and it reads them anyway before it saves.
unsafe extern "C" fn on_timer(raw: *const clap_plugin, _: clap_id) {
    // SAFETY: the host calls with its live instance, on its main thread.
    unsafe {
        let front = Front::of(raw);
        front.report_changed_project(&front.host.as_main_thread_unchecked());
        front.shared().read_programs_if_used();
    }
}
