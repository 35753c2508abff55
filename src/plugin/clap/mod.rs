//! The CLAP front, and its entry point. It answers for the parameters, the events and the state, and leaves the ports,
//! the activation and the window to nice-plug's wrapper.

mod answers;
mod discovery;
mod events;
mod front;
mod gui;
mod menu;
mod parameters;
mod presets;
mod remote;
mod state;

use super::processor::Octavolt;
use clap_sys::factory::preset_discovery::{CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT};
use front::Front;
use nice_plug::prelude::ClapFeature;
use nice_plug::wrapper::clap::*;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{NonNull, null};
use std::sync::LazyLock;

impl ClapPlugin for Octavolt {
    const CLAP_ID: &'static str = "org.octavolt.octavolt";
    const CLAP_DESCRIPTION: Option<&'static str> = Some("A virtual analog polysynth with an all-integer signal path");
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::Instrument, ClapFeature::Synthesizer, ClapFeature::Stereo];
}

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

/// Writes as much of a text as fits, as a C string.
fn write_text(text: &str, buffer: &mut [c_char]) {
    let fitting = &text[..text.floor_char_boundary(buffer.len().saturating_sub(1))];
    buffer.iter_mut().zip(fitting.bytes().chain([0])).for_each(|(place, byte)| *place = byte as c_char);
}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: CLAP's ids are C strings.
    let is = |expected| unsafe { says(id, expected) };
    if is(CLAP_PLUGIN_FACTORY_ID) {
        (&raw const FACTORY).cast()
    } else if is(CLAP_PRESET_DISCOVERY_FACTORY_ID) || is(CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT) {
        discovery::factory()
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
    // SAFETY: CLAP's ids are C strings.
    if !unsafe { says(id, DESCRIPTOR.clap_id()) } {
        return null();
    }
    // SAFETY: a host outlives its plugins.
    NonNull::new(host.cast_mut()).map_or(null(), |host| unsafe { Front::create(host) })
}
