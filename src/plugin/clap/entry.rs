//! The library's entry point and its plugin factory.

use super::plugin::DESCRIPTOR;
use super::{callbacks, preset_discovery};
use crate::plugin::processor::Octavolt;
use clap_sys::factory::preset_discovery::{CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT};
use nice_plug::wrapper::clap::*;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{NonNull, null};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(plugin_count),
    get_plugin_descriptor: Some(plugin_descriptor),
    create_plugin: Some(create_plugin),
};

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(open_library),
    deinit: Some(close_library),
    get_factory: Some(factory),
};

extern "C" fn open_library(_path: *const c_char) -> bool {
    nice_plug::wrapper::setup_logger::<Octavolt>();
    true
}

extern "C" fn close_library() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: an id that is not null is a C string, as CLAP requires.
    let is = |expected: &CStr| !id.is_null() && unsafe { CStr::from_ptr(id) } == expected;
    if is(CLAP_PLUGIN_FACTORY_ID) {
        (&raw const FACTORY).cast()
    } else if is(CLAP_PRESET_DISCOVERY_FACTORY_ID) || is(CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT) {
        preset_discovery::factory()
    } else {
        null()
    }
}

extern "C" fn plugin_count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn plugin_descriptor(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create_plugin(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: an id that is not null is a C string, as CLAP requires.
    if id.is_null() || unsafe { CStr::from_ptr(id) } != DESCRIPTOR.clap_id() {
        return null();
    }
    // SAFETY: CLAP requires the host pointer to stay valid until the plugin is destroyed.
    NonNull::new(host.cast_mut()).map_or(null(), |host| unsafe { callbacks::create(host) })
}
