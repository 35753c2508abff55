//! The GUI extension, and a timer that runs while the editor exists.
//!
//! Qtractor 0.9.31 ignores requests for a main-thread callback. Without the timer it would never learn that a preset or
//! a route has changed the project, and would quit without offering to save.

use super::plugin::{ClapPlugin, call};
use clack_extensions::gui::HostGui;
use clack_extensions::timer::HostTimer;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::timer_support::clap_plugin_timer_support;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use octavolt_runtime::lock;
use std::ffi::c_char;

/// Shorter than the time that a user needs to get from the editor to the host's Quit command.
const PERIOD_MS: u32 = 100;

pub static TIMER: clap_plugin_timer_support = clap_plugin_timer_support { on_timer: Some(on_timer) };

impl ClapPlugin {
    fn inner_gui(&self) -> &clap_plugin_gui {
        // SAFETY: nice-plug implements this extension, with this table, for a plugin with an editor.
        unsafe { self.inner_extension(CLAP_EXT_GUI) }
    }

    pub fn gui_table(&self) -> clap_plugin_gui {
        clap_plugin_gui { create: Some(create), destroy: Some(destroy), ..*self.inner_gui() }
    }
}

/// Creates the GUI and starts the timer. Fails if the host lacks the GUI extension, where nice-plug would abort.
unsafe extern "C" fn create(raw: *const clap_plugin, api: *const c_char, is_floating: bool) -> bool {
    // SAFETY: `raw` is a live plugin, CLAP makes this call on the main thread, and nice-plug gets the same arguments.
    unsafe {
        let plugin = ClapPlugin::of(raw);
        let host = plugin.host.as_main_thread_unchecked();
        let exists =
            host.get_extension::<HostGui>().is_some() && call!(plugin, plugin.inner_gui().create, api, is_floating);
        if let Some(timers) = host.get_extension::<HostTimer>().filter(|_| exists && lock(&plugin.timer).is_none()) {
            *lock(&plugin.timer) = timers.register_timer(&host, PERIOD_MS).ok();
        }
        exists
    }
}

unsafe extern "C" fn destroy(raw: *const clap_plugin) {
    // SAFETY: `raw` is a live plugin, CLAP makes this call on the main thread, and nice-plug gets the same arguments.
    unsafe {
        let plugin = ClapPlugin::of(raw);
        let (host, timer) = (plugin.host.as_main_thread_unchecked(), lock(&plugin.timer).take());
        if let Some((timers, timer)) = host.get_extension::<HostTimer>().zip(timer) {
            // An error only means that the host has already removed the timer.
            let _ = timers.unregister_timer(&host, timer);
        }
        call!(plugin, plugin.inner_gui().destroy);
    }
}

/// Marks the project dirty if needed. A rescan waits for a real main-thread callback: Qtractor would record the values
/// as automation on armed parameters, and it reads them anyway before it saves.
unsafe extern "C" fn on_timer(raw: *const clap_plugin, _: clap_id) {
    // SAFETY: `raw` is a live plugin, and CLAP makes this call on the main thread.
    unsafe {
        let plugin = ClapPlugin::of(raw);
        plugin.report_dirty(&plugin.host.as_main_thread_unchecked());
        plugin.shared().read_programs_after_change();
    }
}
