//! The CLAP entry point. It hands out nice-plug's wrapper, and stands in front of it where that
//! would lose something that the host has said.

mod waking;

use super::Octavolt;
use nice_plug::wrapper::clap::*;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;
use std::sync::{Arc, LazyLock};

static DESCRIPTOR: LazyLock<PluginDescriptor> = LazyLock::new(PluginDescriptor::for_plugin::<Octavolt>);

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

/// # Safety
/// `text` is null or a C string.
unsafe fn says(text: *const c_char, expected: &CStr) -> bool {
    // SAFETY: the caller vouches for it.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == expected
}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: CLAP's ids are C strings.
    if unsafe { says(id, CLAP_PLUGIN_FACTORY_ID) } { (&raw const FACTORY).cast() } else { null() }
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
    // SAFETY: CLAP's ids are C strings.
    if host.is_null() || !unsafe { says(id, DESCRIPTOR.clap_id()) } {
        return null();
    }
    // SAFETY: a host outlives its plugins.
    let wrapper = unsafe { Wrapper::<Octavolt>::new(host) };
    waking::intercept(&mut wrapper.clap_plugin.borrow_mut());
    let table = wrapper.clap_plugin.as_ptr();
    // The wrapper's `destroy` takes this reference back.
    let _ = Arc::into_raw(wrapper);
    table
}
