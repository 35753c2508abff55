//! The params extension, through which the host lists, reads and writes the parameters.

use super::events::{self, Output, normalize, plain};
use super::plugin::ClapPlugin;
use super::strings::write_text;
use crate::plugin::ffi::{forbid_allocation, write_out};
use clack_plugin::prelude::InputEvents;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use octavolt_runtime::{HostParam, ParamListing};
use std::ffi::{CStr, c_char};

pub static TABLE: clap_plugin_params = clap_plugin_params {
    count: Some(count),
    get_info: Some(info),
    get_value: Some(value),
    value_to_text: Some(value_to_text),
    text_to_value: Some(text_to_value),
    flush: Some(flush),
};

impl ClapPlugin {
    /// Exchanges values and gestures with the host outside a block. This may run on the audio thread.
    pub fn flush(&self, input: &InputEvents, output: Output) {
        let shared = self.shared();
        forbid_allocation(|| {
            output.send_gestures(shared);
            events::read(input, |_, message| shared.receive(message));
            shared.take_unreported(|event| output.send(0, event));
            self.check_voice_count();
        });
    }
}

extern "C" fn count(_: *const clap_plugin) -> u32 {
    HostParam::all().len() as u32
}

fn describe(param: &HostParam, listing: ParamListing) -> clap_param_info {
    let flags = [
        (true, CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE),
        (param.param.spec().is_per_voice(), CLAP_PARAM_IS_MODULATABLE_PER_NOTE_ID),
        (param.steps().is_some(), CLAP_PARAM_IS_STEPPED),
        (param.is_list(), CLAP_PARAM_IS_ENUM),
    ];
    let mut info = clap_param_info {
        id: param.id,
        flags: flags.into_iter().filter(|flag| flag.0).fold(0, |flags, flag| flags | flag.1),
        cookie: std::ptr::null_mut(),
        name: [0; _],
        module: [0; _],
        min_value: 0.0,
        max_value: plain(param, param.max_value),
        default_value: plain(param, param.default_value()),
    };
    write_text(&listing.name(param), &mut info.name);
    write_text(param.group, &mut info.module);
    info
}

unsafe extern "C" fn info(raw: *const clap_plugin, index: u32, info: *mut clap_param_info) -> bool {
    // SAFETY: `raw` is a live plugin, and the host's out pointer is null or writable.
    unsafe {
        let listing = ClapPlugin::of(raw).listing;
        write_out(info, listing.param_at(index as usize).map(|param| describe(param, listing)))
    }
}

unsafe extern "C" fn value(raw: *const clap_plugin, id: clap_id, value: *mut f64) -> bool {
    let Some(param) = HostParam::with_id(id) else { return false };
    // SAFETY: `raw` is a live plugin, and the host's out pointer is null or writable.
    unsafe { write_out(value, Some(plain(param, ClapPlugin::of(raw).shared().value(param)))) }
}

unsafe extern "C" fn value_to_text(
    _: *const clap_plugin,
    id: clap_id,
    value: f64,
    text: *mut c_char,
    capacity: u32,
) -> bool {
    let Some(param) = HostParam::with_id(id).filter(|_| !text.is_null()) else { return false };
    // SAFETY: `text` is not null, and CLAP requires it to have `capacity` writable bytes.
    let text = unsafe { std::slice::from_raw_parts_mut(text, capacity as usize) };
    write_text(&param.display(param.denormalize(normalize(param, value))), text);
    true
}

unsafe extern "C" fn text_to_value(_: *const clap_plugin, id: clap_id, text: *const c_char, value: *mut f64) -> bool {
    let Some(param) = HostParam::with_id(id).filter(|_| !text.is_null()) else { return false };
    // SAFETY: `text` is a C string that is not null, and the host's out pointer is null or writable.
    unsafe { write_out(value, param.parse(&CStr::from_ptr(text).to_string_lossy()).map(|value| plain(param, value))) }
}

unsafe extern "C" fn flush(
    raw: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: `raw` is a live plugin, and both event lists are null or valid for this call.
    unsafe { ClapPlugin::of(raw).flush(events::input(input), Output::new(output)) }
}
