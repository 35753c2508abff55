//! Keeps a host's waking of the plugin apart from its reset.

use crate::plugin::threads::WAKING;
use nice_plug::wrapper::clap::clap_plugin;
use std::sync::OnceLock;

/// The wrapper's own function, which is the same for every instance.
static START_PROCESSING: OnceLock<unsafe extern "C" fn(*const clap_plugin) -> bool> = OnceLock::new();

pub fn intercept(table: &mut clap_plugin) {
    if let Some(inner) = table.start_processing.replace(start_processing) {
        START_PROCESSING.get_or_init(|| inner);
    }
}

unsafe extern "C" fn start_processing(plugin: *const clap_plugin) -> bool {
    WAKING.enter();
    // SAFETY: this is the host's call, passed on as it came.
    let has_started = START_PROCESSING.get().is_some_and(|inner| unsafe { inner(plugin) });
    WAKING.leave();
    has_started
}
