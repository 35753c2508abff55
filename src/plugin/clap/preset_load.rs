//! The preset-load extension, which loads the preset that the user has chosen in the host's browser.

use super::plugin::ClapPlugin;
use super::strings::{c_string, path_of};
use anyhow::{Context, Result};
use clack_extensions::preset_discovery::prelude::{HostPresetLoad, Location};
use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::plugin::clap_plugin;
use octavolt_files::library::{Library, factory_cache};
use octavolt_files::preset_file;
use octavolt_patch::Patch;
use octavolt_runtime::LoadKind;
use std::ffi::{CStr, c_char};

pub static TABLE: clap_plugin_preset_load = clap_plugin_preset_load { from_location: Some(from_location) };

/// Returns the operating system's code for the error's root cause, or zero.
fn os_code(error: &anyhow::Error) -> i32 {
    error.root_cause().downcast_ref::<std::io::Error>().and_then(std::io::Error::raw_os_error).unwrap_or(0)
}

/// Reads a preset. The load key of a factory preset inside the plugin is its name.
fn read(location: Location, key: Option<&CStr>) -> Result<Patch> {
    match location {
        Location::File { path } => {
            let path = path_of(path)?;
            factory_cache::original(path).map_or_else(|| Ok(preset_file::load(path)?.0), |entry| entry.load())
        }
        Location::Plugin => {
            Library::scan(None).find(&key.context("the host has named no preset")?.to_string_lossy())?.load()
        }
    }
}

unsafe extern "C" fn from_location(
    raw: *const clap_plugin,
    kind: u32,
    path: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: `raw` is a live plugin, CLAP makes this call on the main thread, and both strings are null or C strings.
    let (plugin, host, location, key) = unsafe {
        let plugin = ClapPlugin::of(raw);
        let key = key.as_ref().map(|_| CStr::from_ptr(key));
        (plugin, plugin.host.as_main_thread_unchecked(), Location::from_raw(kind, path), key)
    };
    let Some(location) = location else { return false };
    let result = read(location, key)
        .map(|patch| plugin.shared().load(LoadKind::HostPreset, |snapshot| snapshot.apply_preset(&patch)));
    if let Some(browser) = host.get_extension::<HostPresetLoad>() {
        match &result {
            Ok(()) => browser.loaded(&host, location, key),
            Err(err) => browser.on_error(&host, location, key, os_code(err), Some(&c_string(&format!("{err:#}")))),
        }
    }
    plugin.notify_host(&host);
    result.is_ok()
}
